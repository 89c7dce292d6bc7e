"""Put right what MNE makes of an EDF or BDF file's trigger channels and mixed rates.

MNE truncates a trigger's codes, and resamples every signal to the fastest, which turns each
pulse into a ripple of new codes.
"""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import mne
import numpy as np
from scipy.signal import resample_poly

from eegspeech_bench.datasets.formats.channel_types import Channels, channel_key, kind_of
from eegspeech_bench.datasets.formats.headers import EDF_ANNOTATIONS, EdfHeader, read_edf_header
from eegspeech_bench.datasets.formats.rates import check_size, rebuilt
from eegspeech_bench.datasets.formats.stretches import constant_bounds
from eegspeech_bench.datasets.formats.units import assumed_scales
from eegspeech_bench.errors import notice

# Channels of these names hold a port's lines, and BioSemi's resume bit above them.
_PORTS = ("status", "trigger")
_PORT_BITS = 0x1FFFF
# How far the rounding of a header's numbers can move a code.
_SLACK = 0.01


def mend_edf(
    raw: mne.io.BaseRaw, path: Path, channels: Channels | None = None, stim: str | None = None
) -> mne.io.BaseRaw:
    """Load what MNE opened at the rate of its EEG, with whole codes in its trigger channels."""
    header = read_edf_header(path)
    signals = [i for i, label in enumerate(header.labels) if label not in EDF_ANNOTATIONS]
    signal_of = dict(zip(raw.ch_names, signals, strict=True))
    counts = {name: header.samples[signal] for name, signal in signal_of.items()}
    kinds = _kinds(raw, channels, stim)
    count = _eeg_count(counts, kinds)
    n_times = count * (raw.n_times // max(counts.values()))
    check_size(path, len(signals), n_times)
    retyped = {name: "stim" for name, kind in kinds.items() if kind == "stim"}
    if strays := [name for name in counts if counts[name] != count and kinds[name] is None]:
        notice(f"Not taken for EEG, since their rate is not the EEG's: {', '.join(strays)}.")
        retyped |= dict.fromkeys(strays, "misc")
    raw.set_channel_types(retyped, on_unit_change="ignore", verbose="error")
    if set(counts.values()) == {count}:
        raw.load_data(verbose="error")
    else:
        data, scales = np.zeros((len(signals), n_times)), assumed_scales(raw, path)
        for row, (name, signal) in enumerate(signal_of.items()):
            if kinds[name] != "stim":
                values = _physical(header, signal, _digital(path, header, signal)) * scales[row]
                # Without the offset, a constant stays exactly constant.
                changes = resample_poly(values - values[0], count, counts[name], padtype="edge")
                data[row] = changes + values[0]
        raw = rebuilt(raw, data, raw.info["sfreq"] * count / max(counts.values()))
    for row, (name, signal) in enumerate(signal_of.items()):
        if kinds[name] == "stim":
            raw[row, :] = _held(_codes(path, header, signal), n_times)
    return raw


def _kinds(
    raw: mne.io.BaseRaw, channels: Channels | None, stim: str | None
) -> dict[str, str | None]:
    """Type each channel as far as its name and the user's settings show."""
    listed = {
        channel_key(name): channels[name] if isinstance(channels, Mapping) else name
        for name in channels or ()
    }
    kinds = {}
    for name, declared in zip(raw.ch_names, raw.get_channel_types(), strict=True):
        key, kind = channel_key(name), kind_of(name) if declared in ("eeg", "misc") else declared
        if stim and key == channel_key(stim):
            kind = "stim"
        elif key in listed:
            kind = kind_of(listed[key]) or "eeg"
        elif listed and kind in ("eeg", None):
            kind = "unwanted"
        kinds[name] = kind
    return kinds


def _eeg_count(counts: dict[str, int], kinds: dict[str, str | None]) -> int:
    """Return how many samples of EEG a record holds."""
    named = [counts[name] for name, kind in kinds.items() if kind == "eeg"]
    unknown = [counts[name] for name, kind in kinds.items() if kind is None]
    if named and len(named) >= len(unknown):
        return max(named)
    usual = Counter(named + unknown or counts.values())
    return max(usual, key=lambda count: (usual[count], count in named, -count))


def _digital(path: Path, header: EdfHeader, signal: int) -> np.ndarray:
    n_records = (path.stat().st_size - header.header_bytes) // header.record_bytes
    records = np.memmap(path, "u1", "r", header.header_bytes, (n_records, header.record_bytes))
    width = header.sample_bytes
    first = width * sum(header.samples[:signal])
    stored = records[:, first : first + width * header.samples[signal]].reshape(-1, width)
    # Set into the high bytes of a word, a sample keeps its sign.
    words = np.zeros((len(stored), 4), "u1")
    words[:, 4 - width :] = stored
    return words.view("<i4")[:, 0] >> 8 * (4 - width)


def _step(header: EdfHeader, signal: int) -> float:
    (low, high), (least, most) = header.physical[signal], header.digital[signal]
    return ((high - low) or 1.0) / ((most - least) or 1.0)


def _physical(header: EdfHeader, signal: int, digital: np.ndarray) -> np.ndarray:
    above_least = digital - header.digital[signal][0]
    return above_least * _step(header, signal) + header.physical[signal][0]


def _codes(path: Path, header: EdfHeader, signal: int) -> np.ndarray:
    """Return a trigger channel's codes, or its values as they are if they are no codes."""
    label, step = header.labels[signal], abs(_step(header, signal))
    digital, rows = np.unique(_digital(path, header, signal), return_inverse=True)
    levels = _physical(header, signal, digital)
    idle = levels[np.abs(levels).argmin()]
    if abs(idle) <= step + _SLACK and _are_codes(levels - idle, _SLACK):
        # A range such as -32768 to 32768 shifts every code by a half.
        levels = levels - idle
    is_port = label.casefold() in _PORTS
    whole = _are_codes(levels, step + _SLACK if step <= 1 + _SLACK else _SLACK)
    if is_port and header.sample_bytes == 3 and (header.units[signal] == "Boolean" or not whole):
        # BioSemi stores the lines as they are, and may give them the electrodes' range.
        codes = digital
    elif whole:
        codes = np.round(levels).astype(np.int64)
    elif step > 1 + _SLACK:
        notice(f"{path}: {label} is stored in steps of {step:.3g}, so its codes are lost.")
        return np.zeros(len(rows))
    else:
        return levels[rows]
    return (codes & _PORT_BITS if is_port else codes)[rows]


def _are_codes(levels: np.ndarray, tolerance: float) -> bool:
    whole = np.round(levels)
    near = (np.abs(levels - whole) <= tolerance) & (np.abs(whole) < 2**31)
    return bool(near.all()) and len(np.unique(whole)) == len(whole)


def _held(codes: np.ndarray, n_times: int) -> np.ndarray:
    """Bring codes to another rate without making a new one or losing a brief one."""
    if len(codes) == n_times:
        return codes
    held = codes[np.arange(n_times) * len(codes) // n_times]
    bounds = constant_bounds(codes)
    places = -(-bounds * n_times // len(codes))
    missed = np.flatnonzero((np.diff(places) == 0) & (codes[bounds[:-1]] != 0))
    for run in sorted(missed, key=lambda run: bounds[run] - bounds[run + 1]):
        place = min(places[run], n_times - 1)
        if not held[max(place - 1, 0) : place + 1].any():
            held[place] = codes[bounds[run]]
    return held
