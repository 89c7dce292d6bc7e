"""The checks of how trials were handled, from the samples to the verdict."""

import mne
import numpy as np
import pytest

from benchmarks import signal_studies
from eegspeech_bench.datasets import Recordings
from tests.checks.studies import STUDIES, arrays, judged

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")]
TRAPS = [
    ("copies with 30% noise", "related", "for example trial 96 with trial 0"),
    ("shifted copies, filtered", "related", "of subject 1's 192"),
    ("copies played backwards", "related", "Give each original trial once"),
    ("windows that overlap by a third", "related", "overlapping windows"),
    ("averages of 10, two words", "related", "averages"),
    ("mixtures", "related", "subjects 1, 2"),
    ("subjects who are copies", "related", "with a trial of subject 1"),
    ("ICA by word", "rank", "Fit ICA"),
    ("interpolation by word", "rank", "lack a mixture of channels"),
    ("z-scores by word, cropped", "scaling", "agree in their variance"),
    ("min-max by word", "scaling", "agree in their range"),
    ("padding, filtered", "padding", "of the samples of go are constant"),
    ("rejection by word", "rejection", "go has 24 of the 72 trials"),
    ("shuffled blocks", "hidden-blocks", "the amplitude of the mains"),
    ("shuffled blocks, filtered", "hidden-blocks", "order of their recording"),
]


@pytest.mark.parametrize(("name", "check", "words"), TRAPS)
def test_a_trap_fails_its_check_which_says_what_it_saw(project, name, check, words):
    row, checks = judged(project, arrays(name), quick=True)
    assert checks["status"][check] == "failed" and words in checks["reason"][check]
    assert row.verdict == ("confounded" if row.above_chance else "chance")


@pytest.mark.parametrize("source", ["simulated", "eegmmidb", "areeg"])
def test_a_sound_study_passes_every_check_and_lists_them(project, real_data, source):
    read = {"eegmmidb": signal_studies.physionet, "areeg": signal_studies.emotiv}.get(source)
    data = arrays("rhythm, two words, filtered", read and read(real_data(source)))
    row, checks = judged(project, data, "tangent-lr")
    assert row.verdict == "supported" and set(checks["status"]) == {"passed"}
    assert "related trials, handling by word, hidden blocks, carry-over" in row.verdict_reason
    assert "Not checked: timing, since the gaps between trials are unknown" in row.verdict_reason


def test_copies_whose_classes_agree_only_by_chance_give_nothing_away(project):
    data = arrays("copies with 30% noise")
    data["y"] = np.random.default_rng(0).permutation(data["y"])
    _, checks = judged(project, data, quick=True)
    assert checks["status"]["related"] == "passed" and "192 pairs" in checks["reason"]["related"]


def test_the_word_before_confounds_only_where_it_is_what_a_method_reads(project):
    row, _ = judged(project, arrays("carry-over"))
    assert row.verdict == "confounded" and "tell the word before better" in row.verdict_reason
    assert STUDIES["rhythm, no word twice running"].order is STUDIES["carry-over"].order
    row, _ = judged(project, arrays("rhythm, no word twice running"), "tangent-lr")
    assert row.verdict == "supported"


@pytest.mark.parametrize(("longer", "status"), [(0.0, "passed"), (0.4, "failed")])
def test_a_pause_that_depends_on_the_word_is_found(project, longer, status):
    rng = np.random.default_rng(0)
    words = rng.permutation(np.arange(60) % 2)
    onsets = np.cumsum(1.5 + longer * words + rng.uniform(0, 0.5, 60))
    info = mne.create_info(["C3", "Cz", "C4"], 128, "eeg")
    raw = mne.io.RawArray(rng.normal(0, 1e-5, (3, 128 * 130)), info, verbose="error")
    raw.set_annotations(mne.Annotations(onsets, 0, np.take(["no", "yes"], words)))
    raw.save(project.folder / "S1_raw.fif", verbose="error")
    data = Recordings(project.folder, "S{subject}_raw.fif", events=["no", "yes"], interval=[0, 1])
    _, checks = judged(project, data, quick=True)
    assert checks["status"]["timing"] == status
    assert ("the gap before yes is 1.1" in checks["reason"]["timing"]) == (status == "failed")
