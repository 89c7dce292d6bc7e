"""Probes for the label in what is not imagined speech: the eyes, the muscles, and the cue.

Each is a test of a few features of a subject's unprocessed trials. One that finds the label
only causes a refit, so they err towards finding it.
"""

from dataclasses import asdict
from typing import Any

import numpy as np
from scipy.fft import dct
from scipy.ndimage import grey_opening
from scipy.signal.windows import tukey

from eegspeech_bench.checks.spill import spill_features
from eegspeech_bench.montage import Montage
from eegspeech_bench.runner.measurement import Samples
from eegspeech_bench.stats.association import association, class_means, components

#: In seconds after the window's start or its marker, whichever is later.
CUE, CUE_TAIL = (0.0, 0.45), (0.5, 0.9)
PROBE_ALPHA = 0.01
_SLOW_HZ, _EVOKED_HZ = 5.0, 20.0
_END = 1e6
_MOST_COSINES = 24
_MUSCLE_HZ, _LOWER_MUSCLE_HZ, _LOWEST_MUSCLE_HZ = 50.0, 30.0, 24.0
_LEAST_BINS = 2
Probe = dict[str, Any] | None


def measure(samples: Samples) -> dict[str, Any]:
    """Return each probe's test, or ``None`` where it cannot be made.

    ``slow energy`` is how much the classes' slow waves differ beside the eyes, and away from them.
    """
    montage = Montage.of(samples.trials.info, samples.eeg)
    is_eeg = samples.kinds == "eeg"
    unplaced = is_eeg & ~montage.known
    away = _or(is_eeg & ~montage.near_eyes, is_eeg)
    onset = max(0.0, -samples.trials.info.tmin)
    inner = montage.known & ~montage.rim
    high, lower = muscle_bands(samples)
    probes = {
        "eog": _eyes(samples, samples.kinds == "eog"),
        "eyes": _eyes(samples, montage.nearest_eyes | unplaced, montage),
        "slow": _wave(samples, away, onset + CUE_TAIL[0], _END, _SLOW_HZ),
        "cue": _wave(samples, away, CUE[0], onset + CUE[1], _EVOKED_HZ),
        "cue tail": _wave(samples, away, onset + CUE_TAIL[0], onset + CUE_TAIL[1], _SLOW_HZ + 2),
        "emg": _power(samples, samples.kinds == "emg", samples.spectra[0] >= 10),
        "jaw": _power(samples, _or(montage.jaw | unplaced, is_eeg), high),
        "neck": _power(samples, montage.neck, high),
        "lower rim": _floor(samples, montage.rim, lower),
        "lower inner": _floor(samples, inner, lower),
    }
    eyes, muscle = (
        any((probes[name] or {"p": 1})["p"] < PROBE_ALPHA for name in names)
        for names in (("eyes",), ("jaw", "neck"))
    )
    at_source, elsewhere = spill_features(
        samples, montage, eyes, np.flatnonzero(high) if muscle else None
    )
    probes["spill"], probes["cortex"] = (
        _best(samples, is_eeg, *own) for own in (at_source, elsewhere)
    )
    energy = _slow_energy(samples, onset + CUE_TAIL[0])
    zones = montage.nearest_eyes | unplaced, away
    return {"probes": probes, "slow energy": [energy[zone].max(initial=0) for zone in zones]}


def _slow_energy(samples: Samples, start: float) -> np.ndarray:
    """Return how much more each channel's slow waves differ between classes than by chance."""
    is_eeg = samples.kinds == "eeg"
    energy = np.zeros(len(is_eeg))
    if (late := _cosines(samples, is_eeg, start, _END, _SLOW_HZ, 0.2)[..., 1:]).size:
        # A reference on the forehead would put the eyes into every other channel.
        late -= late.mean(axis=1, keepdims=True)
        means = class_means(late, samples.y)
        noise = np.square(late - means[samples.y]).mean(axis=0) * len(means) / len(late)
        energy[is_eeg] = (means.var(axis=0, ddof=len(means) > 1) - noise).sum(axis=1)
    return energy


def _or(channels: np.ndarray, otherwise: np.ndarray) -> np.ndarray:
    return channels if channels.any() else otherwise


def _best(samples: Samples, channels: np.ndarray, *features: np.ndarray) -> Probe:
    tests = [association(f, samples.y, samples.groups, samples.sessions) for f in features]
    if not (made := [test for test in tests if test]):
        return None
    best = min(made, key=lambda test: (test.p, -test.z))
    names = samples.names(np.flatnonzero(channels))
    return asdict(best) | {"p": min(1.0, len(made) * best.p), "channels": names}


def _cosines(
    samples: Samples, channels: np.ndarray, start: float, stop: float, highest: float, taper: float
) -> np.ndarray:
    """Return a stretch's slow cosines, its mean first: (n_rows, n_channels, n_cosines)."""
    sfreq, X = samples.trials.info.sfreq, samples.trials.X
    X = X[..., round(start * sfreq) : round(stop * sfreq)]
    if not channels.any() or X.shape[-1] < max(4, 0.1 * sfreq):
        return np.empty((len(X), 0, 0))
    n_cosines = min(1 + int(2 * highest * X.shape[-1] / sfreq), X.shape[-1])
    window, cosines = tukey(X.shape[-1], taper), []
    for trial in X:
        mean = trial[channels].mean(axis=1, keepdims=True, dtype=float)
        cosines.append(np.hstack([mean, dct((trial[channels] - mean) * window)[:, 1:n_cosines]]))
    return np.array(cosines)


def _wave(
    samples: Samples, channels: np.ndarray, start: float, stop: float, highest: float
) -> Probe:
    """Test the time-locked wave of a stretch."""
    cosines = _cosines(samples, channels, start, stop, highest, 0.2)[..., 1:_MOST_COSINES]
    if not cosines.size:
        return None
    cosines /= np.maximum(cosines.std(axis=(0, 1)), 1e-30)
    return _best(samples, channels, components(cosines), components(cosines, 4))


def _eyes(samples: Samples, channels: np.ndarray, montage: Montage | None = None) -> Probe:
    """Test the slow waves, for glances that keep time, and their size and sign, for any others."""
    if not (cosines := _cosines(samples, channels, 0, _END, _SLOW_HZ, 0)).size:
        return None
    if montage and montage.known[channels].all() and channels.sum() > 2:
        side = np.sign(montage.directions[channels, 0].round(3))
        left, right = (side == sign for sign in (-1, 1))
        across = left / max(left.sum(), 1) - right / max(right.sum(), 1)
        main = np.array([across, np.ones(len(side)) / len(side)]) @ cosines
    else:
        main = components(cosines, 3)
    if montage and (others := (samples.kinds == "eeg") & ~channels).any():
        # Against the other electrodes too, since the reference may itself lie near the eyes.
        rest = _cosines(samples, others, 0, _END, _SLOW_HZ, 0)
        main = np.hstack([main, (cosines.mean(axis=1) - rest.mean(axis=1))[:, None]])
    every = components(cosines[..., 1:], 6)
    if not every.size:
        return None
    waves = dct(main[..., 1:], type=3)
    spread = np.maximum(waves.std(axis=-1), 1e-30)
    skew = np.mean(((waves - waves.mean(axis=-1, keepdims=True)) / spread[..., None]) ** 3, axis=-1)
    covariances = np.einsum("nat,nbt->nab", every, every)
    sizes = np.sqrt(np.maximum(np.einsum("naa->na", covariances), 1e-30))
    first, second = np.triu_indices(every.shape[1], 1)
    correlations = covariances[:, first, second] / sizes[:, first] / sizes[:, second]
    return _best(
        samples, channels, main[..., :_MOST_COSINES], every[..., :_MOST_COSINES],
        np.hstack([spread, skew]), np.hstack([sizes, correlations]),
    )  # fmt: skip


def muscle_bands(samples: Samples) -> tuple[np.ndarray, np.ndarray]:
    """Mask the highest band that the recording holds, and one below it, without narrow peaks.

    The mains, a steady-state response and a rhythm are narrow. Muscle is broad.
    """
    freqs, power = samples.spectra
    usual = np.log(power[:, samples.eeg].mean(axis=1)).mean(axis=0)
    step = freqs[1] if len(freqs) > 1 else 1
    floor = grey_opening(usual, 2 * int(8 / step) + 1)
    beta, rhythms = floor[(freqs >= 15) & (freqs <= 25)], usual[(freqs >= 4) & (freqs <= 25)]
    if not len(beta):
        return freqs < 0, freqs < 0
    # Further down than this, a filter has left only the leakage of lower frequencies.
    held = floor > max(np.median(beta) + np.log(1e-2), rhythms.max() + np.log(1e-5))
    held &= freqs < 0.49 * samples.trials.info.sfreq
    edge = np.max(freqs[held], initial=0)
    broad = held & (usual < floor + np.log(1.5))
    start = min(_MUSCLE_HZ, max(_LOWEST_MUSCLE_HZ, edge - 12))
    return broad & (freqs >= start), broad & (freqs >= _LOWER_MUSCLE_HZ) & (freqs < start)


def _floor(samples: Samples, channels: np.ndarray, band: np.ndarray) -> Probe:
    """Test the power that most of a band has, which a rhythm hardly changes."""
    if not channels.any() or band.sum() < _LEAST_BINS:
        return None
    logs = np.log(samples.spectra[1][:, channels][..., band])
    logs -= logs.mean(axis=0)
    # A rhythm lies in one part of the band for each word, so the parts' middle value is kept.
    parts = [part.mean(axis=-1) for part in np.array_split(logs, min(5, band.sum()), axis=-1)]
    return _best(samples, channels, components(np.median(parts, axis=0)))


def _power(samples: Samples, channels: np.ndarray, band: np.ndarray) -> Probe:
    """Test the power in a band, and its course in time."""
    if not channels.any() or band.sum() < _LEAST_BINS:
        return None
    whole = np.log(samples.spectra[1][:, channels][..., band]).mean(axis=-1)
    X, kept = samples.trials.X, np.flatnonzero(band)
    # The band's share of each trial, at a rate just high enough for it.
    courses, taper = [], tukey(X.shape[-1], 0.3)
    for trial in X:
        cosines = dct(np.diff(trial[channels], prepend=trial[channels, :1]) * taper)
        inside = cosines[:, 2 * kept[0] : 2 * kept[-1]] * band[kept[0] : kept[-1]].repeat(2)
        parts = np.array_split(np.square(dct(inside, type=3)), min(6, inside.shape[1]), axis=1)
        courses.append([part.mean(axis=1) for part in parts])
    course = np.log(np.array(courses).mT + 1e-20)
    slow = dct(course, norm="ortho")
    return _best(
        samples, channels, components(whole), components(slow, 4), components(slow[..., 0])
    )
