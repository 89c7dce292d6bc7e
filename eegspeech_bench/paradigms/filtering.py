"""The two ways to filter a run: whole, or each window by itself."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import mne
import numpy as np

from eegspeech_bench.bands import usable_band
from eegspeech_bench.datasets.formats.stretches import true_stretches
from eegspeech_bench.paradigms import artefacts, cleaning, cutting
from eegspeech_bench.paradigms.cutting import Window
from eegspeech_bench.paradigms.window_filter import WindowFilter

# Less than this cannot be filtered well by itself, and more is filtered in parts.
_SHORTEST_STRETCH_SECONDS = 0.5
_LONGEST_STRETCH_SECONDS = 10.0


@dataclass(frozen=True)
class Filtered:
    """A run that was filtered whole.

    Parameters
    ----------
    raw : Raw
        The filtered samples. Steps that only mix channels change it in place.
    places : mapping
        Where each of the run's windows lies in ``raw``.
    between : ndarray of bool
        The samples of ``raw`` that a correction may learn from.
    """

    raw: mne.io.BaseRaw
    places: Mapping[Window, Window]
    between: np.ndarray

    def cut(self, windows: list[Window], rows: list[int]) -> np.ndarray:
        """Return some of the run's windows, as :func:`cutting.cut` does."""
        return cutting.cut(self.raw, [self.places[window] for window in windows], rows)

    def in_band(self, low: float, high: float) -> "Filtered":
        """Return a copy that holds one band of a filter bank."""
        raw = self.raw.copy()
        cleaning.band_pass(raw, low, high)
        return Filtered(raw, self.places, self.between)


class FilteredApart(Filtered):
    """A run's windows, each filtered by itself and laid end to end."""

    def in_band(self, low: float, high: float) -> Filtered:
        sfreq, data = self.raw.info["sfreq"], self.raw.get_data()
        band_pass = WindowFilter(sfreq, *usable_band(low, high, sfreq))
        for place in self.places.values():
            data[:, place.start : place.stop] = band_pass(data[:, place.start : place.stop])
        raw = mne.io.RawArray(data, self.raw.info, verbose="error")
        return FilteredApart(raw, self.places, self.between)


def outside(raw: mne.io.BaseRaw, windows: Sequence[Window]) -> np.ndarray:
    """Return which samples lie in no window and are not marked as bad."""
    free = np.ones(raw.n_times, dtype=bool)
    for start, stop, *_ in [*cutting.marked(raw, "bad"), *((w.start, w.stop) for w in windows)]:
        free[max(start, 0) : max(stop, 0)] = False
    return free


def apart(
    raw: mne.io.BaseRaw,
    windows: Sequence[Window],
    window_filter: WindowFilter,
    between: np.ndarray | None = None,
) -> FilteredApart:
    """Filter each window by itself, and likewise the stretches that ``between`` masks."""
    spans = [(window.start, window.stop) for window in windows]
    if between is not None:
        spans += _stretches(raw, between)
    ends = np.cumsum([0, *(stop - start for start, stop in spans)]).tolist()
    data = np.empty((len(raw.ch_names), ends[-1]))
    for (start, stop), (first, last) in zip(spans, pairwise(ends), strict=True):
        data[:, first:last] = window_filter(raw.get_data(start=start, stop=stop, verbose="error"))
    places = {w: Window(w.segment, ends[i], ends[i + 1]) for i, w in enumerate(windows)}
    laid_out = mne.io.RawArray(data, raw.info, verbose="error")
    return FilteredApart(laid_out, places, np.arange(ends[-1]) >= ends[len(windows)])


def _stretches(raw: mne.io.BaseRaw, between: np.ndarray) -> Iterator[tuple[int, int]]:
    """Yield unbroken stretches of the masked samples, as many as a correction learns from."""
    sfreq = raw.info["sfreq"]
    longest, remaining = round(_LONGEST_STRETCH_SECONDS * sfreq), artefacts.MOST_SECONDS * sfreq
    ends = set(true_stretches(between).ravel().tolist())
    ends |= {at for at, _, _ in cutting.marked(raw, "edge") if 0 < at < raw.n_times}
    for first, last in pairwise(sorted(ends)):
        for start in range(first, last, longest) if between[first] else ():
            stop = min(start + longest, last)
            if remaining > 0 and stop - start >= _SHORTEST_STRETCH_SECONDS * sfreq:
                remaining -= stop - start
                yield start, stop
