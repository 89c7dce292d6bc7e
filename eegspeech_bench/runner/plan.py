"""List the units of work, each with a key that hashes all that decides its result."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sklearn.dummy import DummyClassifier

from eegspeech_bench.catalog.build import Method
from eegspeech_bench.datasets.base import SpeechDataset, Subject
from eegspeech_bench.errors import InputError, NotApplicable
from eegspeech_bench.evaluations.protocol import Evaluation, PartSize
from eegspeech_bench.paradigms.epoch_spec import other_window
from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech
from eegspeech_bench.pipelines.binding import needed_phase
from eegspeech_bench.pipelines.fitting import can_fine_tune, steps_of
from eegspeech_bench.runner.changes import MethodInputs, held_arrays, method_fingerprint
from eegspeech_bench.runner.disk_cache import FileHashes
from eegspeech_bench.runner.fingerprint import fingerprint, part_key
from eegspeech_bench.runner.measurement import Measurement, Permutations, Samples
from eegspeech_bench.runner.order import order_control
from eegspeech_bench.runner.outcome import INVALID, ORDER_ONLY, UNLABELLED
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.trial_cache import TrialSource

#: Raise this when a change to the package changes results, so that stored ones are recomputed.
REVISION = 4
_NO_ORDER = "the order of recording is unknown; use within-subject"


@dataclass(frozen=True)
class CatalogItem:
    """A built dataset, paradigm or evaluation, with its file's name and content."""

    name: str
    value: Any
    data: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    """One task and the methods to run on it.

    ``train_on`` lists other datasets and their subjects, for a protocol that trains on those.
    ``word_baseline`` is for ``workflows.invalid``. A task that uses its test trials is renamed
    here, so that no file or caller can leave that unsaid. ``measurements`` are by default those of
    the checks that every run makes.
    """

    dataset: CatalogItem
    subjects: Sequence[Subject]
    paradigm: CatalogItem
    evaluation: CatalogItem
    methods: Sequence[Method]
    train_on: Sequence[tuple[SpeechDataset, Sequence[Subject]]] | None = None
    with_order_control: bool = True
    word_baseline: bool = False
    measurements: Sequence[Measurement] | None = None
    permutations: Permutations | None = None

    def __post_init__(self) -> None:
        if self.evaluation.value.alignment:
            object.__setattr__(self, "evaluation", _marked(self.evaluation, UNLABELLED))
        if self.word_baseline:
            object.__setattr__(self, "paradigm", _marked(self.paradigm, INVALID))

    @property
    def names(self) -> tuple[str, str, str]:
        return self.dataset.name, self.paradigm.name, self.evaluation.name


def _marked(named: CatalogItem, mark: str) -> CatalogItem:
    return replace(named, name=named.name.replace(mark, "") + mark)


@dataclass(frozen=True)
class Unit:
    """One method on one part of a task. It carries all that a worker needs.

    ``shared_depths`` are the numbers of leading steps that other methods of the task have too.
    A unit with ``measurements`` makes those, and its method only names it. One with
    ``permutations`` repeats its method under shuffled labels.
    """

    key: str
    method: Method
    method_key: str
    evaluation: Evaluation
    part: str
    sources: tuple[TrialSource, ...]
    data_key: str
    seed: int
    quick: bool
    shared_depths: frozenset[int] = frozenset()
    skip_reason: str = ""
    word_baseline: bool = False
    method_inputs: MethodInputs = field(default_factory=MethodInputs)
    measurements: Sequence[Measurement] = ()
    permutations: Permutations | None = None
    revision: int = 0

    @property
    def first_step(self) -> str:
        return type(steps_of(self.method.estimator)[0]).__name__

    def workload(self, n_trials: float) -> tuple[float, float]:
        """Return about how many models it fits, and how many of its trials each trains on."""
        if self.measurements:
            return 1, n_trials
        first = self.sources[0]
        spec = first.paradigm.epoch_spec(first.dataset)
        words = Counter(spec.class_of.values())
        size = PartSize(
            n_trials,
            n_subjects=len(self.sources),
            n_foreign=sum(source.origin > 0 for source in self.sources),
            n_sessions=first.dataset.n_sessions,
            n_words=words.total(),
            class_words=tuple(words.get(name, words.total()) for name in spec.classes),
            quick=self.quick,
            can_fine_tune=can_fine_tune(self.method.estimator),
        )
        return self.evaluation.workload(size)


@dataclass(frozen=True)
class TaskPlan:
    """A task's units, or the reason that it is skipped whole."""

    request: Request
    key: str
    classes: tuple[str, ...] = ()
    order_known: bool = False
    fingerprints: Mapping[str, str] = field(default_factory=dict)
    units: Sequence[Unit] = ()
    skip_reason: str = ""
    measurements: Sequence[Unit] = ()


def plan_task(request: Request, settings: Settings, hashes: FileHashes) -> TaskPlan:
    """Plan a task. No recording is loaded; new or changed files are read once, to hash them."""
    dataset, paradigm = request.dataset.value, request.paradigm.value
    evaluation, seed, quick = request.evaluation.value, settings.seed, settings.quick
    task_key = fingerprint(request.names, dataset, paradigm, evaluation, seed, quick)
    ordered = {str(subject) for subject in request.subjects if dataset.has_order(subject)}
    try:
        classes = paradigm.epoch_spec(dataset).classes
        if evaluation.needs_order and not ordered:
            raise NotApplicable(_NO_ORDER)
        parts = _parts(evaluation, [str(subject) for subject in request.subjects])
        foreign = _foreign_sources(request, classes, hashes)
    except NotApplicable as skip:
        return TaskPlan(request, task_key, skip_reason=str(skip))

    own = {str(s): _source(dataset, paradigm, s, hashes) for s in request.subjects}
    prints = {subject: source.files_key for subject, source in own.items()}
    order_known = all(s.dataset.has_order(s.subject) for s in (*own.values(), *foreign))
    methods = list(request.methods)
    trainers = foreign or own.values()
    if (
        request.with_order_control
        and ordered
        and any(s.dataset.has_order(s.subject) for s in trainers)
    ):
        methods.append(order_control())
    depths = {} if request.word_baseline else _shared_depths(methods)
    # These change what a method gets, so nothing that is derived from plain trials may be shared.
    changes = [*filter(None, (evaluation.alignment, request.word_baseline and "word baseline"))]
    if evaluation.recentring:
        changes.append(f"recentred by {evaluation.recentring}")
    described = [
        (
            m,
            *method_fingerprint(m.estimator, m.param_grid, m.filter_bank),
            _skip_reason(m, dataset, paradigm),
        )
        for m in methods
    ]
    units = []
    for part, subjects in parts.items():
        sources = (*(own[subject] for subject in subjects), *foreign)
        data_key = fingerprint([(source.key, source.origin) for source in sources], *changes)
        if len(sources) > 1:
            # Results that were trained on different sets of subjects never share a table.
            task_key = fingerprint(request.names, data_key, evaluation, seed, quick)
        shared_key = part_key(REVISION, data_key, evaluation, part, seed, quick)
        for method, method_key, inputs, reason in described:
            if part in own and part not in ordered:
                if method.name == ORDER_ONLY:
                    continue
                reason = _NO_ORDER if evaluation.needs_order else reason
            key = fingerprint(shared_key, method_key, reason)
            if request.permutations:
                key = fingerprint(key, "permutations", request.permutations.number)
            units.append(
                Unit(key, method, method_key, evaluation, part, sources, data_key, seed, quick,
                     depths.get(method.name, frozenset()), reason, request.word_baseline, inputs,
                     permutations=request.permutations, revision=REVISION)
            )  # fmt: skip
    measured = own | {f"{source.subject} of dataset {source.origin}": source for source in foreign}
    measurements = [
        _measuring(request.measurements, subject, replace(source, origin=0), evaluation)
        for subject, source in measured.items()
        if request.measurements
    ]
    key = fingerprint(task_key, classes)
    return TaskPlan(request, key, classes, order_known, prints, units, "", measurements)


def _parts(evaluation: Evaluation, subjects: list[str]) -> dict[str, list[str]]:
    parts = {str(k): list(map(str, v)) for k, v in evaluation.parts(list(subjects)).items()}
    if not parts or not all(part and set() < set(v) <= set(subjects) for part, v in parts.items()):
        raise InputError(
            f"{type(evaluation).__name__}.parts must name each part, and list some of the "
            f"subjects {', '.join(subjects)} for it; got {parts}."
        )
    return parts


def _measuring(
    measurements: Sequence[Measurement], part: str, source: TrialSource, evaluation: Evaluation
) -> Unit:
    """Return a unit whose key holds no protocol, seed or budget, so that every run shares it."""
    data_key = fingerprint([(source.key, 0)])
    what = fingerprint(sorted((own.name, own.revision) for own in measurements))
    method, key = (
        Method("checks of the signal", DummyClassifier()),
        fingerprint(REVISION, Samples.key(source), what),
    )
    return Unit(
        key,
        method,
        what,
        evaluation,
        part,
        (source,),
        data_key,
        0,
        False,
        measurements=measurements,
    )


def _source(
    dataset: SpeechDataset, paradigm: ImaginedSpeech, subject: Subject, hashes: FileHashes
) -> TrialSource:
    """Hash a subject's files and their names, but not the folder that holds them."""
    named = sorted((name, hashes.of(file)) for name, file in dataset.named_files(subject))
    # Our own datasets keep a copy of what they are given.
    arrays = () if type(dataset).__module__.startswith("eegspeech_bench.") else held_arrays(dataset)
    files = fingerprint(dataset, subject, named)
    key = fingerprint(files, paradigm, paradigm.epoch_spec(dataset), dataset.has_order(subject))
    return TrialSource(dataset, paradigm, subject, key, 0, files, dict(named), arrays)


def _foreign_sources(
    request: Request, classes: tuple[str, ...], hashes: FileHashes
) -> list[TrialSource]:
    if request.train_on is None:
        return []
    paradigm = request.paradigm.value
    fitting = []
    for dataset, subjects in request.train_on:
        try:
            same = paradigm.epoch_spec(dataset).classes == classes
        except NotApplicable:
            same = False
        if same:
            fitting.append([_source(dataset, paradigm, s, hashes) for s in subjects])
    if not fitting:
        raise NotApplicable("it takes a second dataset with the same classes; name both after -D")
    fitting.sort(key=lambda sources: [source.files_key for source in sources])
    return [replace(s, origin=origin) for origin, sources in enumerate(fitting, 1) for s in sources]


def _skip_reason(method: Method, dataset: SpeechDataset, paradigm: ImaginedSpeech) -> str:
    """Say why a method cannot run on a task, where that is plain without the recordings."""
    if not method.for_imagery:
        return f"is written for {', '.join(method.paradigms)}, not for imagery"
    if paradigm.preprocessing.filters and not (method.filter_bank or method.takes_any_input):
        return "takes plain trials, and this paradigm gives filter-bank input"
    if phase := needed_phase(method.estimator):
        try:
            other_window(dataset, paradigm.epoch_spec(dataset), phase)
        except NotApplicable as skip:
            return str(skip)
    return ""


def _shared_depths(methods: Sequence[Method]) -> dict[str, frozenset[int]]:
    prefixes = {}
    for method in methods:
        steps = steps_of(method.estimator)
        prefixes[method.name] = [fingerprint(steps[:depth]) for depth in range(1, len(steps))]
    counts = Counter(key for keys in prefixes.values() for key in keys)
    return {
        name: frozenset(depth for depth, key in enumerate(keys, start=1) if counts[key] > 1)
        for name, keys in prefixes.items()
    }
