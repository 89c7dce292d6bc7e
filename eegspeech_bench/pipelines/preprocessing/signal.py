"""Choose a trial's band, rate, time window and electrodes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy.signal import butter, resample_poly, sosfiltfilt

from eegspeech_bench.bands import bands_below_nyquist, usable_band
from eegspeech_bench.channels import find_channels
from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.stateless import Stateless


def band_pass(
    X: np.ndarray, sfreq: float, fmin: float | None, fmax: float | None, order: int = 4
) -> np.ndarray:
    """Filter the last axis forwards and backwards with a Butterworth filter."""
    low, high = usable_band(fmin, fmax, sfreq)
    if low and high:
        sos = butter(order, (low, high), "bandpass", fs=sfreq, output="sos")
    elif low or high:
        sos = butter(order, low or high, "highpass" if low else "lowpass", fs=sfreq, output="sos")
    else:
        return X
    # Three cycles of the lowest edge let the filter settle before the trial begins.
    padding = min(X.shape[-1] - 1, round(3 * sfreq / (low or high or sfreq)))
    return np.ascontiguousarray(sosfiltfilt(sos, X, padtype="even", padlen=padding))


def _per_segment(
    X: np.ndarray, info: TrialInfo, change: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Change the reference and the trial separately, since they need not be contiguous."""
    if not info.n_reference:
        return change(X)
    parts = np.split(X, [info.n_reference], axis=-1)
    return np.concatenate([change(part) for part in parts], axis=-1)


class BandPass(Stateless):
    """Zero-phase Butterworth filter of trials shaped (n_trials, n_channels, n_times).

    Parameters
    ----------
    fmin, fmax : float, optional
        The band's edges in hertz. Leave one out for a low-pass or high-pass filter.
    order : int
        The order of one pass.
    """

    def __init__(
        self,
        fmin: float | None = None,
        fmax: float | None = None,
        order: int = 4,
        info: TrialInfo | None = None,
    ) -> None:
        self.fmin = fmin
        self.fmax = fmax
        self.order = order
        self.info = info

    def compute(self, X: np.ndarray) -> np.ndarray:
        info = bound_info(self)
        return _per_segment(
            X, info, lambda x: band_pass(x, info.sfreq, self.fmin, self.fmax, self.order)
        )


class Resample(Stateless):
    """Change the rate of trials shaped (n_trials, n_channels, n_times).

    Parameters
    ----------
    sfreq : float
        The new rate.
    upsample : bool
        Whether slower data is brought up to ``sfreq``. By default it keeps its own rate.
    """

    def __init__(
        self, sfreq: float = 128.0, upsample: bool = False, info: TrialInfo | None = None
    ) -> None:
        self.sfreq = sfreq
        self.upsample = upsample
        self.info = info

    def _ratio(self, info: TrialInfo) -> Fraction:
        ratio = Fraction(self.sfreq / info.sfreq).limit_denominator(1000)
        return ratio if self.upsample else min(ratio, Fraction(1))

    def output_info(self, info: TrialInfo) -> TrialInfo:
        ratio = self._ratio(info)
        if ratio == 1:
            return info
        return replace(info, sfreq=self.sfreq, n_reference=-(-info.n_reference * ratio // 1))

    def compute(self, X: np.ndarray) -> np.ndarray:
        info = bound_info(self)
        up, down = self._ratio(info).as_integer_ratio()
        if up == down:
            return X
        return _per_segment(X, info, lambda x: resample_poly(x, up, down, axis=-1, padtype="line"))


class Crop(Stateless):
    """Keep the samples from ``tmin`` up to, but not including, ``tmax``.

    Times are seconds from the marker. A window that reaches past the trial is cut to it, with
    a notice. A reference segment is kept whole.
    """

    def __init__(
        self, tmin: float | None = None, tmax: float | None = None, info: TrialInfo | None = None
    ) -> None:
        self.tmin = tmin
        self.tmax = tmax
        self.info = info

    def _start(self, info: TrialInfo) -> int:
        return 0 if self.tmin is None else round((self.tmin - info.tmin) * info.sfreq)

    def output_info(self, info: TrialInfo) -> TrialInfo:
        return replace(info, tmin=info.tmin + max(self._start(info), 0) / info.sfreq)

    def compute(self, X: np.ndarray) -> np.ndarray:
        info = bound_info(self)
        reference, trial = np.split(X, [info.n_reference], axis=-1)
        n_times = trial.shape[-1]
        start = self._start(info)
        stop = n_times if self.tmax is None else round((self.tmax - info.tmin) * info.sfreq)
        window = f"{info.tmin + start / info.sfreq:.3g} to {info.tmin + stop / info.sfreq:.3g} s"
        available = f"{info.tmin:.3g} to {info.tmin + n_times / info.sfreq:.3g} s"
        if min(stop, n_times) - max(start, 0) < 2:
            raise NotApplicable(f"needs {window} of each trial; the trials cover {available}")
        if start < 0 or stop > n_times:
            notice(f"The window {window} was cut to the trials, which cover {available}.")
        return np.concatenate([reference, trial[..., max(start, 0) : stop]], axis=-1)


class PickChannels(Stateless):
    """Keep the named electrodes. The nearest stands in for a missing one, with a notice."""

    def __init__(self, channels: Sequence[str] = (), info: TrialInfo | None = None) -> None:
        self.channels = channels
        self.info = info

    def _rows(self, info: TrialInfo) -> list[int]:
        return find_channels(self.channels, info.ch_names, info.positions)

    def output_info(self, info: TrialInfo) -> TrialInfo:
        return replace(info, ch_names=tuple(info.ch_names[row] for row in self._rows(info)))

    def compute(self, X: np.ndarray) -> np.ndarray:
        return X[:, self._rows(bound_info(self))]


class SplitBands(Stateless):
    """Filter trials into bands: (n_trials, n_channels, n_times, n_bands), as MOABB's filter banks.

    A band that lies wholly above the Nyquist frequency is left out, with a notice.
    """

    def __init__(
        self,
        bands: Sequence[Sequence[float]] = ((4, 8), (8, 13), (13, 30)),
        order: int = 4,
        info: TrialInfo | None = None,
    ) -> None:
        self.bands = bands
        self.order = order
        self.info = info

    def output_info(self, info: TrialInfo) -> TrialInfo:
        return replace(info, bands=bands_below_nyquist(self.bands, info.sfreq))

    def compute(self, X: np.ndarray) -> np.ndarray:
        info = bound_info(self)
        filters = [BandPass(*band, self.order, info) for band in self.output_info(info).bands]
        return np.stack([band.compute(X) for band in filters], axis=-1)
