import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn import metrics

from eegspeech_bench.stats import significance
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.scoring import encode, roc_auc, score


def above_chance(frame, **options):
    return significance.above_chance(frame, Dependence.of_predictions(frame), **options)


def interval(frame):
    return significance.interval([_score(frame)], Dependence.of_predictions(frame))


def _frame(truth, guess, **columns):
    index = np.arange(len(truth))
    plain = {"subject": "1", "session": "0", "trial": index, "repeat": 0, "fold": index % 5}
    return pd.DataFrame({"y_true": list(truth), "y_pred": list(guess)} | plain | columns)


def _score(frame):
    return score(encode(frame)[0])


def _hits(hits, trials=40, **columns):
    truth = np.arange(trials) % 2
    return _frame(truth, np.where(np.arange(trials) < hits, truth, 1 - truth), **columns)


@pytest.mark.filterwarnings("ignore:y_pred contains classes")
@pytest.mark.parametrize("seed", range(4))
def test_scores_equal_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    truth, guess = rng.choice(list("bcd"), 50, p=[0.6, 0.3, 0.1]), rng.choice(list("abcd"), 50)
    found = _score(_frame(truth, guess))
    assert found.balanced_accuracy == pytest.approx(metrics.balanced_accuracy_score(truth, guess))
    assert found.accuracy == pytest.approx(metrics.accuracy_score(truth, guess))
    assert found.kappa == pytest.approx(metrics.cohen_kappa_score(truth, guess))
    assert found.chance == pytest.approx(1 / 3)


def test_roc_auc_equals_scikit_learn_with_ties():
    rng = np.random.default_rng(0)
    truth, scores = rng.integers(3, size=60), rng.random((60, 3)).round(1)
    areas = [metrics.roc_auc_score(truth == k, scores[:, k]) for k in range(3)]
    assert roc_auc(truth, scores, np.zeros(60, int)) == pytest.approx(np.mean(areas))


def test_roc_auc_ignores_the_scale_of_each_fold():
    truth, fold = np.arange(20) % 2, np.arange(20) // 4
    scores = np.eye(2)[truth] + 10 * fold[:, None]
    assert roc_auc(truth, scores, fold) == 1
    assert np.isnan(roc_auc(truth, scores, np.arange(20)))
    assert np.isnan(roc_auc(truth, scores * np.nan, fold))


def test_one_model_gets_the_exact_binomial_test_and_interval():
    frame = _hits(28, fold=0)
    assert above_chance(frame) == pytest.approx(
        (0.7, 0.5, stats.binomtest(28, 40, alternative="greater").pvalue)
    )
    exact = stats.binomtest(28, 40).proportion_ci()
    assert interval(frame) == pytest.approx((exact.low, exact.high))


def test_cross_validation_is_weaker_evidence_than_one_model():
    assert above_chance(_hits(28))[2] > 3 * above_chance(_hits(28, fold=0))[2]


def test_repeats_and_segments_are_not_new_trials():
    once = _hits(28)
    repeated = pd.concat([once.assign(repeat=repeat) for repeat in range(10)])
    segments = pd.concat(
        [once.assign(group=once["trial"], trial=range(i, i + 40)) for i in (0, 40)]
    )
    assert above_chance(repeated) == pytest.approx(above_chance(once))
    assert above_chance(segments) == pytest.approx(above_chance(once))


def test_subjects_add_up_although_their_trial_numbers_repeat():
    rng = np.random.default_rng(0)
    subjects = pd.concat([_hits(25, subject=str(s), trial=rng.permutation(40)) for s in range(8)])
    assert above_chance(_hits(25))[2] > 0.1
    assert above_chance(subjects)[2] < 0.001


def test_subjects_with_one_sequence_and_the_same_hits_count_as_one():
    subjects = pd.concat([_hits(25, subject=str(subject)) for subject in range(8)])
    assert above_chance(subjects)[2] == pytest.approx(above_chance(_hits(25))[2])


def test_one_lucky_subject_does_not_show_transfer():
    hits = {"1": 400, "2": 200, "3": 200}
    across = pd.concat([_hits(n, 400, subject=name, fold=0) for name, n in hits.items()])
    assert above_chance(across)[2] > 0.2
    # But a control that decodes even one subject has found a fault.
    assert above_chance(across, control=True)[2] < 0.001


def test_always_guessing_the_common_class_is_chance():
    mean, chance, p = above_chance(_frame("a" * 90 + "b" * 10, "a" * 100))
    assert mean == chance == 0.5
    assert p > 0.5


def test_knowing_the_session_earns_nothing():
    truth = "a" * 45 + "b" * 5 + "a" * 5 + "b" * 45
    frame = _frame(truth, "a" * 50 + "b" * 50, session=np.repeat(["x", "y"], 50))
    assert above_chance(frame)[:2] == (0.5, 0.5)


def test_sessions_of_one_class_are_pooled():
    assert above_chance(_frame("aabb", "aabb", session=list("xxyy")))[:2] == (1, 0.5)


@pytest.mark.parametrize(("truth", "guess"), [("a", "a"), ("aa", "bb"), ("ab", "ba"), ("ab", "ab")])
def test_the_smallest_cases_give_numbers(truth, guess):
    frame = _frame(truth, guess)
    mean, _, p = above_chance(frame)
    low, high = interval(frame)
    assert 0 <= low <= mean <= high <= 1
    assert 0.05 < p <= 1
    assert np.isfinite(_score(frame).kappa)
