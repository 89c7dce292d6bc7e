"""Group A, and a small version of benchmarks/ranking.py."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import ranking
from eegspeech_bench.stats import paired
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.scoring import Coded, score
from eegspeech_bench.stats.spread import pair_variance

CASES = {case.name: case for case in ranking.CASES}


def _methods(accuracies, rng, trials=300):
    """Score predictions of two classes at these accuracies, shape (n_subjects, n_methods)."""
    trial = np.arange(trials)
    truth, fold = trial % 2, trial // 2 % 5
    return [
        [score(Coded(truth, truth ^ (rng.random(trials) > p), 0 * trial, trial, fold)) for p in own]
        for own in np.transpose(accuracies)
    ]


def _groups(methods):
    return paired.groups(paired.p_better(methods, Dependence()), len(methods[0]))


def _slack(rate, studies):
    """Return two standard errors of so small a simulation."""
    return 2 * (rate * (1 - rate) / studies) ** 0.5


@pytest.mark.parametrize(("subjects", "gap"), [(6, 0.2), (3, 0.3)])
def test_a_clear_winner_of_55_is_alone_in_a(subjects, gap):
    rng = np.random.default_rng(0)
    accuracies = 0.4 + gap * (np.arange(55) == 0) + rng.normal(0, 0.04, (subjects, 55))
    assert _groups(_methods(accuracies, rng)).count("A") == 1


@pytest.mark.parametrize("leaders", [1, 5])
@pytest.mark.parametrize(
    ("subjects", "gap", "target", "studies"),
    [(6, 0.1, 0.6, 150), (6, 0.2, 0.95, 40), (3, 0.3, 0.9, 40)],
)
def test_a_worse_method_leaves_a(subjects, gap, target, studies, leaders):
    found = ranking.power(ranking.behind(gap, leaders), subjects, studies)
    assert found >= target - _slack(target, studies)


@pytest.mark.parametrize(
    ("name", "methods", "subjects"),
    [
        ("equal deviations", 55, 1),
        ("the best 3 times as variable", 55, 3),
        ("deviations 2 to 8, the best at 8", 55, 6),
        ("the best outside one family of all others", 5, 2),
        ("one rival in 8 is 3 times as variable", 5, 6),
        ("half follow skill, half at chance", 5, 15),
        ("at the ceiling", 5, 3),
        ("the same, the best 3 times as variable", 5, 6),
    ],
)
def test_the_best_stays_in_a_and_equals_do_not_differ(name, methods, subjects):
    rates = ranking.errors(CASES[name], methods, subjects, 200)
    assert rates.max() <= 0.05 + _slack(0.05, 200)


@pytest.mark.parametrize("subjects", [2, 6, 40])
def test_two_methods_get_the_paired_t_test(subjects):
    scores = np.random.default_rng(0).normal([0.6, 0.5], 0.1, (subjects, 2))
    p = paired.p_from_scores(scores, np.zeros((2, 2)), shared_training=False)
    assert p[0, 1] == pytest.approx(stats.ttest_rel(*scores.T, alternative="greater").pvalue)


def test_subjects_who_agree_by_luck_do_not_outweigh_few_trials():
    scores = np.tile([0.6, 0.5, 0.5], (3, 1))
    p = paired.p_from_scores(scores, np.full((3, 3), 0.1**2), shared_training=False)
    assert p[0, 1] == pytest.approx(stats.norm.sf(1))


def test_the_benchmark_gives_the_trials_the_noise_that_real_scores_have():
    methods = _methods([[0.55, 0.5]], np.random.default_rng(0), trials=3000)
    a, b = (own[0].balanced_accuracy for own in methods)
    expected = (a - b) / np.sqrt(2 * (a * (1 - b) + b * (1 - a)) / 3000)
    assert stats.norm.isf(paired.p_better(methods, Dependence())[0, 1]) == pytest.approx(
        expected, 0.03
    )


def test_methods_at_chance_do_not_blur_the_good_ones():
    rng = np.random.default_rng(0)
    good = rng.normal(0.7, 0.1, (6, 1)) + rng.normal(0, 0.02, (6, 20))
    both = np.hstack([good, rng.normal(0.25, 0.02, (6, 35))])
    assert pair_variance(both)[0][:20, :20] == pytest.approx(pair_variance(good)[0])


def test_the_order_of_the_methods_does_not_matter():
    rng = np.random.default_rng(0)
    scores, order = rng.integers(10, 20, (3, 30)) / 20, rng.permutation(30)
    p, shuffled = (
        paired.p_from_scores(s, np.zeros((30, 30)), False) for s in (scores, scores[:, order])
    )
    assert shuffled == pytest.approx(p[np.ix_(order, order)])


@pytest.mark.parametrize("subjects", [1, 2, 6])
@pytest.mark.parametrize(
    ("accuracies", "letters"), [([1], "A"), ([1, 1, 1], "AAA"), ([1, 1, 0.5, 0], "AABC")]
)
def test_identical_methods_share_a_group(accuracies, letters, subjects):
    methods = _methods(np.tile(accuracies, (subjects, 1)), np.random.default_rng(0))
    assert "".join(_groups(methods)) == letters


def test_no_methods_have_no_groups():
    assert paired.groups(np.empty((0, 0)), 3) == []


@pytest.mark.parametrize(
    ("subjects", "level"),
    # Dunnett's one-sided critical value for 5 rivals, and Sidak's level for independent ones.
    [(6, stats.norm.sf(2.234)), (1, 1 - 0.95**0.2)],
)
def test_any_rival_can_put_a_method_out_at_dunnetts_level(subjects, level):
    p = np.full((6, 6), 0.5)
    p[1, 4], p[0, 5] = 0.99 * level, 1.01 * level
    assert paired.groups(p, subjects) == list("AAAABA")
