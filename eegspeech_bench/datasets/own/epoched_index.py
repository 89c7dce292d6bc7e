"""What the files of cut trials say together: their subjects, classes and common times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from eegspeech_bench.datasets.base import Interval, Subject
from eegspeech_bench.datasets.own import arguments, trial_labels
from eegspeech_bench.datasets.own.cut_trials import CutTrials
from eegspeech_bench.datasets.own.epoched_sources import TrialFiles, TrialsInMemory
from eegspeech_bench.datasets.own.file_pattern import Found
from eegspeech_bench.datasets.own.recording_order import in_recording_order
from eegspeech_bench.errors import InputError
from eegspeech_bench.subjects import natural_key, subject_id


class Index:
    """Opens each file once, and keeps no samples.

    A file that cannot be read fails its own subject later, unless none can be read.
    """

    def __init__(
        self, source: TrialFiles | TrialsInMemory, classes: Mapping[str, str] | Sequence[str]
    ) -> None:
        described: dict[Found, CutTrials] = {}
        errors = []
        for found in source.found:
            try:
                described[found] = replace(source.describe(found), read=_unread)
            except InputError as error:
                # Without a subject in its name, there is no knowing whose trials are lost.
                if found.subject is None:
                    raise
                errors.append(error)
        if errors and not described:
            raise errors[0]
        self._described = list(described.values())
        self.others = {found.path: list(trials.others) for found, trials in described.items()}
        self.found: dict[Subject, list[Found]] = {}
        self.ordered: set[Subject] = set()
        self._find_subjects(source.found, described)
        n_sessions = (
            len({s for f in own if f in described for _, s, _ in rows_of(described[f], f, subject)})
            for subject, own in self.found.items()
        )
        self.n_sessions = min(filter(None, n_sessions), default=1)
        self.class_of = self._class_of(classes) if described else {}
        named = (
            classes if isinstance(classes, Mapping) else set(classes) - set(self.class_of.values())
        )
        #: What the user named, and no trial has.
        self.absent = set(named) - self.class_of.keys()

    def interval(self, stated: Any) -> Interval:
        """Return the user's interval, or else what all trials hold from time 0."""
        if stated is not None:
            return arguments.as_interval("interval", stated)
        if not self._described:
            return arguments.NO_INTERVAL
        start = max(0.0, *(trials.span[0] for trials in self._described))
        shortest = min(self._described, key=lambda trials: trials.span[1])
        first, stop = shortest.span
        if stop <= start:
            raise InputError(
                f"{shortest.path}: its trials run from {first:g} to {stop:g} s, so they end before "
                f"{start:g} s. Set tmin, in seconds, or interval."
            )
        return start, stop

    def check_covers(self, phases: Mapping[str, Interval]) -> None:
        """Refuse phases that no file's trials hold."""
        for trials in self._described:
            try:
                return trials.check_covers(phases)
            except InputError:
                if trials is self._described[-1]:
                    raise
        return None

    def _find_subjects(self, files: list[Found], described: Mapping[Found, CutTrials]) -> None:
        owned: dict[Found, Found] = {}
        for found in files:
            subjects = described[found].columns.get("subjects") if found in described else None
            owned |= {replace(found, subject=s): found for s in subjects or ()} or {found: found}
        # One file may spell a subject in two ways, such as 1 and 01.
        distinct = {(subject_id(one.subject or 1), one.path): one for one in owned}
        ordered, self.ordered = in_recording_order(distinct.values(), lambda _: None)
        for subject in sorted(ordered, key=natural_key):
            self.found[subject] = [owned[one] for one in ordered[subject]]

    def _class_of(self, classes: Mapping[str, str] | Sequence[str]) -> dict[str, str]:
        first = self._described[0]
        for trials in self._described:
            if trials.n_hot != first.n_hot:
                raise InputError(
                    f"{trials.path}: its labels are {_form(trials)}, but those of "
                    f"{first.path.name} are {_form(first)}, so they cannot be matched."
                )
        labels = {label for trials in self._described for label in trials.labels} - {""}
        try:
            if not labels:
                raise InputError("none of its trials has a label. Set labels.")
            return trial_labels.class_of_labels(labels, first.n_hot, classes)
        except InputError as error:
            where: Path = first.path if len(self._described) == 1 else first.path.parent
            raise InputError(f"{where if where.name else first.path}: {error}") from None


def rows_of(trials: CutTrials, found: Found, subject: Subject) -> Iterator[tuple[int, str, str]]:
    """Yield the row, session and run of each of a subject's trials in a file."""
    n_trials = len(trials.labels)
    subjects = trials.columns.get("subjects")
    sessions = trials.columns.get("sessions") or [found.session or "1"] * n_trials
    runs = trials.columns.get("runs") or [found.run or "1"] * n_trials
    for row in range(n_trials):
        if subjects is None or subject_id(subjects[row]) == subject:
            yield row, sessions[row], runs[row]


def _form(trials: CutTrials) -> str:
    return f"one-hot for {trials.n_hot} classes" if trials.n_hot else "names or numbers"


def _unread() -> Any:
    raise AssertionError("An index keeps no samples.")
