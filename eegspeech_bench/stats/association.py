"""Whether some features of a subject's trials go with their class, and over all subjects."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.stats import rankdata

from eegspeech_bench.stats.pairs import codes

_N_PERMUTATIONS = 200
_LEAST_IN_A_CLASS = 3
SMALLEST_P = 1e-30


@dataclass(frozen=True)
class Association:
    """A test of features against the classes.

    Parameters
    ----------
    z : float
        How many standard deviations the classes lie further apart than shuffled ones.
    score, chance : float
        The balanced accuracy of the nearest class mean, with each trial left out of its own.
    """

    p: float
    z: float
    score: float
    chance: float


def association(
    features: np.ndarray, y: np.ndarray, groups: np.ndarray, sessions: np.ndarray
) -> Association | None:
    """Test the spread of the class means against that under labels shuffled within sessions.

    The features, shaped (n_rows, ...), should be about uncorrelated. Only their ranks count, and
    the rows of one group and class count once. Too few trials give ``None``.
    """
    if not features.size:
        return None
    trial = codes(groups, y)
    first = np.unique(trial, return_index=True)[1]
    features = features.reshape(len(y), -1)
    features = class_means(features, trial) if len(first) < len(y) else features[first]
    y, sessions = y[first], sessions[first]
    sizes = np.bincount(y)
    if len(sizes) < 2 or np.median(sizes) < _LEAST_IN_A_CLASS:
        return None
    ranks = np.empty(features.shape, np.float32)
    shuffled = np.tile(y, (_N_PERMUTATIONS + 1, 1))
    rng = np.random.default_rng(0)
    for rows in (np.flatnonzero(sessions == session) for session in np.unique(sessions)):
        own = special.ndtri(rankdata(features[rows], axis=0) / (len(rows) + 1))
        ranks[rows] = own - own.mean(axis=0)
        shuffled[1:, rows] = rng.permuted(shuffled[1:, rows], axis=1)
    observed, *null = sum(
        np.square((shuffled == k).astype(np.float32) @ ranks).sum(axis=1, dtype=float) / size
        for k, size in enumerate(sizes)
    )  # type: ignore[misc]
    mean, variance = np.mean(null), np.var(null, ddof=1)
    if variance < 1e-9:
        return Association(1.0, 0.0, 1 / len(sizes), 1 / len(sizes))
    p = special.gammaincc(mean**2 / variance, observed * mean / variance)
    z = (observed - mean) / np.sqrt(variance)
    return Association(max(float(p), SMALLEST_P), float(z), _score(ranks, y), 1 / len(sizes))


def _score(features: np.ndarray, y: np.ndarray) -> float:
    sizes, rows = np.bincount(y), np.arange(len(y))
    means = class_means(features, y)
    distances = np.square(means).sum(axis=1) - 2 * features @ means.T
    distances += np.square(features).sum(axis=1, keepdims=True)
    distances[rows, y] *= (sizes / np.maximum(sizes - 1, 1))[y] ** 2
    # A mean of fewer trials is noisier, and so further from everything.
    others = np.maximum(sizes - (y[:, None] == np.arange(len(sizes))), 1)
    hits = (distances / (1 + 1 / others)).argmin(axis=1) == y
    return float(np.mean(np.bincount(y, hits) / sizes))


def class_means(values: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Average the rows of each class, which ``y`` numbers from 0."""
    order, sizes = np.argsort(y, kind="stable"), np.bincount(y)
    sums = np.add.reduceat(values[order], np.cumsum(sizes) - sizes, dtype=float)
    return (sums.T / sizes).T


def components(values: np.ndarray, most: int = 16) -> np.ndarray:
    """Replace the second axis by its main principal components, which are uncorrelated."""
    centred = np.moveaxis(values - values.mean(axis=0), 1, -1)
    flat = centred.reshape(-1, values.shape[1]).astype(float)
    variances, vectors = np.linalg.eigh(flat.T @ flat)
    kept = vectors[:, variances > 1e-8 * variances[-1]][:, -most:]
    return np.moveaxis(centred @ kept, -1, 1)


def over_subjects(p_values: Iterable[float]) -> float:
    """Combine the subjects' tests by Fisher's method, which one clear subject can decide."""
    p = np.clip(list(p_values), SMALLEST_P, 1)
    return float(special.chdtrc(2 * len(p), -2 * np.log(p).sum())) if len(p) else 1.0
