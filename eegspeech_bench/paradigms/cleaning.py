"""Filter and re-reference a recording with MNE. Nothing here learns from the signal."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import mne
import numpy as np

from eegspeech_bench.bands import usable_band
from eegspeech_bench.channels import standard_name, standard_positions
from eegspeech_bench.datasets.formats.stretches import true_stretches
from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.info import Position
from eegspeech_bench.paradigms.band_limit import is_limited
from eegspeech_bench.paradigms.cutting import samples_of

# MNE's filters leave out stretches with this annotation.
GAP = "BAD_ACQ_SKIP"
_MAINS = (50.0, 60.0)
_NOTCH_HZ = 2.0
_HARMONICS = (1, 2, 3)
# A low-pass this far below the mains, as a ratio, has already removed it.
_NOTCH_REACH = 1.25
# A recording is checked in blocks, since MNE hands out copies.
_BLOCK_VALUES = 500_000


def positions(raw: mne.io.BaseRaw) -> dict[str, Position]:
    """Return each channel's position: the recording's own, else the standard one."""
    known = {}
    for channel in raw.info["chs"]:
        name, place = channel["ch_name"], channel["loc"][:3]
        if np.isfinite(place).all() and place.any():
            known[name] = tuple(place.tolist())
        elif standard_name(name) in standard_positions():
            known[name] = standard_positions()[standard_name(name)]
    return known


def annotate(raw: mne.io.BaseRaw, starts: np.ndarray, stops: np.ndarray, text: str) -> None:
    """Annotate stretches that are given in samples of the data."""
    sfreq = raw.info["sfreq"]
    onsets = (raw.first_samp + starts) / sfreq
    raw.annotations.append(onsets, (stops - starts) / sfreq, [text] * len(starts))


def mark_gaps(raw: mne.io.BaseRaw) -> None:
    """Annotate samples that are not numbers, which a filter would spread over the whole run."""
    step = max(1, _BLOCK_VALUES // len(raw.ch_names))
    blocks = (raw.get_data(start=at, stop=at + step) for at in range(0, raw.n_times, step))
    if all(np.isfinite(block).all() for block in blocks):
        return
    gap = np.zeros(raw.n_times, dtype=bool)
    for row, name in enumerate(raw.ch_names):
        values = raw.get_data([row])[0]
        missing = ~np.isfinite(values)
        if missing.any():
            raw[row, :] = np.where(missing, 0.0, values)
        if missing.all():
            raw.info["bads"] = sorted({*raw.info["bads"], name})
        elif name not in raw.info["bads"]:
            gap |= missing
    starts, stops = true_stretches(gap).T
    annotate(raw, starts, stops, GAP)


def drop_idle_joins(raw: mne.io.BaseRaw) -> None:
    """Remove joins that part nothing, since MNE's filters fail on the empty stretch they make."""
    notes = raw.annotations
    starts, stops = samples_of(raw)
    skipped = np.array([text.upper().startswith(("EDGE", GAP)) for text in notes.description], bool)
    filtered = np.ones(raw.n_times, dtype=bool)
    for start, stop in zip(starts[skipped], stops[skipped], strict=True):
        filtered[max(start, 0) : max(stop, 0)] = False
    joins = np.flatnonzero(skipped & (starts == stops))
    needed = {
        at: join
        for join, at in zip(joins, starts[joins], strict=True)
        if 0 < at < raw.n_times and filtered[at - 1 : at + 1].all()
    }
    notes.delete(np.setdiff1d(joins, list(needed.values())))


def band_pass(raw: mne.io.BaseRaw, fmin: float | None, fmax: float | None) -> None:
    """Filter as MOABB's paradigms do, and never across a join."""
    low, high = usable_band(fmin, fmax, raw.info["sfreq"])
    if is_limited(low, high):
        notice(
            "In a recording that is filtered whole, what lies outside the band is only weakened, "
            "and a method can scale it back up. With filtering: trial, it is removed."
        )
    if low or high:
        _filter(raw, low, high)


def _filter(raw: mne.io.BaseRaw, low: float | None, high: float | None) -> None:
    params = dict(design(raw.info["sfreq"], low, high))
    raw.filter(low, high, picks="all", method="iir", iir_params=params, verbose="error")


@cache
def design(sfreq: float, low: float | None, high: float | None) -> dict[str, Any]:
    """Left to itself, MNE designs the filter again for each stretch between two joins."""
    return mne.filter.create_filter(None, sfreq, low, high, method="iir", verbose="error")


def mains(raw: mne.io.BaseRaw, line_freq: float | None) -> tuple[float, ...]:
    """Return the mains and its first harmonics; both mains frequencies if it is unknown."""
    line_freq = line_freq or raw.info["line_freq"]
    freqs = [line_freq * k for k in _HARMONICS] if line_freq else _MAINS
    return tuple(freq for freq in freqs if freq < raw.info["sfreq"] / 2 - _NOTCH_HZ)


def stop_band(freq: float) -> tuple[float, float]:
    """Return a notch's edges, swapped, which makes MNE's band-pass a band-stop."""
    return freq + _NOTCH_HZ / 2, freq - _NOTCH_HZ / 2


def notch(raw: mne.io.BaseRaw, freqs: Sequence[float], fmax: float | None) -> None:
    """Remove the frequencies that a low-pass at ``fmax`` has left."""
    for freq in freqs:
        if freq < (fmax or np.inf) * _NOTCH_REACH:
            _filter(raw, *stop_band(freq))


def keep_flat_reference(raw: mne.io.BaseRaw, to: str | Sequence[str] | None) -> None:
    """The electrode that a recording is referenced to is flat, and may still be part of ``to``."""
    named = set(map(standard_name, [to] if isinstance(to, str) else to or ()))
    flat = [n for n in raw.info["bads"] if n in named and not np.ptp(raw.get_data([n]))]
    raw.info["bads"] = [name for name in raw.info["bads"] if name not in flat]


def repair_channels(raw: mne.io.BaseRaw, named: Sequence[str] | None) -> None:
    """Interpolate the named and the marked bad channels; with ``None``, drop the marked ones."""
    listed = [standard_name(name) for name in named or ()]
    if absent := [name for name in listed if name not in raw.ch_names]:
        notice(f"bad_channels names channels that the recording lacks: {', '.join(absent)}.")
    bad = [name for name in raw.ch_names if name in raw.info["bads"] or name in listed]
    if not bad:
        return
    if len(bad) == len(raw.ch_names):
        raise NotApplicable("every channel is marked bad or holds no numbers")
    places = positions(raw)
    eeg = [raw.ch_names[row] for row in mne.pick_types(raw.info, eeg=True, exclude=[])]
    mended = [name for name in bad if named is not None and name in eeg and name in places]
    if dropped := [name for name in bad if name not in mended]:
        notice(f"Left out channels that are marked bad or hold no numbers: {', '.join(dropped)}.")
        raw.drop_channels(dropped)
    if mended:
        placed = {name: places[name] for name in eeg if name in places and name not in dropped}
        montage = mne.channels.make_dig_montage(placed, coord_frame="head")
        raw.set_montage(montage, on_missing="ignore", verbose="error")
        unplaced = [name for name in raw.ch_names if name in eeg and name not in placed]
        raw.info["bads"] = mended + unplaced
        raw.interpolate_bads(origin=(0.0, 0.0, 0.04), exclude=unplaced, verbose="error")
        raw.info["bads"] = []
        notice(f"Interpolated bad channels: {', '.join(mended)}.")


def rereference(raw: mne.io.BaseRaw, to: str | Sequence[str]) -> None:
    """Subtract the average, or the mean of named channels, from the EEG."""
    if to != "average":
        to = [standard_name(name) for name in ([to] if isinstance(to, str) else to)]
        if absent := [name for name in to if name not in raw.ch_names]:
            raise NotApplicable(f"the recording has no {', '.join(absent)} to re-reference to")
    raw.set_eeg_reference(to, ch_type="eeg", verbose="error")
