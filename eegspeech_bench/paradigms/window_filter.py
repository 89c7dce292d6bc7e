"""Filter one window from its own samples alone.

A short window gives a recursive filter no time to settle, so drift and the mains would ring at
its edges. They are fitted and subtracted first.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.fft import dct, idct
from scipy.linalg import orth
from scipy.signal import sosfreqz

from eegspeech_bench.paradigms import cleaning
from eegspeech_bench.paradigms.band_limit import DRIFT_HZ, is_limited, limit_to_band

_HIGHEST_DEGREE = 16
# The fitted mains may change in amplitude and phase, and so lie about 0.2 Hz off its frequency.
_MAINS_DEGREES_A_SECOND = 1.5
# A fitted wave that keeps less than this of its amplitude in a band lies outside it.
_LEAST_SHARE_IN_BAND = 0.1


@dataclass(frozen=True)
class WindowFilter:
    """A band-pass, and notches at the frequencies in ``mains``.

    Inside the band it has the gain of MOABB's filter, and outside it none.
    """

    sfreq: float
    low: float | None
    high: float | None
    mains: tuple[float, ...] = ()

    def __call__(self, X: np.ndarray) -> np.ndarray:
        """Filter the last axis. This is linear, and the same for every channel."""
        if not (self.low or self.high or self.mains):
            return X
        n_times = X.shape[-1]
        if self.mains:
            waves, weights = _mains_fit(self.sfreq, self.mains, n_times)
            X = X - np.diff(X) @ weights @ waves
        if self.low:
            drift = _drift(self, n_times)
            # The offset goes first, so that a flat channel becomes exactly zero.
            X = X - X[..., :1]
            X = X - X @ drift @ drift.T
        cosines = dct(X, norm="ortho")
        if is_limited(self.low, self.high):
            cosines = limit_to_band(cosines, self.sfreq, self.low, self.high)
            # Rhythms outside the band swayed both fits, so what they left in it is fitted again.
            for weights, shapes in _fits_in_band(self, n_times):
                cosines -= cosines @ weights @ shapes
        # This equals filtering forwards and backwards with the window mirrored without end.
        return idct(cosines * _gain(self, n_times), norm="ortho")


def _polynomials(n_times: int, degree: int) -> np.ndarray:
    return legvander(np.linspace(-1, 1, n_times), min(degree, _HIGHEST_DEGREE))


@lru_cache(maxsize=16)
def _drift(band: WindowFilter, n_times: int) -> np.ndarray:
    """Return orthonormal columns that span the slow trends, and never the whole window."""
    degree = 1 + int(n_times / band.sfreq * min(band.low or 0, DRIFT_HZ))
    return np.linalg.qr(_polynomials(n_times, min(degree, n_times // 2 - 1)))[0]


@lru_cache(maxsize=8)
def _mains_fit(sfreq: float, mains: tuple[float, ...], n_times: int) -> tuple[np.ndarray, ...]:
    """Return the mains' waves as rows, and the weights that fit them to a window's differences.

    Differences keep the strong slow rhythms of EEG from being taken for mains at the edges.
    """
    times = np.arange(n_times)[:, None] / sfreq
    full_degree = 1 + round(_MAINS_DEGREES_A_SECOND * n_times / sfreq)
    degree = min(full_degree, n_times // (4 * len(mains)) - 1)
    if degree < 0:
        return np.zeros((0, n_times)), np.zeros((n_times - 1, 0))
    envelopes = _polynomials(n_times, degree)
    waves = np.hstack(
        [envelopes * wave(2 * np.pi * freq * times) for freq in mains for wave in (np.sin, np.cos)]
    )
    # A constant takes up the slope of the drift.
    model = np.column_stack([np.diff(waves, axis=0), np.ones(n_times - 1)])
    return waves.T, np.linalg.pinv(model, 1e-6)[:-1].T


@lru_cache(maxsize=16)
def _fits_in_band(band: WindowFilter, n_times: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Return the weights and shapes that fit the mains, then the drift, to the band's cosines."""
    parts = []
    if band.mains:
        differences = np.sin(np.pi / 2 * np.arange(n_times) / n_times)
        parts.append((orth(_mains_fit(band.sfreq, band.mains, n_times)[0].T), differences))
    if band.low:
        parts.append((_drift(band, n_times), np.ones(n_times)))
    fits = []
    for waves, emphasis in parts:
        inside = limit_to_band(dct(waves.T, norm="ortho"), band.sfreq, band.low, band.high)
        _, shares, shapes = np.linalg.svd(inside, full_matrices=False)
        shapes = shapes[shares > _LEAST_SHARE_IN_BAND]
        fits.append((emphasis[:, None] * np.linalg.pinv(shapes * emphasis), shapes))
    return fits


@lru_cache(maxsize=64)
def _gain(window_filter: WindowFilter, n_times: int) -> np.ndarray:
    """Return the gain of both passes at the frequency of each cosine."""
    bands = [(window_filter.low, window_filter.high), *map(cleaning.stop_band, window_filter.mains)]
    gain, angles = np.ones(n_times), np.pi * np.arange(n_times) / n_times
    for band in filter(any, bands):
        sections = cleaning.design(window_filter.sfreq, *band)["sos"]
        gain *= np.abs(sosfreqz(sections, angles)[1]) ** 2
    return gain
