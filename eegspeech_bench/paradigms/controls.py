"""Altered versions of a task, on which an honest result must fall to chance."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import mne
import numpy as np
import pandas as pd

from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.paradigms import cutting
from eegspeech_bench.paradigms.trials import Trials, trial_groups

if TYPE_CHECKING:
    from eegspeech_bench.datasets.base import Run, SpeechDataset, Subject
    from eegspeech_bench.paradigms.epoch_spec import EpochSpec
    from eegspeech_bench.paradigms.extraction import Preprocessing
    from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech

_NOISE_VOLTS = 10e-6
_FAINT_VOLTS = 1e-6
_LEVEL_SECONDS = 20.0
_N_WINDOWS = 5


@dataclass(frozen=True)
class Control:
    """Stands in for a paradigm in the runner."""

    paradigm: ImaginedSpeech
    seed: int = 0

    @property
    def preprocessing(self) -> Preprocessing:
        return self.paradigm.preprocessing

    def changed(self, **settings: Any) -> Self:
        return replace(self, paradigm=self.paradigm.changed(**settings))

    def epoch_spec(self, dataset: SpeechDataset) -> EpochSpec:
        return self.paradigm.epoch_spec(dataset)

    def _rng(self, subject: Subject) -> np.random.Generator:
        return np.random.default_rng([self.seed, *str(subject).encode()])


def _altered(dataset: SpeechDataset, alter: Callable[[Run], Run]) -> SpeechDataset:
    """Return a copy of a dataset whose runs pass through a function."""
    altered: Any = copy.copy(dataset)
    altered.read_runs = lambda subject: map(alter, dataset.read_runs(subject))
    return altered


def _holding(run: Run, data: np.ndarray) -> Run:
    """Return a copy of a run with other samples."""
    raw = mne.io.RawArray(data, run.raw.info, run.raw.first_samp, verbose="error")
    old = run.raw.annotations
    raw.annotations.append(old.onset, old.duration, old.description)
    return replace(run, raw=raw)


class Noise(Control):
    """White noise in place of each recording, before any preprocessing or cutting."""

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        rng = self._rng(subject)

        def noisy(run: Run) -> Run:
            data = rng.normal(scale=_NOISE_VOLTS, size=(len(run.raw.ch_names), run.raw.n_times))
            return _holding(run, data)

        return self.paradigm.changed(reject=None).trials(
            _altered(dataset, noisy), subject, companion
        )


class Surroundings(Control):
    """Faint noise in place of each trial and its reference, among the samples that surround them.

    Noise around a channel's level would show that level, which may go with the label. So the
    noise lies around zero, and the surroundings are brought there too.
    """

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        epoch_spec, rng = self.epoch_spec(dataset), self._rng(subject)
        intervals = dict(epoch_spec.windows)
        if dataset.reference:
            intervals.setdefault(dataset.reference, dataset.phases[dataset.reference])

        def emptied(run: Run) -> Run:
            inside = np.zeros(run.raw.n_times, dtype=bool)
            for window in cutting.place(run, intervals, epoch_spec.class_of):
                inside[max(window.start, 0) : max(window.stop, 0)] = True
            data = run.raw.get_data(verbose="error")
            for values in data:
                # Missing samples stay missing, so that the same trials are dropped.
                known = np.isfinite(values)
                values -= _level(values, known & ~inside, run.raw.info["sfreq"])
                values[known & inside] = rng.normal(scale=_FAINT_VOLTS, size=np.sum(known & inside))
            return _holding(run, data)

        return self.paradigm.changed(reject=None).trials(
            _altered(dataset, emptied), subject, companion
        )


def _level(values: np.ndarray, used: np.ndarray, sfreq: float) -> np.ndarray | float:
    """Return a channel's offset and slow drift: a line through the medians of the used samples."""
    samples = np.flatnonzero(used)
    if not len(samples):
        return 0.0
    n_parts = min(int(len(values) / sfreq / _LEVEL_SECONDS) + 1, len(samples))
    parts = np.array_split(samples, n_parts)
    centres, medians = [np.median(p) for p in parts], [np.median(values[p]) for p in parts]
    return np.interp(np.arange(len(values)), centres, medians)


def shuffled(table: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Shuffle labels between a session's trials; or, where a trial has several, between those."""
    groups, donors = trial_groups(table), np.arange(len(table))
    if table["segment"].nunique() > 1:
        for rows in table.groupby(groups).indices.values():
            donors[rows] = rng.permutation(rows)
    else:
        sessions = [key for key in ("source", "subject", "session") if key in table]
        for rows in table.groupby(sessions).indices.values():
            _, firsts, members = np.unique(groups[rows], return_index=True, return_inverse=True)
            donors[rows] = rng.permutation(rows[firsts])[members]
    return table.assign(**{name: table[name].to_numpy()[donors] for name in ("word", "label")})


class Permutation(Control):
    """Labels shuffled between a session's trials, or between the phases of each trial."""

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        trials = self.paradigm.trials(dataset, subject, companion)
        return replace(trials, table=shuffled(trials.table, self._rng(subject)))


class ReferenceAlone(Control):
    """Each trial's reference segment in place of the trial."""

    def _of_reference(self, dataset: SpeechDataset) -> ImaginedSpeech:
        if dataset.reference is None:
            raise NotApplicable("the dataset has no reference segments")
        if self.paradigm.epoch_spec(dataset).compares_phases:
            raise NotApplicable("the classes are phases of one trial, and share its reference")
        # Filtering the recording whole would carry the trial back into its reference.
        return self.paradigm.changed(
            phases=[dataset.reference], tmin=0.0, tmax=None, baseline=None, filtering="trial"
        )

    def epoch_spec(self, dataset: SpeechDataset) -> EpochSpec:
        return self._of_reference(dataset).epoch_spec(dataset)

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        return self._of_reference(dataset).trials(dataset, subject, companion)


class NonEeg(Control):
    """The eye and muscle channels in place of the EEG."""

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        plain = dict.fromkeys(
            ("channels", "region", "rereference", "bad_channels", "reject", "artefacts")
        )
        paradigm = self.paradigm.changed(**plain, eog=False)
        paradigm.preprocessing = replace(paradigm.preprocessing, channel_types=("eog", "emg"))
        return paradigm.trials(dataset, subject, companion)


@dataclass(frozen=True)
class Windows(Control):
    """Overlapping half-length windows as rows. With ``leak``, each passes for its own trial."""

    leak: bool = False

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        if companion:
            raise NotApplicable("learns from another phase, which is not cut into windows")
        trials = self.paradigm.trials(dataset, subject)
        length = trials.X.shape[2] // 2
        starts = np.linspace(0, trials.X.shape[2] - length, _N_WINDOWS).astype(int)
        X = np.stack([trials.X[:, :, start : start + length] for start in starts], axis=1)
        table = trials.table.loc[trials.table.index.repeat(_N_WINDOWS)].reset_index(drop=True)
        if self.leak:
            table = table.assign(group=np.arange(len(table)))
        return Trials(X.reshape(-1, *X.shape[2:]), table, trials.info, notes=trials.notes)
