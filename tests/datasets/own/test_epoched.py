"""What ``Epoched`` infers, refuses to guess, and keeps apart."""

import pickle

import mne
import numpy as np
import pandas as pd
import pytest

from eegspeech_bench.datasets import Epoched
from eegspeech_bench.errors import InputError, NotApplicable
from eegspeech_bench.runner.fingerprint import fingerprint
from tests.datasets.cut_files import (
    CLASSES,
    CODES,
    NAMES,
    SFREQ,
    WORDS,
    X,
    assert_trials,
    epochs_of,
    read,
)


@pytest.fixture
def saved(tmp_path):
    """Save arrays in place of the usual ones, or without those that are ``None``."""

    def save(name="S1.npz", **arrays):
        arrays = {"X": X, "y": WORDS, "fs": SFREQ, "ch_names": NAMES} | arrays
        np.savez(tmp_path / name, **{k: v for k, v in arrays.items() if v is not None})
        return lambda files="S{subject}.npz", **options: Epoched(tmp_path, files, **options)

    return save


@pytest.mark.parametrize(
    ("arrays", "options", "message"),
    [
        ({"X": X.T, "ch_names": None}, {}, r"unclear.*\[time, channel, trial\].*X \(96 × 4 × 10\)"),
        ({"X": X.mT, "ch_names": None}, {}, r"unclear.*\[trial, time, channel\]"),
        ({"X": X[:4], "y": WORDS[:4]}, {}, "unclear"),
        ({}, {"axes": ["time", "channel", "trial"], "labels": "y"}, "are not time, channel, trial"),
        ({}, {"axes": ["trial", "time"]}, "axes must list"),
        ({"y": WORDS[1:]}, {"labels": "y"}, "9 labels and 4 channel names, which do not fit"),
        ({"ch_names": None}, {"channels": NAMES[1:]}, "3 channel names, which do not fit"),
        ({"X": X[0]}, {}, "no variable has the three axes"),
        ({"X": X + 0j}, {}, "complex numbers"),
        ({}, {"data": "XX"}, "Did you mean 'X'"),
        ({"label": CODES}, {}, "labels could be y or label"),
        ({"y": None, "run": CODES}, {}, "labels were not found"),
        ({"y": CODES / 4}, {"labels": "y"}, "a whole number or a one-hot row"),
        ({"y": np.ones((10, 3))}, {"labels": "y"}, "a whole number or a one-hot row"),
        ({"y": CODES}, {"classes": ["a", "b"]}, "labels are 0, 1, 2, and it is not clear"),
        ({"y": CODES % 2 + 1}, {"classes": CLASSES}, "labels are 1, 2, and it is not clear"),
        ({"y": np.eye(3)[CODES]}, {"classes": ["a", "b"]}, "one-hot for 3 classes"),
        ({}, {"classes": ["a", "b"]}, "names none of its labels"),
        ({"fs": None}, {}, "Set sfreq"),
        ({"srate": 128}, {}, "fs and srate disagree"),
        ({"t": np.arange(96)}, {}, "not seconds or milliseconds"),
        ({"tmin": -500}, {}, "Set tmin, in seconds"),
        ({}, {"interval": [0, 2]}, "from 0 to 1.5 s, so they do not hold the imagery"),
        ({}, {"reference": [-0.5, 0]}, "do not hold the baseline"),
        ({"cue": CODES[1:]}, {"groups": "cue"}, "one value for each of the 10 trials"),
        ({}, {"unit": "mm"}, "unit must be"),
        ({}, {"order_known": "no"}, "true or false"),
    ],
)
def test_what_is_unclear_is_not_guessed(saved, arrays, options, message):
    with pytest.raises(InputError, match=message):
        saved(**arrays)(**options)


@pytest.mark.parametrize(
    ("arrays", "options", "note"),
    [
        ({"X": X * 1e-6}, {}, "a million times too small"),
        ({"X": X * 1e-6}, {"unit": "V"}, None),
        ({"X": X.mT}, {}, "axes of X are trial, time, channel"),
        ({"X": X.mT}, {"axes": "epochs, samples, channels"}, None),
        ({"fs": 100}, {"sfreq": SFREQ}, "gives sfreq as 100"),
        ({"srate": 128}, {"sfreq": SFREQ}, None),
        ({"fs": None, "before.fs": SFREQ}, {}, "before.fs was taken for sfreq"),
        ({"time": np.arange(10) * 5}, {"axes": ["trial", "channel", "time"]}, None),
        ({"fs": None, "rate": SFREQ}, {"sfreq": "rate"}, None),
        ({"y": None, "word": WORDS}, {}, "word was taken for the labels"),
        ({"y": CODES * 10.0 + 10}, {"classes": CLASSES}, None),
        ({"y": CODES - 1}, {"classes": {1: CLASSES[2], 0: "stop", -1: "hello"}}, None),
        ({"y": CODES, "words": CLASSES}, {"classes": "words"}, None),
        ({}, {"channels": NAMES[::-1]}, None),
        ({"ch_names": list("abcd")}, {"channels": NAMES}, None),
        ({"ch_names": list("abcd")}, {"channels": dict(zip("abcd", NAMES, strict=True))}, None),
    ],
)
def test_what_is_inferred_is_said(saved, arrays, options, note):
    notes = assert_trials(saved(**arrays)(**options))
    assert note in notes if note else notes == ""


def test_an_amplitude_that_no_unit_explains_is_left_alone(saved):
    assert "too small for EEG" in assert_trials(saved(X=X / 1e3)(), X / 1e3)


def test_a_subject_who_lacks_a_class_keeps_the_others_names(saved):
    saved(y=CODES + 1)
    build = saved("S2.npz", y=np.maximum(CODES, 1) + 1)
    wanted = [CLASSES[max(code, 1)] for code in CODES]
    assert_trials(build(classes=CLASSES), words=wanted, subject=2)
    saved("S3.npz", y=np.eye(2)[CODES % 2])
    with pytest.raises(InputError, match=r"S3.npz: its labels are one-hot for 2 classes"):
        build(classes=CLASSES)


def test_left_out_trials_are_named_and_the_rest_keep_their_numbers(saved):
    spoilt = X.copy()
    spoilt[1, 2, 5] = np.nan
    trials, notes = read(saved(X=spoilt)(events=["hello", "stop", "typo"]))
    assert trials.table["trial"].tolist() == [2, 3, 4, 6, 7, 9]
    assert "left out: نعم" in notes and "No trial has the label typo" in notes
    assert "missing samples" in notes


def test_one_bad_file_costs_only_its_subject(saved, tmp_path):
    (tmp_path / "S2.npz").write_text("damaged")
    saved("S3.npz", X=X[..., :64])
    dataset = saved()(interval=[0, 1.5])
    assert_trials(dataset)
    for subject in (2, 3):
        with pytest.raises(InputError, match=f"S{subject}.npz"):
            read(dataset, subject)
    assert "of which 0 to 1 s" in assert_trials(saved()(), X[..., :64])
    assert "S1.npz" in saved()("P{subject}.npz").missing()


def test_one_file_of_several_people_is_not_one_subject(saved):
    sessions = ["a", "b"] * 5
    dataset = saved("all.npz", subject=np.arange(10) // 6 + 1.0, session=sessions)("all.npz")
    assert (dataset.subject_list, dataset.n_sessions) == ([1, 2], 2)
    trials, notes = read(dataset, 2)
    np.testing.assert_allclose(trials.X, X[[6, 8, 7, 9]], atol=1e-3)
    assert trials.table["trial"].tolist() == [0, 1, 0, 1] and "subjects were taken" in notes


def test_files_that_name_their_subject_are_not_pooled(saved):
    saved("a.npz", subject="ann")
    assert saved("b.npz", subject="bob")("*.npz").subject_list == ["ann", "bob"]


def test_order_is_known_only_if_the_user_says_so_and_the_files_can_be_ordered(saved):
    saved("S1_10.npz", X=-X)
    build = saved("S1_9.npz")
    assert not build("S{subject}_{run}.npz").order_known
    assert not build("S{subject}_*.npz", order_known=True).order_known
    dataset = build("S{subject}_{run}.npz", order_known=True)
    assert dataset.order_known
    assert_trials(dataset, np.concatenate([X, -X]), 2 * WORDS)


def test_a_file_for_each_class(saved):
    saved("go.npz", y=None)
    dataset = saved("stop.npz", X=-X, y=None)("{label}.npz", axes=["trial", "channel", "time"])
    assert_trials(dataset, np.concatenate([X, -X]), ["go"] * 10 + ["stop"] * 10)


@pytest.mark.parametrize("filtering", ["trial", "recording"])
@pytest.mark.parametrize("sfreq", [128, 173.61])
@pytest.mark.parametrize("options", [{"fmax": 30, "resample": 100}, {"filters": [[4, 8], [8, 20]]}])
def test_no_filter_reaches_across_a_join(filtering, sfreq, options):
    loud = X.copy()
    loud[1::2] = 500 + 20 * X[1::2]
    options = options | {"fmin": 1, "notch": True, "filtering": filtering}
    quiet, beside_loud = (
        read(Epoched.from_arrays(data, WORDS, sfreq, unit="uV"), **options)[0].X
        for data in (X, loud)
    )
    np.testing.assert_array_equal(quiet[::2], beside_loud[::2])
    assert len(quiet) == len(X) and abs(quiet[1] - beside_loud[1]).max() > 10


@pytest.mark.parametrize("options", [{"tmin": 1.5, "tmax": 2.5}, {"baseline": [-0.5, -0.1]}])
def test_no_window_is_cut_from_a_neighbour(options):
    dataset = Epoched.from_arrays(X, WORDS, SFREQ)
    with pytest.raises((NotApplicable, InputError), match="outside the trial as it was stored"):
        read(dataset, **options)


def test_times_count_from_the_marker(saved):
    late, _ = read(saved()(tmin=1, interval=[1.5, 2.5]))
    np.testing.assert_allclose(late.X, X[..., 32:], atol=1e-3)
    early, _ = read(saved()(tmin=-0.5, reference=[-0.5, 0]))
    np.testing.assert_allclose(early.reference, X[..., :32], atol=1e-3)


def test_from_arrays_takes_a_copy_that_can_be_sent_to_workers():
    data, labels = X.copy(), pd.Series(WORDS, dtype="category")
    subjects = ["ann"] * 6 + ["bob"] * 4
    dataset = Epoched.from_arrays(
        data, labels, sfreq=SFREQ, subjects=subjects, channels=np.array(NAMES)
    )
    data[:] = 0
    assert_trials(pickle.loads(pickle.dumps(dataset)), X[6:], WORDS[6:], subject="bob")
    assert not dataset.order_known and dataset.files("bob") == []
    square = Epoched.from_arrays(list(X[:4]), WORDS[:4], SFREQ)
    assert_trials(square, X[:4], WORDS[:4], ["E1", "E2", "E3", "E4"])
    for wrong, message in (
        ({"subjects": [1, 2]}, "one value for each of the 10 trials"),
        ({"chanels": NAMES}, "Did you mean 'channels'"),
        ({"X": [X[0], X[1, 1:]]}, "one shape"),
        ({"X": X.mT}, "Set axes"),
    ):
        with pytest.raises(InputError, match=message):
            Epoched.from_arrays(**{"X": X, "y": WORDS, "sfreq": SFREQ} | wrong)


def test_from_mne_leaves_out_what_the_epochs_reject():
    data = np.concatenate(X, axis=1) * 1e-6
    data[0, 100] = 1
    raw = mne.io.RawArray(data, epochs_of().info, verbose="error")
    events = np.column_stack([96 * np.arange(10), 0 * CODES, CODES + 1])
    lazy = mne.Epochs(raw, events, None, 0, 95 / SFREQ, None, reject={"eeg": 0.5}, verbose="error")
    dataset = Epoched.from_mne({"01": lazy}, classes=CLASSES)
    assert_trials(dataset, np.delete(X, 1, axis=0), np.delete(WORDS, 1))
    assert len(lazy.events) == 10
    with pytest.raises(InputError, match="subject 1: must be mne"):
        Epoched.from_mne({1: raw})


def test_whatever_changes_trials_in_memory_changes_their_key():
    def key(X=X, y=WORDS, sfreq=SFREQ, **options):
        return fingerprint(Epoched.from_arrays(X, y, sfreq, **options))

    def mne_key(epochs, subject=1):
        return fingerprint(Epoched.from_mne({subject: epochs}))

    nudged, halves, marked = X.copy(), np.arange(10) // 5, epochs_of()
    nudged[5, 2, 50] += 1e-3
    marked.info["bads"] = ["Oz"]
    keys = [
        key(), key(nudged), key(y=WORDS[::-1]), key(sfreq=65), key(subjects=halves),
        key(subjects=halves[::-1]), key(sessions=halves), key(runs=halves), key(groups=halves),
        key(groups=CODES), key(channels=NAMES), key(unit="mV"), key(tmin=-0.5), key(exclude=["E1"]),
        key(order_known=True), mne_key(epochs_of()), mne_key(epochs_of(nudged)), mne_key(marked),
        mne_key(epochs_of(), 2), mne_key(epochs_of().set_montage("easycap-M1")),
    ]  # fmt: skip
    assert len(set(keys)) == len(keys)
    assert key(np.asfortranarray(X), np.array(WORDS, object)) == keys[0]


@pytest.mark.slow
def test_the_verdict_follows_what_is_known_of_the_order(project):
    rng = np.random.default_rng(1)
    shuffled = rng.permutation(np.arange(40) % 2)
    project.pipelines = "logvar-lda"
    for y, order_known, verdict in (
        (shuffled, False, "unchecked"),
        (shuffled, True, "supported"),
        (np.sort(shuffled), False, "unchecked"),
        (np.sort(shuffled), True, "confounded"),
    ):
        data = rng.normal(scale=10, size=(40, 4, 96))
        data[y == 1, NAMES.index("C3")] *= 2
        np.savez(project.folder / "S1.npz", x=data.T, y=y)
        project.data = project.entry(
            "dataset", "mine", "Epoched", root=".", files="S{subject}.npz", data="x", labels="y",
            axes=["time", "channel", "trial"], classes=["hello", "stop"], sfreq=SFREQ,
            channels=NAMES, order_known=order_known,
        )  # fmt: skip
        assert project.cli("--quick", "--threads", 1) == 0
        rows = pd.read_csv(project.output / "leaderboard.csv").set_index("pipeline")
        assert rows.loc["Log-variance + LDA", "verdict"] == verdict
