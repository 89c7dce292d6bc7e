"""Any of MOABB's imagery datasets, with trials that keep their identity."""

import copy
import inspect
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import mne
import moabb.datasets
import numpy as np
from moabb.datasets.base import BaseDataset
from moabb.datasets.fake import FakeDataset

from eegspeech_bench.arguments import plain, plain_arguments
from eegspeech_bench.datasets.base import Dimensions, Run, Segment, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.units import MICROVOLT, check_unit, to_volts
from eegspeech_bench.datasets.location import data_directory
from eegspeech_bench.datasets.published import (
    aguilera,
    moabb_access,
    moabb_files,
    moabb_runs,
    nieto,
)
from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.subjects import subject_id

_ASU_ENTRIES = {
    "Nguyen2017_V": "asu-vowels",
    "Nguyen2017_S": "asu-short-words",
    "Nguyen2017_L": "asu-long-words",
    "Nguyen2017_SL": "asu-short-long-words",
}
# Which subjects are chosen changes no subject's trials, and `metadata` appears on first use.
_NOT_SETTINGS = {"subject_list", "_all_subjects", "metadata"}


class MoabbDataset(SpeechDataset):
    """One of MOABB's imagery datasets, or your own ``BaseDataset``. It never downloads.

    ``Nieto2022`` and ``AguileraRodriguez2025`` are corrected as their authors' own code has it.

    Parameters
    ----------
    dataset : str or moabb.datasets.base.BaseDataset
        A class name in ``moabb.datasets``, or an instance.
    events : mapping, optional
        The events to use, each with the word to call it. By default all, under their own names.
    order_known : bool, optional
        Whether the markers are in the order of recording. By default they are, unless MOABB
        builds the recording from trials that were stored apart.
    repeats_within : float, optional
        A marker that repeats the last word within this many seconds is taken to follow the
        same cue, and stays in its fold. By default, markers whose intervals overlap.
    unit : str, optional
        What MOABB's numbers are, where they are not the volts that it says. For
        ``AguileraRodriguez2025``, those of the game session alone.
    line_freq : float, optional
        The mains frequency, where MOABB does not give it.
    class_groups : mapping, optional
        Group name to its words.

    Examples
    --------
    >>> dataset = MoabbDataset(FakeDataset(event_list=["yes", "no"], n_subjects=2))
    >>> dataset.subject_list, dataset.simulated
    ([1, 2], True)
    """

    loads_all_runs = True

    @plain_arguments
    def __init__(
        self,
        dataset: str | BaseDataset,
        events: Mapping[str, str] | None = None,
        order_known: bool | None = None,
        repeats_within: float | None = None,
        unit: str | None = None,
        line_freq: float | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        check_unit(unit)
        self.dataset = source = _imagery_dataset(dataset)
        self.simulated = isinstance(source, FakeDataset)
        self._words = _checked_events(source, events)
        self.own_ids = {subject_id(subject): subject for subject in source.subject_list}
        self.published_subjects = list(self.own_ids)
        self._listed: dict[tuple[Path, Subject], list[Path] | None] = {}
        self._present = [s for s in self.own_ids if self._local_files(s) is not None]
        start, stop = source.interval
        self._repeats_within = stop - start if repeats_within is None else repeats_within
        if type(source) is moabb.datasets.AguileraRodriguez2025:
            stop = min(stop, aguilera.IMAGERY_SECONDS)
        if order_known is None:
            order_known = not hasattr(sys.modules.get(source.__module__), "build_raw_from_epochs")
        super().__init__(
            subjects=self._present,
            words=self._words.values(),
            interval=(float(start), float(stop)),
            settings={
                "dataset": f"{source.__module__}.{type(source).__qualname__}",
                "parameters": _plain_attributes(source),
                "events": self._words,
                "order_known": order_known,
                "repeats_within": self._repeats_within,
                "unit": unit,
                "line_freq": line_freq,
                "class_groups": class_groups,
            },
            order_known=order_known,
            line_freq=line_freq,
            class_groups=class_groups,
            n_sessions=source.n_sessions,
            doi=source.doi,
        )
        self.code = source.code

    def missing(self) -> str | None:
        """Say how to get the data if no subject is on disk."""
        name = type(self.dataset).__name__
        advice = f"{name} is not in {data_directory()}. Get it with `moabb download {name}`."
        return None if self._present else advice

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's files."""
        return list(self._local_files(subject) or [])

    def dimensions(self, subject: Subject) -> Dimensions | None:
        """Say how much a subject has, for the datasets that we know."""
        return nieto.DIMENSIONS if type(self.dataset) is moabb.datasets.Nieto2022 else None

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's runs. MOABB's own loaders hold all sessions in memory at once."""
        n_trials: Counter[str] = Counter()
        for session, name, raw in self._recordings(subject):
            markers = moabb_runs.find_markers(raw, self.dataset.event_id)
            segments = self._segments(markers, n_trials[session], raw.info["sfreq"])
            n_trials[session] += len(markers)
            moabb_runs.mark_padding(raw)
            moabb_runs.standardise_names(raw)
            yield Run(session, name, raw, segments)
            del raw  # Frees the recording before the next one is read.

    def is_readable(self, subject: Subject) -> bool:
        """Whether a subject loads from disk. Some datasets ask for more files only then."""
        try:
            if type(self.dataset) not in moabb_files.SHIPPED:
                self._load(subject)
        except InputError:
            return False
        return self._local_files(subject) is not None

    def _local_files(self, subject: Subject) -> list[Path] | None:
        """Keep a list while its files exist, since MOABB may hash them all to give it."""
        key = data_directory(), subject
        files = [] if self.simulated else self._listed.get(key)
        if files is None or not all(file.exists() for file in files):
            files = moabb_access.local_files(self.dataset, self.own_ids[subject])
            self._listed[key] = files
        return files

    def _recordings(self, subject: Subject) -> Iterator[tuple[str, str, mne.io.BaseRaw]]:
        """Yield each run's session, its name, and its recording in volts."""
        path = next(iter(self.files(subject)), Path(self.code, str(subject)))
        if type(self.dataset) is moabb.datasets.Nieto2022:
            for file in moabb_files.listed(self.dataset, self.own_ids[subject]):
                yield str(file.session), "0", self._to_volts(self._nieto(subject, file), path)
            return
        for session, runs in self._load(subject).items():
            for name in list(runs):
                raw = runs.pop(name).load_data(verbose="error")
                if type(self.dataset) is moabb.datasets.AguileraRodriguez2025:
                    aguilera.correct(raw, session, path, self.settings["unit"])
                else:
                    self._to_volts(raw, path)
                yield session, name, raw

    def _nieto(self, subject: Subject, file: moabb_files.RemoteFile) -> mne.io.BaseRaw:
        with self._reading(subject):
            return nieto.read_session(file.found() or file.path, file.subject, file.session)

    def _load(self, subject: Subject) -> dict[str, dict[str, mne.io.BaseRaw]]:
        with self._reading(subject):
            return moabb_access.load_sessions(self.dataset, self.own_ids[subject])

    @contextmanager
    def _reading(self, subject: Subject) -> Iterator[None]:
        name = type(self.dataset).__name__
        absent = InputError(
            f"{name}: subject {subject} is not all in {data_directory()}. "
            f"Get it with `moabb download {name} --subjects {subject}`."
        )
        if self._local_files(subject) is None:
            raise absent
        try:
            with moabb_access.offline(), mne.use_log_level("error"):
                yield
        except moabb_access.NotOnDisk:
            raise absent from None
        except Exception as error:
            raise InputError(
                f"{name}: subject {subject} cannot be read: {type(error).__name__}: {error}"
            ) from error

    def _segments(self, markers: list[tuple[int, str]], first: int, sfreq: float) -> list[Segment]:
        cues: dict[int, int] = {}
        for i in range(1, len(markers)):
            (before, last_event), (onset, event) = markers[i - 1], markers[i]
            if event == last_event and onset - before < round(self._repeats_within * sfreq):
                cues[i] = cues.setdefault(i - 1, first + i - 1)
        return [
            Segment(onset, self._words[event], first + i, cue=cues.get(i))
            for i, (onset, event) in enumerate(markers)
            if event in self._words
        ]

    def _to_volts(self, raw: mne.io.BaseRaw, path: Path) -> mne.io.BaseRaw:
        """Some of MOABB's loaders leave microvolts as they are, and not all of them say so."""
        stated = self.dataset.unit_factor * MICROVOLT
        unit = self.settings["unit"]
        if unit is None and not np.isclose(stated, 1):
            rows = mne.pick_types(raw.info, eeg=True, eog=True, ecg=True, emg=True, exclude=())
            raw.apply_function(lambda signal: signal * stated, rows, verbose="error")
        to_volts(raw, path, np.ones(len(raw.ch_names)), unit)
        return raw


def _imagery_dataset(dataset: str | BaseDataset) -> BaseDataset:
    name = dataset if isinstance(dataset, str) else type(dataset).__name__
    if name.casefold().startswith("nguyen2017"):
        raise InputError(
            f"Use {_ASU_ENTRIES.get(name) or ', '.join(_ASU_ENTRIES.values())} instead of {name}. "
            "MOABB cuts each trial into three overlapping windows and hands them out as trials, "
            "so cross-validation tests on samples that it trained on. The same files are read."
        )
    source = _build(dataset) if isinstance(dataset, str) else dataset
    if not isinstance(source, BaseDataset):
        raise InputError(f"dataset must be a MOABB dataset or its class name, got {dataset!r:.60}.")
    if source.paradigm != "imagery":
        raise InputError(
            f"{name} is a {source.paradigm} dataset. Only imagery datasets can be used: the "
            "methods here classify a stretch of imagined activity, not responses to stimuli."
        )
    if isinstance(source, FakeDataset) and source.seed is None:
        # Every method must get the same trials.
        source = copy.copy(source)
        source.seed = 0
    return source


def _build(name: str) -> BaseDataset:
    classes = {
        key: value
        for key, value in vars(moabb.datasets).items()
        if inspect.isclass(value) and issubclass(value, BaseDataset)
    }
    if name not in classes:
        raise InputError(f"MOABB has no dataset {name!r}.{did_you_mean(name, classes)}")
    try:
        with nullcontext() if classes[name] in moabb_files.SHIPPED else moabb_access.offline():
            return classes[name]()
    except moabb_access.NotOnDisk:
        raise InputError(f"{name} needs the network even to list its subjects.") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} needs parameters, in a dataset file: {error}") from error


def _checked_events(source: BaseDataset, events: Mapping[str, str] | None) -> dict[str, str]:
    if events is None:
        return {event: event for event in source.event_id}
    if not isinstance(events, Mapping) or not events:
        raise InputError(f"events must map MOABB's events to words, got {events!r:.60}.")
    for event in map(str, events):
        if event not in source.event_id:
            hint = did_you_mean(event, source.event_id) or f" It has {list(source.event_id)}."
            raise InputError(f"{type(source).__name__} has no event {event!r}.{hint}")
    return {str(event): str(word) for event, word in events.items()}


def _plain_attributes(source: BaseDataset) -> dict[str, Any]:
    """Stand in for the arguments of the constructor, which MOABB does not keep."""

    def is_plain(value: Any) -> bool:
        if isinstance(value, dict):
            return all(isinstance(key, str) and is_plain(item) for key, item in value.items())
        if isinstance(value, list | tuple):
            return all(map(is_plain, value))
        return value is None or isinstance(value, str | int | float | np.number | np.bool_)

    return {k: plain(v) for k, v in vars(source).items() if k not in _NOT_SETTINGS and is_plain(v)}
