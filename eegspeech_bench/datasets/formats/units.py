"""Bring a recording to volts, and catch a header that names the wrong unit."""

from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.formats import headers
from eegspeech_bench.errors import InputError, notice

MICROVOLT = 1e-6
VOLTS = {"v": 1.0, "mv": 1e-3, "uv": MICROVOLT, "nv": 1e-9}
# The units that MNE knows in an EDF header. It takes any other for volts.
_EDF_UNITS = {"uV": MICROVOLT, "\xb5V": MICROVOLT, "\x83\xcaV": MICROVOLT, "mV": 1e-3}
_ELECTRODES = ("eeg", "eog", "ecg", "emg")
# The spread of scalp EEG within a second, with a wide margin, and without one.
_POSSIBLE = (0.1e-6, 5e-3)
_USUAL = (0.5e-6, 1e-3)
_SECONDS_LOOKED_AT = 30


def unit_key(unit: str) -> str:
    """Spell a unit as ``VOLTS`` does.

    >>> [unit_key(unit) for unit in ["µV", "microvolts", "mV"]]
    ['uv', 'uv', 'mv']
    """
    key = str(unit).strip(" ()[]").casefold().removesuffix("s")
    for long, short in (("μ", "u"), ("micro", "u"), ("milli", "m"), ("nano", "n"), ("volt", "v")):
        key = key.replace(long, short)
    return key


def check_unit(unit: str | None) -> None:
    """Refuse a unit that is none of ``VOLTS``."""
    if unit is not None and unit_key(unit) not in VOLTS:
        raise InputError(f"unit must be V, mV, uV or nV, got {unit!r}.")


def assumed_scales(raw: mne.io.BaseRaw, path: Path) -> np.ndarray:
    """Return the volts that MNE took each channel's stored numbers to be."""
    suffix = path.suffix.lower()
    if suffix in headers.EDF:
        header = headers.read_edf_header(path)
        signals = zip(header.labels, header.units, strict=True)
        units = [unit for label, unit in signals if label not in headers.EDF_ANNOTATIONS]
        scales = np.array([_EDF_UNITS.get(unit, 1.0) for unit in units])
        return np.where(np.array(raw.get_channel_types()) == "stim", 1.0, scales)
    if suffix in headers.BRAINVISION:
        return np.array([channel["range"] for channel in raw.info["chs"]])
    return np.full(len(raw.ch_names), 1.0 if suffix in (".fif", ".gz", ".mat") else MICROVOLT)


def to_volts(raw: mne.io.BaseRaw, path: Path, assumed: np.ndarray, unit: str | None) -> None:
    """Rescale a loaded recording in place.

    ``assumed`` holds the volts that the reader took each channel's numbers to be, and ``unit``
    what the user says they are. Without it, an error of a million times is put right.
    """
    kinds = np.array(raw.get_channel_types())
    electrodes = np.flatnonzero(np.isin(kinds, _ELECTRODES))
    for row in np.flatnonzero(kinds == "stim"):
        # A trigger that its file calls an electrode has had its codes turned into volts.
        values = np.nan_to_num(raw.get_data([row]))
        scaled = not _is_whole(values) and _is_whole(values / assumed[row])
        if scaled or 0 < np.abs(values).max() < 0.5:
            _scale(raw, np.array([row]), 1 / assumed[[row]])
    if unit is not None:
        check_unit(unit)
        _scale(raw, electrodes, VOLTS[unit_key(unit)] / assumed[electrodes])
    spreads = _spreads(raw)
    live = spreads[(kinds == "eeg") & (spreads > 0)]
    if not live.size:
        notice(f"{path}: every EEG channel is flat or empty.")
        return
    spread = np.median(live)
    if _POSSIBLE[0] <= spread <= _POSSIBLE[1]:
        return
    size = "large" if spread > _POSSIBLE[1] else "small"
    factor = 1e-6 if size == "large" else 1e6
    # These name the folder, so that its hundred files give one notice.
    if unit is None and _USUAL[0] <= spread * factor <= _USUAL[1]:
        off = electrodes[
            (spreads[electrodes] < _POSSIBLE[0]) | (spreads[electrodes] > _POSSIBLE[1])
        ]
        _scale(raw, np.union1d(off, np.flatnonzero(kinds == "eeg")), np.array([factor]))
        notice(
            f"Amplitudes in {path.parent} were a million times too {size} for EEG, and were "
            "rescaled. Set unit to say what the files hold."
        )
    else:
        notice(
            f"Amplitudes in {path.parent} are too {size} for EEG, about "
            f"{10 ** np.round(np.log10(spread / MICROVOLT)):g} µV. Set unit to what the files hold."
        )


def _is_whole(values: np.ndarray) -> bool:
    return np.allclose(values, np.round(values), rtol=2e-7, atol=1e-7)


def _scale(raw: mne.io.BaseRaw, rows: np.ndarray, factors: np.ndarray) -> None:
    raw.apply_function(lambda x: x * factors[:, None], rows, channel_wise=False, verbose="error")


def _spreads(raw: mne.io.BaseRaw) -> np.ndarray:
    """Return each channel's usual deviation within a second, which offsets and drift spare."""
    length = min(max(round(raw.info["sfreq"]), 2), raw.n_times)
    starts = np.unique(np.linspace(0, raw.n_times - length, _SECONDS_LOOKED_AT).astype(int))
    seconds = (raw.get_data(start=int(s), stop=int(s + length)) for s in starts)
    spreads = np.array([(second - second[:, :1]).std(axis=1) for second in seconds])
    return np.ma.median(np.ma.masked_where(~(spreads > 0), spreads), axis=0).filled(0.0)
