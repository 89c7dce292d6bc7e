"""The ten-word recordings of Brunel University London (Datta 2022), from Curry files."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import mne

from eegspeech_bench.arguments import plain_arguments
from eegspeech_bench.datasets.base import IMAGERY, Dimensions, Run, Segment, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.headers import CURRY, recording_files, start_time
from eegspeech_bench.datasets.formats.readers import read_recording
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.own.file_pattern import FilePattern, Found
from eegspeech_bench.errors import InputError, did_you_mean, notice
from eegspeech_bench.subjects import natural_key, subject_id

Triggers = Mapping[str, Mapping[int | str, str]]

_WORD_GROUPS = {
    "noun": ("apple", "orange", "bottle", "football", "laptop"),
    "verb": ("carry", "laugh", "run", "swim", "write"),
}
# A trial shows one word through these four tasks, in this order.
_TASKS = ("overt", IMAGERY, "perception", "visual")
_TRIAL_SECONDS = 13.0
_TASK = (0.0, 2.5)
_BASELINE = (-0.5, 0.0)
_BLANK_SECONDS = 1.0
_MASTOIDS = ("M1", "M2")


def _example_triggers() -> Triggers:
    words = [word for group in _WORD_GROUPS.values() for word in group]
    return {task: dict(enumerate(words, start=20 * i + 1)) for i, task in enumerate(_TASKS)}


class Brunel(SpeechDataset):
    """Ten words, each spoken, imagined, seen as a picture and then pictured.

    The four tasks are the phases ``overt``, ``imagery``, ``perception`` and ``visual``: 2.5 s
    from each cue. ``rest`` is the blank second before a trial's first cue, and ``baseline``, the
    reference, is the 0.5 s before the cue to imagine.

    No copy is public, and neither are its file names and trigger codes. The defaults are
    examples, to be replaced by those of your copy.

    Parameters
    ----------
    root : path, optional
        By default ``MNE-brunel-data`` in the data directory.
    files : str
        Where the ``.cdt`` or ``.dat`` files are below ``root``, with ``{subject}``, and
        optionally ``{session}``, ``{run}`` and ``*``.
    triggers : mapping, optional
        For ``imagery``, and for any of the other three tasks, each trigger code and its word.
    class_groups : mapping, optional
        Groups of words. By default the thesis's nouns and verbs.
    """

    DIMENSIONS = Dimensions(trials_a_word=10, n_channels=62, sfreq=1000)
    published_subjects = range(1, 18)

    @plain_arguments
    def __init__(
        self,
        root: str | os.PathLike[str] | None = None,
        files: str = "S{subject}/*",
        triggers: Triggers | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self._cues = _checked_triggers(_example_triggers() if triggers is None else triggers)
        pattern = FilePattern(files)
        if "subject" not in pattern.fields or "label" in pattern.fields:
            raise InputError(f"files must have {{subject}} and no {{label}}, got {files!r}.")
        self.root = dataset_folder(root, "MNE-brunel-data")
        self._found: dict[Subject, list[Found]] = {}
        for found in pattern.find(self.root):
            if found.path.suffix.lower() in CURRY:
                self._found.setdefault(subject_id(str(found.subject)), []).append(found)
        words = [word for task, word in self._cues.values() if task == IMAGERY]
        phases = {task: _TASK for task, _ in self._cues.values()} | {"baseline": _BASELINE}
        if "overt" in phases:
            phases["rest"] = (0.0, _BLANK_SECONDS)
        if class_groups is None:
            groups = {g: [w for w in members if w in words] for g, members in _WORD_GROUPS.items()}
            class_groups = groups if all(groups.values()) else {}
        sessions = [{found.session for found in runs} for runs in self._found.values()]
        super().__init__(
            subjects=sorted(self._found, key=natural_key),
            words=words,
            interval=_TASK,
            settings={"files": files, "triggers": self._cues, "class_groups": class_groups},
            phases=phases,
            reference="baseline",
            line_freq=50.0,
            class_groups=class_groups,
            n_sessions=min(map(len, sessions), default=1),
            doi="10.1016/j.neucom.2021.08.035",
        )

    def missing(self) -> str | None:
        """Say whom to ask for the data if no subject is on disk."""
        if self._found:
            return None
        return (
            f"{self.root} holds no Curry files that match {self.settings['files']!r}. No public "
            "copy of the Brunel recordings is known: ask Sahil Datta or N. V. Boulgouris, of "
            "Brunel University London, for the files and their trigger codes. Then set root, "
            "files and triggers in a copy of brunel.yml."
        )

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's recordings, with their headers and event files."""
        return [file for f in self._found.get(subject, []) for file in recording_files(f.path)]

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's recordings, in the order of their start times."""
        subject = self.known_subject(subject)
        n_trials: Counter[str] = Counter()
        n_runs: Counter[str] = Counter()
        for found in _in_recording_order(self._found[subject]):
            raw = read_recording(found.path)
            mastoids = {name: "misc" for name in _MASTOIDS if name in raw.ch_names}
            raw.set_channel_types(mastoids, on_unit_change="ignore", verbose="error")
            session = found.session or "1"
            segments = self._segments(raw, found.path, n_trials[session])
            n_trials[session] = segments[-1].trial + 1
            n_runs[session] += 1
            yield Run(session, found.run or str(n_runs[session]), raw, segments)

    def _segments(self, raw: mne.io.BaseRaw, path: Path, first: int) -> list[Segment]:
        sfreq = raw.info["sfreq"]
        cues = [
            (round((marker["onset"] - raw.first_time) * sfreq), *self._cues[marker["description"]])
            for marker in raw.annotations
            if marker["description"] in self._cues
        ]
        if not any(task == IMAGERY for _, task, _ in cues):
            codes = sorted(set(raw.annotations.description), key=natural_key)
            raise InputError(
                f"{path}: has none of the imagery codes in triggers. Its markers are: "
                f"{', '.join(codes) or 'none; is its .cef or .ceo file beside it?'}"
            )
        trials = _group_cues(cues, round(_TRIAL_SECONDS * sfreq))
        n_tasks = len({task for task, _ in self._cues.values()})
        n_partial = sum(len(trial) < n_tasks for trial in trials)
        # The right codes show one word through every task. Codes that only happen to exist do not.
        if 2 * n_partial > len(trials):
            raise InputError(
                f"{path}: by triggers, only {len(trials) - n_partial} of {len(trials)} trials show "
                f"one word in the order {', '.join(_TASKS)}. Check the codes, and list only the "
                "tasks that the file marks."
            )
        if n_partial:
            notice(f"{path}: {n_partial} of {len(trials)} trials lack the marker of a task.")
        segments = []
        for number, trial in enumerate(trials, start=first):
            for onset, task, word in trial:
                if task == "overt":
                    blank = onset - round(_BLANK_SECONDS * sfreq)
                    segments.append(Segment(blank, word, number, "rest"))
                segments.append(Segment(onset, word, number, task))
                if task == IMAGERY:
                    segments.append(Segment(onset, word, number, "baseline"))
        return segments


def _group_cues(cues: list[tuple[int, str, str]], longest: int) -> list[list[tuple[int, str, str]]]:
    """Part (sample, task, word) cues into trials, of at most ``longest`` samples."""
    trials = [[cues[0]]]
    for onset, task, word in cues[1:]:
        (start, _, last_word), (_, last_task, _) = trials[-1][0], trials[-1][-1]
        later = _TASKS.index(task) > _TASKS.index(last_task)
        if not (later and word == last_word and onset - start < longest):
            trials.append([])
        trials[-1].append((onset, task, word))
    return trials


def _in_recording_order(recordings: list[Found]) -> list[Found]:
    starts = {found: start.timestamp() for found in recordings if (start := start_time(found.path))}
    if len(starts) == len(recordings):
        return sorted(recordings, key=starts.__getitem__)
    if len(recordings) > 1:
        notice(
            f"Not every header in {recordings[0].path.parent} has a start time, so the recordings "
            "were put in the order of their names."
        )
    return recordings


def _checked_triggers(triggers: Triggers) -> dict[str, tuple[str, str]]:
    """Return each code's task and word."""
    if not isinstance(triggers, Mapping) or not triggers.get(IMAGERY):
        raise InputError("triggers must have at least imagery: {code: word, ...}.")
    cues: dict[str, tuple[str, str]] = {}
    for task, codes in triggers.items():
        if task not in _TASKS or not isinstance(codes, Mapping):
            raise InputError(
                f"triggers must map any of {', '.join(_TASKS)} to {{code: word, ...}}, "
                f"got {task}: {codes!r:.40}.{'' if task in _TASKS else did_you_mean(task, _TASKS)}"
            )
        for code, word in codes.items():
            if str(code) in cues:
                raise InputError(f"triggers gives {code} to both {cues[str(code)][0]} and {task}.")
            cues[str(code)] = (task, str(word))
    imagined = [word for task, word in cues.values() if task == IMAGERY]
    for task, word in cues.values():
        if word not in imagined:
            raise InputError(
                f"triggers has {word!r} for {task} but not for imagery."
                + did_you_mean(word, imagined)
            )
    return cues
