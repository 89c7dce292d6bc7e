"""The one paradigm: which question is asked of a dataset, and how its trials are prepared."""

import copy
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import mne
import numpy as np
import pandas as pd
from moabb.datasets.base import BaseDataset
from moabb.paradigms.base import BaseParadigm
from pydantic import Field, NonNegativeFloat
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from eegspeech_bench import datasets
from eegspeech_bench.arguments import Span, check_option, check_type, plain_arguments
from eegspeech_bench.datasets.base import IMAGERY, SpeechDataset, Subject
from eegspeech_bench.datasets.published.asu import TASKS as ASU_TASKS
from eegspeech_bench.errors import InputError, NotApplicable, collect_notices, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.paradigms.epoch_spec import Classes, EpochSpec, check_classes, resolve_epochs
from eegspeech_bench.paradigms.extraction import Extraction, Preprocessing
from eegspeech_bench.paradigms.trials import Trials, stack, trial_groups
from eegspeech_bench.regions import region_electrodes

SOURCES = ("eyes", "muscle", "cue")
_VOLTS = 1e-6
_NOT_NEGATIVE = "a number that is not negative"
_TYPES: dict[str, tuple[Any, str]] = {
    **dict.fromkeys(("fmin", "fmax", "resample", "reject"), (NonNegativeFloat, _NOT_NEGATIVE)),
    **dict.fromkeys(("tmin", "tmax"), (float, "a number")),
    "notch": (bool | NonNegativeFloat, _NOT_NEGATIVE),
    "eog": (bool | int, "true or false"),
    "filters": (list[Span] | tuple[Span, ...], "[[low, high], …]"),
    "baseline": (Span, "[start, end] in seconds"),
    "channels": (list | tuple, "a list of names"),
    "expected_sources": (list | tuple | set | str, f"a list of any of {', '.join(SOURCES)}"),
    "bad_channels": (list | tuple | dict, "a list"),
    "artefacts": (Literal["ica", "pca"], "ica or pca"),
    "phases": (
        Annotated[list | tuple | set | dict | str, Field(min_length=1)],
        "a list of at least one phase",
    ),
}


class ImaginedSpeech(BaseParadigm):
    """Trials of imagined speech, the same for every method.

    Parameters
    ----------
    fmin, fmax : float, optional
        The pass band, with the Butterworth filter of MOABB's paradigms.
    tmin, tmax : float
        The window, in seconds from the start of the dataset's interval. Its end is not included.
    classes : list, mapping or "groups", optional
        Some of the words; or each class and its words; or the dataset's ``class_groups``.
    phases : list of str
        With one phase, its words are classified. With several, the phases are the classes, cut
        to one length, and ``classes`` only chooses the words.
    channels : list of str, optional
        The electrodes to keep. The nearest stands in for a missing one, with a notice.
    region : str, optional
        A named set of electrodes, in place of ``channels``.
    resample : float, optional
        The rate of the trials. By default they keep their own.
    filters : list of (float, float), optional
        Give filter-bank input, with the bands on a last axis.
    baseline : (float, float), optional
        Subtract from each trial its own mean over these times, counted like ``tmin``. Under
        ``trial`` filtering, times that reach outside the window are filtered by themselves, so a
        high-pass leaves nothing to subtract.
    notch : bool or float
        Remove the mains: the dataset's frequency, this one, or 50 and 60 Hz if it is unknown.
    rereference : "average" or list of str, optional
    eog : bool
        Regress out the EOG channels.
    bad_channels : list or mapping, optional
        Channels to interpolate, for all subjects or by subject, with those that the file marks
        as bad. By default the marked ones are left out.
    reject : float, optional
        Drop trials in which a channel spans more microvolts than this.
    artefacts : {"ica", "pca"}, optional
        Remove eye components. Like ``eog``, this is learned from the samples between trials,
        or from each trial alone, so that no trial shapes another.
    filtering : {"trial", "recording"}
        Filter each window from its own samples alone, or each recording whole as MOABB does.
        The latter carries what precedes and follows a trial into it.
    expected_sources : list of {"eyes", "muscle", "cue"}
        Sources that the study means to decode, as one of overt speech or of a stimulus does. A
        score may rest on them, and the report says so. They change no trial.

    Examples
    --------
    >>> from eegspeech_bench.datasets import Simulated
    >>> paradigm = ImaginedSpeech(fmin=8, fmax=30, classes=["run", "swim"])
    >>> X, labels, metadata = paradigm.get_data(Simulated(), subjects=[1])
    >>> X.shape
    (20, 16, 256)
    """

    @plain_arguments
    def __init__(
        self,
        fmin: float | None = 1.0,
        fmax: float | None = None,
        tmin: float = 0.0,
        tmax: float | None = None,
        classes: Classes = None,
        phases: Sequence[str] = (IMAGERY,),
        channels: Sequence[str] | None = None,
        region: str | None = None,
        resample: float | None = None,
        filters: Sequence[Sequence[float]] | None = None,
        baseline: Sequence[float] | None = None,
        notch: bool | float = True,
        rereference: str | Sequence[str] | None = None,
        eog: bool = False,
        bad_channels: Sequence[str] | Mapping[str, Sequence[str]] | None = None,
        reject: float | None = None,
        artefacts: str | None = None,
        filtering: str = "trial",
        expected_sources: Sequence[str] = (),
    ) -> None:
        self.settings = {k: v for k, v in locals().items() if k not in ("self", "__class__")}
        _check(self.settings)
        self.expected_sources = _sources(expected_sources)
        self.classes = check_classes(classes)
        self.phases = (phases,) if isinstance(phases, str) else tuple(phases)
        channels = region_electrodes(region) if region else channels
        bands: Any = filters or [[fmin, fmax]]  # MOABB takes None for an open edge.
        super().__init__(
            filters=bands,
            tmin=tmin,
            tmax=tmax,
            baseline=baseline,
            channels=channels,
            resample=resample,
        )
        self.preprocessing = Preprocessing(
            fmin=fmin,
            fmax=fmax,
            channels=channels,
            resample=resample,
            filters=filters,
            baseline=baseline,
            notch=notch,
            rereference=rereference,
            corrections=[*(["eog"] if eog else []), *([artefacts] if artefacts else [])],
            bad_channels=bad_channels,
            reject=reject,
            filtering=filtering,
        )

    def changed(self, **settings: Any) -> Self:
        """Return a copy with some settings replaced."""
        paradigm = copy.copy(self)
        ImaginedSpeech.__init__(paradigm, **self.settings | settings)
        return paradigm

    def epoch_spec(self, dataset: SpeechDataset) -> EpochSpec:
        """Resolve the classes and windows for a dataset, or say why they do not fit it."""
        return resolve_epochs(dataset, self.classes, self.phases, self.tmin, self.tmax)

    def trials(
        self, dataset: SpeechDataset, subject: Subject, companion: str | None = None
    ) -> Trials:
        """Read and prepare one subject's trials, with another phase of each if one is named."""
        if advice := dataset.missing():
            raise InputError(advice)
        with collect_notices() as notes:
            epoch_spec = self.epoch_spec(dataset)
            trials = Extraction(
                dataset, subject, epoch_spec, self.preprocessing, companion
            ).trials()
        return replace(trials, notes=tuple(notes))

    def info(self, dataset: BaseDataset, subjects: Sequence[Subject] | None = None) -> TrialInfo:
        """Describe the trials, for :func:`eegspeech_bench.bind`; by default the first subject's."""
        return self._stacked(dataset, subjects or _ours(dataset).subject_list[:1]).info

    def get_data(
        self,
        dataset: BaseDataset,
        subjects: Sequence[Subject] | None = None,
        return_epochs: bool = False,
        return_raws: bool = False,
        cache_config: Any = None,
        postprocess_pipeline: Any = None,
        process_pipelines: Any = None,
        additional_metadata: Any = None,
        n_jobs: int = 1,
    ) -> tuple[Any, np.ndarray, pd.DataFrame]:
        """Return trials (arrays in microvolts, Epochs in volts), labels and metadata.

        The metadata always names each row's trial. MOABB's cache is not used.
        """
        if return_raws or (return_epochs and self.preprocessing.filters):
            raise InputError("ImaginedSpeech gives arrays, or Epochs of one band; not recordings.")
        trials = self._stacked(dataset, subjects)
        if len(set(trial_groups(trials.table))) < len(trials.table):
            warnings.warn(
                "Several rows come from one trial or cue, and MOABB's evaluations would put them "
                "in different folds. Use eegspeech_bench.benchmark, which keeps them together.",
                stacklevel=2,
            )
        ids = {str(subject): subject for subject in _ours(dataset).subject_list}
        metadata = trials.table[["subject", "session", "run", "trial", "segment", "word", "group"]]
        metadata = metadata.assign(subject=[ids[name] for name in metadata["subject"]])
        labels, X = np.array(trials.table["label"].tolist()), trials.X.astype(np.float64)
        if return_epochs:
            events = np.column_stack([np.arange(len(X)), np.zeros(len(X), int), trials.y + 1])
            codes = {name: i + 1 for i, name in enumerate(trials.info.classes)}
            X = mne.EpochsArray(
                X * _VOLTS, trials.info.to_mne(), events, trials.info.tmin, codes,
                on_missing="ignore", metadata=metadata, verbose="error",
            )  # fmt: skip
        if postprocess_pipeline is not None:
            X = postprocess_pipeline.transform(X)
        return X, labels, metadata

    def _stacked(self, dataset: BaseDataset, subjects: Sequence[Subject] | None) -> Trials:
        dataset = _ours(dataset)
        chosen = dataset.subject_list if subjects is None else map(dataset.known_subject, subjects)
        trials = stack([self.trials(dataset, subject) for subject in chosen])
        for note in trials.notes:
            notice(note)
        return trials

    def make_process_pipelines(self, dataset: BaseDataset, *args: Any, **kwargs: Any) -> list[Any]:
        """Return a description of the processing: MOABB keys its stored results by this."""
        settings = {"paradigm": self.settings, "dataset": getattr(dataset, "settings", None)}
        return [make_pipeline(FunctionTransformer(kw_args=settings))]

    def is_valid(self, dataset: BaseDataset) -> bool:
        """Whether the dataset has the classes and phases. If not, a notice says why."""
        try:
            self.epoch_spec(_ours(dataset))
        except (InputError, NotApplicable) as skip:
            notice(f"{dataset.code} does not fit this paradigm: {skip}")
            return False
        return True

    def used_events(self, dataset: BaseDataset) -> dict[str, int]:
        """Return the words that take part, with their codes."""
        dataset = _ours(dataset)
        return {word: dataset.event_id[word] for word in self.epoch_spec(dataset).class_of}

    @property
    def datasets(self) -> list[BaseDataset]:
        """The published imagined-speech datasets that are on disk and fit this paradigm."""
        known = [datasets.KaraOne(), datasets.Brunel(), datasets.FEIS()]
        known += [datasets.ASU(task) for task in ASU_TASKS]
        return [dataset for dataset in known if not dataset.missing() and self.is_valid(dataset)]

    @property
    def scoring(self) -> str:
        return "balanced_accuracy"


def _ours(dataset: BaseDataset) -> SpeechDataset:
    return dataset if isinstance(dataset, SpeechDataset) else datasets.MoabbDataset(dataset)


def _sources(names: Sequence[str] | None) -> tuple[str, ...]:
    names = [names] if isinstance(names, str) else list(names or ())
    for name in names:
        check_option("expected_sources", name, SOURCES)
    return tuple(source for source in SOURCES if source in names)


def _check(settings: Mapping[str, Any]) -> None:
    for name, (annotation, expected) in _TYPES.items():
        if settings[name] is not None:
            check_type(name, settings[name], annotation, expected)
    for low, high in (("fmin", "fmax"), ("tmin", "tmax")):
        if settings[high] is not None and not settings[high] > (settings[low] or 0):
            raise InputError(f"{high} must be a number above {low}, got {settings[high]!r}.")
    check_option("filtering", settings["filtering"], ("trial", "recording"))
    if (region := settings["region"]) is not None:
        region_electrodes(region)
    if region and settings["channels"]:
        raise InputError("Give region or channels, not both.")
