"""Carry out requests: plan them, run what the store lacks, and commit each outcome at once."""

import logging
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from eegspeech_bench.catalog import user_code
from eegspeech_bench.checks.base import all_checks
from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.report.wording import listing as spoken
from eegspeech_bench.results.loading import assemble
from eegspeech_bench.results.migration import shipped_settings
from eegspeech_bench.results.model import Results
from eegspeech_bench.results.store import ResultIndexRow, Store
from eegspeech_bench.runner import disk_cache
from eegspeech_bench.runner.backends import choose_workers, open_backend
from eegspeech_bench.runner.cost import Costs
from eegspeech_bench.runner.device import AUTO, check_device, found_device
from eegspeech_bench.runner.dispatch import run_units
from eegspeech_bench.runner.outcome import DONE, FAILED, ORDER_ONLY, SKIPPED, Outcome
from eegspeech_bench.runner.plan import Request, TaskPlan, Unit, plan_task
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.runner.waves import in_waves
from eegspeech_bench.workflows import follow_ups
from eegspeech_bench.workflows.estimates import stored_timings
from eegspeech_bench.workflows.partial_report import PartialReport, defer_sigint
from eegspeech_bench.workflows.progress import Progress, duration
from eegspeech_bench.workflows.records import (
    describe_task,
    measurement_listings,
    method_listings,
    provenance,
)

_log = logging.getLogger(__name__)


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
    usual = [*{c.measurement for c in all_checks() if c.every_run and c.measurement}]
    usual.sort(key=lambda measurement: measurement.name)
    return [
        plan_task(replace(r, measurements=usual) if _is_checked(r) else r, settings, hashes)
        for r in requests
    ]


def _is_checked(request: Request) -> bool:
    """An audit names its own measurements, and an invalid task has no verdict."""
    return request.measurements is None and not request.word_baseline


def settled_keys(store: Store, plans: Sequence[TaskPlan], settings: Settings) -> set[str]:
    """Return the keys that need no work.

    An earlier release's results do need some: all, if their folds cannot be rebuilt, and else one
    unit of each method, to find out whether it adapts to the test trials.
    """
    if settings.force_update:
        return set()
    settled, done, old = store.settled(), store.done(), store.lacking("adapts")
    for plan in plans if old else ():
        keys: dict[str, list[str]] = {}
        for unit in (unit for unit in plan.units if unit.method.name != ORDER_ONLY):
            keys.setdefault(unit.method_key, []).append(unit.key)
        if shipped_settings(plan.request.evaluation.value) is None:
            settled -= old & {unit.key for unit in plan.units}
        for own in keys.values():
            if settled.issuperset(own) and done.intersection(own) <= old:
                settled -= set(sorted(done.intersection(own))[:1])
    return settled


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
        listings = [row for plan in plans for row in method_listings(plan)]
        tasks = {plan.key: (describe_task(plan, settings.seed), settings.quick) for plan in plans}
        run_id = store.begin_run(provenance(settings), tasks, listings)
        store.list_checks([row for plan in plans for row in measurement_listings(plan)])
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
        measuring = {u.key: u for p in plans for u in p.measurements if u.key not in settled}
        pending = [*measuring.values(), *pending]
        ledger = _Ledger(store, run_id, listings, pending)
        costs = Costs(stored_timings(store, plans), Sizes())
        report = PartialReport(output) if output else None
        if pending:
            _run(_outcomes(pending, costs, settings), ledger, report)
        results = ledger.results()
        checked = [plan for plan, r in zip(plans, requests, strict=True) if _is_checked(r)]
        for ask in (follow_ups.permutations, follow_ups.refits):
            rows, asked, timings = follow_ups.plan_units(ask, checked, results, settings, hashes)
            store.list_checks(rows)
            if units := [unit for key, unit in asked.items() if key not in settled]:
                costs = Costs(timings, costs.sizes)
                seconds = duration(sum(map(costs.seconds, units)))
                print(
                    f"{ask.__name__.title()}: {len(units)} more units, about {seconds} of a core.",
                    file=sys.stderr,
                )
                ledger.expect(units)
                _run(_outcomes(units, costs, settings), ledger, report)
                for unit in units:
                    if unit.permutations and (stopped := ledger.unfinished.get(unit.key)):
                        notice(f"{unit.method.name} keeps the binomial test. {stopped.reason}")
            results = ledger.results() if rows else results
        disk_cache.prune(settings.cache, limit)
        n_failed = int((results.units["status"] == FAILED).sum())
        return Execution(results, n_failed, _obstacles(store, plans, results))


class _Ledger:
    """Commits outcomes, and knows which of a run's units are still to come."""

    def __init__(
        self, store: Store, run_id: str, listings: Sequence[ResultIndexRow], pending: Sequence[Unit]
    ) -> None:
        self.store, self.run_id, self.listings = store, run_id, listings
        self.waiting: dict[str, set[str]] = {}
        # Outcomes that are not done, since the store may keep an older one that is.
        self.unfinished: dict[str, Outcome] = {}
        self.expect(pending)

    def expect(self, units: Sequence[Unit]) -> None:
        for unit in units:
            self.waiting.setdefault(unit.method_key, set()).add(unit.key)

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


def _with_device(settings: Settings) -> Settings:
    """Find and check the device. A cluster's workers may have what this machine has not."""
    if settings.scheduler:
        return settings
    device = found_device(settings.device)
    check_device(device)
    if settings.device == AUTO:
        print(f"Device: {device}.", file=sys.stderr)
    return replace(settings, device=device)
