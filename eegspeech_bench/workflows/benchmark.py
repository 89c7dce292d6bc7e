"""The main job: methods and datasets in, a leaderboard out."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import pandas as pd

from eegspeech_bench.errors import InputError, Notice, collect_notices
from eegspeech_bench.report.outputs import write_outputs
from eegspeech_bench.report.parallel import older_objects_frozen
from eegspeech_bench.report.tables.summary import Summary, summarise
from eegspeech_bench.report.terminal import print_leaderboard, warn_of_doubts
from eegspeech_bench.runner.backends import count_workers
from eegspeech_bench.runner.plan import CatalogItem, Request
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.workflows import selection
from eegspeech_bench.workflows.arguments import Sources, shown
from eegspeech_bench.workflows.contexts import apply_contexts, read_contexts
from eegspeech_bench.workflows.execution import execute
from eegspeech_bench.workflows.partial_report import defer_sigint
from eegspeech_bench.workflows.selection import Selection

Folder = str | os.PathLike[str]

_MOST_DRAWING = 4

DEMO_ADVICE = (
    "No dataset is on disk, so this is a quick demo on simulated data: it says nothing about real "
    "EEG. For real data, run `moabb download kara-one` (see `moabb list datasets`), or describe "
    "your own recordings as in datasets/my-lab.yml and pass that file to -D."
)


@dataclass(frozen=True)
class RunPlan:
    """The requests of a call. ``demo`` is set, and the run quick, where no real data was found."""

    requests: list[Request]
    settings: Settings
    demo: bool


def benchmark(
    pipelines: Sources = None,
    datasets: Sources = None,
    paradigms: Sources = None,
    evaluations: Sources = None,
    *,
    subjects: Sequence[int | str] | None = None,
    results: Folder = "results",
    output: Folder | None = "benchmark",
    contexts: Folder | None = None,
    seed: int = 42,
    quick: bool = False,
    threads: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    device: str = "cpu",
    force_update: bool = False,
    plot: bool = False,
    paper_epochs: bool = False,
    refits: bool = True,
    permutations: int | None = None,
) -> pd.DataFrame:
    """Run methods on datasets, as ``moabb run`` does, and return the rows of ``results.csv``.

    Parameters
    ----------
    pipelines, datasets, paradigms, evaluations : str, path, object, mapping or list, optional
        Catalog names, files, folders and objects, in any mix. A mapping names them, as in
        ``["tangent-lr", {"mine": estimator}]``. The objects are scikit-learn classifiers, which
        are cloned; MOABB's pipeline dictionaries; and our or MOABB's datasets, paradigms and
        evaluations. The defaults are every shipped pipeline, every dataset on disk (with none,
        a quick simulated demo), ``words`` and ``within-subject``.
    subjects : list, optional
        Only these subjects.
    results, output : path
        The folders of the store and of the report. With ``output=None``, no report is written
        and no leaderboard is printed; its warnings, skips and notes come as Python warnings.
    contexts, seed, quick, threads, timeout, scheduler, device, force_update, plot, paper_epochs
        As the command's flags of the same names.
    refits : bool
        Fit a method again without the eyes, muscle or cue, where a probe finds the label there.
        If not, its score is ``unchecked``.
    permutations : int, optional
        Test every method by this many shuffles of the labels, or by none. By default that is done
        where it is cheap and could change the verdict.

    Returns
    -------
    DataFrame
        One row for each task, pipeline, subject and session, with the pipeline's ``verdict`` on
        the whole task. Failed work has no row; it is reported in a warning, and tried again on
        the next call. :func:`leaderboard` gives the ranks, and :func:`plot` the figures.

    Raises
    ------
    InputError
        For a wrong call, file or object, or when no task fits its data.
    """
    call = {k: v for k, v in locals().items() if v is not None and (v is False) == (k == "refits")}
    arguments = ", ".join(f"{name}={shown(value)}" for name, value in call.items())
    command = f"eegspeech_bench.benchmark({arguments})"
    store = Path(results).expanduser()
    work = plan_run(
        Selection(pipelines, datasets, paradigms, evaluations, subjects, contexts, paper_epochs),
        Settings(
            store, seed, quick, threads, timeout, scheduler, device, force_update, command,
            refits=refits, permutations=permutations,
        ),
    )  # fmt: skip
    table, n_failed = run_plan(work, None if output is None else Path(output).expanduser(), plot)
    if n_failed:
        message = f"{n_failed} units of work failed; `moabb report` gives their reasons."
        warnings.warn(message, Notice, stacklevel=2)
    return table


def plan_run(choice: Selection, settings: Settings) -> RunPlan:
    """Check and build everything that a call names, before any work starts."""
    choice = selection.completed(choice, settings.seed)
    chosen = selection.select_datasets(choice.datasets)
    demo = not chosen
    chosen = chosen or selection.select_datasets("simulated")
    people = selection.select_subjects(chosen, choice.subjects)
    protocols = [p for e in selection.select_evaluations(choice.evaluations) for p in _points(e)]
    questions = selection.select_paradigms(choice.paradigms)
    methods = selection.select_methods(choice.pipelines)
    if choice.paper_epochs:
        methods = [selection.at_paper_epochs(method, " (paper's epochs)") for method in methods]
    document = read_contexts(choice.contexts, methods)
    groups = [
        group for epoch_spec in questions for group in apply_contexts(document, epoch_spec, methods)
    ]
    requests = []
    for dataset, (paradigm, members), evaluation in product(chosen, groups, protocols):
        if people[dataset.name]:
            request = Request(dataset, people[dataset.name], paradigm, evaluation, members)
            if evaluation.value.trains_on_other_datasets:
                others = [d for d in chosen if d is not dataset]
                sources = [(d.value, people[d.name] or d.value.subject_list) for d in others]
                request = replace(request, train_on=sources)
            requests.append(request)
    return RunPlan(requests, replace(settings, quick=settings.quick or demo), demo)


def _points(evaluation: CatalogItem) -> Iterator[CatalogItem]:
    for point in evaluation.value.curve():
        yield replace(evaluation, name=evaluation.name + point.point_name, value=point)


@older_objects_frozen()
def run_plan(work: RunPlan, output: Path | None, plot: bool) -> tuple[pd.DataFrame, int]:
    """Run, write and print. Return the results table and the number of failed units."""
    if output is not None:
        make_folder(output)
    execution = execute(work.requests, work.settings, output)
    execution.require_a_task()
    summary = summarise(execution.results)
    if output is None:
        warn_caller(summary, depth=3)
    else:
        with defer_sigint():
            write_outputs(summary, output, plot, n_drawing(work.settings))
        print_leaderboard(summary)
        print(f"The report is {output / 'index.html'}; its tables and figures are beside it.")
    if work.demo:
        print(DEMO_ADVICE)
    return summary.table, execution.n_failed


def warn_caller(summary: Summary, depth: int) -> None:
    """Give the doubts as warnings about the user's own line, which is ``depth`` calls up."""
    with collect_notices() as doubts:
        warn_of_doubts(summary)
    for doubt in doubts:
        warnings.warn(doubt, Notice, stacklevel=2 + depth)


def n_drawing(settings: Settings) -> int:
    """Figures are drawn in forked processes, which Dask's threads and a GPU's driver rule out."""
    can_fork = settings.scheduler is None and settings.device == "cpu"
    return min(count_workers(settings.threads), _MOST_DRAWING) if can_fork else 1


def make_folder(output: Path) -> None:
    """Find out now, rather than after a night's work, that the output cannot be written."""
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{output}: cannot be made a folder: {error.strerror}.") from error
    if not os.access(output, os.W_OK):
        raise InputError(f"{output}: cannot be written. Choose another folder with -o.")
