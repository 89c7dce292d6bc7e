"""One odd trial costs at most itself, and every method keeps the same trials."""

from dataclasses import replace

import numpy as np
import pytest

from eegspeech_bench.datasets.base import Segment
from eegspeech_bench.errors import NotApplicable, Notice
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.paradigms.trials import stack
from eegspeech_bench.runner.trial_cache import TrialSource, load_trials
from tests.paradigms.given import NAMES, Given, make_run

PLAIN = ImaginedSpeech(fmin=None, notch=False)
DATA = np.random.default_rng(0).normal(scale=10, size=(len(NAMES), 8100))
ONSETS = np.arange(20) * 400 + 200


def dataset(rest=(), overt=(), moved=None, data=DATA):
    """Twenty trials, of which those named lack that phase. ``moved`` puts a rest elsewhere."""
    run = make_run(data, ONSETS)
    others = [
        Segment(s.onset + shift, s.word, s.trial, phase)
        for s in run.segments
        for phase, shift, lacking in (
            ("rest", (moved or {}).get(s.trial, -100), rest),
            ("overt", 120, overt),
        )
        if s.trial not in lacking
    ]
    run = replace(run, segments=[*run.segments, *others])
    return Given(run, phases={"rest": (0, 0.5), "overt": (0, 0.7)}, reference="rest")


def cut(trials, shift, length):
    return [DATA[:, at + shift : at + shift + length] for at in ONSETS[trials]]


@pytest.mark.parametrize("companion", [None, "overt"])
@pytest.mark.parametrize(
    "odd",
    [{"rest": [3]}, {"moved": {3: -20}}, {"moved": {3: -5000}}],
    ids=["unmarked", "overlapping", "cut off"],
)
def test_a_trial_without_its_reference_is_dropped_for_every_method(odd, companion):
    trials, kept = PLAIN.trials(dataset(**odd), 1, companion), [0, 1, 2, *range(4, 20)]
    assert trials.table["trial"].tolist() == kept
    np.testing.assert_allclose(trials.X, cut(kept, 0, 100), atol=1e-4)
    np.testing.assert_allclose(trials.reference, cut(kept, -100, 50), atol=1e-4)
    assert trials.notes == ("Subject 1: dropped 1 of 20 trials: 1 without a usable rest segment.",)


def test_where_many_lack_it_the_trials_stay_and_the_reference_goes():
    trials = PLAIN.trials(dataset(rest=[1, 2, 3]), 1)
    assert (len(trials.X), trials.reference) == (20, None)
    assert "3 trials lack their rest; no method gets it" in trials.notes[0]
    with pytest.warns(Notice, match="Some subjects have no reference segments"):
        assert stack([trials, PLAIN.trials(dataset(), 1)]).reference is None


def test_a_rare_class_is_not_given_up_for_the_reference():
    odd = dataset(rest=[1])
    segments = [s for s in odd.runs[0].segments if s.word == "no" or s.trial < 4]
    odd.runs = [replace(odd.runs[0], segments=segments)]
    assert PLAIN.trials(odd, 1).table["label"].value_counts()["yes"] == 2


def test_a_trial_without_the_other_phase_stays_and_borrows_from_no_other():
    trials = PLAIN.trials(dataset(overt=[5]), 1, "overt")
    np.testing.assert_array_equal(trials.X, PLAIN.trials(dataset(overt=[5]), 1).X)
    expected = np.array(cut(range(20), 120, 70))
    expected[5] = cut([5], 0, 70)[0]
    np.testing.assert_allclose(trials.companion, expected, atol=1e-4)
    assert "1 of 20 trials lack their overt phase" in trials.notes[0]
    with pytest.raises(NotApplicable, match="overt phase, and 3 of 20 lack it"):
        PLAIN.trials(dataset(overt=[5, 6, 7]), 1, "overt")


def test_a_pool_keeps_its_subjects_or_refuses_the_method(tmp_path):
    def pooled(name, third, companion):
        members = {"a": dataset(rest=[0]), "b": dataset(overt=[9]), name: third}
        sources = [TrialSource(d, PLAIN, key, key) for key, d in members.items()]
        return load_trials(tmp_path, sources, False, companion)

    flat = dataset(data=0 * DATA)
    plain, learning = (pooled("flat", flat, companion) for companion in (None, "overt"))
    assert plain.table.equals(learning.table)
    assert len(plain.reference) == len(learning.companion) == 39
    with pytest.raises(NotApplicable, match="20 of 20 lack it"):
        pooled("mute", dataset(overt=range(20)), "overt")


@pytest.mark.parametrize("filtering", ["trial", "recording"])
def test_a_spoiled_baseline_costs_its_own_trial(filtering):
    trials = PLAIN.changed(baseline=[-2.5, -2], filtering=filtering).trials(dataset(), 1)
    assert trials.table["trial"].tolist() == list(range(1, 20))
    assert "1 whose baseline is cut off" in trials.notes[0]
