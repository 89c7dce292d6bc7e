"""Find trials that are equal, or that share samples although they pass for different trials."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegspeech_bench.paradigms.trials import Trials, trial_groups

_CODE_SAMPLES = 32
_LEAST_CORRELATION = 0.9999
_MOST_CANDIDATES = 50


def overlapping(trials: Trials) -> np.ndarray:
    """Return which of one subject's unfiltered rows share samples with another trial's."""
    groups = trial_groups(trials.table)
    return _by_place(trials, groups) | _by_content(trials.X, groups)


def _by_place(trials: Trials, groups: np.ndarray) -> np.ndarray:
    found = np.zeros(len(groups), dtype=bool)
    for rows in trials.table.groupby("recording").indices.values():
        start, stop = (trials.table[name].to_numpy()[rows, None] for name in ("start", "stop"))
        meets = (start < stop.T) & (stop > start.T) & (groups[rows, None] != groups[rows])
        found[rows] = meets.any(axis=1)
    return found


def _by_content(X: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Look for stretches of each row inside the others, whatever their offset and scale.

    The ups and downs of a stretch make its code. Equal codes are then confirmed on all channels.
    """
    found = np.zeros(len(X), dtype=bool)
    length = min(_CODE_SAMPLES, X.shape[-1] // 2)
    weights = np.random.default_rng(0).normal(size=X.shape[1])
    rises = np.array([np.diff(weights @ row.astype(np.float64)) > 0 for row in X])
    codes = np.array([sliding_window_view(row, length) @ (1 << np.arange(length)) for row in rises])
    order = np.argsort(codes, axis=None)
    ordered = codes.ravel()[order]
    for row in range(len(X)):
        # Of two rows that overlap, one starts inside the other.
        for start in range(0, min(3 * length, codes.shape[1]), length):
            first, last = (
                np.searchsorted(ordered, codes[row, start], side) for side in ("left", "right")
            )
            stretch = np.diff(X[row, :, start : start + length + 1]).ravel()
            for other, place in zip(
                *np.unravel_index(order[first:last][:_MOST_CANDIDATES], codes.shape), strict=True
            ):
                if groups[other] != groups[row]:
                    twin = np.diff(X[other, :, place : place + length + 1]).ravel()
                    if stretch @ twin > _LEAST_CORRELATION * np.linalg.norm(
                        stretch
                    ) * np.linalg.norm(twin):
                        found[[row, other]] = True
    return found
