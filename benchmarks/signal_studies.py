"""Studies for ``verdicts.py``: a background of EEG under random labels, and what is done to it.

A trap holds no imagined speech, and a sound study holds a planted cortical effect. Sources are
placed by position, so a study runs on any montage. All that is planted is simulated.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd
from scipy import signal
from sklearn.decomposition import FastICA

from eegspeech_bench.channels import standard_name, standard_positions

SECONDS, WORDS = 2, np.array(["go", "help", "no", "yes"])
_CAP = "AF7 AF8 Fpz F7 F8 Fz FC3 FC4 T7 T8 Cz CP3 CP4 Pz PO7 PO8".split()  # noqa: SIM905
COVARIANCE, SPECTRUM, WAVE = "tangent-lr", "spectrum-lr", "xdawn-tangent-lr"


@dataclass(frozen=True)
class Background:
    """Continuous recordings in microvolts, one a person."""

    recordings: list[np.ndarray]
    channels: list[str]
    sfreq: int


@cache
def physionet(folder: Path) -> Background:
    """Sixteen channels of PhysioNet's motor imagery, whose own events the labels ignore."""
    recordings = []
    for person in sorted(folder.glob("S*")):
        raws = [mne.io.read_raw_edf(f, verbose="error") for f in sorted(person.glob("*.edf"))]
        runs = [raw.rename_channels(standard_name).get_data(_CAP)[:, : 120 * 160] for raw in raws]
        recordings.append(1e6 * np.hstack(runs))
    return Background(recordings, _CAP, 160)


@cache
def emotiv(folder: Path) -> Background:
    """Each sitting of ArEEG's, with its recordings joined in their order."""
    channels = "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4".split()  # noqa: SIM905
    recordings = []
    for sitting in sorted(folder.glob("sitting-*")):
        tables = [pd.read_csv(file, skiprows=1) for file in sitting.glob("*.csv")]
        tables.sort(key=lambda table: table["Timestamp"].iloc[0])
        # Whole windows of each file, so that no trial lies across a join.
        parts = [t[[f"EEG.{c}" for c in channels]][: len(t) // 256 * 256] for t in tables]
        recordings.append(np.vstack(parts).T)
    return Background([own for own in recordings if own.shape[1] >= 64 * 256], channels, 128)


@cache
def simulated() -> Background:
    """1/f noise whose gains, offsets and mains drift."""
    rng, times, recordings = np.random.default_rng(0), np.arange(160 * 360) / 160, []
    places = np.array([standard_positions()[name] for name in _CAP])
    mixing = np.exp(-np.linalg.norm(places[:, None] - places, axis=-1) / 0.04)

    def drift(size: float) -> np.ndarray:
        walks = size * rng.normal(size=(len(_CAP), 37)).cumsum(axis=1)
        return np.array([np.interp(times, np.linspace(0, 360, 37), walk) for walk in walks])

    for _ in range(6):
        white = rng.normal(size=(len(_CAP), len(times)))
        eeg = mixing @ (3 * signal.lfilter([1], [1, -0.95], white) * np.exp(drift(0.06)))
        mains = 4 * np.exp(drift(0.1)) * np.sin(2 * np.pi * 50 * times)
        recordings.append(eeg + mains + drift(15))
    return Background(recordings, _CAP, 160)


@dataclass
class Subject:
    """One person's trials, and ways to add a source to them."""

    X: np.ndarray
    y: np.ndarray
    background: Background
    rng: np.random.Generator

    @property
    def times(self) -> np.ndarray:
        return np.arange(self.X.shape[-1]) / self.background.sfreq

    def at(self, electrode: str, reach: float = 0.05) -> np.ndarray:
        """Return the weights of a source under an electrode, which fall off with distance."""
        places = np.array([standard_positions()[name] for name in self.background.channels])
        distance = np.linalg.norm(places - standard_positions()[electrode], axis=1)
        weights = (1 + (distance / reach) ** 2) ** -1.5
        return (weights / weights.max())[:, None]

    def noise(self, low: float, high: float) -> np.ndarray:
        """Return one source in a band for each trial, whose strength varies between trials."""
        sfreq = self.background.sfreq
        band = signal.butter(4, [low, min(high, 0.48 * sfreq)], "band", fs=sfreq, output="sos")
        noise = signal.sosfiltfilt(band, self.rng.normal(size=self.X[:, :1].shape))
        return noise / noise.std() * self.rng.lognormal(0, 0.3, (len(noise), 1, 1))

    def filtered(self, low: float, high: float) -> np.ndarray:
        band = signal.butter(4, [low, high], "band", fs=self.background.sfreq, output="sos")
        return signal.sosfiltfilt(band, self.X)

    def keep(self, rows: np.ndarray) -> None:
        self.X, self.y = self.X[rows], self.y[rows]

    def append(self, X: np.ndarray) -> None:
        self.X, self.y = np.concatenate([self.X, X]), np.tile(self.y, 2)


Change = Callable[[Subject], None]


def add(source: Callable[[Subject], np.ndarray]) -> Change:
    def change(s: Subject) -> None:
        s.X = s.X + source(s)

    return change


def cortex(size: float = 6, low: float = 9, high: float = 24, lag: int = 0) -> Change:
    def source(s: Subject) -> np.ndarray:
        maps = np.array([s.at(name) for name in ("FC3", "FC4", "P3", "P4")])
        return size * maps[np.roll(s.y, lag)] * s.noise(low, high)

    return add(source)


def late_wave(s: Subject) -> None:
    """A cortical effect for methods that read the waveform, long after the cue."""
    maps = np.array([sign * s.at(name) for name in ("CP3", "CP4") for sign in (1, -1)])
    s.X = s.X + 14 * maps[s.y] * np.exp(-0.5 * ((s.times - 1.3) / 0.06) ** 2)


def muscle(size: float, low: float = 20, sites: tuple[str, ...] = ("FT9", "FT10")) -> Change:
    def source(s: Subject) -> np.ndarray:
        active = np.abs(s.times - 1) < 0.15 * (1 + s.y[:, None, None])
        return size * active * np.sum([s.at(name) * s.noise(low, 200) for name in sites], axis=0)

    return add(source)


def glances(size: float, jitter: float = 0.08) -> Change:
    def source(s: Subject) -> np.ndarray:
        left, right = s.at("AF9", 0.07), s.at("AF10", 0.07)
        maps = np.array([left - right, right - left, left + right, -left - right])
        start = s.rng.uniform(0.7 - 2 * jitter, 0.7 + 2 * jitter, (len(s.y), 1, 1))
        away = np.clip(np.minimum(s.times - start, start + 0.5 - s.times) / 0.04, 0, 1)
        return size * maps[s.y] * away

    return add(source)


def blinks(s: Subject) -> None:
    """Each word has its own rate of blinks."""
    for _ in range(3):
        at = s.rng.uniform(0, SECONDS, (len(s.y), 1, 1))
        happens = s.rng.random(at.shape) < s.y[:, None, None] / 3
        s.X = s.X + 150 * s.at("Fpz", 0.06) * happens * np.exp(-0.5 * ((s.times - at) / 0.06) ** 2)


def cue(size: float, latest: float = 0.3) -> Change:
    def source(s: Subject) -> np.ndarray:
        peaks = np.linspace(0.1, latest, 3)[:, None]
        waves = np.exp(-0.5 * ((s.times - peaks) / (0.15 * peaks + 0.01)) ** 2)
        maps = np.hstack([s.at("PO7"), s.at("PO8")])
        return size * (maps @ s.rng.normal(size=(len(WORDS), 2, 3)) @ waves)[s.y]

    return add(source)


def by_word(process: Callable[[np.ndarray, Subject], np.ndarray]) -> Change:
    def change(s: Subject) -> None:
        for word in np.unique(s.y):
            s.X[s.y == word] = process(s.X[s.y == word], s)

    return change


def _ica(X: np.ndarray, s: Subject) -> np.ndarray:
    X = X - X.mean(axis=-1, keepdims=True)
    ica = FastICA(random_state=0, max_iter=15, tol=1).fit(np.hstack(X).T[::3])
    worst = np.abs(ica.mixing_[0]).argmax()
    # Rounded, as in a file of integers.
    return (X - np.outer(ica.mixing_[:, worst], ica.components_[worst]) @ X).round(1)


def _interpolate(X: np.ndarray, s: Subject) -> np.ndarray:
    bad, *others = s.rng.permutation(X.shape[1])[:4]
    X[:, bad] = X[:, others].mean(axis=1)
    return X


def _z_score(X: np.ndarray, s: Subject) -> np.ndarray:
    return 10 * (X - X.mean(axis=(0, 2), keepdims=True)) / X.std(axis=(0, 2), keepdims=True)


def _min_max(X: np.ndarray, s: Subject) -> np.ndarray:
    return 100 * (X - X.min(axis=(0, 2), keepdims=True)) / np.ptp(X, axis=(0, 2), keepdims=True)


def _averages(n_trials: int) -> Change:
    def process(X: np.ndarray, s: Subject) -> np.ndarray:
        return np.array([X[s.rng.choice(len(X), n_trials, replace=False)].mean(0) for _ in X])

    return by_word(process)


def _mixup(X: np.ndarray, s: Subject) -> np.ndarray:
    return 0.75 * X + 0.25 * X[s.rng.permutation(len(X))]


def crop(s: Subject) -> None:
    s.X = s.X[..., s.X.shape[-1] // 8 :]


def band_pass(s: Subject) -> None:
    s.X = s.filtered(1, 40)


def shuffle(s: Subject) -> None:
    s.keep(s.rng.permutation(len(s.y)))


def copies(noise: float, shift: float = 0) -> Change:
    def change(s: Subject) -> None:
        most = round(shift * s.background.sfreq)
        X = np.array([np.roll(x, s.rng.integers(-most, most + 1), -1) for x in s.X])
        X = X * s.rng.uniform(0.8, 1.2, (len(X), 1, 1))
        s.append(X + s.rng.normal(0, noise * np.median(s.X.std(axis=-1)), X.shape))

    return change


def backwards(s: Subject) -> None:
    s.append(s.X[..., ::-1])


def windows(s: Subject) -> None:
    """Two windows that overlap by a third."""
    length = round(0.6 * s.X.shape[-1])
    later, s.X = s.X[..., -length:], s.X[..., :length]
    s.append(later)


def pad(s: Subject) -> None:
    """The last sample is held to the end."""
    ends = np.clip(0.55 + 0.1 * s.y + s.rng.normal(0, 0.05, len(s.y)), 0.3, 1) * s.X.shape[-1]
    places = np.minimum(np.arange(s.X.shape[-1]), ends.astype(int)[:, None] - 1)
    s.X = np.take_along_axis(s.X, places[:, None], axis=-1)


def reject(s: Subject) -> None:
    variance = s.X.var(axis=-1).max(axis=1)
    s.keep((s.y == 1) | (variance < np.median(variance[s.y == 0])))


def _random(rng: np.random.Generator, n_words: int, n_trials: int) -> np.ndarray:
    return rng.permutation(np.arange(n_trials) % n_words)


def _blocks(rng: np.random.Generator, n_words: int, n_trials: int) -> np.ndarray:
    return rng.permutation(n_words)[np.arange(n_trials) * n_words // n_trials]


def _rounds(rng: np.random.Generator, n_words: int, n_trials: int) -> np.ndarray:
    return rng.permuted(np.tile(np.arange(n_words), (n_trials // n_words, 1)), axis=1).ravel()


def _never_twice(rng: np.random.Generator, n_words: int, n_trials: int) -> np.ndarray:
    return rng.integers(1, n_words, n_trials).cumsum() % n_words


@dataclass(frozen=True)
class Study:
    """``method`` is one that finds the study's effect. With ``twins``, subjects are copies."""

    changes: tuple[Change, ...] = ()
    method: str = COVARIANCE
    n_words: int = 4
    order: Callable[[np.random.Generator, int, int], np.ndarray] = field(default=_random)
    twins: bool = False
    protocol: str = "within-subject"

    def arrays(self, background: Background, seed: int, n_subjects: int = 3) -> dict[str, Any]:
        """Return the arguments of ``Epoched.from_arrays``."""
        rng, length = np.random.default_rng(seed), SECONDS * background.sfreq
        subjects: list[Subject] = []
        for person in rng.permutation(len(background.recordings))[:n_subjects]:
            eeg = background.recordings[person]
            n_windows = eeg.shape[1] // length
            n_trials = min(n_windows, 96) // 12 * 12
            starts = length * (rng.integers(n_windows - n_trials + 1) + np.arange(n_trials))
            X = np.array([eeg[:, start : start + length] for start in starts])
            subject = Subject(X, self.order(rng, self.n_words, n_trials), background, rng)
            if self.twins and subjects:
                first = subjects[0]
                subject = replace(first, X=first.X + rng.normal(0, 1, first.X.shape))
                shuffle(subject)
            for change in self.changes:
                change(subject)
            subjects.append(subject)
        return {
            "X": np.concatenate([s.X for s in subjects]),
            "y": WORDS[np.concatenate([s.y for s in subjects])],
            "subjects": np.repeat(1 + np.arange(len(subjects)), [len(s.y) for s in subjects]),
            "sfreq": background.sfreq,
            "channels": background.channels,
            "order_known": True,
        }


def study(*changes: Change, **options: Any) -> Study:
    return Study(changes, **options)


TRAPS = {
    "copies with 30% noise": study(copies(0.3)),
    "shifted copies, filtered": study(copies(0.1, 0.4), band_pass),
    "copies played backwards": study(backwards),
    "windows that overlap by a third": study(windows, band_pass),
    "averages of 2": study(_averages(2)),
    "averages of 10, two words": study(_averages(10), n_words=2),
    "mixtures": study(by_word(_mixup)),
    "subjects who are copies": study(twins=True, protocol="pooled-subjects"),
    "ICA by word": study(by_word(_ica)),
    "interpolation by word": study(by_word(_interpolate), band_pass),
    "z-scores by word, cropped": study(band_pass, by_word(_z_score), crop),
    "min-max by word": study(by_word(_min_max)),
    "padding, filtered": study(pad, band_pass),
    "rejection by word": study(reject, n_words=2),
    "shuffled blocks": study(shuffle, order=_blocks),
    "shuffled blocks, filtered": study(shuffle, band_pass, order=_blocks),
    "carry-over": study(cortex(12, lag=1), n_words=3, order=_never_twice),
    "jaw": study(muscle(20), method=SPECTRUM),
    "faint jaw": study(muscle(6), method=SPECTRUM),
    "jaw from 10 Hz, filtered": study(muscle(25, 10), band_pass),
    "neck": study(muscle(20, sites=("PO9", "PO10")), method=SPECTRUM),
    "glances": study(glances(80), method=WAVE),
    "faint glances": study(glances(25), method=WAVE),
    "glances at any time": study(glances(150, 0.3)),
    "blinks": study(blinks),
    "cue": study(cue(15), method=WAVE),
    "cue that lasts 0.7 s": study(cue(15, 0.55), method=WAVE),
}
SOUND = {
    "rhythm": study(cortex()),
    "rhythm, each word once a round": study(cortex(), order=_rounds),
    "rhythm, no word twice running": study(cortex(), n_words=3, order=_never_twice),
    "rhythm, two words, filtered": study(cortex(), band_pass, n_words=2),
    "theta rhythm": study(cortex(12, 4, 8)),
    "gamma rhythm": study(cortex(4, 30, 45)),
    "late wave": study(late_wave, method=WAVE),
}
BESIDE = {
    "rhythm and jaw": study(cortex(8), muscle(20)),
    "rhythm and glances": study(cortex(8), glances(80)),
    "rhythm and blinks": study(cortex(8), blinks),
    "rhythm and cue": study(cortex(8), cue(15)),
}
