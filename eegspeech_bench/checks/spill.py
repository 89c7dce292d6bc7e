"""Whether the label in the electrodes and band that a refit keeps is only a source's spill.

A sharp glance or a strong muscle reaches every electrode, in every band. Its topography is learned
in the band where it is largest, and then cancelled in the band that is kept. That only decides
whether a refit is believed: no method is fitted on the result.
"""

from collections.abc import Iterator

import numpy as np
from scipy.fft import dct
from scipy.signal.windows import tukey

from eegspeech_bench.montage import Montage
from eegspeech_bench.paradigms.without_sources import HIGHEST_HZ, LOWEST_HZ
from eegspeech_bench.runner.measurement import Samples

_BANDS = ((1, LOWEST_HZ), (LOWEST_HZ, 13), (13, HIGHEST_HZ), (HIGHEST_HZ, 45))
_MOST_COMPONENTS = 10


def spill_features(
    samples: Samples, montage: Montage, eyes: bool, muscle: np.ndarray | None
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Return features of the kept bands: at the sources, and elsewhere once those are cancelled.

    They are each band's covariances, and the lowest one's wave.
    ``muscle`` holds the frequencies at which to learn the muscles, if there are any.
    """
    X, sfreq = samples.trials.X, samples.trials.info.sfreq
    freqs, taper = np.arange(X.shape[-1]) * sfreq / 2 / X.shape[-1], tukey(X.shape[-1], 0.1)
    bands = [(freqs >= low) & (freqs < high) for low, high in _BANDS]
    sources = [(montage.near_eyes, (freqs > 0.4) & (freqs < 5))] if eyes else []
    if muscle is not None:
        sources.append((montage.rim, np.isin(np.arange(len(freqs)) // 2, muscle)))
    bands = [band for band in bands[eyes : None if muscle is None else -1] if band.sum() > 1]
    zone = np.any([np.zeros(X.shape[1], bool), *(rows for rows, _ in sources)], axis=0)
    kept = (samples.kinds == "eeg") & ~zone

    def cosines() -> Iterator[np.ndarray]:
        return (dct((x - x.mean(axis=1, keepdims=True)) * taper) for x in X)

    wanted = [*bands, *(band for _, band in sources)]
    pooled = sum(np.array([c[:, band] @ c[:, band].T for band in wanted]) for c in cosines())
    pooled = np.reshape(pooled, (len(wanted), X.shape[1], X.shape[1]))
    cancel = np.eye(X.shape[1])[kept]
    if sources:
        # Each source at the same weight, however much larger the eyes are.
        learned = sum(own / max(np.trace(own), 1e-30) for own in pooled[len(bands) :])
        learned = np.asarray(learned)
        cancel[:, zone] = -learned[np.ix_(kept, zone)] @ np.linalg.pinv(
            learned[np.ix_(zone, zone)], 1e-9
        )
    filters = [
        [_whitening(rows, own) for own in pooled[: len(bands)]]
        for rows in (np.eye(X.shape[1])[zone], cancel)
    ]
    features: list[list[list[np.ndarray]]] = [[], []]
    for trial in cosines():
        for found, own in zip(features, filters, strict=True):
            signals = [weights @ trial[:, band] for weights, band in zip(own, bands, strict=True)]
            found.append([*map(_covariance, signals), *signals[:1]])
    at_source, elsewhere = (list(map(np.array, zip(*found, strict=True))) for found in features)
    return at_source, elsewhere


def _whitening(rows: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    variances, vectors = np.linalg.eigh(rows @ covariance @ rows.T)
    kept = np.flatnonzero(variances > 1e-8 * variances.max(initial=0))[-_MOST_COMPONENTS:]
    return (vectors[:, kept] / np.sqrt(variances[kept])).T @ rows


def _covariance(signals: np.ndarray) -> np.ndarray:
    """Return the variances, and the correlations."""
    covariance = signals @ signals.T
    sizes = np.sqrt(np.diag(covariance)) + 1e-30
    return np.append(
        sizes, (covariance / sizes / sizes[:, None])[np.tri(len(sizes), k=-1, dtype=bool)]
    )
