"""The views of ``MultiViewStack``: four ways in which classes of trials can differ.

A view learns only scales and whitenings, and sees no label. So it is fitted once, and inner folds
need to refit only the classifiers on top of it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np
from scipy.fft import dct, idct, rfft, rfftfreq
from scipy.ndimage import gaussian_filter1d
from scipy.signal.windows import tukey
from sklearn.base import BaseEstimator

from eegspeech_bench.bands import bands_below_nyquist, usable_band
from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.features import focus
from eegspeech_bench.pipelines.features.whitening import (
    NEGLIGIBLE,
    Whitening,
    inverse_root,
    scatter,
)

Bands = Sequence[Sequence[float]]
Focus = Callable[[np.ndarray], np.ndarray]

BANDS = ((1, 4), (4, 8), (8, 13), (13, 20), (20, 30), (30, 45), (45, 70), (70, 120))
# Scales and whitenings are learned from this many samples, in between so many trials.
_ENOUGH_SAMPLES = 6_000_000
_ENOUGH_TRIALS = 64, 400
_ENOUGH_FOR_A_SPREAD = 24
_CHUNK_SAMPLES = 2_000_000
# The share of a trial that is tapered, lest slow waves leak into the weak high frequencies.
_TAPER = 0.2
# Features are cut at this many standard deviations, so that an artefact cannot outvote the rest.
_CLIP = 4
# Times the channels over the degrees of freedom, this is added to a whitened covariance.
_SHRINKAGE = 0.25
_MOMENT_SECONDS = 0.05


@dataclass(frozen=True)
class Block:
    """Features for one linear classifier, shaped (n_trials, ...).

    ``focus`` sharpens its weights, shaped (n_classes, ...), which gives a second classifier.
    """

    features: np.ndarray
    focus: Focus | None = None


class View(BaseEstimator, ABC):
    """Turns trials shaped (n_trials, n_channels, n_times) into blocks of features."""

    name: ClassVar[str]

    @abstractmethod
    def _learn(self, X: np.ndarray) -> None: ...

    @abstractmethod
    def _blocks(self, X: np.ndarray) -> list[Block]: ...

    def fit(self, X: np.ndarray) -> Self:
        """Learn what is typical of the trials."""
        enough = int(np.clip(_ENOUGH_SAMPLES // X[0].size, *_ENOUGH_TRIALS))
        self._learn(self._centred(_subsample(X, enough)))
        return self

    def blocks(self, X: np.ndarray) -> list[Block]:
        """Return the features. Those of a trial do not depend on the others."""
        size = max(1, _CHUNK_SAMPLES // X[0].size)
        blocks: list[Block] = []
        for start in range(0, len(X), size):
            chunk = self._blocks(self._centred(X[start : start + size]))
            blocks = blocks or [
                replace(b, features=np.empty((len(X), *b.features.shape[1:]), np.float32))
                for b in chunk
            ]
            for whole, part in zip(blocks, chunk, strict=True):
                whole.features[start : start + size] = part.features
        return blocks

    def _centred(self, X: np.ndarray) -> np.ndarray:
        X = X[..., bound_info(self).n_reference :]
        means = X.mean(axis=-1, keepdims=True, dtype=float)
        return np.subtract(X, means, out=np.empty(X.shape, np.float32))


class _BandView(View):
    """A view of the Fourier coefficients in bands, each with a whitening of its own."""

    bands: Bands

    def _learn(self, X: np.ndarray) -> None:
        sfreq = bound_info(self).sfreq
        self.freqs_ = rfftfreq(X.shape[-1], 1 / sfreq)
        self.bins_ = []
        for low, high in bands_below_nyquist(self.bands, sfreq):
            usable_band(low, min(high, sfreq / 2), sfreq)
            start, stop = np.searchsorted(self.freqs_, [low, high])
            if start < stop:
                self.bins_.append(slice(start, stop))
            else:
                notice(f"The band {low:g}–{high:g} Hz was left out: the data cannot resolve it.")
        if not self.bins_:
            raise NotApplicable("cannot resolve any of its bands in such short trials")
        self.whitenings_ = [Whitening(band) for band in self._in_bands(X)]

    def _in_bands(self, X: np.ndarray) -> list[np.ndarray]:
        coefficients = rfft(X * tukey(X.shape[-1], _TAPER).astype(np.float32))
        return [coefficients[..., bins] for bins in self.bins_]

    def _whitened(self, bands: list[np.ndarray]) -> list[np.ndarray]:
        return [whiten(band) for whiten, band in zip(self.whitenings_, bands, strict=True)]


class CovarianceView(_BandView):
    """Each band's covariance in the tangent space, and all of them together.

    Parameters
    ----------
    bands : list of (float, float)
        Half-open bands in hertz, which may overlap. One that the data lacks is left out, with a
        notice.
    """

    name = "covariance"

    def __init__(
        self, bands: Bands = (*BANDS, (8, 30), (1, 120)), info: TrialInfo | None = None
    ) -> None:
        self.bands = bands
        self.info = info

    def _learn(self, X: np.ndarray) -> None:
        super()._learn(X)
        tangents = self._tangents(_subsample(X, _ENOUGH_FOR_A_SPREAD))
        self.spreads_ = [np.sqrt(band.var(axis=0).mean()) or 1 for band in tangents]

    def _blocks(self, X: np.ndarray) -> list[Block]:
        tangents = self._tangents(X)
        joined = np.hstack([band / s for band, s in zip(tangents, self.spreads_, strict=True)])
        on_pairs = partial(_on_pairs, n_channels=X.shape[1], sign=1)
        return [*(Block(band, on_pairs) for band in tangents), Block(joined)]

    def _tangents(self, X: np.ndarray) -> list[np.ndarray]:
        n_channels, tangents = X.shape[1], []
        rows, columns, scales = _triangle(n_channels, sign=1)
        for whitening, band in zip(
            self.whitenings_, self._whitened(self._in_bands(X)), strict=True
        ):
            values, vectors = np.linalg.eigh(scatter(band) + whitening.loading)
            shrinkage = _SHRINKAGE * n_channels / (2 * band.shape[-1])
            logs = np.log(np.maximum(values, 0) + shrinkage)
            tangents.append(((vectors * logs[:, None]) @ vectors.mT)[:, rows, columns] * scales)
        return tangents


class CouplingView(_BandView):
    """The imaginary coherency of whitened channels: which leads which, as no covariance shows.

    Parameters
    ----------
    bands : list of (float, float)
        As in ``CovarianceView``.
    """

    name = "coupling"

    def __init__(self, bands: Bands = BANDS[1:6], info: TrialInfo | None = None) -> None:
        self.bands = bands
        self.info = info

    def _learn(self, X: np.ndarray) -> None:
        if X.shape[1] < 2:
            raise NotApplicable("needs at least two channels")
        super()._learn(X)

    def _blocks(self, X: np.ndarray) -> list[Block]:
        rows, columns, _ = _triangle(X.shape[1], sign=-1)
        on_pairs, blocks = partial(_on_pairs, n_channels=X.shape[1], sign=-1), []
        for band in self._whitened(self._in_bands(X)):
            unit = band / np.sqrt(np.sum(_power(band), axis=-1, keepdims=True) + NEGLIGIBLE)
            blocks.append(Block((unit @ unit.conj().mT).imag[:, rows, columns], on_pairs))
        return blocks


class SpectrumView(_BandView):
    """The log spectrum of each channel, as recorded and whitened, which sharpens the scalp map.

    Parameters
    ----------
    bands : list of (float, float)
        Adjoining bands in hertz, which together are the spectrum. Each is whitened by itself.
    resolutions : list of float
        The spacings of the frequencies in hertz, as far as the trials' length allows.
    """

    name = "spectrum"

    def __init__(
        self,
        bands: Bands = BANDS,
        resolutions: Sequence[float] = (0.5, 2),
        info: TrialInfo | None = None,
    ) -> None:
        self.bands = bands
        self.resolutions = resolutions
        self.info = info

    def _learn(self, X: np.ndarray) -> None:
        _check_hertz("resolutions", self.resolutions)
        super()._learn(X)
        freqs = np.concatenate([self.freqs_[bins] for bins in self.bins_])
        self.pools_ = []
        for step in sorted({max(step, self.freqs_[1]) for step in self.resolutions}):
            centres = np.arange(freqs.min(), freqs.max() + step / 2, step)
            triangles = np.maximum(0, 1 - abs(freqs[:, None] - centres) / step)
            self.pools_.append(triangles.astype(np.float32))
        self.scalings_ = []
        for power, pool in zip(self._powers(X), 2 * self.pools_, strict=True):
            typical = np.median(power, axis=0)
            # The logarithm of a chance dip would be an outlier, the more so the less is pooled.
            floor = typical / pool.sum(axis=0).mean() + (NEGLIGIBLE * typical.mean() or 1)
            logs = np.log(power + floor)
            centre = np.median(logs, axis=0)
            spread = np.sqrt(np.pi / 2) * np.mean(abs(logs - centre), axis=0) + 1e-3
            self.scalings_.append((floor, centre, spread.astype(np.float32)))

    def _blocks(self, X: np.ndarray) -> list[Block]:
        return [
            Block(np.clip((np.log(power + floor) - centre) / spread, -_CLIP, _CLIP), focus.on_peaks)
            for power, (floor, centre, spread) in zip(self._powers(X), self.scalings_, strict=True)
        ]

    def _powers(self, X: np.ndarray) -> list[np.ndarray]:
        bands = self._in_bands(X)
        spectra = (_power(np.concatenate(b, axis=-1)) for b in (bands, self._whitened(bands)))
        return [spectrum @ pool for spectrum in spectra for pool in self.pools_]


class WaveformView(View):
    """The whitened signal itself, for responses that are locked to the trial's start.

    Parameters
    ----------
    transient : list of float
        Low-pass edges in hertz, for responses that last a moment.
    steady : list of float
        The same, for responses at one frequency.
    """

    name = "waveform"

    def __init__(
        self,
        transient: Sequence[float] = (10, 30),
        steady: Sequence[float] = (60,),
        info: TrialInfo | None = None,
    ) -> None:
        self.transient = transient
        self.steady = steady
        self.info = info

    def _learn(self, X: np.ndarray) -> None:
        _check_hertz("transient and steady", [*self.transient, *self.steady])
        cosines, seconds = dct(X, norm="ortho"), X.shape[-1] / bound_info(self).sfreq
        self.passes_ = [
            _LowPass(cosines[..., : max(2, round(2 * seconds * edge))], seconds, is_steady)
            for edges, is_steady in ((self.transient, False), (self.steady, True))
            for edge in edges
        ]

    def _blocks(self, X: np.ndarray) -> list[Block]:
        cosines = dct(X, norm="ortho")
        return [low_pass.block(cosines) for low_pass in self.passes_]


class _LowPass:
    """The first cosines of trials as a waveform, whitened in space and in time."""

    def __init__(self, cosines: np.ndarray, seconds: float, is_steady: bool) -> None:
        power = np.median(np.mean(cosines**2, axis=1), axis=0)
        power[0] = power[1]  # The mean was removed.
        power = gaussian_filter1d(power, max(1, seconds))
        power += max(0.02 * np.median(power), NEGLIGIBLE * power.max()) or 1
        # A transient's own spectrum falls too, so flattening all the way would bury it.
        self.gains = power ** (-0.5 if is_steady else -0.25)
        self.whitening = Whitening(cosines * self.gains)
        on_moments = partial(focus.on_moments, width=_MOMENT_SECONDS * len(power) / seconds)
        self.focus: Focus = focus.on_frequencies if is_steady else on_moments
        self.spread = self._waves(_subsample(cosines, _ENOUGH_FOR_A_SPREAD)).std() or 1

    def block(self, cosines: np.ndarray) -> Block:
        return Block(np.clip(self._waves(cosines) / self.spread, -_CLIP, _CLIP), self.focus)

    def _waves(self, cosines: np.ndarray) -> np.ndarray:
        white = self.whitening(cosines[..., : len(self.gains)] * self.gains)
        n_channels, n_cosines = white.shape[1:]
        # Whitening by the trial's own scatter too quietens a source that is loud in it alone.
        prior = 1 + n_channels / n_cosines
        own = scatter(white) + prior * np.eye(n_channels, dtype=np.float32)
        return idct(inverse_root(own, prior) @ white, norm="ortho")


def _triangle(n_channels: int, sign: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Index a symmetric (``sign`` 1) or skew (-1) matrix, with scales that keep its norm."""
    rows, columns = np.triu_indices(n_channels, sign < 0)
    return rows, columns, np.where(rows == columns, 1, np.sqrt(2)).astype(np.float32)


def _on_pairs(weights: np.ndarray, n_channels: int, sign: int) -> np.ndarray:
    rows, columns, scales = _triangle(n_channels, sign)
    matrices = np.zeros((len(weights), n_channels, n_channels))
    matrices[:, rows, columns] = weights / scales
    matrices[:, columns, rows] = sign * weights / scales
    return focus.on_source_pairs(matrices)[:, rows, columns] * scales


def _power(coefficients: np.ndarray) -> np.ndarray:
    return coefficients.real**2 + coefficients.imag**2


def _subsample(X: np.ndarray, most: int) -> np.ndarray:
    """Draw trials at random, since every n-th could be all of one class."""
    return X if len(X) <= most else X[np.random.default_rng(0).choice(len(X), most, replace=False)]


def _check_hertz(name: str, values: Sequence[float]) -> None:
    if not len(values) or min(values) <= 0:
        raise InputError(f"{name} must list some frequencies above 0 Hz, got {list(values)}.")
