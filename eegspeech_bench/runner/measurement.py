"""What the runner does for the statistics and the checks, besides predicting."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.fft import rfft, rfftfreq
from scipy.signal.windows import hann

from eegspeech_bench.errors import collect_notices, notice
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.runner.fingerprint import fingerprint

if TYPE_CHECKING:
    from eegspeech_bench.datasets.base import Run, Subject
    from eegspeech_bench.runner.trial_cache import TrialSource

_UNPROCESSED = dict.fromkeys(
    ("fmin", "fmax", "filters", "resample", "reject", "artefacts", "baseline", "rereference",
     "channels", "region")
) | {"notch": False, "eog": False, "filtering": "trial"}  # fmt: skip
_HIGHEST_HZ = 150.0
_MOST_KEPT = 12_000_000


@dataclass(frozen=True)
class Samples:
    """A subject's trials as they were recorded: the paradigm's windows, before any processing.

    Parameters
    ----------
    trials : Trials
        With every EEG, EOG and EMG channel.
    kinds : ndarray of str, shape (n_channels,)
        ``eeg``, ``eog`` or ``emg``.
    """

    trials: Trials
    kinds: np.ndarray

    @staticmethod
    def key(source: TrialSource) -> str:
        """Hash what decides them, which paradigms that differ only in their processing share."""
        paradigm, dataset = source.paradigm.changed(**_UNPROCESSED), source.dataset
        return fingerprint(source.files_key, paradigm, paradigm.epoch_spec(dataset))

    @classmethod
    def read(cls, source: TrialSource) -> tuple[Samples, TrialSource | None]:
        """Read them. If the runs are small, also return a source that need not read them again."""
        paradigm = source.paradigm.changed(**_UNPROCESSED)
        paradigm.preprocessing = replace(
            paradigm.preprocessing, channel_types=("eeg", "eog", "emg")
        )
        kinds: dict[str, str] = {}
        kept: list[Run] = []
        notes: list[str] = []
        n_values = 0

        def first_reading(subject: Subject) -> Iterator[Run]:
            nonlocal n_values
            runs = iter(source.dataset.read_runs(subject))
            while True:
                with collect_notices() as of_reading:
                    run = next(runs, None)
                notes.extend(of_reading)
                if run is None:
                    return
                kinds.update(zip(run.raw.ch_names, run.raw.get_channel_types(), strict=True))
                n_values += len(run.raw.ch_names) * int(run.raw.n_times)
                kept[:] = [*kept, replace(run, raw=run.raw.copy())] if n_values < _MOST_KEPT else []
                yield run
                del run  # Frees the recording before the next one is read.

        def second_reading(subject: Subject) -> Iterator[Run]:
            for note in notes:
                notice(note)
            yield from (replace(run, raw=run.raw.copy()) for run in kept)

        trials = replace(_reading_by(first_reading, source), paradigm=paradigm).read()
        trials = replace(trials, reference=None)
        samples = cls(trials, np.array([kinds[name] for name in trials.info.ch_names]))
        return samples, _reading_by(second_reading, source) if kept else None

    @cached_property
    def eeg(self) -> np.ndarray:
        """The rows of the EEG channels."""
        return np.flatnonzero(self.kinds == "eeg")

    @cached_property
    def y(self) -> np.ndarray:
        """Each row's class, numbered among those that the subject has."""
        return np.unique(self.trials.y, return_inverse=True)[1]

    @cached_property
    def groups(self) -> np.ndarray:
        return trial_groups(self.trials.table)

    @cached_property
    def sessions(self) -> np.ndarray:
        return self.trials.table["session"].factorize()[0]

    @cached_property
    def spectra(self) -> tuple[np.ndarray, np.ndarray]:
        """The frequencies, and the power there, shaped (n_rows, n_channels, n_frequencies)."""
        X = self.trials.X
        freqs = rfftfreq(X.shape[-1], 1 / self.trials.info.sfreq)
        kept, taper = freqs <= _HIGHEST_HZ, hann(X.shape[-1], sym=False).astype(np.float32)
        power = [np.abs(rfft((x - x.mean(-1, keepdims=True)) * taper)[:, kept]) ** 2 for x in X]
        return freqs[kept], np.array(power) + np.float32(1e-20)

    def names(self, rows: Any) -> list[str]:
        """Name some channels."""
        return [self.trials.info.ch_names[row] for row in rows]

    def class_name(self, number: int) -> str:
        """Name a value of ``y``."""
        return str(self.trials.table["label"].iloc[np.argmax(self.y == number)])


def _reading_by(read_runs: Callable[[Subject], Iterator[Run]], source: TrialSource) -> TrialSource:
    dataset: Any = copy.copy(source.dataset)
    dataset.read_runs = read_runs
    return replace(source, dataset=dataset)


@dataclass(frozen=True)
class Measurement:
    """What a check needs to know of each subject's samples.

    Parameters
    ----------
    measure : callable
        Returns what JSON can hold. It is stored, and the check judges it in every report.
    revision : int
        Raise it when ``measure`` changes, so that stored values are measured anew.
    """

    name: str
    measure: Callable[[Samples], Any]
    revision: int = 1


@dataclass(frozen=True)
class Permutations:
    """Repeat a unit ``number`` times under shuffled labels. ``score`` rates each subject's rows."""

    number: int
    score: Callable[[pd.DataFrame], dict[str, float]]
