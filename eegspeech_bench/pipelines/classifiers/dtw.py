"""Compare spectrograms by dynamic time warping, electrode by electrode."""

from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numba
import numpy as np
from joblib import effective_n_jobs
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted
from threadpoolctl import threadpool_limits

from eegspeech_bench.arguments import check_option
from eegspeech_bench.errors import InputError
from eegspeech_bench.pipelines.features.spectrogram import check_spectrograms

_METRICS = ("correlation", "cosine")
# References that are warped side by side. More would push their costs out of the cache.
_BLOCK = 32
_FLAT_NORM = 1e-4
_UNREACHED = np.float32(1e30)


def dtw_distances(
    X: np.ndarray, references: np.ndarray, metric: str = "correlation", n_jobs: int | None = None
) -> np.ndarray:
    """Return the cost of the cheapest warping path between spectrograms, for each electrode.

    A step costs the distance between two frames' spectra, and moves on by one frame in either
    spectrogram or in both. A flat spectrum is at distance 1 from any other.

    Parameters
    ----------
    X : ndarray, shape (n_trials, n_channels, n_freqs, n_frames)
    references : ndarray, shape (n_references, n_channels, n_freqs, n_reference_frames)
    metric : {"correlation", "cosine"}
    n_jobs : int, optional
        Threads that share the electrodes; -1 for one on each core.

    Returns
    -------
    ndarray of float32, shape (n_trials, n_references, n_channels)
    """
    check_option("metric", metric, _METRICS)
    if X.shape[1:3] != references.shape[1:3]:
        raise InputError(
            f"Spectrograms of {X.shape[1:3]} channels and frequencies cannot be compared with "
            f"references of {references.shape[1:3]}."
        )

    def one_electrode(channel: int) -> np.ndarray:
        return _warp_all(
            _unit_spectra(X[:, channel], metric), _unit_spectra(references[:, channel], metric)
        )

    channels, n_threads = range(X.shape[1]), effective_n_jobs(n_jobs)
    if n_threads == 1:
        return np.stack([one_electrode(channel) for channel in channels], axis=-1)
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(n_threads) as pool:
        return np.stack(list(pool.map(one_electrode, channels)), axis=-1)


def _unit_spectra(spectrograms: np.ndarray, metric: str) -> np.ndarray:
    """Scale (n, n_freqs, n_frames) so that one minus a dot product of frames is their distance."""
    spectra = spectrograms.astype(np.float32)
    if metric == "correlation":
        spectra -= spectra.mean(axis=1, keepdims=True)
    norms = np.sqrt(np.einsum("nft,nft->nt", spectra, spectra))[:, None]
    spectra /= np.where(norms > _FLAT_NORM, norms, np.inf)
    return spectra


def _warp_all(trials: np.ndarray, references: np.ndarray) -> np.ndarray:
    n_freqs, n_frames = trials.shape[1:]
    distances = np.empty((len(trials), len(references)), dtype=np.float32)
    for start in range(0, len(references), _BLOCK):
        block = references[start : start + _BLOCK]
        # With references as the last axis, one product gives the costs in the recursion's order.
        frames = np.ascontiguousarray(block.transpose(1, 2, 0)).reshape(n_freqs, -1)
        products = np.empty((n_frames, frames.shape[1]), dtype=np.float32)
        for row, trial in enumerate(trials):
            np.matmul(trial.T, frames, out=products)
            distances[row, start : start + _BLOCK] = _cheapest_paths(
                products.reshape(n_frames, -1, len(block))
            )
    return distances


@numba.njit(nogil=True, cache=True, fastmath=True)
def _cheapest_paths(similarity: np.ndarray) -> np.ndarray:
    """Run the recursion on (n_frames, n_reference_frames, n_pairs) for all pairs at once."""
    n_rows, n_columns, n_pairs = similarity.shape
    totals = np.full((n_columns + 1, n_pairs), _UNREACHED)
    totals[0] = 0
    from_above = np.empty((n_columns, n_pairs), dtype=np.float32)
    diagonal, straight, cheaper = totals[:-1].ravel(), totals[1:].ravel(), from_above.ravel()
    for i in range(n_rows):
        # The steps from the row above do not depend on each other, so one long loop takes them.
        for m in range(cheaper.size):
            cheaper[m] = diagonal[m] if diagonal[m] < straight[m] else straight[m]
        totals[0] = _UNREACHED
        for j in range(n_columns):
            for k in range(n_pairs):
                left, above = totals[j, k], from_above[j, k]
                cost = np.float32(1) - similarity[i, j, k]
                totals[j + 1, k] = cost + (left if left < above else above)
    return totals[n_columns]


class DTWClassifier(ClassifierMixin, BaseEstimator):
    """Choose the class whose training spectrograms are nearest after time warping.

    The distance between two trials is the median over electrodes, and the distance to a class
    the median over its training trials. See :func:`dtw_distances` for the parameters.
    """

    def __init__(self, metric: str = "correlation", n_jobs: int | None = None) -> None:
        self.metric = metric
        self.n_jobs = n_jobs

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        """Keep spectrograms shaped (n_trials, n_channels, n_freqs, n_frames) as references."""
        check_spectrograms(self, X)
        self.classes_, self.labels_ = np.unique(y, return_inverse=True)
        self.references_ = np.array(X, dtype=np.float32)
        return self

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        """Return minus the distance to each class; for two, how much nearer the second is."""
        distances = self._class_distances(X)
        return distances[:, 0] - distances[:, 1] if len(self.classes_) == 2 else -distances

    def predict(self, X: np.ndarray) -> np.ndarray:
        """Return the nearest class of each trial."""
        return self.classes_[self._class_distances(X).argmin(axis=1)]

    def _class_distances(self, X: np.ndarray) -> np.ndarray:
        check_is_fitted(self)
        fused = np.median(dtw_distances(X, self.references_, self.metric, self.n_jobs), axis=-1)
        members = (self.labels_ == label for label in range(len(self.classes_)))
        return np.column_stack([np.median(fused[:, member], axis=1) for member in members])
