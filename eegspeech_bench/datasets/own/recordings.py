"""A user's own recordings, described by a file pattern and a map of markers."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import mne

from eegspeech_bench.arguments import check_type, plain_arguments
from eegspeech_bench.datasets.base import Run, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.headers import recording_files, start_time
from eegspeech_bench.datasets.formats.montages import montage_files, with_montage_file
from eegspeech_bench.datasets.formats.readers import read_recording
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.own import arguments
from eegspeech_bench.datasets.own.events_table import EventsTable
from eegspeech_bench.datasets.own.file_pattern import (
    FIELDS,
    PLACEHOLDER,
    FilePattern,
    Found,
    check_path,
    composed,
)
from eegspeech_bench.datasets.own.markers import ANNOTATIONS, MarkerNames, MarkerSources
from eegspeech_bench.datasets.own.recording_order import in_recording_order
from eegspeech_bench.datasets.own.trial_layout import TrialLayout
from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.subjects import subject_id

_PATTERN = 'text in quotes, such as "{subject}.edf"'
_EXAMPLES = 3
_FILES_LOOKED_AT = 2000


class Recordings(SpeechDataset):
    """Recordings in any format that MNE reads, in XDF, or in CSV files such as headsets save.

    Making one lists the files and reads their start times, but no signals.

    Parameters
    ----------
    root : path or None
        The folder. ``None`` is MNE's data directory.
    files : str
        The recordings below it, with ``{subject}``, ``{session}``, ``{run}``, ``*`` and ``**``;
        and ``{label}`` where a file holds one class.
    events : mapping or list, optional
        Each marker's class. With ``{label}``: each label's class, to rename or choose them.
    interval : (float, float)
        The imagery, in seconds from its marker or from the file's start, without the end.
    channels : list or mapping, optional
        The EEG channels; a mapping also renames them. By default their names tell.
    exclude : list of str
        Channels to drop.
    montage : str, optional
        One of MNE's montages, or a file of positions relative to ``root``.
    unit : str, optional
        What the files' numbers are, whatever their headers say: V, mV, uV or nV.
    sfreq : float, optional
        The true rate: for files that do not show it, or to overrule their headers.
    line_freq : float, optional
        The mains frequency.
    class_groups : mapping, optional
        Group name to its classes.
    markers : str, optional
        The channel or column of markers, or ``annotations``. By default, the one that has them.
    events_table : str, optional
        A table of markers beside each recording, such as ``{stem}_events.tsv``.
    trial_marker : str or list of str, optional
        Starts each imagery, whose class is then the file's or the latest class marker's.
    repeats : list of float, optional
        The seconds from a marker at which each of its repeats starts.
    cue : str or list of str, optional
        The marker of a cue. The trials that follow one stay in one fold.
    phases : mapping, optional
        For ``rest``, ``perception``, ``visual`` or ``overt``: an interval from the imagery's
        marker, or ``{marker, interval}``, with ``after: true`` if it follows its imagery.
    reference : (float, float) or str, optional
        The interval or phase with which a method may normalise a trial.
    encoding : str, optional
        The code page of text that is neither UTF-8 nor marked, such as ``cp1256``.
    board : str or int, optional
        The device, where a file does not show it: BrainFlow's name or id of the board, or the
        name of the stream to read in an XDF file with several of EEG.
    """

    @plain_arguments
    def __init__(
        self,
        root: str | Path | None,
        files: str,
        events: Mapping[str, str] | Sequence[str] | None = None,
        interval: Sequence[float] | None = None,
        *,
        channels: Sequence[str] | Mapping[str, str] | None = None,
        exclude: Sequence[str] = (),
        montage: str | None = None,
        unit: str | None = None,
        sfreq: float | None = None,
        line_freq: float | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
        markers: str | None = None,
        events_table: str | None = None,
        trial_marker: str | Sequence[str] | None = None,
        repeats: Sequence[float] | None = None,
        cue: str | Sequence[str] | None = None,
        phases: Mapping[str, Any] | None = None,
        reference: Sequence[float] | str | None = None,
        encoding: str | None = None,
        board: str | int | None = None,
    ) -> None:
        self.root = dataset_folder(root, "")
        self._events = arguments.as_renaming("events", events)
        self._pattern = FilePattern(check_type("files", files, str, _PATTERN), list(self._events))
        by_file = "label" in self._pattern.fields
        if not by_file and not self._events:
            raise InputError("events must map each marker to its class, unless files has {label}.")
        self._layout = TrialLayout(
            interval, self._events, by_file=by_file, markers=markers, trial_marker=trial_marker,
            repeats=repeats, cue=cue, phases=phases, reference=reference,
        )  # fmt: skip
        self._table = _table_name(events_table, self._pattern.fields)
        self._options = arguments.channel_options(channels, exclude, montage, unit)
        self._options |= {"sfreq": arguments.as_frequency("sfreq", sfreq), "encoding": encoding}
        if board is not None:
            self._options["board"] = arguments.as_name("board", board)
        found, self._unlisted = self._classified(self._matches())
        self._found, order_known = in_recording_order(found, lambda f: start_time(f.path))
        shared = arguments.dataset_options(line_freq, class_groups)
        named = {"files": files, "events": self._events, "events_table": self._table}
        super().__init__(
            subjects=self._found,
            words=self._events.values() or sorted({str(f.label) for f in found}),
            interval=self._layout.interval,
            settings=named | self._layout.settings | self._options | shared,
            phases=self._layout.phases,
            reference=self._layout.reference,
            order_known=order_known,
            n_sessions=min((len({f.session for f in o}) for o in self._found.values()), default=1),
            **shared,
        )

    def missing(self) -> str | None:
        """Say what is wrong if no recording is found."""
        if self._found:
            return None
        folder = self.root / self._pattern.folder
        if not folder.is_dir():
            return f"There is no folder {folder}. Put the recordings there, or set root and files."
        if self._unlisted:
            labels = ", ".join(sorted({str(found.label) for found in self._unlisted}))
            return f"events names none of the labels in {self.root}, which are: {labels}."
        advice = f"No file in {self.root} matches {self._pattern.text!r}."
        files = list(islice(folder.rglob("[!.]*.*"), _FILES_LOOKED_AT))
        ending = Path(self._pattern.text).suffix.lower()
        if examples := sorted([f for f in files if f.suffix.lower() == ending] or files):
            listed = (path.relative_to(self.root).as_posix() for path in examples[:_EXAMPLES])
            return f"{advice} It has files such as: {', '.join(listed)}."
        return f"{advice} It has no recordings."

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's recordings, their other files and tables, and the montage's file."""
        own = self._found[self.known_subject(subject)]
        files = [file for found in own for file in recording_files(found.path)]
        files += [table for found in own if (table := self._table_of(found)) and table.is_file()]
        return list(dict.fromkeys(files + montage_files(self._options, self.root)))

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's recordings, in recording order where it is known."""
        if unlisted := sorted({str(found.label) for found in self._unlisted}):
            notice(f"Files whose label is not under events were left out: {', '.join(unlisted)}.")
        return self._layout.runs(map(self._read, self._found[self.known_subject(subject)]))

    def _read(self, found: Found) -> tuple[Found, mne.io.BaseRaw, MarkerSources]:
        table, source = self._table_of(found), self._layout.source
        if table and not table.is_file():
            raise InputError(f"{found.path}: has no events table {table.name} beside it.")
        options = with_montage_file(self._options, self.root)
        stim = None if table or source == ANNOTATIONS else source
        raw = read_recording(found.path, stim=stim, **options)
        if table:
            return found, raw, EventsTable(table, source, options["encoding"]).place(raw)
        return found, raw, self._layout.recorded(raw, found.path)

    def _table_of(self, found: Found) -> Path | None:
        if self._table is None:
            return None
        fields = self._pattern.match(found.path.relative_to(self.root).as_posix()) or {}
        fields["stem"] = found.path.stem
        path = found.path.parent / PLACEHOLDER.sub(lambda field: fields[field[1]], self._table)
        if path.exists() or not path.parent.is_dir():
            return path
        name = composed(path.name).casefold()
        return next((f for f in path.parent.iterdir() if composed(f.name).casefold() == name), path)

    def _matches(self) -> list[Found]:
        """Find the recordings. A table that the pattern matches too is not one."""
        found = self._pattern.find(self.root)
        tables = {self._table_of(one) for one in found}
        found = [one for one in found if one.path not in tables]
        subjects = _commonest([str(subject_id(one.subject or 1)) for one in found])
        sessions = _commonest([one.session or "" for one in found])
        return [
            replace(one, subject=subject, session=session or None)
            for one, subject, session in zip(found, subjects, sessions, strict=True)
        ]

    def _classified(self, found: list[Found]) -> tuple[list[Found], list[Found]]:
        """Put each file's class in place of its label, and set apart those that have none."""
        if "label" not in self._pattern.fields:
            return found, []
        labels = [str(one.label) for one in found]
        names = MarkerNames(self._events)
        words = [self._events.get(names.get(label) or "") for label in labels]
        pairs = list(zip(found, words if self._events else _commonest(labels), strict=True))
        return [replace(f, label=w) for f, w in pairs if w], [f for f, w in pairs if not w]


def _commonest(names: list[str]) -> list[str]:
    """Give names that differ only in letter case their commonest spelling."""
    usual = {name.casefold(): name for name, _ in reversed(Counter(names).most_common())}
    return [usual[name.casefold()] for name in names]


def _table_name(value: Any, fields: set[str]) -> str | None:
    if value is None:
        return None
    name = check_type("events_table", value, str, _PATTERN).strip().replace("\\", "/")
    check_path("events_table", name)
    allowed = ["stem", *(field for field in FIELDS if field in fields)]
    for field in set(PLACEHOLDER.findall(name)) - set(allowed):
        raise InputError(f"events_table has {{{field}}}, but can use: {', '.join(allowed)}.")
    return name
