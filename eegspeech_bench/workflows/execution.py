"""Carry out requests: plan them, run what the store lacks, and commit each outcome at once."""

import logging
import platform
import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from eegspeech_bench import __version__
from eegspeech_bench.catalog import user_code
from eegspeech_bench.catalog.build import Method
from eegspeech_bench.checks.base import all_checks
from eegspeech_bench.errors import InputError
from eegspeech_bench.pipelines.fitting import steps_of
from eegspeech_bench.report.wording import listing as spoken
from eegspeech_bench.results.loading import assemble
from eegspeech_bench.results.migration import shipped_settings
from eegspeech_bench.results.model import Results, Task
from eegspeech_bench.results.store import STEPS_KEY, ResultIndexRow, Store
from eegspeech_bench.runner import disk_cache
from eegspeech_bench.runner.backends import choose_workers, open_backend
from eegspeech_bench.runner.cost import Costs
from eegspeech_bench.runner.device import AUTO, check_device, found_device
from eegspeech_bench.runner.dispatch import run_units
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.outcome import DONE, FAILED, SKIPPED, Outcome
from eegspeech_bench.runner.plan import Request, TaskPlan, Unit, plan_task
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.runner.waves import in_waves
from eegspeech_bench.workflows.estimates import stored_timings
from eegspeech_bench.workflows.partial_report import PartialReport, defer_sigint
from eegspeech_bench.workflows.progress import Progress

_log = logging.getLogger(__name__)
_LIBRARIES = (
    "moabb", "mne", "braindecode", "pyriemann", "scikit-learn", "torch", "skorch", "timm",
    "numpy", "scipy",
)  # fmt: skip


@dataclass(frozen=True)
class Execution:
    """A run's results. ``obstacles`` say why nothing at all could be tried, if that is so."""

    results: Results
    n_failed: int
    obstacles: list[str]

    def require_a_task(self) -> None:
        """Raise the one error of a call in which no task fitted its data."""
        if self.obstacles:
            more = f"\n(and {len(self.obstacles) - 5} more)" if len(self.obstacles) > 5 else ""
            raise InputError("\n".join(self.obstacles[:5]) + more)


def make_plans(
    requests: Sequence[Request], settings: Settings, hashes: disk_cache.FileHashes | None = None
) -> list[TaskPlan]:
    """Plan every request."""
    user_code.begin_run()
    hashes = hashes or disk_cache.FileHashes(settings.cache, renew=settings.force_update)
    usual = [check.measurement for check in all_checks() if check.every_run and check.measurement]
    requests = [replace(r, measurements=usual) if r.measurements is None else r for r in requests]
    return [plan_task(request, settings, hashes) for request in requests]


def settled_keys(store: Store, plans: Sequence[TaskPlan], settings: Settings) -> set[str]:
    """Return the keys that need no work. Old results do, if their folds cannot be rebuilt."""
    if settings.force_update:
        return set()
    foreign = [plan for plan in plans if shipped_settings(plan.request.evaluation.value) is None]
    keys = {unit.key for plan in foreign for unit in plan.units}
    return store.settled() - (keys & store.without_folds() if keys else set())


def pending_units(plans: Sequence[TaskPlan], settled: set[str]) -> list[Unit]:
    """List each unit that is not settled, once."""
    units = {unit.key: unit for plan in plans for unit in plan.units if unit.key not in settled}
    return list(units.values())


def execute(
    requests: Sequence[Request], settings: Settings, output: Path | None = None
) -> Execution:
    """Run the requests, and return their results, whether new or stored.

    The results so far are reported in ``output`` as methods finish, and on Ctrl-C.
    """
    settings = _with_device(settings)
    limit = disk_cache.limit_bytes()
    with Store(settings.store, write=True) as store:
        hashes = disk_cache.FileHashes(settings.cache, renew=settings.force_update)
        plans = make_plans(requests, settings, hashes)
        hashes.save()
        listings = [listing for plan in plans for listing in _listings(plan)]
        measured = [_listing(plan, unit, {}) for plan in plans for unit in plan.measurements]
        tasks = {plan.key: (_task(plan, settings.seed), settings.quick) for plan in plans}
        run_id = store.begin_run(_provenance(settings), tasks, listings, measured)
        for name, dataset in {r.dataset.name: r.dataset.value for r in requests}.items():
            store.record_subjects(name, map(str, dataset.subject_list))
        for plan in plans:
            if plan.skip_reason:
                store.commit(plan.key, Outcome(SKIPPED, plan.skip_reason, of_data=True), run_id)
        settled = settled_keys(store, plans, settings)
        pending = pending_units(plans, settled)
        n_units = len({unit.key for plan in plans for unit in plan.units})
        print(
            f"Work: {len(pending)} units to compute, {n_units - len(pending)} stored.",
            file=sys.stderr,
        )
        pending += {
            u.key: u for p in plans for u in p.measurements if u.key not in settled
        }.values()
        ledger = _Ledger(store, run_id, listings, pending)
        if pending:
            costs = Costs(stored_timings(store, plans), Sizes())
            _run(
                _outcomes(pending, costs, settings),
                ledger,
                PartialReport(output) if output else None,
            )
        disk_cache.prune(settings.cache, limit)
        results = ledger.results()
        n_failed = int((results.units["status"] == FAILED).sum())
        return Execution(results, n_failed, _obstacles(store, plans, results))


class _Ledger:
    """Commits outcomes, and knows which of a run's units are still to come."""

    def __init__(
        self, store: Store, run_id: str, listings: Sequence[ResultIndexRow], pending: Sequence[Unit]
    ) -> None:
        self.store, self.run_id, self.listings = store, run_id, listings
        self.waiting: dict[str, set[str]] = {}
        for unit in pending:
            self.waiting.setdefault(unit.method_key, set()).add(unit.key)
        # Outcomes that are not done, since the store may keep an older one that is.
        self.unfinished: dict[str, Outcome] = {}

    def commit(self, unit: Unit, outcome: Outcome) -> None:
        self.store.commit(unit.key, outcome, self.run_id, unit.data_key)
        if outcome.status != DONE:
            self.unfinished[unit.key] = outcome
        self.waiting[unit.method_key].remove(unit.key)
        if not self.waiting[unit.method_key]:
            del self.waiting[unit.method_key]
        _log.info(
            "%s, subject %s: %s %s", unit.method.name, unit.part, outcome.status, outcome.reason
        )
        if outcome.traceback:
            _log.debug(outcome.traceback)

    def results(self) -> Results:
        """Assemble what has ended. If that is not everything, the results say so."""
        waiting = set().union(*self.waiting.values())
        ended = [row for row in self.listings if row.outcome not in waiting]
        results = assemble(self.store, ended, self.unfinished)
        if not waiting:
            return results
        names = sorted({row.pipeline for row in self.listings if row.outcome in waiting})
        return replace(
            results,
            partial=f"Partial results: {len(ended)} of {len(self.listings)} units of work had "
            f"ended when this was written. Still to come: {spoken(names or ['the checks'])}. "
            "Ranks and corrected p-values will change. If the run has stopped, repeat its "
            "command to go on.",
        )


def _outcomes(
    units: Sequence[Unit], costs: Costs, settings: Settings
) -> Generator[tuple[Unit, Outcome] | None]:
    """Run units, the cheap ones first, with a progress bar. Closing this stops the workers."""
    if not settings.scheduler:
        n_workers, why = choose_workers(settings.threads, units, costs.sizes)
        settings = replace(settings, threads=n_workers)
        if why:
            print(why, file=sys.stderr)
    seconds = {unit.key: costs.seconds(unit) for unit in units}
    backend = open_backend(settings)
    with closing(backend), Progress(units, seconds) as progress:
        for ended in run_units(in_waves(units, seconds), backend, settings):
            yield ended
            if ended:
                progress.advance(ended[0], ended[1].seconds)
            else:
                progress.refresh(len(backend.slots()))


def _run(
    outcomes: Generator[tuple[Unit, Outcome] | None],
    ledger: _Ledger,
    partial_report: PartialReport | None,
) -> None:
    n_reported = len(ledger.waiting)
    try:
        with closing(outcomes):
            # The first round may download weights, so Ctrl-C is not put off there.
            going = _commit_round(outcomes, ledger)
            while going:
                if (
                    partial_report
                    and 0 < len(ledger.waiting) < n_reported
                    and partial_report.is_due()
                ):
                    partial_report.write(ledger.results)
                    n_reported = len(ledger.waiting)
                with defer_sigint():
                    going = _commit_round(outcomes, ledger)
    except KeyboardInterrupt:
        if partial_report:
            partial_report.write_last(ledger.results)
        raise


def _commit_round(outcomes: Iterator[tuple[Unit, Outcome] | None], ledger: _Ledger) -> bool:
    """Commit every outcome that the workers have handed back. Return whether more are to come."""
    for ended in outcomes:
        if ended is None:
            return True
        ledger.commit(*ended)
    return False


def _obstacles(store: Store, plans: Sequence[TaskPlan], results: Results) -> list[str]:
    if (results.units["status"] == DONE).any():
        return []
    found = []
    for plan in plans:
        name = " / ".join(plan.request.names)
        outcomes = [
            store.outcome(key)[0] for key in [unit.key for unit in plan.units] or [plan.key]
        ]
        if not any(outcome.of_data for outcome in outcomes):
            return []
        found += [
            outcome.reason
            if outcome.status == FAILED
            else f"{name} was skipped: {outcome.reason.rstrip('.')}."
            for outcome in outcomes
            if outcome.of_data
        ]
    return list(dict.fromkeys(found))


def _listings(plan: TaskPlan) -> list[ResultIndexRow]:
    if plan.skip_reason:
        return [ResultIndexRow(plan.key, "", "", plan.key, "", "", {}, {})]
    methods = {unit.method.name: unit.method for unit in plan.units}
    documents = {name: {**m.data, STEPS_KEY: steps_key(m)} for name, m in methods.items()}
    return [_listing(plan, unit, documents[unit.method.name]) for unit in plan.units]


def _listing(plan: TaskPlan, unit: Unit, document: Mapping[str, Any]) -> ResultIndexRow:
    prints = plan.fingerprints
    subjects = {unit.part: prints[unit.part]} if unit.part in prints else prints
    keys = unit.key, unit.method_key, unit.data_key
    return ResultIndexRow(plan.key, unit.method.name, unit.part, *keys, document, subjects)


def steps_key(method: Method) -> str:
    """Hash a method without the names of its steps."""
    return fingerprint(steps_of(method.estimator), bool(method.param_grid), method.filter_bank)


def _task(plan: TaskPlan, seed: int) -> Task:
    request, protocol = plan.request, plan.request.evaluation.value
    datasets = [
        request.dataset.value,
        *(s.dataset for unit in plan.units[:1] for s in unit.sources),
    ]
    return Task(
        *request.names,
        classes=plan.classes,
        simulated=any(dataset.simulated for dataset in datasets),
        order_known=plan.order_known,
        seed=seed,
        protocol=type(protocol).__name__,
        protocol_settings=shipped_settings(protocol),
        protocol_key=fingerprint(protocol),
        keeps_neighbours_apart=protocol.keeps_neighbours_apart,
        curve=request.evaluation.name.removesuffix(protocol.point_name)
        if protocol.point_name
        else None,
        point=protocol.point,
        leaks_surroundings=request.paradigm.value.preprocessing.leaks_surroundings,
        fingerprints={},
        documents={
            kind: getattr(request, kind).data for kind in ("dataset", "paradigm", "evaluation")
        },
    )


def _provenance(settings: Settings) -> dict[str, object]:
    versions = {"eegspeech-bench": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    started = datetime.now(UTC).isoformat(timespec="seconds")
    return {
        "command": settings.command,
        "started": started,
        "seed": settings.seed,
        "versions": versions,
    }


def _with_device(settings: Settings) -> Settings:
    """Find and check the device. A cluster's workers may have what this machine has not."""
    if settings.scheduler:
        return settings
    device = found_device(settings.device)
    check_device(device)
    if settings.device == AUTO:
        print(f"Device: {device}.", file=sys.stderr)
    return replace(settings, device=device)
