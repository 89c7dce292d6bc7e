import shutil

import mne
import numpy as np
import pytest
from scipy.io import savemat

from eegspeech_bench.datasets.base import JOIN
from eegspeech_bench.datasets.formats.headers import recording_files, start_time
from eegspeech_bench.datasets.formats.readers import read_recording
from eegspeech_bench.errors import InputError
from tests.datasets.own_files import (
    NAMES,
    SFREQ,
    eeg_microvolts,
    microvolts,
    noticed,
    pulses,
    raw_array,
    types,
    write_brainvision,
    write_edf,
)


def cut(path, share):
    content = path.read_bytes()
    path.write_bytes(content[: int(len(content) * share)])


def test_names_become_standard_in_a_file_named_in_capitals(tmp_path):
    names = ["Fc5.", "FP2", "EEG Fp1-REF", "T3"]
    raw = read_recording(write_edf(tmp_path / "é 1.2.EDF", names=names))
    assert raw.ch_names == ["FC5", "Fp2", "Fp1", "T7"]
    np.testing.assert_allclose(eeg_microvolts(raw), microvolts(4), atol=0.01)


def test_nothing_but_electrodes_is_eeg(tmp_path):
    misc = "COUNTER RAW_CQ GYROX SYNC TIME_STAMP_s CQ_AF3 EQ_OVERALL Accel_X EXG1 BATTERY"
    expected = dict.fromkeys([*NAMES, "CB1"], "eeg") | dict.fromkeys(misc.split(), "misc")
    expected |= {"MARKER": "stim", "TRG": "stim", "VEO": "eog", "EKG": "ecg", "EMG chin": "emg"}
    expected["Wobble"] = "misc"
    raw, notes = noticed(read_recording, write_edf(tmp_path / "a.edf", names=list(expected)))
    assert types(raw) == expected
    assert "Not taken for EEG: Wobble" in notes


def test_numbered_channels_are_eeg_unless_they_count_or_step(tmp_path):
    data = np.vstack([microvolts(), np.arange(1000) % 128, pulses({100: 3})]) * 1e-6
    raw_array([f"Ch{i}" for i in range(5)], data).save(tmp_path / "a_raw.fif", verbose="error")
    raw, _ = noticed(read_recording, tmp_path / "a_raw.fif")
    assert raw.get_channel_types() == ["eeg"] * 3 + ["misc"] * 2


def test_channels_choose_and_rename_and_exclude_drops(tmp_path):
    path = write_edf(tmp_path / "a.edf", names=["Ch1", "Ch2", "Ch3", "HEOG"])
    raw = read_recording(path, channels={"ch3": "FP1", "Ch1": "O1"}, exclude=["heog"])
    assert types(raw) == {"O1": "eeg", "Fp1": "eeg"}
    np.testing.assert_allclose(eeg_microvolts(raw), microvolts(4)[[0, 2]], atol=0.01)
    assert "'Ch33', which a recording lacks" in noticed(read_recording, path, exclude=["Ch33"])[1]
    with pytest.raises(InputError, match="no EEG channel is left"):
        noticed(read_recording, path, channels=["Cz"])


@pytest.mark.parametrize("names", [["T3", "T7", "Cz"], ["Cz", "C3", "C4", "O1", "O2", "Cz"]])
def test_two_names_for_one_electrode_are_refused_until_one_is_excluded(tmp_path, names):
    path = write_edf(tmp_path / "a.edf", names=names)
    with pytest.raises(InputError, match="name one electrode") as skip_reason:
        read_recording(path)
    twin = "T3" if "T3" in names else "Cz-1"
    assert twin in str(skip_reason.value)
    raw = read_recording(path, exclude=[twin])
    assert "Cz" in raw.ch_names
    np.testing.assert_allclose(
        eeg_microvolts(raw), microvolts(len(names))[1:] if twin == "T3" else microvolts(6)[:5],
        atol=0.01,
    )  # fmt: skip


def test_a_montage_places_numbered_electrodes(tmp_path):
    path = write_edf(tmp_path / "a.edf", names=["A1", "A3", "B7"])
    raw = read_recording(path, montage="BioSemi128")
    assert raw.info["chs"][0]["loc"][2] > 0.1  # This cap's A1 is the vertex, not an ear.
    assert "Set montage" in noticed(read_recording, path)[1]
    with pytest.raises(InputError, match="Did you mean 'biosemi128'"):
        read_recording(path, montage="biosemi-128")


@pytest.mark.parametrize(
    ("header", "stored", "unit", "note"),
    [
        ("uV", 1, None, ""),
        ("mV", 1e-3, None, ""),
        ("", 1, None, "million times too large"),
        ("V", 1, None, "million times too large"),
        ("uV", 1e-6, None, "million times too small"),
        ("", 1, "µV", ""),
        ("uV", 1e-3, "mV", ""),
    ],
)
def test_units(tmp_path, header, stored, unit, note):
    path = write_edf(tmp_path / "a.edf", data=microvolts() * stored, unit=header)
    raw, notes = noticed(read_recording, path, unit=unit)
    np.testing.assert_allclose(eeg_microvolts(raw), microvolts(), atol=0.02)
    assert note in notes if note else not notes


def test_an_offset_is_no_wrong_unit_and_a_thousandfold_error_is_told(tmp_path):
    _, notes = noticed(read_recording, write_edf(tmp_path / "a.edf", data=microvolts() + 250_000))
    assert not notes
    _, notes = noticed(read_recording, write_edf(tmp_path / "b.edf", unit="mV"))
    assert "too large for EEG, about 10000 µV" in notes


def test_a_short_edf_is_read_as_far_as_it_goes(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    cut(path, 0.6)
    raw, notes = noticed(read_recording, path)
    assert raw.n_times == 500
    assert "cut short. It holds 50%" in notes


@pytest.mark.parametrize(("share", "cause"), [(0, "empty"), (0.05, "header"), (0.2, "no samples")])
def test_an_edf_without_samples_is_refused(tmp_path, share, cause):
    path = write_edf(tmp_path / "a.edf")
    cut(path, share)
    with pytest.raises(InputError, match=cause):
        read_recording(path)


def test_an_edf_with_pauses_is_refused_and_one_only_flagged_so_is_read(tmp_path):
    path = write_edf(tmp_path / "a.edf", marks=[(1, "go")])
    flagged = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    path.write_bytes(flagged)
    assert read_recording(path).n_times == 1000
    path.write_bytes(flagged.replace(b"+9\x14\x14\x00\x00", b"+29\x14\x14\x00"))
    with pytest.raises(InputError, match="20 s of pauses"):
        read_recording(path)


def test_annotations_in_a_code_page(tmp_path):
    path = write_edf(tmp_path / "a.edf", marks=[(1, "s#")])
    path.write_bytes(path.read_bytes().replace(b"\x14s#\x14", b"\x14s\xed\x14"))
    raw, notes = noticed(read_recording, path)
    assert list(raw.annotations.description) == ["sí"]
    assert "Latin-1" in notes


def test_brainvision_parts_pauses_and_cuts(tmp_path):
    path = write_brainvision(tmp_path, [[100, 1], [900, 2]])
    assert {file.suffix for file in recording_files(path)} == {".vhdr", ".eeg", ".vmrk"}
    with path.with_suffix(".vmrk").open("a") as markers:
        markers.write("Mk3=New Segment,,301,1,0\n")
    marks = read_recording(path).annotations
    assert marks.onset[marks.description == JOIN].tolist() == [3.0]
    cut(path.with_suffix(".eeg"), 0.5)
    assert "cut short" in noticed(read_recording, path)[1]
    with pytest.raises(InputError, match=r"Name its \.vhdr"):
        read_recording(path.with_suffix(".eeg"))
    cut(path.with_suffix(".eeg"), 0.999)
    path.write_text(path.read_text("utf-8").replace("=MULTIPLEXED", "=VECTORIZED"), "utf-8")
    with pytest.raises(InputError, match="cannot be told apart"):
        read_recording(path)
    path.with_suffix(".vmrk").unlink()
    with pytest.raises(InputError, match=r"needs rec\.vmrk"):
        read_recording(path)


def test_eeglab_boundary_is_a_join(tmp_path):
    fields = {"nbchan": 3, "pnts": 1000, "trials": 1, "srate": SFREQ, "xmin": 0, "data": "a.fdt"}
    fields["chanlocs"] = np.array([(name,) for name in NAMES], [("labels", object)])
    events = [("boundary", 400.5, 250.0), ("go", 601.0, 0.0)]
    fields["event"] = np.array(events, [(k, object) for k in ("type", "latency", "duration")])
    savemat(tmp_path / "a.set", {"EEG": fields})
    microvolts().T.astype("<f4").tofile(tmp_path / "a.fdt")
    raw = read_recording(tmp_path / "a.set")
    np.testing.assert_allclose(eeg_microvolts(raw), microvolts(), atol=1e-4)
    assert JOIN in raw.annotations.description
    assert recording_files(tmp_path / "a.set")[1].name == "a.fdt"
    cut(tmp_path / "a.fdt", 0.5)
    with pytest.raises(InputError, match=r"a\.set: cannot be read"):
        read_recording(tmp_path / "a.set")


@pytest.mark.parametrize("name", ["a.edf", "a.bdf", "a.fif", "a.set", "a.vhdr", "a.cnt", "a.xlsx"])
def test_a_file_of_another_kind_is_refused_by_name(tmp_path, name):
    (tmp_path / name).write_bytes(b"<html>Not found</html>" * 100)
    assert start_time(tmp_path / name) is None
    with pytest.raises(InputError, match=name):
        read_recording(tmp_path / name)


@pytest.mark.parametrize(
    ("file", "n_eeg", "n_files"),
    [
        ("curry/Float.cdt", 31, 3),
        ("curry/ASCII.cdt", 31, 3),
        ("cnt/int16.cnt", 126, 1),
        ("cnt/int32.cnt", 2, 1),
        ("bids/sub-01/ses-eeg/eeg/sub-01_ses-eeg_task-rest_eeg.vhdr", 64, 3),
    ],
)
def test_real_formats_load(real_data, file, n_eeg, n_files):
    path = real_data("formats") / file
    raw, notes = noticed(read_recording, path)
    assert len(mne.pick_types(raw.info, eeg=True, exclude=())) == n_eeg
    assert len(recording_files(path)) == n_files
    assert "Amplitudes" not in notes
    assert "cut short" not in notes


@pytest.mark.parametrize(
    ("file", "cause"), [("Compressed.cdt", "is compressed"), ("Legacy.dat", "holds 16 epochs")]
)
def test_real_formats_are_refused_with_their_cause(real_data, file, cause):
    with pytest.raises(InputError, match=cause):
        read_recording(real_data("formats") / "curry" / file)


def test_a_real_curry_file_gives_its_start_and_is_refused_when_cut(real_data, tmp_path):
    for file in recording_files(real_data("formats") / "curry" / "Float.cdt"):
        shutil.copyfile(file, tmp_path / file.name)
    assert f"{start_time(tmp_path / 'Float.cdt'):%F %T}" == "2020-08-18 14:25:55"
    cut(tmp_path / "Float.cdt", 0.5)
    with pytest.raises(InputError, match="holds 50%"):
        read_recording(tmp_path / "Float.cdt")
