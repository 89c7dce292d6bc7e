"""Find trials that hold the same samples, however they were scaled, shifted or filtered.

Independent trials share their spectrum and their topography, but not their phases. So each trial
is whitened by itself, and its samples are clipped, so that a blink or a pop counts for little.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.ndimage import uniform_filter1d
from scipy.signal.windows import hann, tukey

_BAND = (2.0, 45.0)
_MOST_CHANNELS = 12
# Bins this far below the band's strongest hold only what a filter left.
_EMPTY = 3e-4
_SHRINKAGE = 0.05
_LEAST_OVERLAP = 0.1
# A pair must stand this many standard deviations out, and correlate this much. A strong evoked
# response also makes trials alike, but far less.
_LEAST_Z, _LEAST_CORRELATION = 7.0, 0.15
_BLOCK, _N_NULL = 48, 24
SKETCH_BITS = 1024
_LEAST_SKETCH_CORRELATION, _LEAST_SKETCH_Z = 0.35, 7.0
_MOST_PROBES = 200


def whitened(X: np.ndarray, rows: np.ndarray, sfreq: float) -> tuple[np.ndarray, np.ndarray]:
    """Return some channels of each trial, whitened and clipped, and the detail of their spectra.

    The first is shaped (n_trials, n_channels, n_times), at about twice the band's upper edge.
    """
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_CHANNELS).round().astype(int))]
    n_times = X.shape[-1] - 1
    freqs = rfftfreq(n_times, 1 / sfreq)
    top = int(np.searchsorted(freqs, min(_BAND[1], 0.45 * sfreq)))
    edges, bell = tukey(n_times, 0.1), hann(n_times)
    spectra = np.empty((len(X), len(rows), top), np.complex64)
    power = np.empty(spectra.shape, np.float32)
    moving = np.empty((len(X), max(2 * (top - 1), 1)), bool)
    for i, trial in enumerate(X):
        steps = np.diff(trial[rows].astype(float))
        moving[i] = steps.any(axis=0)[np.arange(moving.shape[1]) * n_times // moving.shape[1]]
        steps /= np.maximum(steps.std(axis=1, keepdims=True), 1e-30)
        spectra[i], power[i] = (
            rfft(steps * edges)[:, :top],
            np.abs(rfft(steps * bell)[:, :top]) ** 2,
        )
    usual = np.median(power.mean(axis=1), axis=0)
    band = (freqs[:top] >= _BAND[0]) & (usual > _EMPTY * np.quantile(usual, 0.95))
    level = uniform_filter1d(np.square(np.abs(spectra)).mean(axis=1, dtype=float), 3)
    spectra *= (band / np.sqrt(np.maximum(level, 1e-12)))[:, None]
    variances, vectors = np.linalg.eigh((spectra @ spectra.conj().mT).real)
    variances = np.maximum(variances, 0) + _SHRINKAGE * variances.mean(axis=1, keepdims=True) + 1e-9
    signals = (vectors / np.sqrt(variances)[:, None]) @ vectors.mT @ irfft(spectra, moving.shape[1])
    signals /= np.maximum(np.median(np.abs(signals), axis=(1, 2), keepdims=True), 1e-12)
    signals = np.clip(signals, -2, 2) * moving[:, None]
    signals /= np.maximum(np.linalg.norm(signals, axis=(1, 2), keepdims=True), 1e-12)
    logs = np.log(power + 1e-6 * usual + 1e-20)
    detail = (logs - uniform_filter1d(logs, 7)) * band
    return signals.astype(np.float32), (detail - detail.mean(axis=0)).reshape(len(X), -1)


def correlated_pairs(signals: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield, a block at a time, the pairs of ``whitened`` trials that correlate at some lag."""
    n_times = signals.shape[-1]
    size = next_fast_len(2 * n_times - int(_LEAST_OVERLAP * n_times), real=True)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    overlap = 1 - lags / n_times
    weights = ((overlap >= _LEAST_OVERLAP) / np.sqrt(np.maximum(overlap, 1e-3))).astype(np.float32)
    spectra = np.ascontiguousarray(rfft(signals, size).transpose(2, 0, 1))

    def correlations(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return irfft(first @ second.conj().mT, size, axis=0) * weights[:, None, None]

    # Played backwards, a trial keeps its statistics and is related to none.
    some = np.unique(np.linspace(0, len(signals) - 1, _N_NULL).astype(int))
    backwards = rfft(signals[some, :, ::-1], size).transpose(2, 0, 1)
    null = correlations(spectra[:, some], backwards)[weights > 0]
    spread = np.quantile(np.sqrt(np.square(null).mean(axis=0)), 0.75)
    least = max(_LEAST_Z * spread, _LEAST_CORRELATION)
    for start in range(0, len(signals), _BLOCK):
        for other in range(start, len(signals), _BLOCK):
            found = correlations(
                spectra[:, start : start + _BLOCK], spectra[:, other : other + _BLOCK]
            )
            first, second = np.nonzero(np.abs(found).max(axis=0) > least)
            later = start + first < other + second
            yield start + first[later], other + second[later]


def sketch(detail: np.ndarray) -> np.ndarray:
    """Reduce the detail of each trial's spectrum to bits, which copies have in common."""
    return np.packbits(detail @ _projection(detail.shape[1]) > 0, axis=1)


@lru_cache(maxsize=1)
def _projection(n_features: int) -> np.ndarray:
    """Sketches are stored, and NumPy promises never to change this generator's numbers."""
    return np.random.RandomState(0).standard_normal((n_features, SKETCH_BITS)).astype(np.float32)


def sketched_pairs(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs of trials whose sketches agree. Of many ``first`` ones, some are tried."""
    tried = np.unique(np.linspace(0, len(first) - 1, _MOST_PROBES).astype(int))
    one, other = (np.unpackbits(b, axis=1).astype(np.float32) - 0.5 for b in (first[tried], second))
    agreement = one @ other.T * (4 / SKETCH_BITS)
    # Chance alone makes pairs disagree, so those give its spread, however many copies there are.
    spread = np.sqrt(np.mean(np.square(np.append(agreement[agreement < 0], SKETCH_BITS**-0.5))))
    rows, columns = np.nonzero(agreement > max(_LEAST_SKETCH_Z * spread, _LEAST_SKETCH_CORRELATION))
    return tried[rows], columns
