import numpy as np
import pandas as pd
import pytest

from eegspeech_bench.checks.words import p_over_words
from eegspeech_bench.errors import Notice
from eegspeech_bench.evaluations import Fold, LeaveOneWordOut
from eegspeech_bench.evaluations.protocol import Split
from eegspeech_bench.report.tables.summary import summarise
from tests.evaluations.test_protocols import SHIPPED, make_table
from tests.stats.made_up import made_up, task

PROTOCOL = SHIPPED["leave-one-word-out"]


def held_out(protocol, quick=False, **settings):
    table = make_table(subjects="1", **settings)
    folds = protocol.folds(Split(table, "1", 0, quick))
    return ["".join(sorted(set(table["word"][fold.test]))).replace("w", "") for fold in folds]


def test_one_word_of_each_class_is_held_out_together():
    # Even words are of one class, and odd ones of the other.
    assert held_out(PROTOCOL, n_words=10) == ["01", "23", "45", "67", "89"]
    assert held_out(PROTOCOL, n_words=10, quick=True) == ["0167", "2389", "45"]
    assert held_out(PROTOCOL, n_words=7) == ["016", "23", "45"]


def test_a_word_is_held_out_alone_between_phases_and_in_a_users_earlier_file():
    assert held_out(PROTOCOL, shape="phases") == list("0123")
    with pytest.warns(Notice, match="per_class: true"):
        assert held_out(LeaveOneWordOut()) == list("0213")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
def test_noise_scores_chance(project):
    groups = {"noun": list("abcde"), "verb": list("fghij")}
    data = project.dataset(
        effect=0, n_subjects=6, n_trials=100, classes=list("abcdefghij"), class_groups=groups
    )
    single = project.entry("evaluation", "single", "LeaveOneWordOut")
    table = project.run(
        "logvar-lda", data, paradigms="noun-verb", evaluations=["leave-one-word-out", single]
    )
    scores = table.groupby("evaluation")["score"].mean()
    assert abs(scores["leave-one-word-out"] - 0.5) < 0.05 and scores["single"] < 0.42


def verdict(recalls):
    """Judge three subjects with these recalls of 20 trials a word. Words alternate in class."""
    own = task()
    n_words = len(recalls)
    results = made_up([(own, {"a": 1.0})], subjects=3, trials=20 * n_words)
    rows, design = results.predictions, results.designs[own.names]
    repetition, word = np.divmod(np.arange(len(rows)) % (20 * n_words), n_words)
    missed = repetition >= 20 * np.array(recalls)[word]
    rows.loc[missed, "y_pred"] = np.where(rows["y_true"][missed] == "up", "down", "up")
    words = pd.Series(word.astype(str), pd.MultiIndex.from_frame(rows[["subject", "trial"]]))
    design["word"] = words[pd.MultiIndex.from_frame(design[["subject", "trial"]])].to_numpy()
    results.folds[own.names] = [
        Fold(rows[design["word"][rows] != word], rows[design["word"][rows] == word])
        for rows in design.groupby("subject").indices.values()
        for word in design["word"].unique()
    ]
    (row,) = summarise(results).leaderboards().itertuples()
    assert row.p_corrected < 1e-4
    return row.verdict, row.verdict_reason


def test_a_star_takes_enough_words_that_agree():
    assert verdict([0.7, 0.75, 0.65, 0.8, 0.7, 0.6, 0.75, 0.7, 0.65, 0.7])[0] == "supported"
    mark, reason = verdict([1, 1, 1, 0, 1, 1, 0, 1, 1, 0])
    assert mark == "confounded" and "each word counted once" in reason
    mark, reason = verdict([1, 1, 1, 1])
    assert mark == "unchecked" and "it takes 7 words" in reason


def test_words_that_differ_while_their_classes_do_not_seldom_pass():
    rng, classes = np.random.default_rng(0), np.arange(10) % 2
    index = pd.MultiIndex.from_arrays([classes, np.arange(10)])
    passed = []
    for _ in range(300):
        means = rng.normal(size=(10, 1, 8))
        X, recalls = means + rng.normal(size=(10, 100, 8)), np.empty(10)
        for held in np.arange(10).reshape(5, 2):
            centres = np.delete(X.mean(axis=1), held, axis=0).reshape(4, 2, 8).mean(axis=0)
            guesses = np.square(X[held, :, None] - centres).sum(axis=-1).argmin(axis=-1)
            recalls[held] = (guesses == classes[held, None]).mean(axis=1)
        # On 1,000 trials, the leaderboard's test over trials passes from 54%.
        passed.append((p_over_words(pd.Series(recalls, index)) < 0.05, recalls.mean() > 0.54))
    by_words, by_trials = np.mean(passed, axis=0)
    assert by_words <= 0.05 and by_trials > 0.25
