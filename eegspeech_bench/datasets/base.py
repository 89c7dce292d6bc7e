"""What every dataset gives the rest of the package: runs whose trials keep their identity."""

import os
import re
from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import mne
from moabb.datasets.base import BaseDataset

from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.subjects import subject_id, subject_key

Subject = int | str
Interval = tuple[float, float]

IMAGERY = "imagery"
# The annotation at which MNE's filters stop. No segment may reach across one.
JOIN = "EDGE boundary"
# In seconds. A longer window was nearly always typed in milliseconds.
LONGEST_WINDOW = 300


@dataclass(frozen=True)
class Segment:
    """One phase of one trial.

    Parameters
    ----------
    onset : int
        The marker's sample, counted from the first sample of the run's data.
    word : str
        The trial's label, whatever the phase.
    trial : int
        Counts the subject's trials in this session from 0, in recording order where known.
        The phases of one trial share it.
    phase : str
        ``imagery``, or a key of the dataset's ``phases``.
    cue : int, optional
        Trials of a session that share this number follow one cue, and stay in one fold.
    stored : (int, int), optional
        The samples of a trial that was stored apart. What lies beyond them is another trial.
    """

    onset: int
    word: str
    trial: int
    phase: str = IMAGERY
    cue: int | None = None
    stored: tuple[int, int] | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Run:
    """A recording in volts, with standard channel names and types, and its segments.

    Trials that a file stores apart are laid end to end, with a ``JOIN`` annotation at each
    seam. Several recordings may share a session and a name.
    """

    session: str
    name: str
    raw: mne.io.BaseRaw
    segments: Sequence[Segment]


class Dimensions(NamedTuple):
    """About how much a subject has. ``peak_bytes`` is the memory of reading it, if known."""

    trials_a_word: float
    n_channels: int
    sfreq: float
    peak_bytes: float = 0.0


class SpeechDataset(BaseDataset):
    """A MOABB dataset whose trials have an identity, phases and a half-open interval.

    A subject's data is identified by the class, ``settings`` and :meth:`named_files`.

    Parameters
    ----------
    subjects : iterable
        The subjects that can be read. Without any, ``published_subjects`` are listed.
    words : iterable of str
        The labels.
    interval : (float, float)
        The imagery, in seconds from its marker. The end is not included.
    settings : mapping
        Every argument that changes the trials, as plain data, but not where the files are.
        Stored results and cached trials are keyed by it.
    phases : mapping, optional
        The interval of each other phase, from that phase's marker. Paradigms know ``rest``,
        ``perception``, ``visual`` and ``overt``.
    reference : str, optional
        The phase that a method may use to normalise a trial.
    order_known : bool or collection
        Whether ``Segment.trial`` is the order of recording, or only an id; or the subjects for
        whom it is. The attribute says whether it is for all.
    line_freq : float, optional
        The mains frequency to notch. Without it, the recording's own is used, if it has one.
    class_groups : mapping, optional
        Group name to its words.
    """

    simulated = False
    #: Whether all of a subject's recordings are in memory at once, and not one at a time.
    loads_all_runs = False
    #: What a published dataset's subjects have, for estimates of time and memory.
    DIMENSIONS: Dimensions | None = None
    #: All of a published dataset's subjects. They are listed while none is on disk.
    published_subjects: Sequence[Subject] = ()

    def __init__(
        self,
        *,
        subjects: Iterable[Subject],
        words: Iterable[str],
        interval: Sequence[float],
        settings: Mapping[str, Any],
        phases: Mapping[str, Interval] | None = None,
        reference: str | None = None,
        order_known: bool | Collection[Subject] = True,
        line_freq: float | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
        n_sessions: int = 1,
        doi: str | None = None,
    ) -> None:
        if len(interval) != 2 or not interval[0] < interval[1]:
            raise InputError(f"interval must be [start, end] in seconds, got {list(interval)}.")
        for phase, (start, end) in {IMAGERY: interval, **(phases or {})}.items():
            if end - start > LONGEST_WINDOW:
                raise InputError(
                    f"The {phase} interval lasts {end - start:g} s, and the limit is "
                    f"{LONGEST_WINDOW} s. Give times in seconds, not milliseconds."
                )
        super().__init__(
            subjects=[subject_id(subject) for subject in list(subjects) or self.published_subjects],
            sessions_per_subject=n_sessions,
            events={word: code for code, word in enumerate(dict.fromkeys(words), start=1)},
            code=type(self).__name__.strip("_").replace("_", "-"),
            interval=list(interval),
            paradigm="imagery",
            doi=doi,
        )
        self.settings = dict(settings)
        self.phases = {IMAGERY: (interval[0], interval[1]), **(phases or {})}
        self.reference = reference
        self._ordered = set(order_known) if isinstance(order_known, Collection) else set()
        self.order_known = bool(order_known) and (
            not self._ordered or self._ordered >= set(self.subject_list)
        )
        self.line_freq = line_freq
        self.class_groups = self._checked_groups(class_groups or {})

    @abstractmethod
    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's runs one at a time, in recording order. The caller may change them."""

    @abstractmethod
    def files(self, subject: Subject) -> list[Path]:
        """List every file that decides a subject's trials, without reading or fetching any."""

    def named_files(self, subject: Subject) -> list[tuple[str, Path]]:
        """Name each of :meth:`files` from the folder that holds them all, which may be moved."""
        if not (files := [Path(file).absolute() for file in self.files(subject)]):
            return []
        root = Path(getattr(self, "root", None) or files[0].parent).absolute()
        folder = os.path.commonpath([root, *(file.parent for file in files)])
        return [(file.relative_to(folder).as_posix(), file) for file in files]

    def dimensions(self, subject: Subject) -> Dimensions | None:
        """Say how much a subject has, if that is known without opening a file."""
        return self.DIMENSIONS

    def missing(self) -> str | None:
        """Say how to get the data if none is on disk; otherwise return ``None``."""
        return None

    def find_subject(self, name: Subject) -> Subject | None:
        """Return the subject that a user means by ``name``, or ``None``."""
        return next((s for s in self.subject_list if subject_key(s) == subject_key(name)), None)

    def has_order(self, subject: Subject) -> bool:
        """Whether this subject's ``Segment.trial`` is the order of recording."""
        return self.order_known or subject in self._ordered

    def known_subject(self, name: Subject) -> Subject:
        """Return the subject that ``name`` means, or say why they cannot be read."""
        if (advice := self.missing()) or (subject := self.find_subject(name)) is None:
            raise InputError(advice or f"{self.code} has no subject {name}: {self.subject_list}.")
        return subject

    def data_path(
        self,
        subject: Subject,
        path: str | None = None,
        force_update: bool = False,
        update_path: bool | None = None,
        verbose: Any = None,
    ) -> list[str]:
        """List a subject's files, as MOABB expects. Nothing is downloaded."""
        if advice := self.missing():
            raise InputError(advice)
        return [str(file) for file in self.files(subject)]

    def _get_single_subject_data(self, subject: Subject) -> dict[str, dict[str, mne.io.BaseRaw]]:
        sessions: dict[str, list[Run]] = {}
        for run in self.read_runs(subject):
            sessions.setdefault(run.session, []).append(run)
        return {
            _moabb_name(i, session): {
                _moabb_name(j, run.name): _annotated(run) for j, run in enumerate(runs)
            }
            for i, (session, runs) in enumerate(sessions.items())
        }

    def _checked_groups(self, groups: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
        checked = {str(group): tuple(map(str, words)) for group, words in groups.items()}
        for word in (word for words in checked.values() for word in words):
            if self.event_id and word not in self.event_id:
                raise InputError(
                    f"class_groups names {word!r}, which is not a class."
                    + did_you_mean(word, self.event_id)
                )
        return checked


def _moabb_name(index: int, name: str) -> str:
    """MOABB wants a unique integer, then letters and digits that start with a letter."""
    plain = re.sub("[^a-zA-Z0-9]", "", name)
    return f"{index}{plain if plain[:1].isalpha() else ''}"


def _annotated(run: Run) -> mne.io.BaseRaw:
    """Mark each imagery with its word. MOABB prefers a stim channel, so that is dropped."""
    raw = run.raw.load_data(verbose="error")
    raw.pick([name for name, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True)
              if kind != "stim"])  # fmt: skip
    kept = raw.annotations[
        [i for i, text in enumerate(raw.annotations.description) if re.match("(?i)bad|edge", text)]
    ]
    imagery = [segment for segment in run.segments if segment.phase == IMAGERY]
    raw.annotations.delete(range(len(raw.annotations)))
    raw.annotations.append(kept.onset, kept.duration, kept.description)
    onsets = [(raw.first_samp + segment.onset) / raw.info["sfreq"] for segment in imagery]
    raw.annotations.append(onsets, 0.0, [segment.word for segment in imagery])
    return raw
