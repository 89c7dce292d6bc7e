"""Place segments in a run, and find those that cannot be used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import mne
import numpy as np

if TYPE_CHECKING:
    from eegspeech_bench.datasets.base import Interval, Run, Segment


_MICROVOLTS = 1e6


@dataclass(frozen=True)
class Window:
    """A segment's samples in its run, from ``start`` up to but not including ``stop``."""

    segment: Segment
    start: int
    stop: int

    def lies_in(self, other: Window) -> bool:
        return other.start <= self.start and self.stop <= other.stop


def place(run: Run, intervals: Mapping[str, Interval], words: Mapping[str, str]) -> list[Window]:
    """Find the window of each segment whose phase and word take part."""
    sfreq = run.raw.info["sfreq"]
    windows = []
    for segment in run.segments:
        if segment.phase in intervals and segment.word in words:
            first, last = intervals[segment.phase]
            start = segment.onset + round(first * sfreq)
            windows.append(Window(segment, start, start + round((last - first) * sfreq)))
    return windows


def samples_of(raw: mne.io.BaseRaw) -> tuple[np.ndarray, np.ndarray]:
    """Return where each annotation starts and stops, in samples of the data."""
    notes = raw.annotations
    seconds = np.array([notes.onset, notes.onset + notes.duration])
    starts, stops = np.round(seconds * raw.info["sfreq"]).astype(int) - raw.first_samp
    return starts, stops


def marked(raw: mne.io.BaseRaw, prefix: str) -> list[tuple[int, int, str]]:
    """List the samples and text of the annotations that start with ``prefix``, in any case."""
    return [
        (int(start), int(stop), str(text))
        for start, stop, text in zip(*samples_of(raw), raw.annotations.description, strict=True)
        if text.lower().startswith(prefix)
    ]


def faults(raw: mne.io.BaseRaw, windows: list[Window]) -> dict[Window, str]:
    """Say why each unusable window is unusable."""
    spans = [
        (start, stop, "across a break in the recording") for start, stop, _ in marked(raw, "edge")
    ]
    for start, stop, text in marked(raw, "bad"):
        missing = text.upper() == "BAD_ACQ_SKIP"
        spans.append((start, stop, "with missing samples" if missing else f"marked {text}"))
    starts, stops = (np.array([span[i] for span in spans]) for i in (0, 1))
    found = {}
    for window in windows:
        touched = np.flatnonzero((starts < window.stop) & (stops > window.start))
        stored = window.segment.stored
        if stored and not window.lies_in(Window(window.segment, *stored)):
            found[window] = "outside the trial as it was stored"
        elif window.start < 0 or window.stop > raw.n_times:
            found[window] = "cut off by the start or end of the recording"
        elif len(touched):
            found[window] = spans[touched[0]][2]
        elif _is_flat(raw, window):
            found[window] = "flat on every channel"
    return found


def _is_flat(raw: mne.io.BaseRaw, window: Window) -> bool:
    rows = (raw.get_data([row], window.start, window.stop) for row in range(len(raw.ch_names)))
    return not any(np.ptp(values) for values in rows)


def overlap(first: list[Window], second: list[Window]) -> np.ndarray:
    """Return which windows of one list share samples with which of the other."""
    a, b = (np.array([(w.start, w.stop) for w in side]).reshape(-1, 2) for side in (first, second))
    return (a[:, :1] < b[:, 1]) & (a[:, 1:] > b[:, 0])


def cut(raw: mne.io.BaseRaw, windows: list[Window], rows: list[int]) -> np.ndarray:
    """Return windows of one length in microvolts: (n_windows, n_channels, n_times)."""
    X = np.empty((len(windows), len(rows), windows[0].stop - windows[0].start), dtype=np.float32)
    for i, window in enumerate(windows):
        X[i] = raw.get_data(rows, window.start, window.stop, verbose="error") * _MICROVOLTS
    return X
