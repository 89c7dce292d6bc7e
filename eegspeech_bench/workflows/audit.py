"""Run the audit's controls through the runner, in a store of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
from sklearn.dummy import DummyClassifier

from eegspeech_bench.arguments import check_option
from eegspeech_bench.catalog.build import Method
from eegspeech_bench.checks.base import Check, Evidence, all_checks
from eegspeech_bench.checks.controls import not_applicable
from eegspeech_bench.report.spreadsheet import write_csv
from eegspeech_bench.results.audits import Audit, record_audits
from eegspeech_bench.results.model import FAILED, PASSED, TASK, CheckResult, Results, of_task
from eegspeech_bench.results.store import Store
from eegspeech_bench.runner.plan import Request, TaskPlan
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.workflows import shortcuts as shortcut
from eegspeech_bench.workflows.arguments import Sources
from eegspeech_bench.workflows.benchmark import Folder, make_folder, plan_run
from eegspeech_bench.workflows.execution import execute, make_plans
from eegspeech_bench.workflows.records import steps_key
from eegspeech_bench.workflows.selection import Selection, listed

# Any fitted method makes the store keep the design, where the order-only control cannot run.
_GUESS = Method("guess", DummyClassifier(), takes_any_input=True)


def audit(
    pipelines: Sources = None,
    datasets: Sources = None,
    paradigms: Sources = None,
    evaluations: Sources = None,
    *,
    controls: str | Sequence[str] | None = None,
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
    paper_epochs: bool = False,
) -> pd.DataFrame:
    """Run the controls of ``moabb audit``, and return the rows of ``audit.csv``.

    ``controls`` names some of them; by default all are run. The other arguments are those of
    :func:`benchmark`. A failed control is stored, and takes the star from later leaderboards.
    """
    store, command = Path(results).expanduser(), "eegspeech_bench.audit()"
    chosen = chosen_controls(listed(controls))
    work = plan_run(
        Selection(pipelines, datasets, paradigms, evaluations, subjects, contexts, paper_epochs),
        Settings(store, seed, quick, threads, timeout, scheduler, device, force_update, command),
    )
    folder = None if output is None else Path(output).expanduser()
    return run_audit(work.requests, chosen, False, work.settings, folder)[0]


def chosen_controls(names: Sequence[str] | None) -> list[Check]:
    """Return the audit's checks of these names, or all."""
    known = {check.name: check for check in all_checks() if check.in_audit}
    for name in names or ():
        check_option("controls", name, list(known))
    return [known[name] for name in dict.fromkeys(names or known)]


def run_audit(
    requests: Sequence[Request],
    chosen: Sequence[Check],
    shortcuts: bool,
    settings: Settings,
    output: Path | None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of ``audit.csv`` and of ``shortcuts.csv``, and write them to ``output``."""
    if output:
        make_folder(output)
    requests = [replace(r, with_order_control=False, measurements=()) for r in requests]
    measurements = [check.measurement for check in chosen if check.measurement]
    work: dict[tuple[str, str, str], Request] = {}
    for request in requests:
        plain = replace(
            request, methods=[_GUESS], with_order_control=True, measurements=measurements
        )
        arms = [check.arms(request, settings.seed) for check in chosen]
        arms += shortcut.arms(request).values() if shortcuts else []
        work |= {arm.names: arm for own in ([plain], *arms) for arm in own}
    results = execute(list(work.values()), replace(settings, section="audit")).results
    rows, gains = [], []
    audits: list[Audit] = []
    for plan in make_plans(requests, settings):
        request = plan.request
        task = dict(zip(TASK, request.names, strict=True))
        marks = {"simulated": request.dataset.value.simulated, "quick": settings.quick}
        found = {check.name: _results(check, request, results, settings.seed) for check in chosen}
        for check in chosen:
            audits += [] if check.every_run else _to_store(found[check.name], plan, results)
        rows += [
            task | _row(method.name, name, own) | marks
            for method in request.methods
            for name, own in found.items()
        ]
        gains += (
            [task | row | marks for row in shortcut.gains(request, results)] if shortcuts else []
        )
    with Store(settings.store, write=True) as store:
        record_audits(store, audits, settings.force_update)
    tables = pd.DataFrame(rows), pd.DataFrame(gains)
    for name, table in zip(("audit.csv", "shortcuts.csv"), tables, strict=True):
        if output and len(table):
            write_csv(table, output / name)
    return tables


def _results(check: Check, request: Request, results: Results, seed: int) -> list[CheckResult]:
    predictions = of_task(results.predictions, request.names)
    if check.every_run and predictions.empty:
        return [not_applicable("the task has no trials that this protocol can split")]
    methods, arms = [m.name for m in request.methods], [a.names for a in check.arms(request, seed)]
    found = check.run(Evidence(results, results.tasks[request.names], predictions, methods, arms))
    return found or [not_applicable("the order of recording is unknown")]


def _row(pipeline: str, control: str, found: Sequence[CheckResult]) -> dict[str, object]:
    result = next(result for result in found if result.pipeline in ("", pipeline))
    return {
        "pipeline": pipeline,
        "control": control,
        **{name: getattr(result, name) for name in ("score", "chance", "p_value")},
        "passed": {PASSED: True, FAILED: False}.get(result.status),
        "explanation": result.reason,
    }


def _to_store(found: Sequence[CheckResult], plan: TaskPlan, results: Results) -> Iterator[Audit]:
    """Key results by content. One without a score could not be run, and changes no verdict."""
    task, data = results.tasks[plan.request.names], {u.part: u.data_key for u in plan.units}
    units = {unit.method.name: unit for unit in plan.units}
    for result in found:
        if result.score is not None and data:
            unit = units.get(result.pipeline)
            method = (unit.method_key, steps_key(unit.method)) if unit else ()
            protocol = task.protocol_key, task.keeps_neighbours_apart
            yield Audit(
                replace(result, pipeline=""), data, method, *protocol, task.seed, results.quick
            )
