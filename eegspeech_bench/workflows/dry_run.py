"""Say how large a plan is, and about how long it will take."""

from collections.abc import Sequence
from pathlib import Path

from eegspeech_bench.results.database import store_path
from eegspeech_bench.results.store import Store
from eegspeech_bench.runner.backends import choose_workers
from eegspeech_bench.runner.cost import Costs
from eegspeech_bench.runner.disk_cache import FileHashes
from eegspeech_bench.runner.plan import Request, TaskPlan, Unit
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.workflows.estimates import stored_timings
from eegspeech_bench.workflows.execution import make_plans, pending_units, settled_keys
from eegspeech_bench.workflows.follow_ups import BUDGET_SECONDS
from eegspeech_bench.workflows.progress import duration


class _Unread(FileHashes):
    """Without a store there is nothing to compare a file's content with."""

    def of(self, file: Path) -> str:
        return str(file)


def describe_plan(requests: Sequence[Request], settings: Settings) -> str:
    """Describe the work. Nothing is fitted or written."""
    settled: set[str] = set()
    timings: dict[str, list[float]] = {}
    if store_path(settings.store).is_file():
        plans = make_plans(requests, settings)
        with Store(settings.store) as store:
            settled = settled_keys(store, plans, settings)
            timings = stored_timings(store, plans)
    else:
        plans = make_plans(requests, settings, _Unread(settings.cache))
    lines = [line for plan in plans for line in _task_lines(plan, settled)]
    units = [unit for unit in pending_units(plans, settled) if not unit.skip_reason]
    lines.append(f"In all, {len(units)} units to compute{' (quick)' if settings.quick else ''}.")
    if units:
        lines += _duration_lines(units, Costs(timings, Sizes(probe=True)), settings)
    return "\n".join(lines)


def _task_lines(plan: TaskPlan, settled: set[str]) -> list[str]:
    request = plan.request
    name = " / ".join(request.names) + (" (simulated)" if request.dataset.value.simulated else "")
    if plan.skip_reason:
        return [f"{name}: skipped: {plan.skip_reason}"]
    n_units = sum(not unit.skip_reason for unit in pending_units([plan], settled))
    skips = {unit.method.name: unit.skip_reason for unit in plan.units if unit.skip_reason}
    return [
        f"{name}: {len(request.subjects)} subjects, {len(request.methods)} pipelines; "
        f"{n_units} of {len(plan.units)} units to compute",
        *(f"  {method} is skipped: it {reason}" for method, reason in skips.items()),
    ]


def _duration_lines(units: Sequence[Unit], costs: Costs, settings: Settings) -> list[str]:
    total, n_timed = sum(map(costs.seconds, units)), sum(map(costs.is_timed, units))
    basis = "From stored timings" if n_timed == len(units) else "At a rough estimate"
    shared, why = "", ""
    if not settings.scheduler:
        # A run opens no recording to choose its workers, so neither does this.
        n_workers, why = choose_workers(settings.threads, units, Sizes())
        if n_workers > 1:
            shared = f": about {duration(total / n_workers)} with {n_workers} workers"
    lines = [
        f"{basis}, {len(units)} take {duration(total)} on one core{shared}, "
        "besides reading the recordings."
    ]
    if n_timed < len(units):
        lines.append(
            f"There are no timings yet for {len(units) - n_timed}, whose estimate may be out "
            "several times over. Run one subject first for a better one."
        )
    if settings.refits:
        lines.append(
            "If a probe finds the label in the eyes, muscle or cue, the methods that beat chance "
            f"are fitted again: up to {duration(total)} more on one core. --no-refits leaves that "
            "out, and such scores unchecked."
        )
    if settings.permutations:
        more = duration(total * settings.permutations)
        lines.append(f"The permutations take about {more} more on one core.")
    elif settings.permutations is None and not settings.quick:
        most = duration(BUDGET_SECONDS)
        lines.append(f"Permutation tests of scores near the threshold take up to {most} a task.")
    return [*lines, why] if why else lines
