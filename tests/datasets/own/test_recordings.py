import inspect
import json
import re
import unicodedata

import mne
import numpy as np
import pytest
import yaml

from eegspeech_bench.datasets import Recordings, Simulated
from eegspeech_bench.datasets.location import data_directory
from eegspeech_bench.errors import InputError
from eegspeech_bench.paradigms import ImaginedSpeech
from tests.conftest import ROOT
from tests.datasets.own_files import noticed, onsets, pulses, segments, write_csv, write_edf

MARKS = [(1, "a"), (4, "b")]


def by_marker(root, files="S{subject}/run{run}.edf", **options):
    return Recordings(root, files, **{"events": ["a", "b"], "interval": [0, 2], **options})


def by_label(root, files="{label}.edf", **options):
    return Recordings(root, files, interval=[0, 2], **options)


def test_subjects_sessions_and_trial_numbers(tmp_path, monkeypatch):
    for hour, name in enumerate(["S01/pre/1", "S01/pre/2", "S1/post/1", "S10/pre/1", "S2/pre/1"]):
        write_edf(tmp_path / "mes données" / f"{name}.edf", MARKS, hour=hour)
    monkeypatch.setenv("HOME", str(tmp_path))
    dataset = by_marker("~/mes données", "S{subject}/{session}/{run}.edf")
    assert dataset.subject_list == [1, 2, 10]
    assert [(r.session, r.name, [s.trial for s in r.segments]) for r in dataset.read_runs(1)] == [
        ("pre", "1", [0, 1]),
        ("pre", "2", [2, 3]),
        ("post", "1", [0, 1]),
    ]
    assert list(dataset.get_data([2])[2]["0pre"]["0"].annotations.description) == ["a", "b"]


def test_order_comes_from_start_times_and_never_from_labels(tmp_path):
    for hour, word in enumerate(["yes", "maybe", "no"]):
        write_edf(tmp_path / f"{word}.edf", hour=hour)
    dataset = by_label(tmp_path)
    assert dataset.order_known
    assert onsets(dataset) == [(0, "yes"), (0, "maybe"), (0, "no")]
    write_edf(tmp_path / "no.edf", hour=0)
    assert not by_label(tmp_path).order_known


def test_run_numbers_give_the_order_only_where_start_times_do_not(tmp_path):
    for run in (2, 10):
        write_edf(tmp_path / f"S1/run{run}.edf", MARKS)
    assert by_marker(tmp_path).order_known
    assert [run.name for run in by_marker(tmp_path).read_runs(1)] == ["2", "10"]
    assert not by_marker(tmp_path, "S{subject}/*.edf").order_known
    assert not by_label(tmp_path, "S{subject}/{label}{run:d}.edf", events=["run"]).order_known
    write_edf(tmp_path / "S1/run10.edf", MARKS, hour=8)
    assert [run.name for run in by_marker(tmp_path).read_runs(1)] == ["10", "2"]


def test_labels_stay_text_and_spellings_of_one_word_meet(tmp_path):
    split_accent = unicodedata.normalize("NFD", "sí")
    for name in ["1/Car", "2/Car", "3/car", "1/01", "1/sí", f"2/{split_accent}"]:
        write_csv(tmp_path / f"{name}.csv", seconds=1)
    assert list(by_label(tmp_path, "{subject}/{label}.csv").event_id) == ["01", "Car", "sí"]
    chosen = by_label(tmp_path, "{subject}/{label}.csv", events={"car": "vehicle", "sí": "yes"})
    found, notes = noticed(onsets, chosen)
    assert found == [(0, "vehicle"), (0, "yes")]
    assert "left out: 01" in notes


def test_a_run_without_trials_is_told(tmp_path):
    write_edf(tmp_path / "S1/run1.edf")
    write_edf(tmp_path / "S1/run2.edf", MARKS)
    found, notes = noticed(onsets, by_marker(tmp_path))
    assert found == [(100, "a"), (400, "b")]
    assert "run1.edf: has no trial" in notes


def test_making_one_reads_no_signals(tmp_path):
    path = write_edf(tmp_path / "S1/run1.edf", MARKS)
    path.write_bytes(path.read_bytes()[:256])
    dataset = by_marker(tmp_path)
    assert (dataset.missing(), dataset.files(1)) == (None, [path])
    with pytest.raises(InputError, match=r"run1\.edf"):
        segments(dataset)


def test_missing_says_what_is_wrong(tmp_path):
    absent = by_marker(tmp_path / "nowhere", class_groups={"one": ["a"]})
    assert "There is no folder" in absent.missing()
    with pytest.raises(InputError, match="There is no folder"):
        segments(absent)
    assert "It has no recordings" in by_marker(tmp_path).missing()
    write_edf(tmp_path / "P1/first.EDF")
    assert "files such as: P1/first.EDF" in by_marker(tmp_path).missing()
    assert "which are: first" in by_label(tmp_path, "P1/{label}.edf", events=["a"]).missing()


def test_every_parameter_but_the_root_is_in_the_settings(tmp_path):
    changes = {
        "files": "{subject}.edf", "events": ["a"], "interval": [0, 1], "channels": ["Cz"],
        "exclude": "Cz", "montage": "biosemi16", "unit": "mV", "sfreq": 100, "line_freq": 50,
        "class_groups": {"g": ["a"]}, "markers": "TRG", "events_table": "{stem}.tsv",
        "trial_marker": "go", "repeats": [0, 2], "cue": "c", "phases": {"rest": [-2, 0]},
        "reference": [-1, 0], "encoding": "cp1256",
    }  # fmt: skip
    datasets = [by_marker(tmp_path), *(by_marker(tmp_path, **{k: v}) for k, v in changes.items())]
    assert len({json.dumps(dataset.settings) for dataset in datasets}) == len(changes) + 1
    assert by_marker(tmp_path / "moved").settings == datasets[0].settings


def test_a_montage_file_is_found_in_the_root_and_listed(tmp_path):
    write_edf(tmp_path / "S1/run1.edf", MARKS, names=["E1", "E2"])
    (tmp_path / "cap.sfp").write_text("E1 -0.05 0 0.07\nE2 0.05 0 0.07\n")
    dataset = by_marker(tmp_path, montage="cap.sfp")
    assert dataset.files(1)[-1] == tmp_path / "cap.sfp"
    left, right = (channel["loc"][0] for channel in next(dataset.read_runs(1)).raw.info["chs"])
    assert left < 0 < right


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"events": None}, "events must map each marker"),
        ({"events": {True: "yes"}}, "in quotes"),
        ({"files": {"subject": None}}, "text in quotes"),
        ({"interval": None}, r"interval must be \[start, end\]"),
        ({"interval": [2, 0]}, "seconds that increase"),
        ({"interval": [0, 4000]}, r"interval .* last 300 s at most.* write \[0, 4\]"),
        ({"reference": [-500, 0]}, r"reference .* write \[-0.5, 0\]"),
        ({"phases": {"rest": [0, 2000]}}, r"phases.rest.interval .* milliseconds"),
        ({"repeats": [0, 5000]}, r"repeats .* reach 3,600 s"),
        ({"interval": [0, 10**400]}, "seconds that increase"),
        ({"sfreq": 0.004}, "from 10 to 100,000"),
        ({"files": "*a" * 9}, "8 fields and stars"),
        ({"events_table": "a" * 300}, "at most 255 bytes"),
        ({"channels": 14}, "by name"),
        ({"unit": "ohm"}, "V, mV, uV or nV"),
        ({"sfreq": "128 Hz"}, "number of Hz"),
        ({"phases": {"rset": [0, 1]}}, "Did you mean 'rest'"),
        ({"phases": {"rest": {"markr": "r"}}}, "takes: interval, marker, after"),
        ({"reference": "rest"}, "one of phases"),
        ({"events_table": "{session}.tsv"}, "can use: stem, subject, run"),
    ],
)
def test_a_wrong_parameter_says_why(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        by_marker(tmp_path, **options)


def test_real_edf_agrees_with_mne(real_data):
    root = real_data("eegmmidb")
    events = {"T1": "left", "T2": "right"}
    rest = {"rest": {"marker": "T0", "interval": [0, 4]}}
    dataset = Recordings(root, "S{subject}/S{subject}R{run}.edf", events, [0, 4], phases=rest)
    assert (dataset.subject_list, dataset.order_known) == (list(range(1, 9)), True)
    run = next(dataset.read_runs(1))
    plain = mne.io.read_raw_edf(root / "S001/S001R04.edf", verbose="error")
    expected, _ = mne.events_from_annotations(plain, {"T0": 0, "T1": 1, "T2": 2}, verbose="error")
    codes = [(s.onset, (s.phase != "rest") * dataset.event_id[s.word]) for s in run.segments]
    assert sorted(codes) == [(sample, code) for sample, _, code in expected.tolist()]
    np.testing.assert_array_equal(run.raw.get_data("eeg"), plain.get_data())


def test_real_emotiv_exports_come_in_recording_order(real_data):
    dataset = by_label(real_data("areeg"), "sitting-{subject}/{label}_{run}.csv")
    assert (len(dataset.subject_list), len(dataset.event_id), dataset.order_known) == (12, 16, True)
    runs = list(dataset.read_runs(1))
    starts = [run.raw.info["meas_date"] for run in runs]
    assert starts == sorted(starts)
    assert [run.segments[0].word for run in runs[:2]] == ["يسار", "نعم"]
    eeg = runs[4].raw.get_data("eeg")
    assert (eeg.shape, runs[4].raw.info["sfreq"]) == ((14, 1480), 128)
    assert eeg[0, 0] == pytest.approx(4263.846191e-6)


def shipped_parameters(name, uncomment=False):
    text = (ROOT / "datasets" / f"{name}.yml").read_text("utf-8")
    if uncomment:
        text = re.sub(r"(?m)^    # ( *[a-z_]+:)", r"    \1", text)
    return yaml.safe_load(text)["dataset"]["parameters"]


def test_the_template_shows_every_parameter_in_a_form_that_builds():
    parameters = shipped_parameters("my-lab", uncomment=True)
    assert set(parameters) == set(inspect.signature(Recordings).parameters)
    assert list(Recordings(**parameters).event_id) == ["yes", "no"]


@pytest.mark.parametrize(("n_repeats", "cues"), [(1, [None, None]), (2, [0, 0, 2, 2])])
def test_the_vowel_file_reads_both_protocols(n_repeats, cues):
    parameters = shipped_parameters("emotiv-vowels") | {"channels": None}
    folder = data_directory() / "emotiv-vowels" / "multi-trial"
    assert f"There is no folder {folder}." in Recordings(**parameters).missing()
    codes = [code for vowel in (3, 1) for code in (20, vowel, *[10, 20] * n_repeats)]
    column = pulses({1000 * i: code for i, code in enumerate(codes)}, seconds=10 * len(codes))
    write_csv(folder / "S1/1.csv", seconds=10 * len(codes), MarkerValueInt=column)
    found, _ = noticed(segments, Recordings(**parameters))
    imagery = [s for s in found if s.phase == "imagery"]
    assert [s.word for s in imagery] == ["i"] * n_repeats + ["a"] * n_repeats
    assert [s.cue for s in imagery] == cues
    assert [s.onset for s in found if s.phase == "rest"] == [s.onset + 1000 for s in imagery]
    assert [s.onset for s in found if s.phase == "perception"] == [1000, 3000 + 2000 * n_repeats]


def test_no_dataset_or_paradigm_takes_a_window_in_milliseconds():
    with pytest.raises(InputError, match="imagery interval lasts 4000 s, and the limit is 300"):
        Simulated(duration=4000)
    with pytest.raises(InputError, match="tmin and tmax are in seconds"):
        ImaginedSpeech(tmax=4000).epoch_spec(Simulated())
