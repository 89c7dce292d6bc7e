"""XDF, which LabRecorder saves: one stream of EEG, and the markers of the others."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
import pyxdf

from eegspeech_bench.datasets.formats.channel_types import kind_of, plain_words
from eegspeech_bench.datasets.formats.csv_clock import is_counter_name
from eegspeech_bench.datasets.formats.headers import start_time
from eegspeech_bench.datasets.formats.losses import read_count
from eegspeech_bench.datasets.formats.sample_clock import Clock, fill_gaps, timed_clock
from eegspeech_bench.datasets.formats.units import MICROVOLT, VOLTS, unit_key
from eegspeech_bench.datasets.formats.variables import failing_as
from eegspeech_bench.errors import InputError, notice

_EEG_TYPES = ("eeg", "exg")
_SMOOTHED_SECONDS = 10


@dataclass(frozen=True)
class _Stream:
    name: str
    type: str
    sfreq: float
    times: np.ndarray
    # (n_channels, n_times), of numbers or of text.
    values: np.ndarray
    # Each channel's label, unit and type, as far as the stream tells.
    channels: list[dict[str, str]]

    @property
    def is_text(self) -> bool:
        return self.values.dtype == object

    @property
    def holds_markers(self) -> bool:
        lone_code = not self.sfreq and len(self.values) == 1 and self.type not in _EEG_TYPES
        return self.is_text or lone_code or kind_of(self.type) == "stim"

    @property
    def labels(self) -> list[str]:
        return [channel.get("label") or f"Ch{i}" for i, channel in enumerate(self.channels, 1)]


def read_xdf(
    path: Path, sfreq: float | None, name: str | int | None
) -> tuple[mne.io.BaseRaw, np.ndarray]:
    """Return the EEG stream, and the volts that each channel's numbers were taken to be.

    Streams of markers become annotations. ``name`` chooses among several streams of EEG.
    """
    streams = _load(path)
    eeg = _choose(streams, name, path)
    if not np.isfinite(eeg.times).all():
        raise InputError(f"{path}: is damaged: some samples of {eeg.name!r} have no time.")
    channels = list(zip(eeg.labels, eeg.channels, strict=True))
    values = eeg.values.astype(float)
    counts = (read_count(values[i]) for i, label in enumerate(eeg.labels) if is_counter_name(label))
    stated = sfreq or eeg.sfreq
    clock = timed_clock(eeg.times, next(filter(None, counts), None), stated or None, path)
    if sfreq and clock.sfreq != sfreq:
        raise InputError(f"{path}: its times go at {clock.sfreq:.4g} Hz, not {sfreq:g} Hz.")
    if eeg.sfreq and clock.sfreq != eeg.sfreq:
        notice(
            f"{path}: {eeg.name!r} says {eeg.sfreq:g} Hz, but its times go at "
            f"{clock.sfreq:.4g} Hz, which was used."
        )
    types = [_channel_type(label, channel.get("type", "")) for label, channel in channels]
    units = np.array([VOLTS.get(unit_key(c.get("unit", "")), MICROVOLT) for c in eeg.channels])
    triggers = np.array(types) == "stim"
    scales = np.where(triggers, 1.0, units)
    data, marks = fill_gaps(values * scales[:, None], clock, path)
    # A ramp between two codes would be read as other codes.
    data[triggers] = np.repeat(values[triggers], np.r_[np.diff(clock.places), 1], axis=1)
    info = mne.create_info(eeg.labels, clock.sfreq, types, verbose="error")
    raw = mne.io.RawArray(data, info, verbose="error")
    times = eeg.times if clock.even else _smoothed(eeg.times, clock)
    for stream in streams:
        if stream is not eeg and stream.holds_markers:
            for source, onsets, texts in _markers(stream):
                marks += _placed(onsets, texts, source, times, clock, path)
    raw.set_annotations(marks, verbose="error")
    return raw.set_meas_date(start_time(path)), scales


def _load(path: Path) -> list[_Stream]:
    """Read the streams onto one clock. pyxdf only logs that it skipped part of a file."""
    errors: list[str] = []

    def keep_errors(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            errors.append(record.getMessage())
        return False

    log = logging.getLogger(pyxdf.load_xdf.__module__)
    log.addFilter(keep_errors)
    try:
        with failing_as(f"{path}: is damaged, or is no XDF file"):
            # Its own smoothing would spread a loss of under 500 samples over the whole recording.
            loaded, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
            streams = [_stream(stream) for stream in loaded if len(stream["time_stamps"])]
    finally:
        log.removeFilter(keep_errors)
    if errors:
        notice(f"{path}: is damaged or cut short. The part that could be read was used.")
    return streams


def _stream(stream: dict[str, Any]) -> _Stream:
    info, series = stream["info"], stream["time_series"]
    values = (np.array(series, object) if isinstance(series, list) else series).T
    listed = _child(_child(info, "desc"), "channels")
    described = listed.get("channel", []) if isinstance(listed, dict) else []
    if len(described) != len(values):
        described = [None] * len(values)
    channels = [{key: _text(one, key) for key in ("label", "unit", "type")} for one in described]
    rate = float(_text(info, "nominal_srate") or 0)
    kind = _text(info, "type").casefold()
    return _Stream(_text(info, "name"), kind, rate, stream["time_stamps"], values, channels)


def _child(node: Any, key: str) -> Any:
    return (node.get(key) or [None])[0] if isinstance(node, dict) else None


def _text(node: Any, key: str) -> str:
    return text.strip() if isinstance(text := _child(node, key), str) else ""


def _choose(streams: list[_Stream], name: str | int | None, path: Path) -> _Stream:
    signals = [s for s in streams if not s.is_text and len(s.times) > 1]
    if name is not None:
        found = [s for s in signals if s.name.casefold() == str(name).strip().casefold()]
    else:
        found = [s for s in signals if s.type in _EEG_TYPES]
        found = found or [s for s in signals if "eeg" in map(kind_of, s.labels)]
    if len(found) == 1:
        return found[0]
    listed = (
        ", ".join(f"{s.name!r} ({s.type or 'no type'})" for s in streams) or "none with samples"
    )
    sought = "of EEG" if name is None else f"of signals named {name!r}"
    advice = " Set board to the name of the one to read." if signals else ""
    raise InputError(f"{path}: has {len(found) or 'no'} streams {sought}, among: {listed}.{advice}")


def _channel_type(label: str, declared: str) -> str:
    """Believe a type that says what else than EEG a channel is. The names decide the rest."""
    kind = kind_of(declared) if declared else None
    if kind_of(label) == "stim":
        return "stim"
    return kind if kind and plain_words(declared) not in _EEG_TYPES else "eeg"


def _smoothed(times: np.ndarray, clock: Clock) -> np.ndarray:
    """Take the jitter out of the stamps, between pauses, and leave their drift in."""
    even, smooth = clock.places / clock.sfreq, np.empty(len(times))
    window = round(min(_SMOOTHED_SECONDS * clock.sfreq, len(times))) + 1
    for start, stop in pairwise(np.r_[0, np.flatnonzero(clock.pauses) + 1, len(times)]):
        x = even[start:stop] - even[start]
        line = np.polyval(np.polyfit(x, times[start:stop], min(len(x) - 1, 1)), x)
        rest = pd.Series(times[start:stop] - line).rolling(window, center=True, min_periods=1)
        smooth[start:stop] = line + rest.mean().to_numpy()
    return smooth


def _markers(stream: _Stream) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Yield each channel's name, and its markers' times and texts."""
    for label, values in zip(stream.labels, stream.values, strict=True):
        if stream.is_text:
            texts = np.array([text.strip() for text in values], object)
            keep = texts != ""
        else:
            keep = np.isfinite(values)
            if stream.sfreq:
                # A steady stream holds a code for a while, and rests at zero.
                keep &= (values != 0) & np.r_[True, values[1:] != values[:-1]]
            texts = np.full(len(values), "", object)
            texts[keep] = [str(value).removesuffix(".0") for value in values[keep]]
        source = stream.name if len(stream.values) == 1 else f"{stream.name} {label}"
        yield source, stream.times[keep], texts[keep]


def _placed(
    onsets: np.ndarray, texts: np.ndarray, source: str, times: np.ndarray, clock: Clock, path: Path
) -> mne.Annotations:
    """Put each marker at the sample of its time."""
    places, samples = clock.places, np.full(len(onsets), -1)
    n_stretches = np.zeros(len(onsets), int)
    for start, stop in pairwise(np.r_[0, np.flatnonzero(clock.pauses) + 1, len(times)]):
        margin = 0.5 / clock.sfreq
        inside = (onsets >= times[start] - margin) & (onsets <= times[stop - 1] + margin)
        samples[inside] = np.round(np.interp(onsets[inside], times[start:stop], places[start:stop]))
        n_stretches += inside
    # Where the EEG's clock started again, one time can mean two places.
    keep = n_stretches == 1
    if not keep.all():
        notice(
            f"{path}: {(~keep).sum()} of {len(keep)} markers in {source!r} have no place in the "
            "EEG's times, and were left out."
        )
    extras = [{"column": source} for _ in range(keep.sum())]
    onset = samples[keep] / clock.sfreq
    return mne.Annotations(onset, np.zeros(len(onset)), list(texts[keep]), extras=extras)
