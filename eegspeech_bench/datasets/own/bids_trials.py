"""What BIDS has no place for, kept so that a written dataset reads back as the same trials.

Each recording's ``events.tsv`` has a row for every segment, join and bad stretch. The
manifest holds the dataset's facts, and the names that BIDS labels cannot spell.
"""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Literal

import mne
import numpy as np
from pydantic import BaseModel, ValidationError

from eegspeech_bench.datasets.base import IMAGERY, Interval, Run, Segment, Subject
from eegspeech_bench.datasets.own.events_table import EventsTable
from eegspeech_bench.datasets.own.file_pattern import Found
from eegspeech_bench.errors import InputError
from eegspeech_bench.files import read_text
from eegspeech_bench.subjects import subject_id

MANIFEST = PurePosixPath("code/eegspeech-bench.json")
_COLUMNS = ("onset", "duration", "trial_type", "sample", "word", "phase", "trial", "cue")
_NONE = "n/a"


class Facts(BaseModel):
    """The arguments of ``SpeechDataset`` that the files themselves do not show."""

    words: list[str]
    interval: Interval
    phases: dict[str, Interval]
    reference: str | None
    order_known: bool
    line_freq: float | None
    class_groups: dict[str, list[str]]
    doi: str | None


class Recording(BaseModel):
    """A run's own names, and its electrodes' head coordinates in metres."""

    subject: str
    session: str
    run: str
    positions: dict[str, tuple[float, float, float]] = {}


class Manifest(BaseModel):
    """A written dataset. ``recordings`` are keyed by their path, in recording order."""

    version: Literal[1] = 1
    simulated: bool
    facts: Facts
    recordings: dict[str, Recording] = {}

    def found(self, root: Path) -> dict[Subject, list[Found]]:
        """Return the recordings of each subject whose folder is still there."""
        subjects: dict[Subject, list[Found]] = {}
        for file, named in self.recordings.items():
            if (root / PurePosixPath(file).parts[0]).is_dir():
                found = Found(root / file, named.subject, named.session, named.run)
                subjects.setdefault(subject_id(named.subject), []).append(found)
        return subjects

    def write_events(self, path: Path, run: Run) -> None:
        """Write the ``events.tsv`` of the recording at ``path``."""
        sfreq, facts = run.raw.info["sfreq"], self.facts
        intervals = {**facts.phases, IMAGERY: facts.interval}
        rows: list[Sequence[object]] = []
        for s in run.segments:
            kind = s.word if s.phase == IMAGERY else s.phase
            timing = (s.onset / sfreq, max(intervals[s.phase][1], 0.0))
            word, cue = facts.words.index(s.word) + 1, _NONE if s.cue is None else s.cue
            rows.append((*timing, _cell(kind), s.onset, word, s.phase, s.trial, cue))
        for mark in run.raw.annotations:
            if re.match("(?i)bad|edge", mark["description"]):
                onset = float(mark["onset"] - run.raw.first_time)
                kind, sample = _cell(mark["description"]), round(onset * sfreq)
                rows.append((onset, float(mark["duration"]), kind, sample, *[_NONE] * 4))
        rows.sort(key=lambda row: float(str(row[0])))
        lines = ("\t".join(map(str, row)) + "\n" for row in (_COLUMNS, *rows))
        events_path(path).write_text("".join(lines), encoding="utf-8", newline="\n")

    def column_descriptions(self) -> dict[str, dict]:
        """Return the content of ``events.json``."""
        words = {str(code): word for code, word in enumerate(self.facts.words, start=1)}
        return {
            "trial_type": {"Description": "The imagined word, another phase, or a bad stretch."},
            "sample": {"Description": "The marker's sample, counted from 0."},
            "word": {"Description": "The trial's label, whatever the phase.", "Levels": words},
            "phase": {"Description": "The part of the trial that starts here."},
            "trial": {"Description": "Counts the trials of a session from 0."},
            "cue": {"Description": "Trials of a session that share this follow one cue."},
        }

    def restore(self, root: Path, found: Found, raw: mne.io.BaseRaw) -> Run:
        """Give a recording that was read back its positions, annotations and segments."""
        events = EventsTable(events_path(found.path), "trial_type")
        (kinds,) = events.markers().values()
        (phases,) = EventsTable(events_path(found.path), "phase").markers().values()
        onset, duration, sample, word, trial, cue = (
            events.numbers(name) for name in _COLUMNS if name not in ("trial_type", "phase")
        )
        marks = phases == ""
        raw.annotations.delete(range(len(raw.annotations)))
        raw.annotations.append(onset[marks], duration[marks], kinds[marks].tolist())
        segments = []
        for row in np.flatnonzero(~marks).tolist():
            whole = np.isfinite([sample[row], trial[row]]).all()
            known = phases[row] == IMAGERY or phases[row] in self.facts.phases
            if not (whole and known and 1 <= word[row] <= len(self.facts.words)):
                raise events.table.error(row, "needs a sample, a trial, a known word and phase.")
            label = self.facts.words[int(word[row]) - 1]
            shared = None if np.isnan(cue[row]) else int(cue[row])
            segments.append(Segment(int(sample[row]), label, int(trial[row]), phases[row], shared))
        positions = self.recordings[found.path.relative_to(root).as_posix()].positions
        for channel in raw.info["chs"]:
            channel["loc"][:3] = positions.get(channel["ch_name"], np.nan)
        segments.sort(key=lambda segment: segment.trial)
        return Run(str(found.session), str(found.run), raw, segments)


def read_manifest(root: Path) -> Manifest | None:
    """Return the manifest of a folder that ``moabb bids`` wrote, or ``None`` for any other."""
    path = root / MANIFEST
    if not path.is_file():
        return None
    try:
        return Manifest.model_validate_json(read_text(path))
    except ValidationError as error:
        fault = error.errors()[0]
        where = "".join(f"{part}: " for part in fault["loc"])
        raise InputError(
            f"{path}: is damaged or of a newer version: {where}{fault['msg']}."
        ) from None


def events_path(recording: Path) -> Path:
    """Return where a recording's own ``events.tsv`` belongs."""
    return recording.with_name(f"{recording.stem.removesuffix('_eeg')}_events.tsv")


def _cell(text: str) -> str:
    """Keep a name in its cell, and from being a spreadsheet's formula. The codes are exact."""
    plain = " ".join(text.replace('"', "'").split())
    return f"'{plain}" if plain[:1] in "=+-@" or plain == _NONE else plain
