"""Count pairs of trials without listing them.

Trials that are alike in all that matters to a test form a cell, and one of them stands for all.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Pairs:
    """Pairs of cells.

    Parameters
    ----------
    trials : ndarray, shape (2, n_pairs)
        The trials that stand for each pair's cells. They are equal for the pairs inside a cell.
    counts : ndarray, shape (n_pairs,)
        How many pairs of trials each is.
    cell : ndarray, shape (n_trials,)
        The trial that stands for each trial.
    """

    trials: np.ndarray
    counts: np.ndarray
    cell: np.ndarray

    def __add__(self, other: "Pairs") -> "Pairs":
        trials = np.hstack([self.trials, other.trials])
        return Pairs(trials, np.concatenate([self.counts, other.counts]), self.cell)

    def where(self, kept: np.ndarray) -> "Pairs":
        return Pairs(self.trials[:, kept], self.counts[kept], self.cell)

    def by_trial(self, values: np.ndarray | float = 1.0) -> np.ndarray:
        """Sum, for each trial, a value over the pairs that it is in."""
        n_trials = len(self.cell)
        sums = np.bincount(self.trials.ravel(), np.tile(values * self.counts, 2), n_trials)
        return sums[self.cell] / np.bincount(self.cell)[self.cell]


class Roles:
    """Which trials train the model that predicts each trial.

    Parameters
    ----------
    folds : iterable of (ndarray, ndarray)
        Each fold's training and test trials. A trial counts under the first fold that tests it.
    """

    def __init__(self, folds: Iterable[tuple[np.ndarray, np.ndarray]], n_trials: int) -> None:
        # The first, empty training set is that of the trials which are never tested.
        sets = {np.packbits(np.zeros(n_trials, bool)).tobytes(): 0}
        self.tested_in = np.zeros(n_trials, int)
        for train, test in folds:
            if len(first := test[self.tested_in[test] == 0]):
                trains = np.zeros(n_trials, bool)
                trains[train] = True
                # No trial is paired with itself, so all folds of leave-one-out can be one.
                trains[test] |= (test == test[0]).all()
                self.tested_in[first] = sets.setdefault(np.packbits(trains).tobytes(), len(sets))
        self.bits = np.array([np.frombuffer(own, np.uint8) for own in sets])
        self.kind = np.zeros(n_trials, int)
        for own in self.bits:
            self.kind = codes(self.kind, np.unpackbits(own, count=n_trials))
        self.kind = codes(self.kind, self.tested_in)

    def parted(self, pairs: Pairs) -> Pairs:
        """Keep the pairs that a fold parts, with the tested trial first."""
        forward, backward = self._trains(*pairs.trials), self._trains(*pairs.trials[::-1])
        turned = replace(pairs, trials=pairs.trials[::-1])
        return pairs.where(forward) + turned.where(backward & ~forward)

    def _trains(self, tested: np.ndarray, other: np.ndarray) -> np.ndarray:
        return (self.bits[self.tested_in[tested], other // 8] >> (7 - other % 8) & 1).astype(bool)


def matching(
    key: np.ndarray, place: np.ndarray, shift: int, among: np.ndarray, kind: np.ndarray | None
) -> Pairs:
    """Pair the trials that share a key, and whose places differ by ``shift``.

    Those of one key, place and ``kind`` are a cell. Without a kind, each trial is its own.
    """
    cell = np.arange(len(key))
    if kind is not None:
        cells = codes(key, place, among, kind)
        cell = np.unique(cells, return_index=True)[1][cells]
    sizes = np.bincount(cell, minlength=len(cell))
    rows = np.flatnonzero(among & (sizes > 0))
    spots = key[rows] * (np.ptp(place) + shift + 1) + place[rows]
    order = np.argsort(spots, kind="stable")
    low, high = (np.searchsorted(spots[order], spots + shift, side) for side in ("left", "right"))
    first = np.repeat(np.arange(len(rows)), high - low)
    second = order[np.arange(len(first)) + (high - np.cumsum(high - low))[first]]
    trials = rows[np.array([first, second])]
    one, other = sizes[trials]
    pairs = Pairs(trials, np.where(first == second, one * (one - 1) // 2, one * other), cell)
    return pairs if shift else pairs.where((first <= second) & (pairs.counts > 0))


def codes(*columns: np.ndarray) -> np.ndarray:
    """Number the distinct combinations of some columns of integers."""
    found = np.zeros(len(columns[0]), np.int64)
    for column in (column.astype(np.int64) for column in columns):
        found = np.unique(found * (np.ptp(column) + 1) + column, return_inverse=True)[1]
    return found
