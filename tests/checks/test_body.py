"""A score keeps its star only if it stands without the eyes, the muscles and the cue."""

import mne
import numpy as np
import pandas as pd
import pytest

from benchmarks import signal_studies
from eegspeech_bench import InputError
from eegspeech_bench.channels import standard_positions
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.montage import Montage
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.paradigms import without_sources as cut
from tests.checks.studies import arrays, judged
from tests.project import moabb

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
WAVE = "xdawn-tangent-lr"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method", "source"),
    [("jaw", "logvar-lda", "muscle"), ("blinks", "logvar-lda", "eyes"), ("cue", WAVE, "cue")],
)
def test_a_source_takes_the_star_unless_it_is_declared(project, capsys, name, method, source):
    row, checks = judged(project, arrays(name), method, quick=True)
    assert row.verdict == "confounded" and f"`expected_sources: [{source}]`" in row.verdict_reason
    assert (
        row.score_controlled == pytest.approx(0.25, abs=0.08) and checks["p_value"][source] < 1e-4
    )
    declared = ImaginedSpeech(expected_sources=[source])
    data = Epoched.from_arrays(**arrays(name))
    rows = project.run(method, data, paradigms=declared, quick=True, output=project.output)
    assert set(rows["verdict"]) == {"supported"}
    printed = capsys.readouterr()
    assert "0 units to compute" in printed.err and f"{source} declared as expected" in printed.out
    for page in ("index.html", "leaderboard.md", "leaderboard.tex"):
        assert "declared as expected" in (project.output / page).read_text("utf-8")


@pytest.mark.slow
def test_an_effect_beside_a_source_keeps_its_star_and_shows_both_scores(project, capsys):
    data = arrays("rhythm and jaw")
    row, _ = judged(project, data, refits=False)
    assert row.verdict == "unchecked" and "not fitted again" in row.verdict_reason
    row, _ = judged(project, data, output=project.output)
    assert row.verdict == "supported" and 0.4 < row.score_controlled < row.score
    printed = capsys.readouterr()
    assert "Refits: 2 more units" in printed.err
    assert f"{100 * row.score:.1f}* {100 * row.score_controlled:.1f}" in " ".join(
        printed.out.split()
    )
    merged = project.folder / "merged"
    assert moabb("merge", project.results, "-r", merged) == 0
    assert moabb("report", "-r", merged, "-o", merged, "--subjects", 1) == 0
    assert pd.read_csv(merged / "leaderboard.csv")["verdict"][0] == "supported"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes", "settings", "cause"),
    [
        ("jaw", {"channels": None}, {}, "positions are unknown"),
        ("jaw", {}, {"fmin": 30}, "too little of the paradigm's band"),
        ("jaw", {}, {"channels": ["T7", "T8"]}, "no electrode is left"),
        ("cue", {}, {"tmax": 0.8}, "of the window is left"),
    ],
)
def test_a_source_that_cannot_be_separated_leaves_the_score_unchecked(
    project, name, changes, settings, cause
):
    method, paradigm = WAVE if name == "cue" else "logvar-lda", ImaginedSpeech(**settings)
    row, _ = judged(project, arrays(name) | changes, method, paradigms=paradigm, quick=True)
    assert row.verdict == "unchecked" and cause in row.verdict_reason
    assert np.isnan(row.score_controlled)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "source"), [("eog", "eyes"), ("emg", "muscle")])
def test_a_recordings_own_eye_and_muscle_channels_are_probed(project, kind, source):
    rng = np.random.default_rng(0)
    y, X = rng.permutation(np.arange(60) % 2), rng.normal(0, 1e-5, (60, 3, 256))
    X[:, 2] *= 1 + 2 * y[:, None]
    info = mne.create_info(["C3", "C4", "extra"], 128, ["eeg", "eeg", kind])
    events = np.column_stack([np.arange(60) * 256, 0 * y, y + 1])
    epochs = mne.EpochsArray(X, info, events, event_id={"no": 1, "yes": 2}, verbose="error")
    _, checks = judged(project, Epoched.from_mne({1: epochs}), quick=True)
    assert "at extra" in checks["reason"][source] and checks["score"][source] > 0.8


@pytest.mark.slow
def test_the_gaze_in_real_motor_imagery_is_found_and_its_rhythms_stand(project, real_data):
    data = project.entry(
        "dataset", "eegmmidb", "Recordings", root=str(real_data("eegmmidb")), interval=[0, 3],
        files="S{subject}/S{subject}R{run}.edf", events={"T1": "left", "T2": "right"},
    )  # fmt: skip
    row, checks = judged(project, data, "csp-lda", subjects=[1, 2, 7])
    assert checks["p_value"]["eyes"] < 1e-4
    assert row.verdict == "supported" and row.score_controlled > 0.7
    rows = project.run("csp-lda", data, paradigms=ImaginedSpeech(8, 30), subjects=[1, 2, 7])
    assert set(rows["verdict"]) == {"supported"}


@pytest.mark.slow
def test_blinks_are_found_where_the_reference_lies_on_the_forehead(project):
    data = arrays("blinks")
    rows = [data["channels"].index(name) for name in ("AF7", "AF8", "T7", "T8")]
    X = data["X"][:, rows] - data["X"][:, rows[:2]].mean(axis=1, keepdims=True)
    row, _ = judged(project, data | {"X": X, "channels": ["AF7", "AF8", "T7", "T8"]})
    assert row.verdict == "confounded" and "from the eyes" in row.verdict_reason


@pytest.mark.slow
def test_a_source_outside_the_band_needs_no_refit(project):
    data, paradigm = arrays("blinks"), ImaginedSpeech(8, 30)
    _, checks = judged(project, data, paradigms=paradigm, quick=True)
    assert checks["reason"]["eyes"].endswith("It does not reach the paradigm's band.")


@pytest.mark.slow
def test_a_refit_that_reads_only_the_spill_of_sharp_glances_earns_no_star(project):
    row, _ = judged(
        project, arrays(signal_studies.study(signal_studies.glances(400))), "tangent-lr"
    )
    assert row.score_controlled > 0.4
    assert row.verdict == "confounded" and "that source's spill" in row.verdict_reason


def test_nothing_of_a_removed_source_is_left():
    data = arrays(signal_studies.study(), n_subjects=1)
    changed = data["X"].copy()
    changed[:, :, :80] += 100
    changed[:, data["channels"].index("AF7")] *= 2
    control = cut.WithoutSources(ImaginedSpeech(), left_out=(cut.FRONT, cut.SLOW, cut.START))
    before, after = (
        control.trials(Epoched.from_arrays(**data | {"X": X}), 1, None)
        for X in (data["X"], changed)
    )
    np.testing.assert_array_equal(before.X, after.X)
    assert before.X.shape[1:] == (11, 240)


def test_zones_follow_from_names_or_else_from_positions():
    names = ["Fp1", "F7", "F3", "FC5", "T7", "M1", "C3", "P3", "O1", "own", "unplaced"]
    info = TrialInfo(100, tuple(names), positions={"own": standard_positions()["AF8"]})
    montage = Montage.of(info, np.arange(len(names)))
    assert list(np.compress(montage.near_eyes, names)) == ["Fp1", "F7", "F3", "own"]
    assert list(np.compress(montage.jaw, names)) == ["Fp1", "F7", "T7", "M1", "own"]
    assert list(np.compress(montage.neck, names)) == ["O1"]


def test_a_wrong_source_is_named():
    with pytest.raises(InputError, match=r"expected_sources must be one of.*mean 'eyes'"):
        ImaginedSpeech(expected_sources=["eye"])
