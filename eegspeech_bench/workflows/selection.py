"""Turn what a user names into built datasets, paradigms, evaluations and methods."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import moabb.datasets
from moabb.datasets.base import BaseDataset

from eegspeech_bench import datasets as our_datasets
from eegspeech_bench.arguments import plain
from eegspeech_bench.catalog import entries
from eegspeech_bench.catalog.build import Method, build_method, build_object
from eegspeech_bench.catalog.describe import as_component, changed_parameters
from eegspeech_bench.catalog.entries import Entry
from eegspeech_bench.datasets.base import SpeechDataset, Subject
from eegspeech_bench.errors import InputError, collect_notices, did_you_mean, notice
from eegspeech_bench.evaluations.protocol import Evaluation
from eegspeech_bench.evaluations.splitter import Splitter, is_splitter
from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech
from eegspeech_bench.pipelines.binding import with_paper_epochs
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.outcome import ORDER_ONLY
from eegspeech_bench.runner.plan import CatalogItem
from eegspeech_bench.runner.serialization import check_picklable
from eegspeech_bench.workflows import estimators, from_moabb
from eegspeech_bench.workflows.arguments import InputSpec, Sources, normalize_inputs, shown

_Built = TypeVar("_Built", CatalogItem, Method)


@dataclass(frozen=True)
class Selection:
    """What a call names, as the user wrote it."""

    pipelines: Sources = None
    datasets: Sources = None
    paradigms: Sources = None
    evaluations: Sources = None
    subjects: Any = None
    contexts: str | os.PathLike[str] | None = None
    paper_epochs: bool = False


_LONGEST_SETTINGS = 70
_MOABB_EVALUATIONS = {
    "WithinSession": "within-session",
    "CrossSession": "cross-session",
    "CrossSubject": "cross-subject",
}
_EXPECTED: dict[str, tuple[type, str]] = {
    "datasets": (BaseDataset, "a MOABB dataset"),
    "paradigms": (ImaginedSpeech, "ImaginedSpeech, from eegspeech_bench.paradigms"),
    "evaluations": (
        Evaluation,
        "a protocol from eegspeech_bench.evaluations, or a scikit-learn splitter",
    ),
}


def listed(values: Any) -> list[Any]:
    """Accept one value or several."""
    if (values := plain(values)) is None:
        return []
    several = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    return list(values) if several else [values]


def build_item(entry: Entry, overrides: Mapping[str, Any] | None = None) -> CatalogItem:
    """Build a dataset, paradigm or evaluation file, and check that it is of its kind."""
    value = build_object(entry, overrides)
    if entry.kind == "evaluations" and is_splitter(value):
        value = Splitter(value)
    expected, description = _EXPECTED[entry.kind]
    if not isinstance(value, expected):
        raise entry.document.error((entry.kind[:-1], "name"), f"must be {description}.")
    if isinstance(value, BaseDataset) and not isinstance(value, SpeechDataset):
        value = our_datasets.MoabbDataset(value)
    return CatalogItem(entry.name, value, entry.as_data())


def select_datasets(sources: Sources) -> list[CatalogItem]:
    """Build the named datasets; with none named, those that are on disk. They may be absent."""
    if not (inputs := normalize_inputs("datasets", sources)):
        shipped = map(build_item, entries.shipped("datasets"))
        return [d for d in shipped if not d.value.simulated and not d.value.missing()]
    return _select("datasets", inputs, _find_datasets, lambda one: _adopt("datasets", one))


def _find_datasets(names: list[str]) -> list[CatalogItem]:
    classes = [name for name in names if _is_moabb_class(name)]
    files = [source for source in names if source not in classes]
    chosen = [build_item(entry) for entry in entries.find("datasets", files)]
    for name in dict.fromkeys(classes):
        chosen.append(
            CatalogItem(name, our_datasets.MoabbDataset(name), {"stem": name, "name": name})
        )
    return chosen


def _is_moabb_class(name: str) -> bool:
    if Path(name).exists() or entries.shipped_path("datasets", name) or not name.isidentifier():
        return False
    # A near miss goes to the adapter too, which suggests the right class.
    return name[0].isupper() and bool(did_you_mean(name, dir(moabb.datasets)))


def select_paradigms(sources: Sources) -> list[CatalogItem]:
    """Build the named paradigms; by default ``words``."""

    def find(names: list[str]) -> list[CatalogItem]:
        return [build_item(entry) for entry in entries.find("paradigms", names)]

    inputs = normalize_inputs("paradigms", sources) or [InputSpec("words")]
    return _select("paradigms", inputs, find, lambda one: _adopt("paradigms", one))


def select_evaluations(sources: Sources) -> list[CatalogItem]:
    """Build the named protocols, by our names or MOABB's; by default ``within-subject``."""

    def find(names: list[str]) -> list[CatalogItem]:
        ours = [_MOABB_EVALUATIONS.get(name, name) for name in names]
        return [build_item(entry) for entry in entries.find("evaluations", ours)]

    inputs = normalize_inputs("evaluations", sources) or [InputSpec("within-subject")]
    return _select("evaluations", inputs, find, lambda one: _adopt("evaluations", one))


def select_methods(sources: Sources) -> list[Method]:
    """Build the named pipelines; by default all that are shipped."""
    inputs = normalize_inputs("pipelines", sources) or [
        InputSpec(entries.shipped_folder("pipelines"))
    ]
    methods = _select("pipelines", inputs, _find_methods, estimators.method_of)
    if any(method.name == ORDER_ONLY for method in methods):
        raise InputError(f"pipelines: {ORDER_ONLY!r} is the name of the built-in control.")
    return methods


def _find_methods(names: list[str]) -> list[Method]:
    found = entries.find("pipelines", names)
    methods = [build_method(entry) for entry in found]
    named = [(method.name, entry.path) for method, entry in zip(methods, found, strict=True)]
    for name, path in named:
        if name == ORDER_ONLY:
            raise InputError(f"{path}: name: {name!r} is the name of the built-in control.")
    entries.check_unique(named)
    return methods


def _select(
    kind: str,
    inputs: Sequence[InputSpec],
    find: Callable[[list[str]], list[_Built]],
    adopt: Callable[[InputSpec], _Built],
) -> list[_Built]:
    """Build the files, then add the objects, and the files that the caller has renamed."""
    chosen = find([one.text for one in inputs if one.text is not None and not one.name])
    for one in inputs:
        if one.text is None:
            chosen.append(adopt(one))
        elif one.name:
            first, *others = find([one.text])
            if others:
                raise InputError(f"{kind}: {one.text} holds several, so {one.name!r} names none.")
            chosen.append(replace(first, name=one.name, data={**first.data, "name": one.name}))
    names = [built.name for built in chosen]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(
            f'{kind}: two are called {twice!r}. Name them, as in {{"first": ..., "second": ...}}.'
        )
    return chosen


def _adopt(kind: str, spec: InputSpec) -> CatalogItem:
    """Check a caller's dataset, paradigm or protocol. One that equals a shipped one is that."""
    value = _as_ours(kind, spec.value)
    declares = getattr(value, "expected_sources", ())
    if not spec.name and not declares and (shipped := _shipped_equal(kind, value)):
        return replace(shipped, value=value)
    name = spec.name or _default_name(spec.value, value)
    check_picklable(f"{kind}: {name!r}", value)
    return CatalogItem(name, value, {"name": name, kind.removesuffix("s"): as_component(value)})


def _as_ours(kind: str, value: Any) -> Any:
    expected, description = _EXPECTED[kind]
    if kind == "evaluations" and from_moabb.is_evaluation(value):
        return from_moabb.protocol(value)
    if kind == "evaluations" and is_splitter(value):
        return Splitter(value)
    if kind == "paradigms" and from_moabb.is_paradigm(value):
        return from_moabb.paradigm(value)
    if inspect.isclass(value) and issubclass(value, expected):
        raise InputError(f"{kind}: {value.__name__} is a class. Make one: {value.__name__}().")
    if not isinstance(value, expected):
        meant = [other for other, (base, _) in _EXPECTED.items() if isinstance(value, base)]
        hint = f" It belongs in {meant[0]}=." if meant else ""
        if kind == "datasets" and not meant:
            hint = " For trials in memory, use Epoched.from_arrays or Epoched.from_mne."
        got = f"a {type(value).__name__}" if hasattr(value, "__len__") else f"{shown(value):.60}"
        raise InputError(
            f"{kind}: expected a catalog name, a path or {description}; got {got}.{hint}"
        )
    if isinstance(value, BaseDataset) and not isinstance(value, SpeechDataset):
        return our_datasets.MoabbDataset(value)
    return value


def _shipped_equal(kind: str, value: Any) -> CatalogItem | None:
    for entry in entries.shipped(kind):
        if getattr(entry.content, kind.removesuffix("s")).name == type(value).__name__:
            with suppress(InputError), collect_notices():
                if fingerprint((shipped := build_item(entry)).value) == fingerprint(value):
                    return shipped
    return None


def _default_name(spec: Any, value: Any) -> str:
    """Name a dataset by its class; a paradigm or protocol by what sets it apart, too."""
    if isinstance(spec, BaseDataset):
        return type(getattr(value, "dataset", spec)).__name__
    value = spec if is_splitter(spec) else value
    settings = ", ".join(f"{name}={item}" for name, item in changed_parameters(value).items())
    if len(settings) > _LONGEST_SETTINGS:
        settings = f"{settings[: _LONGEST_SETTINGS - 10]}... {fingerprint(value)[:6]}"
    return type(value).__name__ + (f"({settings})" if settings else "")


def completed(choice: Selection, seed: int | None = None) -> Selection:
    """Let MOABB's evaluations bring their own datasets and paradigm, unless the call has some."""
    inputs: dict[str, Any] = {
        kind: normalize_inputs(kind, getattr(choice, kind)) for kind in entries.KINDS
    }
    theirs = [one.value for one in inputs["evaluations"] if from_moabb.is_evaluation(one.value)]
    theirs = [evaluation for evaluation in theirs if not inspect.isclass(evaluation)]
    brought = {
        "datasets": [dataset for evaluation in theirs for dataset in evaluation.datasets],
        "paradigms": [evaluation.paradigm for evaluation in theirs],
    }
    for kind, values in brought.items():
        distinct = {id(value): InputSpec(value) for value in values}
        if inputs[kind] and distinct.keys() - {id(one.value) for one in inputs[kind]}:
            notice(f"The call's {kind} are used, and not those that MOABB's evaluation holds.")
        inputs[kind] = inputs[kind] or list(distinct.values())
    if seed is not None and any(one.random_state not in (None, seed) for one in theirs):
        notice(f"Folds are drawn with seed={seed}, and not with the evaluation's random_state.")
    return replace(choice, **inputs)


def stored_names(choice: Selection) -> dict[str, list[str]]:
    """Return, for each kind, the names that a call's results are stored under."""

    def name(kind: str, one: InputSpec) -> str:
        if one.name or one.text is not None:
            text = _MOABB_EVALUATIONS.get(str(one.text)) if kind == "evaluations" else None
            return one.name or text or str(one.text)
        return estimators.name_of(one) if kind == "pipelines" else _adopt(kind, one).name

    choice = completed(choice)
    return {kind: [name(kind, one) for one in getattr(choice, kind)] for kind in entries.KINDS}


def at_paper_epochs(method: Method, suffix: str = "") -> Method:
    """Let a method's networks run all their epochs. If that changes it, ``suffix`` renames it."""
    if (estimator := with_paper_epochs(method.estimator)) is None:
        return method
    name = method.name + suffix
    return replace(method, name=name, estimator=estimator, data={**method.data, "name": name})


def select_subjects(datasets: Sequence[CatalogItem], names: Any) -> dict[str, list[Subject]]:
    """Return each dataset's chosen subjects, in its own order. Absent data is an error."""
    for dataset in datasets:
        if advice := dataset.value.missing():
            raise InputError(f"{dataset.name}: {advice}")
    wanted = listed(names)
    for name in wanted:
        if all(dataset.value.find_subject(name) is None for dataset in datasets):
            offers = (f"{d.name} has {', '.join(map(str, d.value.subject_list))}" for d in datasets)
            raise InputError(f"There is no subject {name}: {'; '.join(offers)}.")
    chosen = {}
    for dataset in datasets:
        meant = {dataset.value.find_subject(name) for name in wanted}
        chosen[dataset.name] = [s for s in dataset.value.subject_list if not wanted or s in meant]
        if not chosen[dataset.name]:
            notice(f"{dataset.name} was left out: it has none of the chosen subjects.")
    return chosen
