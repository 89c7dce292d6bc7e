"""Run the experiments that a paper's file lists, and report them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from eegspeech_bench.catalog import entries
from eegspeech_bench.catalog.entries import Entry
from eegspeech_bench.datasets.base import Subject
from eegspeech_bench.errors import InputError, did_you_mean, notice
from eegspeech_bench.report.reproduction import write_reproduction
from eegspeech_bench.report.reproduction_text import terminal_text
from eegspeech_bench.report.tables.claims import Claim
from eegspeech_bench.report.tables.comparison import Comparison
from eegspeech_bench.results.audits import record_audits, stored_audits
from eegspeech_bench.results.database import store_path
from eegspeech_bench.results.store import Store
from eegspeech_bench.runner.plan import CatalogItem, Request
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.workflows import selection
from eegspeech_bench.workflows.benchmark import n_drawing
from eegspeech_bench.workflows.execution import execute
from eegspeech_bench.workflows.experiments import (
    BuiltExperiment,
    Maps,
    build_experiments,
    build_maps,
)
from eegspeech_bench.workflows.invalid import with_word_baseline
from eegspeech_bench.workflows.paper_maps import draw_maps
from eegspeech_bench.workflows.partial_report import defer_sigint

_Requests = dict[tuple[str, str, str], Request]
_Subjects = Mapping[str, Sequence[Subject]]


@dataclass(frozen=True)
class Reproduction:
    """The work for a paper, and what to compare it with.

    ``n_invalid_left`` counts the experiments whose invalid variant was not asked for.
    """

    paper: Entry
    requests: list[Request]
    claims: list[Claim]
    same_data: bool
    maps: list[tuple[Maps, Sequence[Subject]]]
    n_invalid_left: int


def plan_reproduction(
    name: str, choice: selection.Selection, sections: Sequence[str], with_invalid: bool = False
) -> Reproduction:
    """Plan a paper's experiments on its own data, or on the datasets that are chosen."""
    paper = _find_paper(name)
    experiments, maps = build_experiments(paper, sections), build_maps(paper, sections)
    others = selection.select_datasets(choice.datasets) if choice.datasets else []
    if others:
        experiments = _on_other_data(experiments, others)
        maps = [replace(own, dataset=dataset) for dataset in others for own in maps]
    else:
        experiments = _with_data(paper, experiments)
    used = {d.name: d for e in experiments for d in (e.dataset, e.train_on) if d}
    used |= {m.dataset.name: m.dataset for m in maps if not m.dataset.value.missing()}
    subjects = selection.select_subjects(list(used.values()), choice.subjects)

    requests: _Requests = {}
    claims, n_invalid = [], 0
    tested = (e for e in experiments if subjects[e.dataset.name])
    for (dataset, _), same in groupby(tested, lambda e: (e.dataset.name, e.spec.name)):
        runs, suffix = list(same), f" [{dataset}]" if len(others) > 1 else ""
        claim = _claim(runs, suffix, "", subjects, requests)
        if flaw := runs[0].spec.invalid:
            n_invalid += 1
            if with_invalid:
                variant = _claim(runs, f"{suffix} [INVALID: {flaw}]", flaw, subjects, requests)
                claim = replace(claim, invalid_variant=variant)
        claims.append(claim)
    if with_invalid and not n_invalid:
        notice("None of these experiments has an invalid variant.")
    return Reproduction(
        paper,
        list(requests.values()),
        claims,
        same_data=not others,
        maps=[(own, subjects.get(own.dataset.name, [])) for own in maps],
        n_invalid_left=0 if with_invalid else n_invalid,
    )


def _claim(
    runs: Sequence[BuiltExperiment],
    suffix: str,
    flaw: str,
    subjects: _Subjects,
    requests: _Requests,
) -> Claim:
    """Add one listed experiment's runs to ``requests``, and say where their results will be."""
    spec, claims = runs[0].spec, []
    for run in runs:
        request = _request(run, subjects)
        request = with_word_baseline(request) if flaw else request
        request = requests.get(request.names, request)
        if all(method.name != run.method.name for method in request.methods):
            requests[request.names] = replace(request, methods=[*request.methods, run.method])
        claims.append(
            Claim(
                name=run.name + suffix,
                section=spec.section,
                dataset=run.dataset.data.get("name", run.dataset.name),
                task=request.names,
                pipeline=run.method.name,
                figures=run.figures,
                case=run.case,
                case_of=spec.name + suffix if run.case else "",
                invalid=flaw,
            )
        )
    if not spec.mean_over:
        return claims[0]
    return replace(
        claims[0],
        name=spec.name + suffix,
        task=(
            claims[0].task[0],
            _joined(claim.task[1] for claim in claims),
            _joined(claim.task[2] for claim in claims),
        ),
        pipeline=_joined(claim.pipeline for claim in claims),
        figures=spec.figures,
        case="",
        case_of="",
        cases=claims,
    )


def _joined(names: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(names))


def _request(run: BuiltExperiment, subjects: _Subjects) -> Request:
    request = Request(run.dataset, subjects[run.dataset.name], run.paradigm, run.evaluation, [])
    if not run.evaluation.value.trains_on_other_datasets:
        return request
    sources = [run.train_on] if run.train_on else []
    name = " from ".join([run.evaluation.name, *(d.name for d in sources)])
    return replace(
        request,
        evaluation=replace(run.evaluation, name=name),
        train_on=[(d.value, subjects[d.name] or d.value.subject_list) for d in sources],
    )


def _find_paper(name: str) -> Entry:
    if Path(name).expanduser().is_file():
        return entries.load(Path(name).expanduser(), "papers")
    papers = {paper.path.stem: paper for paper in entries.shipped("papers")}
    if name not in papers:
        hint = did_you_mean(name, papers) or f" The papers are: {', '.join(papers)}."
        raise InputError(f"{name}: is not a file or a shipped paper.{hint}")
    return papers[name]


def _with_data(paper: Entry, experiments: list[BuiltExperiment]) -> list[BuiltExperiment]:
    """Keep the experiments whose data is on disk, and say how to get the rest."""
    used = {d.name: d for e in experiments for d in (e.dataset, e.train_on) if d}
    absent = {name: advice for name, dataset in used.items() if (advice := dataset.value.missing())}
    kept = [
        e for e in experiments if all(d.name not in absent for d in (e.dataset, e.train_on) if d)
    ]
    advice = list(
        dict.fromkeys(f"{used[name].data['name']}: {text}" for name, text in absent.items())
    )
    if not kept:
        other = f"To run them on other data: moabb reproduce {paper.path.stem} -D DATASET"
        raise InputError("\n  ".join([f"The data of {paper.name} is not on disk.", *advice, other]))
    if absent:
        notice(
            "\n  ".join([f"{len(experiments) - len(kept)} experiments lack their data.", *advice])
        )
    return kept


def _on_other_data(
    experiments: list[BuiltExperiment], datasets: list[CatalogItem]
) -> list[BuiltExperiment]:
    """Repeat each experiment on each dataset. One that transfers trains on the next dataset."""
    return [
        replace(
            experiment,
            dataset=dataset,
            train_on=datasets[i - 1] if experiment.train_on and len(datasets) > 1 else None,
        )
        for i, dataset in enumerate(datasets)
        for experiment in experiments
    ]


def reproduce(reproduction: Reproduction, settings: Settings, output: Path) -> int:
    """Run, write and print a reproduction. Return the number of failed units."""
    content = reproduction.paper.content
    _copy_audits(settings)
    execution = execute(reproduction.requests, settings)
    execution.require_a_task()
    results = execution.results
    comparison = Comparison(reproduction.claims, content.metrics, results, reproduction.same_data)
    maps, map_notes = draw_maps(reproduction.maps)
    warnings = _warnings(reproduction, settings)
    notes = [*content.notes, *_invalid_variants_note(reproduction), *map_notes]
    with defer_sigint():
        write_reproduction(comparison, content, warnings, notes, output, maps, n_drawing(settings))
    of_units = dict.fromkeys(note for own in results.units["notes"] for note in own)
    print(f"{content.name}\n{terminal_text(comparison, [*warnings, *notes, *of_units])}")
    print(f"The report is {output / 'index.html'}; its tables and figures are beside it.")
    return execution.n_failed


def _copy_audits(settings: Settings) -> None:
    """Copy the audits of the leaderboard's store, so that a failed one costs the star here too."""
    if store_path(settings.results).is_file():
        with Store(settings.results) as main:
            audits = stored_audits(main)
        with Store(settings.store, write=True) as own:
            record_audits(own, audits)


def _warnings(reproduction: Reproduction, settings: Settings) -> list[str]:
    warnings = []
    if settings.quick:
        warnings.append(
            "This is a quick run, with few folds and epochs. It does not test the paper."
        )
    if not reproduction.same_data:
        warnings.append(
            "These are other recordings than the paper's: its figures are not comparable, and the "
            "chance levels are not theirs."
        )
    return warnings


def _invalid_variants_note(reproduction: Reproduction) -> list[str]:
    if not (n := reproduction.n_invalid_left):
        return []
    return [
        f"The paper's per-word baseline, which uses test labels, bears on {n} of these "
        "experiments. --with-invalid runs each a second time with it, to show what it explains."
    ]
