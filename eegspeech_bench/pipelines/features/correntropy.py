"""Correntropy spectral density matrices, and neighbours under a Riemannian distance."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pyriemann.geometry.base import invsqrtm
from scipy.fft import rfft, rfftfreq
from scipy.signal import get_window
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.bands import bands_below_nyquist, usable_band
from eegspeech_bench.errors import InputError, NotApplicable
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.features.spectral import EEG_BANDS, POWER_FLOOR
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier
from eegspeech_bench.pipelines.stateless import Stateless

# The series is exact to 1e-5 for samples within this many deviations, and fades beyond.
_EXACT_WITHIN = 3.0


def gaussian_features(x: np.ndarray, width: float) -> np.ndarray:
    """Expand standardised samples along a new first axis, so that products sum to a kernel.

    >>> a, b = gaussian_features(np.array([0.5, -1.5]), width=1).T
    >>> bool(np.isclose(a @ b, np.exp(-0.5 * 2**2)))
    True
    """
    scaled, reach = x / width, _EXACT_WITHIN / width
    features = np.empty((round(reach**2 + 4 * reach + 4), *x.shape))
    features[0] = np.exp(-0.5 * scaled**2)
    for power in range(1, len(features)):
        features[power] = features[power - 1] * scaled / np.sqrt(power)
    return features


class CorrentropySpectra(Stateless):
    """The spectrum of the centred correntropy between channels, averaged within bands.

    Correntropy is covariance with the product of two samples replaced by a Gaussian kernel of
    their difference. Its spectrum is the sum of the cross-spectra of the kernel's features,
    which Welch's method estimates. (n_trials, n_channels, n_times) becomes Hermitian positive
    definite matrices, shaped (n_trials, n_bands, n_channels, n_channels).

    Parameters
    ----------
    bands : list of (float, float)
        Half-open bands in hertz.
    width : float
        The kernel's width, in standard deviations of each channel in each trial. At least 0.25.
    window : float
        Seconds in a Hann segment, or the whole trial if that is shorter. They overlap by half.
    shrinkage : float
        How far each matrix is moved towards a multiple of the identity.
    """

    costly = True

    def __init__(
        self,
        bands: Sequence[Sequence[float]] = EEG_BANDS,
        width: float = 1.0,
        window: float = 0.5,
        shrinkage: float = 0.01,
        info: TrialInfo | None = None,
    ) -> None:
        self.bands = bands
        self.width = width
        self.window = window
        self.shrinkage = shrinkage
        self.info = info

    def compute(self, X: np.ndarray) -> np.ndarray:
        if self.width < 0.25 or not 0 <= self.shrinkage <= 1:
            raise InputError(
                f"width must be at least 0.25 and shrinkage from 0 to 1, "
                f"got {self.width} and {self.shrinkage}."
            )
        sfreq, (n_trials, n_channels, n_times) = bound_info(self).sfreq, X.shape
        size = max(2, min(n_times, round(self.window * sfreq)))
        freqs, bins = rfftfreq(size, 1 / sfreq), []
        for low, high in bands_below_nyquist(self.bands, sfreq):
            usable_band(low, high, sfreq)
            bins.append((freqs >= low) & (freqs < high))
            if not bins[-1].any():
                raise NotApplicable(f"needs longer segments to resolve {low:g}–{high:g} Hz")
        starts = np.arange(0, n_times - size + 1, size - size // 2)
        taper = get_window("hann", size)
        taper *= np.sqrt(2 / (sfreq * len(starts) * np.square(taper).sum()))
        result = np.empty((n_trials, len(bins), n_channels, n_channels), complex)
        for trial, matrices in zip(X, result, strict=True):
            centred = trial - trial.mean(axis=-1, keepdims=True)
            variance = np.maximum(centred.var(axis=-1, keepdims=True), POWER_FLOOR)
            features = gaussian_features(centred / np.sqrt(variance), self.width).swapaxes(0, 1)
            features -= features.mean(axis=-1, keepdims=True)
            spectra = rfft(features[..., starts[:, np.newaxis] + np.arange(size)] * taper)
            for inside, matrix in zip(bins, matrices, strict=True):
                band = spectra[..., inside].reshape(n_channels, -1)
                matrix[:] = band.conj() @ band.T / inside.sum()
        level = np.einsum("tbcc->tb", result).real[..., np.newaxis, np.newaxis] / n_channels
        ridge = (self.shrinkage * level + POWER_FLOOR) * np.eye(n_channels)
        return (1 - self.shrinkage) * result + ridge


class SpectralNeighbours(ProbabilisticClassifier):
    """Nearest neighbours among positive definite (n_trials, n_bands, n_channels, n_channels).

    Two trials' distance is the sum over bands of the affine-invariant Riemannian distance.
    Each of the ``n_neighbors`` nearest votes with the inverse of its distance.
    """

    def __init__(self, n_neighbors: int = 5) -> None:
        self.n_neighbors = n_neighbors

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        """Remember the trials."""
        if self.n_neighbors < 1:
            raise InputError(f"n_neighbors must be at least 1, got {self.n_neighbors}.")
        self.matrices_ = np.array(X)
        self.classes_, self.labels_ = np.unique(y, return_inverse=True)
        return self

    def distances(self, X: np.ndarray) -> np.ndarray:
        """Return each trial's distance to each training trial."""
        check_is_fitted(self)
        ratios = (np.linalg.eigvalsh(root @ self.matrices_ @ root) for root in invsqrtm(X))
        return np.array([np.linalg.norm(np.log(ratio), axis=-1).sum(axis=-1) for ratio in ratios])

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return each class's share of the vote, shaped (n_trials, n_classes)."""
        distances = self.distances(X)
        nearest = np.argsort(distances, axis=1, kind="stable")[:, : self.n_neighbors]
        weights = 1 / np.maximum(np.take_along_axis(distances, nearest, axis=1), 1e-12)
        votes = np.einsum("tn,tnc->tc", weights, np.eye(len(self.classes_))[self.labels_[nearest]])
        return votes / votes.sum(axis=1, keepdims=True)
