"""Statistics of the sub-bands of a discrete wavelet transform."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pywt
from scipy.signal import get_window

from eegspeech_bench.arguments import plain
from eegspeech_bench.bands import bands_below_nyquist
from eegspeech_bench.errors import InputError, NotApplicable, did_you_mean, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.features.statistics import describe, ratio, timed_windows
from eegspeech_bench.pipelines.stateless import Stateless

SubBand = str | Sequence[float]


def sub_band_at(band: Sequence[float], sfreq: float) -> str:
    """Name the sub-band that is nearest to a band in hertz, with a notice if their edges differ.

    >>> sub_band_at((4, 8), 128), sub_band_at((4, 8), 256), sub_band_at((0, 4), 128)
    ('D4', 'D5', 'A4')
    """
    low, high = band
    if not 0 <= low < high:
        raise InputError(f"A band's lower edge must be below its upper edge, got {low}–{high} Hz.")
    if low:
        level = max(1, round(math.log2(sfreq / math.sqrt(2 * low * high))))
        edges = (sfreq / 2 ** (level + 1), sfreq / 2**level)
    else:
        level = max(1, round(math.log2(sfreq / high)) - 1)
        edges = (0, sfreq / 2 ** (level + 1))
    if not np.allclose(edges, band, rtol=0.05):
        notice(f"The wavelet sub-band {edges[0]:g}–{edges[1]:g} Hz stands for {low:g}–{high:g} Hz.")
    return f"{'D' if low else 'A'}{level}"


def decompose(X: np.ndarray, wavelet: str, names: Sequence[str]) -> list[np.ndarray]:
    """Return the coefficients of each named sub-band of the last axis.

    ``D1`` is the finest detail, and ``A3`` the approximation that is left after ``D3``.
    """
    if wavelet not in (known := pywt.wavelist(kind="discrete")):
        raise InputError(f"There is no discrete wavelet {wavelet!r}.{did_you_mean(wavelet, known)}")
    if not names or not all(re.fullmatch(r"[AD][1-9]\d?", name) for name in names):
        raise InputError(f"Sub-bands are named like D1 or A4, got {list(names)}.")
    depth = max(int(name[1:]) for name in names)
    if X.shape[-1] < 2**depth:
        raise NotApplicable(
            f"needs at least {2**depth} samples for {depth} wavelet levels; has {X.shape[-1]}"
        )
    found = {}
    approximation = np.array(X, dtype=np.float64)
    for level in range(1, depth + 1):
        approximation, found[f"D{level}"] = pywt.dwt(approximation, wavelet, axis=-1)
        found[f"A{level}"] = approximation
    return [found[name] for name in names]


class WaveletStatistics(Stateless):
    """Statistics of wavelet coefficients: (n_trials, n_channels, n_times) to (..., n_features).

    Features are ordered by sub-band, then by statistic; relative energies come last.

    Parameters
    ----------
    wavelet : str
        A discrete wavelet of PyWavelets.
    level : int
        The depth, where ``bands`` is not given: all of ``D1`` to ``D<level>``, then ``A<level>``.
    bands : list, optional
        The sub-bands to describe: by name (``D4``, ``A7``), or as (low, high) in hertz, which
        means the nearest octave at any rate. A low edge of 0 means an approximation.
    statistics : list of str
        As in :class:`~eegspeech_bench.pipelines.features.statistics.Statistics`. It may be empty.
    relative : bool or list
        Add each sub-band's share of their joint energy: for ``bands``, or for the listed ones.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(10, 3, 256))
    >>> WaveletStatistics("db4", level=4, statistics=["rms", "entropy"]).transform(X).shape
    (10, 3, 10)
    """

    def __init__(
        self,
        wavelet: str = "db4",
        level: int = 4,
        bands: Sequence[SubBand] | None = None,
        statistics: Sequence[str] = ("rms", "std"),
        relative: bool | Sequence[SubBand] = False,
        info: TrialInfo | None = None,
    ) -> None:
        self.wavelet = wavelet
        self.level = level
        self.bands = bands
        self.statistics = statistics
        self.relative = relative
        self.info = info

    def _names(self, bands: Sequence[SubBand] | None) -> list[str]:
        if bands is None:
            return [*(f"D{level + 1}" for level in range(self.level)), f"A{self.level}"]
        if not all(isinstance(band, str) or np.shape(band) == (2,) for band in bands):
            raise InputError(f"Sub-bands are a list of names or of [low, high], got {bands!r}.")
        in_hertz = [band for band in bands if not isinstance(band, str)]
        kept = bands_below_nyquist(in_hertz, bound_info(self).sfreq) if in_hertz else ()
        return [
            band if isinstance(band, str) else sub_band_at(band, bound_info(self).sfreq)
            for band in bands
            if isinstance(band, str) or tuple(band) in kept
        ]

    def compute(self, X: np.ndarray) -> np.ndarray:
        names, relative = self._names(self.bands), plain(self.relative)
        described = names if self.statistics or not relative else []
        shared = names if relative is True else self._names(relative or [])
        sub_bands = decompose(X, self.wavelet, [*described, *shared])
        features = [describe(band, self.statistics) for band in sub_bands[: len(described)]]
        if shared:
            energies = [describe(band, ["energy"]) for band in sub_bands[len(described) :]]
            features += [ratio(energy, np.sum(energies, axis=0)) for energy in energies]
        return np.concatenate(features, axis=-1)


class WaveletSequence(WaveletStatistics):
    """Wavelet statistics of each time window, for a recurrent network.

    (n_trials, n_channels, n_times) becomes (n_trials, n_channels, n_windows, n_features). The
    other parameters are those of :class:`WaveletStatistics`.

    Parameters
    ----------
    window : float
        Seconds in a window. A shorter trial is one window, with a notice.
    overlap : float
        The share of a window that the next one repeats.
    taper : str
        One of SciPy's windows, by which each window is multiplied.
    """

    def __init__(
        self,
        window: float = 2.0,
        overlap: float = 0.5,
        taper: str = "boxcar",
        wavelet: str = "db4",
        level: int = 4,
        bands: Sequence[SubBand] | None = None,
        statistics: Sequence[str] = ("rms", "std"),
        relative: bool | Sequence[SubBand] = False,
        info: TrialInfo | None = None,
    ) -> None:
        super().__init__(wavelet, level, bands, statistics, relative, info)
        self.window = window
        self.overlap = overlap
        self.taper = taper

    def compute(self, X: np.ndarray) -> np.ndarray:
        windows = timed_windows(X, bound_info(self).sfreq, self.window, self.overlap)
        return super().compute(windows * get_window(self.taper, windows.shape[-1], fftbins=False))
