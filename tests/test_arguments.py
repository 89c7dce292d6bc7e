"""NumPy's values and paths work wherever Python's own do."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from moabb.datasets.fake import FakeDataset

from eegspeech_bench import benchmark, datasets, leaderboard, plot
from eegspeech_bench.catalog.describe import as_component
from eegspeech_bench.errors import InputError
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.workflows.arguments import shown
from tests.datasets.cut_files import CODES, NAMES, X
from tests.datasets.own_files import write_edf

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
PATHS = ("root", "files", "events_table", "labels")
SCALARS = {bool: np.bool_, int: np.int64, float: np.float32, str: np.str_}


def as_numpy(value):
    if isinstance(value, dict):
        return {as_numpy(key): as_numpy(item) for key, item in value.items()}
    if isinstance(value, list):
        return np.array([as_numpy(item) for item in value])
    return SCALARS[type(value)](value)


def from_arrays(**options):
    return datasets.Epoched.from_arrays(X, CODES, **options)


def adapted(**options):
    return datasets.MoabbDataset(FakeDataset(event_list=["a", "b"], seed=1), **options)


MARKED = {"events": ["a", "b"], "interval": [0.1, 0.7], "line_freq": 50, "repeats": [0, 1]}
MARKED |= {"channels": ["C3", "Cz"], "class_groups": {"g": ["a"]}, "reference": [-0.3, 0.0]}
MARKED |= {"phases": {"rest": {"marker": 3, "interval": [0, 1], "after": True}}}
CUT = {"sfreq": 64, "tmin": -0.1, "order_known": True, "channels": NAMES, "interval": [0.2, 0.9]}
CUT |= {"events": ["0", "1"], "phases": {"rest": [0.0, 0.2]}}
CASES = [
    (ImaginedSpeech, {"fmin": 0.1, "fmax": 30, "tmin": 0.2, "classes": ["a", "b"], "eog": True}),
    (ImaginedSpeech, {"filters": [[8, 12], [12, 30]], "baseline": [0.0, 0.1], "notch": False}),
    (ImaginedSpeech, {"phases": ["imagery", "rest"], "channels": NAMES, "resample": 64}),
    (ImaginedSpeech, {"bad_channels": {1: NAMES}, "classes": {"x": ["a", "b"], "y": ["c"]}}),
    (datasets.Simulated, {"channels": 4, "classes": ["a", "b"], "duration": 0.7, "blocked": True}),
    (datasets.Simulated, {"effect_channels": ["F7", "F8"], "phases": ["rest"], "seed": 3}),
    (datasets.KaraOne, {"root": "a", "durations": {"cue": 1.2}, "class_groups": {"g": ["pat"]}}),
    (datasets.ASU, {"task": "long-words", "layout": "fcz", "unit": "mV"}),
    (datasets.FEIS, {"phase": "resting"}),
    (datasets.Brunel, {"files": "{subject}/*", "triggers": {"imagery": {1: "a", 2: "b"}}}),
    (adapted, {"order_known": False, "repeats_within": 0.3, "line_freq": 50}),
    (datasets.Recordings, MARKED | {"root": ".", "files": "S{subject}.edf", "events_table": "a"}),
    (datasets.BIDS, MARKED | {"root": ".", "task": ["x", "y"]}),
    (datasets.Epoched, CUT | {"root": ".", "files": "X.npy", "labels": "y.npy"}),
    (from_arrays, CUT),
]


@pytest.mark.parametrize(("make", "arguments"), CASES)
def test_datasets_and_paradigms_get_the_same_key_and_description(
    make, arguments, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "S1.edf")
    np.save("X.npy", X)
    np.save("y.npy", CODES)
    typed = {k: Path(v) if k in PATHS else as_numpy(v) for k, v in arguments.items()}
    found, expected = make(**typed), make(**arguments)
    assert fingerprint(found) == fingerprint(expected)
    assert repr(found.settings) == repr(expected.settings)
    assert json.dumps(as_component(found)) == json.dumps(as_component(expected))


def test_a_numpy_value_of_moabbs_dataset_counts_in_its_key():
    seeds = [1, np.int64(1), np.int64(2)]
    keys = [fingerprint(datasets.MoabbDataset(FakeDataset(seed=seed))) for seed in seeds]
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"fmin": -1}, "fmin must be a number that is not negative, got -1"),
        ({"notch": "50"}, "notch must be a number"),
        ({"reject": float("nan")}, "reject must be a number"),
        ({"fmin": 30, "fmax": 8}, "fmax must be a number above fmin, got 8"),
        ({"tmin": "0"}, "tmin must be a number, got '0'"),
        ({"tmax": 0}, "tmax must be a number above tmin"),
        ({"eog": "false"}, "eog must be true or false"),
        ({"filters": [8, 12]}, r"filters must be \[\[low, high\], …\], got \[8, 12\]"),
        ({"filters": [[12, 8]]}, "filters must be"),
        ({"baseline": [0]}, r"baseline must be \[start, end\] in seconds"),
        ({"baseline": (0, 1, 2)}, "baseline must be"),
        ({"channels": "Cz"}, "channels must be a list of names"),
        ({"bad_channels": "Cz"}, "bad_channels must be a list"),
        ({"artefacts": "iac"}, "artefacts must be ica or pca"),
        ({"phases": []}, "phases must be a list of at least one phase"),
        ({"filtering": "trail"}, "filtering must be .* Did you mean 'trial'"),
    ],
)
def test_a_paradigm_names_its_wrong_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        ImaginedSpeech(**arguments)


def test_settings_hold_plain_values():
    arguments = {"seed": 3, "quick": True, "threads": 2, "timeout": 0.1, "device": "cpu"}
    assert repr(asdict(Settings(**as_numpy(arguments)))) == repr(asdict(Settings(**arguments)))
    with pytest.raises(InputError, match=r"seed must be a whole number .* got 1\.5\."):
        Settings(seed=np.float32(1.5))


def test_a_stored_call_reads_as_one_with_plain_values():
    assert shown([np.int64(3), np.arange(2), Path("a")]) == "[3, [0, 1], 'a']"


def test_a_column_of_a_table_stands_for_a_list():
    assert ImaginedSpeech(classes=pd.Series(["a", "b"])).classes == ["a", "b"]


@pytest.mark.slow
def test_a_run_and_its_filters_take_numpy_values(project):
    project.method("a")
    options = {"seed": 3, "quick": True, "subjects": [1, 2]}
    common = {"pipelines": project.pipelines, "datasets": project.data, "results": project.results}
    typed = as_numpy(options | {"threads": 1, "timeout": 100.5})
    benchmark(**common, **typed, output=None)
    assert project.fitted() == {"a"}
    benchmark(**common, **options, threads=1, output=None)
    assert project.fitted() == set()
    filters = options | {"pipelines": ["a"], "datasets": "sim"}
    board = leaderboard(results=project.results, **as_numpy(filters))
    pd.testing.assert_frame_equal(board, leaderboard(results=project.results, **filters))
    assert "a" in board["pipeline"].tolist()
    one = as_numpy(filters | {"subjects": 1})
    assert plot(np.str_("scores"), results=project.results, **one).axes
