"""Designs that give the label away, from the command line to the leaderboard."""

import shutil

import mne
import numpy as np
import pandas as pd
import pytest

from eegspeech_bench import benchmark, leaderboard
from eegspeech_bench.errors import Notice
from eegspeech_bench.results.model import ORDER_ONLY
from tests.layouts import write_asu, write_kara_one
from tests.project import moabb

pytestmark = pytest.mark.slow

WORDS = ["a", "b", "c", "d"]
CHANNELS = ["F3", "F4", "C3", "Cz", "C4", "P3", "P4", "Oz"]
SFREQ = 100


def record(path, words, rng, effect=0.0, walk=None):
    """Write 1 s trials, 2 s apart. Each channel's gain is its file's own, and wanders."""
    walk = rng.normal(size=(len(words), 8)).cumsum(axis=0) if walk is None else walk
    gains = np.exp(0.1 * walk + effect * np.eye(8)[words])
    data = rng.normal(scale=1e-5, size=(len(words), 8, 2 * SFREQ)) * gains[..., None]
    raw = mne.io.RawArray(np.hstack(data), mne.create_info(CHANNELS, SFREQ, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations(2 * np.arange(len(words)) + 0.5, 0, np.take(WORDS, words)))
    path.parent.mkdir(parents=True, exist_ok=True)
    raw.save(path, overwrite=True, verbose="error")


def shuffled(rng, each=12, block=1):
    return rng.permutation(np.arange(4).repeat(each // block)).repeat(block)


@pytest.fixture
def study(project):
    return as_lab(project)


def as_lab(project):
    project.data = project.entry(
        "dataset", "lab", "Recordings", root="eeg", files="S{subject}/{run}_raw.fif",
        events=WORDS, interval=[0, 1],
    )  # fmt: skip
    project.pipelines = "tangent-lr"
    project.eeg, project.rng = project.folder / "eeg", np.random.default_rng(0)
    return project


def judged(project, *more):
    assert project.cli("--threads", 1, *more) == 0
    return pd.read_csv(project.output / "leaderboard.csv").iloc[0]


def test_a_randomised_design_with_an_effect_gets_the_star_until_a_subject_is_copied(study, capsys):
    for subject in (1, 2):
        record(study.eeg / f"S{subject}/1_raw.fif", shuffled(study.rng), study.rng, effect=1)
    row = judged(study)
    assert (row.verdict, row.order_warning) == ("supported", False)
    assert f"{100 * row.score:.1f}*" in capsys.readouterr().out

    shutil.copy(study.eeg / "S1/1_raw.fif", study.eeg / "S2")
    row = judged(study)
    assert row.verdict == "confounded" and "48 of subject 2's 48" in row.verdict_reason
    assert moabb(*study.arguments("audit", "--controls", "duplicates")) == 1
    assert moabb("report", "-r", study.results, "-o", study.output) == 0
    checks = pd.read_csv(study.output / "checks.csv").set_index("check")
    assert "audit failed. 96 of 96 trials" in checks["reason"]["duplicates"]

    record(study.eeg / "S2/1_raw.fif", shuffled(study.rng), study.rng, effect=1)
    assert judged(study).verdict == "supported"


def test_one_recording_a_word_in_unknown_order(study, capsys):
    for subject in (1, 2):
        for word, name in enumerate(WORDS):
            gain = 3 * study.rng.normal(size=8)
            record(study.eeg / f"S{subject}/{name}_raw.fif", [word] * 12, study.rng, walk=gain)
    row = judged(study)
    assert row.score > 0.7 and row.above_chance and row.verdict == "confounded"
    assert "from one file have the same class in 100% of pairs" in row.verdict_reason
    assert row.verdict_reason.endswith("avoided by `-e cross-subject`.")
    printed = capsys.readouterr().out
    assert f"{100 * row.score:.1f}!" in printed and "Best" not in printed
    for page in ("leaderboard.md", "leaderboard.tex", "index.html"):
        assert "The design gives the label away" in (study.output / page).read_text("utf-8")
    assert "No protocol or paradigm can" in judged(study, "--subjects", 1).verdict_reason


def test_blocks_of_two_under_drift(study):
    for subject in (1, 2, 3):
        words = shuffled(study.rng, block=2)
        walk = 4 * study.rng.normal(size=(len(words), 8)).cumsum(axis=0)
        record(study.eeg / f"S{subject}/1_raw.fif", words, study.rng, walk=walk)
    features = {"name": "LogVariance", "from": "eegspeech_bench.pipelines"}
    nearest = {"name": "KNeighborsClassifier", "from": "sklearn.neighbors"}
    steps = [features, nearest | {"parameters": {"n_neighbors": 1}}]
    study.pipelines = study.write("nearest.yml", {"name": "nearest", "pipeline": steps})
    row = judged(study)
    assert row.above_chance and row.verdict == "confounded"
    assert "next to each other" in row.verdict_reason


def test_one_sequence_misleads_across_subjects_but_not_within_them(study):
    words, walk = shuffled(study.rng), 2 * study.rng.normal(size=(48, 8)).cumsum(axis=0)
    for subject in range(1, 7):
        record(study.eeg / f"S{subject}/1_raw.fif", words, study.rng, walk=walk)
    row = judged(study, "-e", "cross-subject")
    assert row.above_chance and row.verdict == "confounded"
    assert "one position in different subjects" in row.verdict_reason
    assert "`-e within-subject`" in row.verdict_reason
    assert judged(study).verdict == "chance"


def test_whole_blocks_get_no_advice_that_would_not_help(project):
    project.data = project.dataset(effect=0, blocked=True, drift=1.0, n_trials=40)
    project.method("a")
    for protocol in ("within-subject", "contiguous-folds"):
        row = judged(project, "-e", protocol)
        assert row.verdict == "confounded" and "No protocol or paradigm can" in row.verdict_reason
    assert moabb(*project.arguments("audit", "--controls", "drift", "design", "--threads", 1)) == 1
    assert "contiguous-folds" not in (project.output / "audit.csv").read_text("utf-8")


def test_one_subject_of_unknown_order_leaves_the_others_their_control(study):
    for subject, runs in ((1, "12"), (2, "xy")):
        for run in runs:
            words = shuffled(study.rng, each=6)
            record(study.eeg / f"S{subject}/{run}_raw.fif", words, study.rng, effect=1)
    for protocol in ("within-subject", "pooled-subjects"):
        row = judged(study, "-e", protocol)
        assert row.verdict == "unchecked" and "unknown for subject 2" in row.verdict_reason
        control = pd.read_csv(study.output / "order_only.csv")
        assert set(control["subject"]) == {1} and len(control) == 48
    assert judged(study, "--subjects", 1).verdict == "supported"
    assert judged(study, "-e", "contiguous-folds").subjects == 1


def test_kara_ones_two_blocks_confound_all_prompts_but_not_its_words(project):
    write_kara_one(repeats=6, sfreq=128, keep=False)
    project.data, project.pipelines = "kara-one", "logvar-lda"
    row = judged(project, "--quick")
    assert row.verdict == "confounded" and "`--paradigms kara-one-words`" in row.verdict_reason
    assert "contiguous-folds" not in row.verdict_reason
    assert judged(project, "--quick", "--paradigms", "kara-one-words").verdict == "supported"


def test_asu_is_unchecked(project, capsys):
    write_asu(task="long-words")
    project.data, project.pipelines = "asu-long-words", "logvar-lda"
    row = judged(project, "--quick")
    assert row.verdict == "unchecked" and "order of recording is unknown" in row.verdict_reason
    assert f"{100 * row.score:.1f}?" in capsys.readouterr().out


def test_a_filter_over_whole_recordings_is_unchecked_and_its_leak_fails_the_audit(study):
    for subject in (1, 2):
        path, words = study.eeg / f"S{subject}/1_raw.fif", shuffled(study.rng)
        record(path, words, study.rng, walk=np.zeros(8))
        raw = mne.io.read_raw(path, preload=True, verbose="error")
        for i, word in enumerate(words):
            spoken = slice(200 * i + 150, 200 * i + 190)
            raw[word, spoken] = raw[word, spoken][0] + 1e-4 * np.sin(np.linspace(0, np.pi, 40))
        raw.save(path, overwrite=True, verbose="error")
    audit = study.arguments("audit", "--controls", "surroundings", "--threads", 1)
    assert judged(study).verdict == "chance" and moabb(*audit) == 0
    whole = ("--paradigms", study.entry("paradigm", "p", "ImaginedSpeech", filtering="recording"))
    row = judged(study, *whole)
    assert row.verdict == "unchecked" and "whole recordings" in row.verdict_reason
    assert moabb(*audit, *whole) == 1
    assert judged(study, *whole).verdict == "confounded"
    assert "audit: surroundings (failed" in (study.output / "index.html").read_text("utf-8")


def test_python_gets_the_verdicts_the_warnings_and_the_leaderboard(project):
    data = project.dataset(effect=0, blocked=True, drift=1.0, n_trials=16)
    with pytest.warns(Notice) as caught:
        rows = benchmark("logvar-lda", data, results=project.results, output=None, threads=1)
    said = " ".join(str(warning.message) for warning in caught)
    assert "The design gives the label away" in said and "Used 8 folds" in said
    assert set(rows["verdict"]) == {"confounded"}
    with pytest.warns(Notice):
        table = leaderboard("logvar-lda", results=project.results)
    assert table["pipeline"].tolist() == ["Log-variance + LDA", ORDER_ONLY]
    assert table["verdict"].tolist() == ["confounded"] * 2
