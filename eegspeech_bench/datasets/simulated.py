"""EEG-like signals with planted effects, for the demo and for tests."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import mne
import numpy as np
from scipy.signal import lfilter

from eegspeech_bench.arguments import plain_arguments
from eegspeech_bench.channels import standard_name, standard_positions
from eegspeech_bench.datasets.base import IMAGERY, Dimensions, Run, Segment, SpeechDataset, Subject
from eegspeech_bench.errors import InputError

# Any leading run of these names covers the scalp about evenly.
_CHANNELS = (
    "F7 F8 T7 T8 P7 P8 F3 F4 O1 O2 C3 C4 Fz Pz FC5 CP5 Cz FC6 CP6 Fp1 Fp2 P3 P4 Oz AF3 AF4 PO3 "
    "PO4 FC1 FC2 CP1 CP2 F5 F6 C5 C6 P5 P6 FT7 FT8 TP7 TP8 F1 F2 C1 C2 P1 P2 FC3 FC4 CP3 CP4 PO7 "
    "PO8 AF7 AF8 FCz CPz POz Fpz AFz PO5 PO6 Iz"
)
_WORDS = ("apple", "bottle", "run", "swim")
_WORD_GROUPS = {"noun": ("apple", "bottle"), "verb": ("run", "swim")}
_OTHER_PHASES = ("rest", "perception", "visual", "overt")
# Julius Smith's three-pole approximation of 1/f power. It is causal, so an effect never
# reaches back into its trial's pre-stimulus period.
_PINK_B = (0.049922035, -0.095993537, 0.050612699, -0.004408786)
_PINK_A = (1.0, -2.494956002, 2.017265875, -0.522189400)
_PINK_GAIN = 0.086
_BACKGROUND_VOLTS = 10e-6
_PRESTIMULUS = 0.5
_GAP = 0.5
_RHYTHM_BANDS = ((4.0, 8.0), (8.0, 13.0), (13.0, 30.0), (30.0, 45.0))
_EVOKED_WIDTH = 0.04


class Simulated(SpeechDataset):
    """Simulated subjects: 1/f noise on 10-10 electrodes, with effects that depend on the word.

    Each trial has a 0.5 s pre-stimulus period, which is its reference. Subjects share each
    word's patterns, with differences of their own.

    Parameters
    ----------
    n_subjects, n_sessions, n_runs : int
        How many subjects, sessions a subject, and runs a session.
    n_trials : int
        Trials in a session, shared evenly between the words.
    classes : list of str
        The words.
    channels : int or list of str
        How many electrodes (up to 64), or their names.
    sfreq, duration : float
        The rate, and a phase's length in seconds.
    effect : float
        Scales all three effects. At 0 the signals say nothing about the word.
    power, connectivity, evoked : float
        The strength of each effect: rhythms whose frequency and topography depend on the word;
        phase coupling that leaves every channel's spectrum unchanged; and a transient.
    evoked_latency : float
        Seconds from the marker to the transient's peak.
    effect_channels : list of str, optional
        The only electrodes that carry the effects.
    phases : list of str
        Other phases to record, of ``rest``, ``perception``, ``visual`` and ``overt``. Only
        overt speech carries the word's effects too.
    blocked : bool
        Record all trials of one word before the next word, rather than shuffled.
    drift : float
        How far the channels' gains wander during a session.
    class_groups : mapping, optional
        Groups of words. The default words are grouped into nouns and verbs.
    seed : int
        Decides every sample.
    lapses : float
        The chance that an effect is absent from a trial, drawn for each of the three. It caps the
        score of a method by how many kinds of effect it can see.

    Examples
    --------
    >>> run = next(Simulated(n_trials=8, n_runs=1).read_runs(1))
    >>> len({segment.trial for segment in run.segments}), len(run.raw.ch_names)
    (8, 16)
    """

    simulated = True

    @plain_arguments
    def __init__(
        self,
        n_subjects: int = 3,
        n_trials: int = 40,
        classes: Sequence[str] = _WORDS,
        channels: int | Sequence[str] = 16,
        sfreq: float = 128.0,
        duration: float = 2.0,
        effect: float = 1.0,
        power: float = 1.0,
        connectivity: float = 1.0,
        evoked: float = 1.0,
        evoked_latency: float = 0.3,
        effect_channels: Sequence[str] | None = None,
        phases: Sequence[str] = _OTHER_PHASES,
        n_sessions: int = 1,
        n_runs: int = 2,
        blocked: bool = False,
        drift: float = 0.0,
        class_groups: Mapping[str, Sequence[str]] | None = None,
        seed: int = 0,
        lapses: float = 0.0,
    ) -> None:
        settings = {k: v for k, v in locals().items() if k not in ("self", "__class__")}
        if unknown := set(phases) - set(_OTHER_PHASES):
            raise InputError(f"phases must be among {_OTHER_PHASES}, got {sorted(unknown)}.")
        if min(n_subjects, n_sessions, n_runs) < 1 or n_trials < max(n_runs, len(classes)):
            raise InputError("Simulated needs a subject, and a trial for each run and class.")
        if not 0 <= lapses <= 1:
            raise InputError(f"lapses must be a chance from 0 to 1, got {lapses}.")
        self._names = _electrodes(channels)
        carriers = _electrodes(effect_channels) if effect_channels else self._names
        if absent := set(carriers) - set(self._names):
            raise InputError(f"effect_channels {sorted(absent)} are not among the channels.")
        self._carries = np.isin(self._names, carriers)
        if class_groups is None and tuple(classes) == _WORDS:
            class_groups = _WORD_GROUPS
        super().__init__(
            subjects=range(1, n_subjects + 1),
            words=map(str, classes),
            interval=(0.0, duration),
            settings=settings,
            phases={"baseline": (-_PRESTIMULUS, 0.0), **dict.fromkeys(phases, (0.0, duration))},
            reference="baseline",
            class_groups=class_groups,
            n_sessions=n_sessions,
        )

    def files(self, subject: Subject) -> list[Path]:
        """Return no files: the settings decide everything."""
        return []

    def dimensions(self, subject: Subject) -> Dimensions:
        """Say how much each subject has."""
        n_trials = self.settings["n_trials"] * self.n_sessions
        return Dimensions(n_trials / len(self.event_id), len(self._names), self.settings["sfreq"])

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Simulate a subject's runs."""
        settings = self.settings
        head = _Head(self._names, self._carries, len(self.event_id), settings, int(subject))
        for session in range(settings["n_sessions"]):
            rng = np.random.default_rng([settings["seed"], int(subject), session + 1])
            labels = np.sort(np.arange(settings["n_trials"]) % len(self.event_id))
            if not settings["blocked"]:
                rng.shuffle(labels)
            walk = rng.normal(size=(len(labels), len(self._names))).cumsum(axis=0)
            gains = np.exp(settings["drift"] * walk / np.sqrt(len(labels)))
            runs = np.array_split(np.arange(len(labels)), settings["n_runs"])
            for number, trials in enumerate(runs, start=1):
                raw, segments = self._record(head, trials, labels, gains, rng)
                yield Run(str(session + 1), str(number), raw, segments)

    def _record(
        self,
        head: "_Head",
        trials: np.ndarray,
        labels: np.ndarray,
        gains: np.ndarray,
        rng: np.random.Generator,
    ) -> tuple[mne.io.BaseRaw, list[Segment]]:
        sfreq = self.settings["sfreq"]
        order = [p for p in ("rest", "perception", "visual", IMAGERY, "overt") if p in self.phases]
        lead = round((_GAP + _PRESTIMULUS) * sfreq)
        slot = lead + head.n_times
        n_samples = len(trials) * len(order) * slot + lead
        segments, planted = [], []
        for i, trial in enumerate(trials.tolist()):
            word = list(self.event_id)[labels[trial]]
            for j, phase in enumerate(order):
                onset = (i * len(order) + j) * slot + lead
                segments.append(Segment(onset, word, trial, phase))
                if phase == IMAGERY:
                    segments.append(Segment(onset, word, trial, "baseline"))
                if phase in (IMAGERY, "overt"):
                    planted.append((slice(onset, onset + head.n_times), labels[trial]))
        white = head.mixing @ rng.normal(size=(len(self._names), n_samples))
        for span, label in planted:
            white[:, span] = head.couple(white[:, span], label, rng)
        data = lfilter(_PINK_B, _PINK_A, white) / _PINK_GAIN
        for span, label in planted:
            data[:, span] += head.activity(label, rng)
        for i, trial in enumerate(trials):
            data[:, i * len(order) * slot : (i + 1) * len(order) * slot] *= gains[trial][:, None]
        info = mne.create_info(self._names, sfreq, "eeg")
        raw = mne.io.RawArray(data * head.gain[:, None] * _BACKGROUND_VOLTS, info, verbose="error")
        return raw, segments


class _Head:
    """One subject's volume conduction and the patterns of each word."""

    def __init__(
        self, names: list[str], carries: np.ndarray, n_words: int, settings: Mapping, subject: int
    ) -> None:
        shared = np.random.default_rng([settings["seed"], 0])
        own = np.random.default_rng([settings["seed"], subject])
        self.settings = settings
        self.n_times = round(settings["duration"] * settings["sfreq"])
        n_channels = len(names)

        def pattern(*shape: int) -> np.ndarray:
            signs = shared.choice([-1.0, 1.0], size=(*shape, n_channels))
            return (signs + 0.25 * own.normal(size=signs.shape)) * carries

        def members() -> np.ndarray:
            """Give each word its own share of the electrodes."""
            share = shared.permutation(n_channels) % n_words
            return (share == np.arange(n_words)[:, None]) & carries

        places = np.array([standard_positions()[name] for name in names])
        spread = np.exp(-np.linalg.norm(places[:, None] - places, axis=-1) / 0.025)
        self.mixing = spread / np.linalg.norm(spread, axis=1, keepdims=True)
        self.gain = np.exp(0.15 * own.normal() + 0.05 * own.normal(size=n_channels))
        # A word has a strength and a frequency of its own in each band, and a topography.
        ranks = np.array([shared.permutation(n_words) for _ in _RHYTHM_BANDS]).T / n_words
        levels = np.array([shared.permutation(n_words) + 1 for _ in _RHYTHM_BANDS]).T / n_words
        low, high = np.array(_RHYTHM_BANDS).T
        self.peaks = low + (high - low) * (ranks + 0.5 / n_words) + 0.2 * own.normal()
        self.rhythms = pattern(n_words, len(low)) * levels[..., None] * (1 + members()[:, None])
        self.transients = pattern(n_words)
        self.coupled = members()
        self.lags = shared.uniform(-np.pi / 4, np.pi / 4, size=(n_words, n_channels))

    def strength(self, kind: str, rng: np.random.Generator) -> float:
        """Draw an effect's strength in one trial."""
        if self.settings["lapses"] and rng.random() < self.settings["lapses"]:
            return 0.0
        return self.settings["effect"] * self.settings[kind]

    def couple(self, white: np.ndarray, label: int, rng: np.random.Generator) -> np.ndarray:
        """Swap part of the coupled channels' white noise for one source, at equal variance."""
        share = 1 - np.exp(-0.5 * self.strength("connectivity", rng) ** 2)
        source = np.fft.rfft(rng.normal(size=self.n_times))
        lagged = np.fft.irfft(source * np.exp(1j * self.lags[label])[:, None], self.n_times)
        mixed = np.sqrt(1 - share) * white + np.sqrt(share) * lagged
        return np.where(self.coupled[label][:, None], mixed, white)

    def activity(self, label: int, rng: np.random.Generator) -> np.ndarray:
        """Return the word's rhythms and transient, shaped (n_channels, n_times)."""
        sfreq = self.settings["sfreq"]
        times = np.arange(self.n_times) / sfreq
        peaks = self.peaks[label] + 0.2 * rng.normal(size=len(_RHYTHM_BANDS))
        starts = rng.uniform(0, 2 * np.pi, size=(len(peaks), 1))
        waves = np.sin(2 * np.pi * peaks[:, None] * times + starts) * (peaks < sfreq / 2)[:, None]
        rhythms = 0.5 * self.strength("power", rng) * self.rhythms[label].T @ waves
        bump = np.exp(-0.5 * ((times - self.settings["evoked_latency"]) / _EVOKED_WIDTH) ** 2)
        return rhythms + self.strength("evoked", rng) * np.outer(self.transients[label], bump)


def _electrodes(channels: int | Sequence[str]) -> list[str]:
    known = _CHANNELS.split()
    if isinstance(channels, int):
        if not 1 <= channels <= len(known):
            raise InputError(f"channels must be from 1 to {len(known)}, got {channels}.")
        return known[:channels]
    names = [standard_name(name) for name in channels]
    if unknown := [name for name in names if name not in standard_positions()]:
        raise InputError(f"{unknown} are not 10-05 electrodes.")
    return names
