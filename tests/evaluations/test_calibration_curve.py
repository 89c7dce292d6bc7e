from contextlib import suppress
from dataclasses import replace
from itertools import combinations, groupby

import numpy as np
import pandas as pd
import pytest

from eegspeech_bench.errors import InputError, NotApplicable, Notice
from eegspeech_bench.evaluations import CalibrationCurve
from eegspeech_bench.evaluations.protocol import Split
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.paradigms.alignment import ALIGNMENTS, align_subjects, recentred
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.runner.order import NearestInTime
from eegspeech_bench.stats.design import Design


def study(*sequences, ordered=True):
    """One subject for each sequence of one-letter words."""
    rows = [
        (str(subject), trial, word)
        for subject, words in enumerate(sequences, start=1)
        for trial, word in enumerate(words)
    ]
    table = pd.DataFrame(rows, columns=["subject", "trial", "label"])
    return table.assign(
        session="1", group=table["trial"], ordered=ordered, source=0, run="1", recording=0
    )


def fold_of(protocol, table, subject="1"):
    (fold,) = protocol.folds(Split(table, subject, 0, False))
    return fold


def test_every_point_calibrates_on_the_first_trials_and_tests_the_same_later_ones():
    table = study("aaababbabb", "ab" * 6)
    points = CalibrationCurve([2, 0, 1, 2]).curve()
    names = [" (0 trials a class)", " (1 trial a class)", " (2 trials a class)"]
    assert [point.point_name for point in points] == names
    none, one, two = (fold_of(point, table) for point in points)
    assert none.tune is None and not none.calibrates
    assert one.tune.tolist() == [0, 3] and two.tune.tolist() == [0, 1, 3, 5]
    for fold in (none, one, two):
        assert fold.test.tolist() == [6, 7, 8, 9]
        assert fold.train.tolist() == list(range(10, 22))


def test_over_all_shuffles_a_test_trials_place_says_nothing_of_its_class():
    leads = []
    for places in combinations(range(8), 4):
        words = np.where(np.isin(range(8), places), "a", "b")
        if len(list(groupby(words))) > 2:  # Else they are blocks.
            with suppress(NotApplicable):
                fold = fold_of(CalibrationCurve([2]), study(words, "ab" * 4))
                is_late_class = words[fold.test] == words[fold.tune[-1]]
                leads.append(fold.test[is_late_class].mean() - fold.test[~is_late_class].mean())
    assert len(leads) > 40 and np.mean(leads) == pytest.approx(0)


@pytest.mark.parametrize(
    ("words", "tested"),
    [("aaabbbccc", [1, 2, 4, 5, 7, 8]), ("aababcddc", [3, 4, 7, 8])],
    ids=["one block a word", "two sets of words"],
)
def test_words_that_were_recorded_in_turn_are_calibrated_in_turn(words, tested):
    assert fold_of(CalibrationCurve([1]), study(words, words)).test.tolist() == tested


def test_classes_that_the_calibration_outlasts_are_named():
    with pytest.warns(Notice, match="No trial of a follows"):
        fold_of(CalibrationCurve([1]), study("abacbc", "abcabc"))
    with pytest.raises(NotApplicable, match="under two classes"):
        fold_of(CalibrationCurve([2]), study("aabaabbb", "ab" * 4))


def test_the_first_session_comes_first_whatever_its_name():
    table = study("abab" * 2, "abab" * 2)
    table = table.assign(session=np.where(table["trial"] < 4, "monday", "friday"))
    table[["trial", "group"]] %= 4
    assert fold_of(CalibrationCurve([2]), table).tune.tolist() == [0, 1, 2, 3]


def test_repeats_after_one_cue_count_once_and_stay_together():
    table = study(*["aabb" * 4] * 2)
    fold = fold_of(CalibrationCurve([1]), table.assign(group=-1 - table["trial"] // 2))
    assert fold.tune.tolist() == [0, 1, 2, 3] and fold.test.tolist() == list(range(4, 16))


def test_a_trials_phases_stay_together_where_one_of_them_was_dropped():
    table = study(*["ab" * 6] * 2)
    table = table.assign(group=table["trial"] // 2).drop(index=1).reset_index(drop=True)
    fold, groups = fold_of(CalibrationCurve([1]), table), trial_groups(table)
    assert groups[fold.tune].tolist() == [0, 1, 1] and groups[fold.test].min() == 2


def test_an_unknown_order_is_said():
    with pytest.warns(Notice, match="order of recording is unknown, so the calibration trials"):
        fold_of(CalibrationCurve([1]), study("abab", "abab", ordered=False))


def test_the_curve_ends_where_most_subjects_do_and_a_shorter_one_is_only_trained_on():
    table, k = study("ab" * 4, "ab" * 10, "aaaaabbb"), (0, 1, 2, 5)
    for only in (0, 1, 2):
        assert len(fold_of(CalibrationCurve(k, only=only), table, "2").test) == 16
        assert len(fold_of(CalibrationCurve(k, only=only), table).train) == 28
        with pytest.raises(NotApplicable, match=r"up to k = 2 takes 4 trials .* subject has 3"):
            fold_of(CalibrationCurve(k, only=only), table, "3")
    with pytest.raises(NotApplicable, match=r"k = 5 takes 10 trials .* ends at k = 2"):
        fold_of(CalibrationCurve(k, only=5), table, "2")
    with pytest.raises(NotApplicable, match=r"k = 1 takes 2 trials .* use cross-subject"):
        fold_of(CalibrationCurve(k, only=0), study("abc", "abc"))


@pytest.mark.parametrize(("weight", "n_own"), [("half", 40), ("plain", 2)])
def test_calibration_trials_weigh_as_much_as_all_the_others(weight, n_own):
    fold = fold_of(CalibrationCurve([1], weight=weight), study(*["ab" * 10] * 3))
    with pytest.warns(Notice, match="cannot be fine-tuned") as notes:
        train = fold.pooled().train
    assert ("repeated" in str(notes[0].message)) == (weight == "half")
    assert np.bincount(train).tolist() == [n_own // 2] * 2 + [0] * 18 + [1] * 40


def test_with_all_the_weight_nobody_else_is_trained_on():
    table = study("abab", "abab")
    fold = fold_of(CalibrationCurve([1], weight="all"), table)
    assert fold.seen.tolist() == [0, 1] and fold.test.tolist() == [2, 3] and fold.calibrates
    X = np.random.default_rng(0).normal(5, size=(8, 2, 30)).astype(np.float32)
    made = recentred(Trials(X, table, TrialInfo(30.0, ("A", "B"))), "euclidean", fold.seen, {}).X
    assert abs(made[:4].mean()) < 0.5 and (made[4:] == X[4:]).all()


@pytest.mark.parametrize(
    "wrong",
    [
        *({"k": k} for k in (5, [], [0], [-1, 2], [0.5], [True], "1, 2", None)),
        {"only": 3},
        {"only": True},
        {"recentre": "riemann"},
        {"weight": 0.5},
    ],
)
def test_a_wrong_parameter_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} must"):
        CalibrationCurve(**wrong)


@pytest.mark.parametrize("kind", ALIGNMENTS)
def test_recentring_learns_nothing_from_a_test_trial(kind):
    table, rng = study("ab" * 4, "ab" * 4), np.random.default_rng(0)
    X = (rng.normal(size=(4, 4)) @ rng.normal(size=(16, 4, 60))).astype(np.float32)
    trials = Trials(X, table, TrialInfo(60.0, tuple("ABCD")))
    fold, before = fold_of(CalibrationCurve([1, 2], only=1), table), X.copy()
    made = recentred(trials, kind, fold.seen, {}).X
    np.testing.assert_array_equal(X, before)

    alone = trials.take(fold.seen)
    align_subjects(alone, kind)
    np.testing.assert_allclose(made[fold.seen], alone.X, atol=1e-6)
    X[2:7] *= 50
    changed = recentred(trials, kind, fold.seen, {}).X
    np.testing.assert_array_equal(changed[7:], made[7:])
    assert not np.allclose(made[7], before[7], atol=0.1)


def test_one_calibration_trial_in_a_long_block_is_found_out():
    table = study(*("".join(word * 25 for word in words) for words in ("abc", "bca")))
    folds = [fold_of(CalibrationCurve([1, 10], only=1), table)]
    design = Design(table)
    assert "calibration can teach when each class was recorded" in str(design.leak(folds, ["1"]))
    # Its own pairs with the test trials are too few to show it.
    assert design.leak([replace(fold, calibrates=False) for fold in folds], ["1"]) is None


def test_the_order_control_hears_the_calibration_trials_among_the_others():
    others = np.tile(np.arange(20), 4)[:, None], np.repeat([0, 1, 1, 0], 20)
    own, places = np.array([[0], [10]]), np.array([[1], [2], [11], [12]])
    for labels in ([0, 1], [1, 0]):
        control = NearestInTime().fit(*others).fine_tune(own, np.array(labels))
        assert control.predict(places).tolist() == np.repeat(labels, 2).tolist()
