import numpy as np
import pandas as pd
import pytest

import eegspeech_bench
from eegspeech_bench.checks.duplicates import overlapping
from eegspeech_bench.cli import main
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.paradigms import ImaginedSpeech
from tests.paradigms.given import Given, make_run

pytestmark = pytest.mark.slow

OWN_DATASETS = """
import mne
import numpy as np
from eegspeech_bench.datasets import Simulated
from eegspeech_bench.datasets.base import Run, Segment


class Windowed(Simulated):
    def read_runs(self, subject):
        for run in super().read_runs(subject):
            trials = [s for s in run.segments if s.phase == "imagery"]
            windows = [
                Segment(s.onset + 8 * k, s.word, 5 * s.trial + k) for s in trials for k in range(5)
            ]
            yield Run(run.session, run.name, run.raw, windows)


class Telltale(Simulated):
    def read_runs(self, subject):
        for run in super().read_runs(subject):
            run.raw.set_channel_types({"F7": "eog"})
            for s in run.segments:
                if s.word == "run" and s.phase == "imagery":
                    span = slice(s.onset - 64, s.onset + 128)
                    run.raw[:2, span] = 4 * run.raw[:2, span][0]
            yield run


class BeginsEarly(Simulated):
    def read_runs(self, subject):
        for run in super().read_runs(subject):
            for s in run.segments:
                if s.word == "run" and s.phase == "imagery":
                    span = slice(s.onset - 64, s.onset + 128)
                    run.raw["C3", span] = 4 * run.raw["C3", span][0]
            yield run
"""


def audit(project, *more):
    project.method("a")
    status = main(project.arguments("audit", "--threads", 1, *more))
    table = pd.read_csv(project.output / "audit.csv").set_index("control")
    return status, table


def own(project, name):
    project.write("own.py", OWN_DATASETS)
    parameters = {"n_subjects": 2, "effect": 0, "duration": 1.0, "phases": []}
    dataset = {"name": name, "from": "own.py", "parameters": parameters}
    project.data = project.write("own.yml", {"name": "own", "dataset": dataset})


def test_sound_data_passes_and_each_control_is_explained(project, capsys):
    project.data = project.dataset(effect=3, n_trials=40)
    status, table = audit(project, "--quick")
    assert status == 0
    assert table["passed"].dropna().to_dict() == dict.fromkeys(
        [
            "noise",
            "permutation",
            "order",
            "drift",
            "reference",
            "duplicates",
            "design",
            "surroundings",
        ],
        True,
    )
    assert "no eog or emg channel" in table["explanation"]["non-eeg"]
    assert {"dataset", "paradigm", "evaluation", "pipeline", "score", "chance", "p_value"} <= set(
        table
    )
    assert "simulated" in capsys.readouterr().out


def test_a_block_design_is_caught(project):
    project.data = project.dataset(
        effect=0, blocked=True, drift=1.0, n_trials=60, classes=list("abcde")
    )
    status, table = audit(project)
    assert status == 1
    assert not table["passed"][["order", "drift", "reference"]].any()
    assert table["passed"][["noise", "permutation", "duplicates"]].all()


def test_an_effect_that_changes_over_a_randomised_session_is_no_drift(project):
    rng = np.random.default_rng(0)
    y, X = rng.permutation(np.arange(200) % 2), rng.normal(0, 10, (200, 5, 128))
    X[np.arange(200), np.arange(200) // 40] *= 1 + y[:, None]
    data = Epoched.from_arrays(X, y, sfreq=128, order_known=True)
    found = eegspeech_bench.audit(
        "logvar-lda", data, controls="drift", results=project.results, output=None, threads=1
    ).iloc[0]
    assert found.score > found.chance + 0.2 and found.p_value < 0.001
    assert found.passed and "the order of the words is random" in found.explanation


def test_trials_that_are_overlapping_windows_are_caught(project):
    own(project, "Windowed")
    status, table = audit(project, "--controls", "noise", "duplicates")
    assert status == 1 and not table["passed"].any() and table["score"]["duplicates"] == 1


def test_labels_in_the_eyes_and_in_the_reference_are_caught(project):
    own(project, "Telltale")
    status, table = audit(project, "--controls", "non-eeg", "reference", "order")
    assert table["passed"].to_dict() == {"non-eeg": False, "reference": False, "order": True}
    assert status == 1


def test_shortcuts_inflate_noise_and_enter_no_leaderboard(project):
    project.data = project.dataset(effect=0, channels=16, n_trials=20, duration=2.0)
    audit(project, "--controls", "duplicates", "--shortcuts")
    table = pd.read_csv(project.output / "shortcuts.csv")
    assert len(table) == 2 and (table["honest"] < 0.7).all() and (table["gain"] > 0.15).all()
    assert main(["report", "-r", str(project.results), "-o", str(project.output)]) == 2


@pytest.mark.parametrize(("stride", "expected"), [(100, [True] * 3 + [False]), (200, [False] * 4)])
def test_overlap_is_found_in_windows_that_were_demeaned_and_stored_apart(stride, expected):
    signal = np.random.default_rng(0).normal(size=(8, 1400)).cumsum(axis=1).round(1)
    pieces = [signal[:, start : start + 200] for start in (0, stride, 2 * stride, 1200)]
    data = np.hstack([piece - piece.mean(axis=1, keepdims=True) for piece in pieces])
    dataset = Given(make_run(data, [0, 200, 400, 600], joins=[200, 400, 600]), interval=(0, 2))
    assert (
        overlapping(ImaginedSpeech(fmin=None, notch=False).trials(dataset, 1)).tolist() == expected
    )
