"""A user's trials that are already cut, in files or in memory."""

import inspect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import mne
from numpy.typing import ArrayLike

from eegspeech_bench.arguments import check_type, plain, plain_arguments
from eegspeech_bench.datasets.base import Dimensions, Interval, Run, SpeechDataset, Subject
from eegspeech_bench.datasets.formats.headers import recording_files
from eegspeech_bench.datasets.formats.montages import montage_files, with_montage_file
from eegspeech_bench.datasets.location import dataset_folder
from eegspeech_bench.datasets.own import arguments, trial_labels
from eegspeech_bench.datasets.own.cut_trials import CutTrials
from eegspeech_bench.datasets.own.epoched_arguments import as_classes, as_variable_names
from eegspeech_bench.datasets.own.epoched_index import Index, rows_of
from eegspeech_bench.datasets.own.epoched_sources import TrialFiles, TrialsInMemory
from eegspeech_bench.datasets.own.file_pattern import FilePattern
from eegspeech_bench.datasets.own.trial_layout import TrialLayout
from eegspeech_bench.errors import InputError, did_you_mean, notice


class Epoched(SpeechDataset):
    """Trials in ``.mat``, ``.npz``, ``.npy``, ``.h5``, ``-epo.fif`` or epoched ``.set`` files.

    Only what a file does not say need be given. Nothing is ever unpickled. Making one opens
    each file, for its labels and its times.

    Parameters
    ----------
    root : path or None
        The folder. ``None`` is MNE's data directory.
    files : str
        The files below it, as for :class:`Recordings`.
    data : str, optional
        The variable of samples, or a path through structs or groups, such as ``epo.x``.
    labels : str, optional
        The variable of names, numbers or one-hot rows, or a file such as ``{stem}_y.npy``. For
        MNE, a column of the metadata; for EEGLAB, a field of the events.
    axes : list of str, optional
        The order of ``trial``, ``channel`` and ``time``. By default that one.
    classes : list, mapping or str, optional
        The names of the numbers in rising order, or of the one-hot rows; or a variable of them.
        A mapping gives each label's class, and leaves out the others.
    sfreq, tmin : float or str, optional
        The rate, and the first sample's time in seconds; or a variable.
    channels : list, mapping or str, optional
        Each channel's name, or a variable. Where the file has names, those to keep or rename.
    interval : (float, float), optional
        The imagery, in seconds, without the end. By default all of the trial from time 0.
    unit : str, optional
        What the numbers are. By default microvolts, or what the file says.
    groups : str, optional
        A variable with an id for each trial. Those of a session that share one stay in one fold.
    order_known : bool
        Whether the trials are in the order of recording.
    subjects, sessions, runs : str, optional
        A variable with an id for each trial, where a file holds several.
    events, exclude, montage, line_freq, class_groups, phases, reference
        As for :class:`Recordings`. Each phase is an interval within the trial.
    """

    @plain_arguments
    def __init__(
        self,
        root: str | Path | None,
        files: str,
        *,
        data: str | None = None,
        labels: str | None = None,
        axes: Sequence[str] | None = None,
        classes: Sequence[str] | Mapping[Any, str] | str | None = None,
        sfreq: float | str | None = None,
        tmin: float | str | None = None,
        channels: Sequence[str] | Mapping[str, str] | str | None = None,
        interval: Sequence[float] | None = None,
        unit: str | None = None,
        groups: str | None = None,
        order_known: bool = False,
        subjects: str | None = None,
        sessions: str | None = None,
        runs: str | None = None,
        events: Mapping[str, str] | Sequence[str] | None = None,
        exclude: Sequence[str] = (),
        montage: str | None = None,
        line_freq: float | None = None,
        class_groups: Mapping[str, Sequence[str]] | None = None,
        phases: Mapping[str, Sequence[float]] | None = None,
        reference: Sequence[float] | str | None = None,
    ) -> None:
        params = dict(locals())
        check_type("files", files, str, 'text in quotes, such as "S{subject}.mat"')
        self.root = dataset_folder(root, "")
        pattern = FilePattern(files, list(as_classes(params["classes"], events)))
        self._set_up(
            TrialFiles(self.root, pattern, as_variable_names(params, pattern.fields)), params
        )

    @classmethod
    def from_arrays(
        cls,
        X: ArrayLike,
        y: ArrayLike,
        sfreq: float,
        subjects: ArrayLike | None = None,
        *,
        sessions: ArrayLike | None = None,
        runs: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **options: Any,
    ) -> Self:
        """Make a dataset of a copy of some arrays. Stored results are keyed by their content.

        Parameters
        ----------
        X : array, shape (n_trials, n_channels, n_times)
            In microvolts, unless ``unit`` says otherwise.
        y : array
            Each trial's name, number or one-hot row.
        sfreq : float
            The rate.
        subjects, sessions, runs, groups : array, shape (n_trials,), optional
            Each trial's id. By default, all trials are of one subject, session and run.
        **options
            Further parameters of :class:`Epoched`, such as ``channels`` and ``order_known``.
        """
        params = _with_defaults(options | {"sfreq": sfreq}, refused=("data", "labels"))
        ids = {"subjects": subjects, "sessions": sessions, "runs": runs, "groups": groups}
        source = TrialsInMemory.of_arrays({"X": X, "y": y, **ids}, as_variable_names(params, set()))
        return cls._in_memory(source, params)

    @classmethod
    def from_mne(cls, epochs: Mapping[Subject, mne.BaseEpochs], **options: Any) -> Self:
        """Make a dataset of a copy of MNE's epochs. Stored results are keyed by their content.

        Parameters
        ----------
        epochs : mapping
            Each subject's ``mne.Epochs``. The names in ``event_id`` are the classes.
        **options
            Further parameters of :class:`Epoched`. A variable is a column of the metadata.
        """
        if not isinstance(epochs, Mapping) or not epochs:
            raise InputError("from_mne takes each subject's epochs, as in {1: epochs}.")
        params = _with_defaults(options, refused=("data", "axes", "subjects"))
        return cls._in_memory(
            TrialsInMemory.of_epochs(epochs, as_variable_names(params, {"subject"})), params
        )

    @classmethod
    def _in_memory(cls, source: TrialsInMemory, params: Mapping[str, Any]) -> Self:
        dataset = cls.__new__(cls)
        dataset.root = Path.cwd()
        dataset._set_up(source, params)
        return dataset

    def _set_up(self, source: TrialFiles | TrialsInMemory, params: Mapping[str, Any]) -> None:
        check_type("order_known", params["order_known"], bool, "true or false")
        spec = as_variable_names(params, set())
        classes = as_classes(params["classes"], params["events"])
        channels = None if isinstance(spec.channels, str) else spec.channels
        self._options = arguments.channel_options(
            channels, params["exclude"], params["montage"], params["unit"]
        )
        self._source, self._index = source, Index(source, classes)
        layout = _layout(params, self._index.interval(params["interval"]))
        self._whole = params["interval"] is None
        shared = arguments.dataset_options(params["line_freq"], params["class_groups"])
        # Stored results are keyed by these entries, so "wanted" and "given" keep their spelling.
        names = {"given" if name == "known" else name: v for name, v in asdict(spec).items()}
        described: dict[str, Any] = {"wanted": names, "class_of": self._index.class_of}
        described["order_known"] = params["order_known"]
        super().__init__(
            subjects=self._index.found,
            words=self._index.class_of.values(),
            interval=layout.interval,
            settings=source.settings | described | layout.settings | self._options | shared,
            phases=layout.phases,
            reference=layout.reference,
            order_known=self._index.ordered if params["order_known"] else False,
            n_sessions=self._index.n_sessions,
            **shared,
        )
        self._index.check_covers(self.phases)

    def missing(self) -> str | None:
        """Say what is wrong if no file is found."""
        source = self._source
        return source.missing() if isinstance(source, TrialFiles) and not source.found else None

    def files(self, subject: Subject) -> list[Path]:
        """List a subject's files, those that they name, and the montage's file."""
        files = []
        if isinstance(self._source, TrialFiles):
            for found in self._index.found[self.known_subject(subject)]:
                files += [*recording_files(found.path), *self._index.others.get(found.path, ())]
        return list(dict.fromkeys(files + montage_files(self._options, self.root)))

    def dimensions(self, subject: Subject) -> Dimensions | None:
        """Count a subject's trials and channels, and give their rate, if they are in memory."""
        if isinstance(self._source, TrialFiles):
            return None
        found = self._index.found[subject][0]
        trials = self._source.describe(found)
        a_word = len(list(rows_of(trials, found, subject))) / max(1, len(self.event_id))
        return Dimensions(a_word, trials.read()[0].shape[1], trials.sfreq)

    def read_runs(self, subject: Subject) -> Iterator[Run]:
        """Read a subject's trials, laid end to end in a run for each file."""
        subject = self.known_subject(subject)
        options = with_montage_file(self._options, self.root)
        counts: Counter[str] = Counter()
        cues: dict[str, int] = {}
        for found in self._index.found[subject]:
            trials = self._source.describe(found)
            trials.check_covers(self.phases)
            runs: dict[tuple[str, str], list[tuple[int, int]]] = {}
            rows = list(rows_of(trials, found, subject))
            for row, session, run in rows:
                if trials.labels[row] in self._index.class_of:
                    runs.setdefault((session, run), []).append((row, counts[session]))
                counts[session] += 1
            self._remark(subject, trials, [trials.labels[row] for row, _, _ in rows])
            samples, info = trials.read()
            groups = [cues.setdefault(id_, len(cues)) for id_ in trials.columns.get("groups", ())]
            for (session, run), members in runs.items():
                segments = [
                    trials.segment(
                        position, self._index.class_of[trials.labels[row]], trial, phase,
                        groups[row] if groups else None,
                    )
                    for position, (row, trial) in enumerate(members)
                    for phase in self.phases
                ]  # fmt: skip
                raw = trials.joined(samples, info, [row for row, _ in members], **options)
                yield Run(session, run, raw, segments)

    def _remark(self, subject: Subject, trials: CutTrials, labels: list[str]) -> None:
        """Say what was inferred or left out."""
        for note in trials.notes:
            notice(note)
        if n_unlabelled := labels.count(""):
            notice(f"Subject {subject}: {n_unlabelled} trials have no label, and were left out.")
        if unlisted := set(labels) - {"", *self._index.class_of}:
            notice(f"Trials with these labels were left out: {trial_labels.listed(unlisted)}.")
        if absent := self._index.absent:
            notice(f"No trial has the label {trial_labels.listed(absent)}.")
        (start, stop), (first, last) = self.interval, trials.span
        if self._whole and max(start - first, last - stop) * trials.sfreq > 1.5:
            notice(
                f"The trials run from {first:g} to {last:g} s, of which {start:g} to {stop:g} s "
                "was taken for the imagery. Set interval to choose."
            )


def _with_defaults(options: dict[str, Any], refused: Sequence[str]) -> dict[str, Any]:
    parameters = inspect.signature(Epoched.__init__).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    allowed = defaults.keys() - set(refused)
    for name in options.keys() - allowed:
        raise InputError(f"There is no parameter {name!r} here.{did_you_mean(name, allowed)}")
    return defaults | plain(options)


def _layout(params: Mapping[str, Any], interval: Interval) -> TrialLayout:
    phases = params["phases"]
    if isinstance(phases, Mapping) and any(isinstance(v, Mapping) for v in phases.values()):
        raise InputError("Cut trials have no markers, so each of phases must be [start, end].")
    return TrialLayout(interval, {}, by_file=True, phases=phases, reference=params["reference"])
