"""Any BIDS-EEG folder as a dataset."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

import mne
import mne_bids
import numpy as np

from eegspeech_bench.arguments import plain_arguments
from eegspeech_bench.datasets.base import JOIN, LONGEST_WINDOW, Run, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.edf import mend_edf
from eegspeech_bench.datasets.formats.headers import EDF, recording_files, start_time
from eegspeech_bench.datasets.formats.montages import montage_files, with_montage_file
from eegspeech_bench.datasets.formats.readers import load, reader_options, standardise
from eegspeech_bench.datasets.formats.tables import Table
from eegspeech_bench.datasets.formats.units import assumed_scales
from eegspeech_bench.datasets.own import arguments, bids_trials
from eegspeech_bench.datasets.own.events_table import EventsTable
from eegspeech_bench.datasets.own.file_pattern import FilePattern, Found
from eegspeech_bench.datasets.own.markers import MarkerSources
from eegspeech_bench.datasets.own.recording_order import in_recording_order
from eegspeech_bench.datasets.own.trial_layout import TrialLayout
from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.subjects import natural_key

_RECORDINGS = FilePattern("sub-*/**/eeg/sub-*_eeg.*")
_FORMATS = (".vhdr", ".edf", ".bdf", ".set", ".fif")
_NOT_ABOUT_TRIALS = ("participants", "dataset_description")


class BIDS(SpeechDataset):
    """A BIDS-EEG folder, read through MNE-BIDS.

    A folder that ``moabb bids`` wrote needs only ``root``, and gives the trials that went in.

    Parameters
    ----------
    root : path
        The folder that holds the ``sub-*`` folders.
    events : mapping or list, optional
        The class of each ``trial_type`` or ``value``. By default each trial type is a class.
    interval : (float, float), optional
        The imagery, in seconds from its event. By default, the shortest event's duration.
    task : str or list of str, optional
        The tasks to read. By default, all.
    channels, exclude, montage, unit, line_freq, class_groups
        As for :class:`Recordings`.
    markers, trial_marker, repeats, cue, phases, reference
        As for :class:`Recordings`; ``markers`` names a column of ``events.tsv``.
    """

    @plain_arguments
    def __init__(
        self,
        root: str | Path,
        events: Mapping[str, str] | Sequence[str] | None = None,
        interval: Sequence[float] | None = None,
        *,
        task: str | Sequence[str] | None = None,
        channels: Sequence[str] | Mapping[str, str] | None = None,
        exclude: Sequence[str] = (),
        montage: str | None = None,
        unit: str | None = None,
        line_freq: float | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
        markers: str | None = None,
        trial_marker: str | Sequence[str] | None = None,
        repeats: Sequence[float] | None = None,
        cue: str | Sequence[str] | None = None,
        phases: Mapping[str, Any] | None = None,
        reference: Sequence[float] | str | None = None,
    ) -> None:
        self.root = Path(root).expanduser().absolute()
        self._tasks = arguments.as_names("task", task)
        self._options = arguments.channel_options(channels, exclude, montage, unit)
        layout: dict[str, Any] = {
            "markers": markers, "trial_marker": trial_marker, "repeats": repeats, "cue": cue,
            "phases": phases, "reference": reference,
        }  # fmt: skip
        self._manifest = bids_trials.read_manifest(self.root)
        if self._manifest is None:
            facts = self._discover(arguments.as_renaming("events", events), interval, layout)
        elif fixed := [k for k, v in (layout | {"events": events, "task": task}).items() if v]:
            raise InputError(
                f"{self.root} already says where its trials are, so remove {fixed[0]}. "
                "A paradigm's classes can choose among them."
            )
        else:
            self.simulated = self._manifest.simulated
            self._found = self._manifest.found(self.root)
            facts = self._manifest.facts.model_dump()
            facts["settings"] = {}
        overrides = {"interval": interval and arguments.as_interval("interval", interval)}
        overrides |= arguments.dataset_options(line_freq, class_groups)
        facts |= {name: value for name, value in overrides.items() if value}
        facts["settings"] |= self._options | overrides | {"task": self._tasks}
        sessions = (len({found.session for found in own}) for own in self._found.values())
        super().__init__(subjects=self._found, n_sessions=min(sessions, default=1), **facts)

    def missing(self) -> str | None:
        """Say what is wrong if the folder has no EEG of the chosen task."""
        if self._found:
            return None
        if not self.root.is_dir():
            return f"There is no folder {self.root}. Set root to a BIDS folder."
        if tasks := sorted({str(bids_path.task) for bids_path in self._bids_paths()}):
            return f"{self.root} has no task {', '.join(self._tasks)}, only {', '.join(tasks)}."
        return f"{self.root} has no EEG in BIDS form, such as sub-01/eeg/sub-01_task-a_eeg.edf."

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's recordings, and every sidecar that they may inherit from."""
        own = self._found[self.known_subject(subject)]
        folders = {f for found in own for f in found.path.parents if f.is_relative_to(self.root)}
        files = [file for found in own for file in recording_files(found.path)]
        files += sorted(
            file
            for folder in folders
            for file in (*folder.glob("[!.]*.tsv"), *folder.glob("[!.]*.json"))
            if file.stem not in _NOT_ABOUT_TRIALS
        )
        if self._manifest:
            files.append(self.root / bids_trials.MANIFEST)
        return files + montage_files(self._options, self.root)

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's recordings, in recording order where it is known."""
        if self._manifest is None:
            yield from self._layout.runs(map(self._read, self._found[self.known_subject(subject)]))
            return
        for found in self._found[self.known_subject(subject)]:
            raw = self._load(found.path)
            run = self._manifest.restore(self.root, found, raw)
            if any(self._options.values()):
                self._standardise(raw, found.path)
            yield run

    def _discover(self, events: dict[str, str], interval: Any, layout: dict) -> dict[str, Any]:
        """Find another program's recordings, and return what the base class needs to know."""
        selected = {task.casefold() for task in self._tasks}
        paths = [
            p for p in self._bids_paths() if not selected or str(p.task).casefold() in selected
        ]
        tasks = sorted({str(bids_path.task) for bids_path in paths})
        self._pooled = [] if selected else tasks
        run = "{0.task}-{1}" if len(tasks) > 1 else "{1}"
        found = [Found(p.fpath, p.subject, p.session, run.format(p, p.run or 1)) for p in paths]
        scans = cache(_scan_times)
        self._found, order_known = in_recording_order(
            found, lambda f: scans(f.path.parents[1]).get(f.path.name) or start_time(f.path)
        )
        if found and not (events and interval):
            durations = self._durations(found, layout["markers"])
            events = events or {name: name for name in sorted(durations, key=natural_key)}
            if not events:
                raise InputError(f"{self.root} has no events.tsv with trial types. Set events.")
            shortest = min(durations.get(name, 0.0) for name in events)
            if interval is None and shortest <= 0:
                raise InputError(f"The events in {self.root} have no duration. Set interval.")
            if interval is None and shortest > LONGEST_WINDOW:
                raise InputError(f"The events in {self.root} last {shortest:g} s. Set interval.")
            interval = (0.0, shortest) if interval is None else interval
        self._layout = TrialLayout(interval or arguments.NO_INTERVAL, events, **layout)
        return {
            "words": events.values(),
            "interval": self._layout.interval,
            "phases": self._layout.phases,
            "reference": self._layout.reference,
            "order_known": order_known,
            "settings": self._layout.settings | {"events": events},
        }

    def _durations(self, found: list[Found], column: str | None) -> dict[str, float]:
        """Return each trial type's shortest duration, which is 0 where one is not given."""
        durations: dict[str, float] = {}
        for path in filter(None, (self._events_file(one.path) for one in found)):
            table = EventsTable(path, column)
            names = next((cells for cells in table.markers().values() if any(cells)), ())
            for name, duration in zip(names, table.numbers("duration"), strict=False):
                if name not in ("", JOIN, "boundary") and name[:4].lower() not in ("bad_", "bad "):
                    length = float(np.nan_to_num(duration))
                    durations[str(name)] = min(durations.get(name, length), length)
        return durations

    def _bids_paths(self) -> list[mne_bids.BIDSPath]:
        paths = (found.path for found in _RECORDINGS.find(self.root))
        return [self._bids_path(path) for path in paths if path.suffix.lower() in _FORMATS]

    def _bids_path(self, path: Path) -> mne_bids.BIDSPath:
        try:
            bids_path = mne_bids.get_bids_path_from_fname(path, check=False, verbose="error")
        except (KeyError, ValueError) as error:
            raise InputError(f"{path}: is not named as BIDS asks: {error}") from error
        return bids_path.update(root=self.root)

    def _events_file(self, path: Path) -> Path | None:
        if (beside := bids_trials.events_path(path)).is_file():
            return beside
        return self._bids_path(path).find_matching_sidecar("events", ".tsv", on_error="ignore")

    def _load(self, path: Path) -> mne.io.BaseRaw:
        return load(path, partial(self._open, path))

    def _open(self, path: Path) -> mne.io.BaseRaw:
        raw = mne_bids.read_raw_bids(self._bids_path(path), reader_options(path), verbose="error")
        is_edf = path.suffix.lower() in EDF
        return mend_edf(raw, path, self._options["channels"]) if is_edf else raw

    def _standardise(self, raw: mne.io.BaseRaw, path: Path) -> None:
        options = with_montage_file(self._options, self.root)
        standardise(raw, path, assumed_scales(raw, path), **options)

    def _read(self, found: Found) -> tuple[Found, mne.io.BaseRaw, MarkerSources]:
        if len(self._pooled) > 1:
            notice(f"The tasks {', '.join(self._pooled)} were pooled. Set task to choose.")
        raw = self._load(found.path)
        self._standardise(raw, found.path)
        if table := self._events_file(found.path):
            return found, raw, EventsTable(table, self._layout.source).place(raw)
        return found, raw, self._layout.recorded(raw, found.path)


def _scan_times(folder: Path) -> dict[str, datetime]:
    """Return the start of each recording that a subject's or session's scans.tsv dates."""
    times = {}
    for path in folder.glob("sub-*_scans.tsv"):
        table = Table(path, lambda rows: (0, 1), "header", ragged=True)
        if not {"filename", "acq_time"} <= set(table.columns):
            continue
        columns = [table.columns.index(name) for name in ("filename", "acq_time")]
        for name, stamp in zip(*table.texts(columns), strict=True):
            try:
                time = datetime.fromisoformat(stamp)
            except ValueError:
                continue
            times[Path(name).name] = time if time.tzinfo else time.replace(tzinfo=UTC)
    return times
