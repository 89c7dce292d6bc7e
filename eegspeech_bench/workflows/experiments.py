"""Check and build the experiments that a paper's file lists."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from eegspeech_bench.catalog import entries, schema
from eegspeech_bench.catalog.build import Method, build_method
from eegspeech_bench.catalog.entries import Entry
from eegspeech_bench.catalog.reader import Key
from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.plan import CatalogItem
from eegspeech_bench.stats.confusions import CLASS_METRICS, METRICS
from eegspeech_bench.workflows import selection

_KINDS = {
    "dataset": "datasets", "train_on": "datasets", "paradigm": "paradigms",
    "evaluation": "evaluations", "pipeline": "pipelines",
}  # fmt: skip


@dataclass(frozen=True)
class BuiltExperiment:
    """One run of a paper's file, built: an experiment, or the ``case`` of one that is a mean.

    ``spec`` is that experiment in the file.
    """

    name: str
    spec: schema.Experiment
    case: str
    dataset: CatalogItem
    train_on: CatalogItem | None
    paradigm: CatalogItem
    evaluation: CatalogItem
    method: Method
    figures: Mapping[str, schema.PaperFigure]


@dataclass(frozen=True)
class Maps:
    """Scalp maps that a paper's file asks for, built."""

    spec: schema.ScalpMaps
    dataset: CatalogItem
    paradigm: CatalogItem


def build_experiments(paper: Entry, sections: Sequence[str] = ()) -> list[BuiltExperiment]:
    """Build the experiments whose section starts with one of ``sections``; by default all."""
    _check(paper, sections)
    builder, built = _Builder(paper), []
    for i, spec in enumerate(paper.content.experiments):
        if not _is_chosen(spec.section, sections):
            continue
        for j, (case, run) in enumerate(spec.runs()):
            parts = {}
            for key in _KINDS:
                changed = case and getattr(spec.mean_over[j], key, None)
                where = ("experiments", i, *(("mean_over", j) if changed else ()), key)
                parts[key] = (use := getattr(run, key)) and builder.build(use, where)
            if parts["evaluation"].value.point_name:
                message = "a learning curve or calibration curve has no single figure."
                raise paper.document.error(("experiments", i, "evaluation"), message)
            method = selection.at_paper_epochs(parts.pop("pipeline"))
            built.append(
                BuiltExperiment(run.name, spec, case, method=method, figures=run.figures, **parts)
            )
    return built


def build_maps(paper: Entry, sections: Sequence[str] = ()) -> list[Maps]:
    """Build the ``scalp_maps`` of the same sections."""
    builder = _Builder(paper)
    return [
        Maps(
            spec,
            builder.build(spec.dataset, ("scalp_maps", i, "dataset")),
            builder.build(spec.paradigm, ("scalp_maps", i, "paradigm")),
        )
        for i, spec in enumerate(paper.content.scalp_maps)
        if _is_chosen(spec.section, sections)
    ]


def _is_chosen(section: str, starts: Sequence[str]) -> bool:
    return not starts or any(section.casefold().startswith(start.casefold()) for start in starts)


def _check(paper: Entry, sections: Sequence[str]) -> None:
    content, error = paper.content, paper.document.error
    known = list(dict.fromkeys(experiment.section for experiment in content.experiments))
    for section in sections:
        if not any(_is_chosen(name, [section]) for name in known):
            raise error((), f"has no section {section!r}. It has: {'; '.join(known)}.")
    for i, maps in enumerate(content.scalp_maps):
        if maps.section not in known:
            message = f"no experiment has the section {maps.section!r}."
            raise error(("scalp_maps", i, "section"), message + did_you_mean(maps.section, known))
    for problem in _unknown(content.metrics):
        raise error(("metrics",), problem)
    names = set()
    for i, spec in enumerate(content.experiments):
        for experiment in (spec, *(run for case, run in spec.runs() if case)):
            if experiment.name in names:
                raise error(("experiments", i, "name"), f"{experiment.name!r} is used twice.")
            names.add(experiment.name)
            for problem in _figure_problems(experiment):
                raise error(("experiments", i, "published"), problem)


def _unknown(metrics: Iterable[str]) -> Iterator[str]:
    for metric in metrics:
        if metric not in METRICS:
            yield f"there is no metric {metric!r}.{did_you_mean(metric, METRICS)}"


def _figure_problems(experiment: schema.Experiment) -> Iterator[str]:
    yield from _unknown(experiment.figures)
    cases = [case.name for case in experiment.mean_over]
    for metric, figure in experiment.figures.items():
        for name in figure.cases.keys() - set(cases):
            yield f"mean_over has no case {name!r}.{did_you_mean(name, cases)}"
        for name in figure.subjects_std.keys() - figure.subjects.keys():
            yield f"subject {name} has a deviation, but no figure under subjects."
        if figure.classes and cases:
            yield "a mean has no classes; give them in its cases."
        if figure.classes and metric not in CLASS_METRICS:
            yield f"classes need one of the metrics {', '.join(CLASS_METRICS)}, not {metric}."


class _Builder:
    """Builds each ``{use, set}`` once. A variant's name says what was changed."""

    def __init__(self, paper: Entry) -> None:
        self.paper = paper
        self.built: dict[str, Any] = {}

    def build(self, use: schema.Use, key: Key) -> Any:
        kind = _KINDS[key[-1]]
        identity = fingerprint(kind, use.use, use.set)
        if identity not in self.built:
            beside = self.paper.path.parent / use.use
            try:
                (entry, *others) = entries.find(kind, [beside if beside.is_file() else use.use])
                if others:
                    raise InputError(f"{use.use} must name one file.")
                make = build_method if kind == "pipelines" else selection.build_item
                made = make(entry, use.set)
            except InputError as cause:
                raise self.paper.document.error(key, str(cause)) from cause
            self.built[identity] = replace(made, name=_variant(made.name, use.set))
        return self.built[identity]


def _variant(name: str, changes: Mapping[str, Any]) -> str:
    return f"{name} ({', '.join(f'{k}={v}' for k, v in changes.items())})" if changes else name
