"""The further fits that a task's first results call for: permutations, and the checks' refits."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from eegspeech_bench.checks.base import Evidence, all_checks, run_checks
from eegspeech_bench.errors import notice
from eegspeech_bench.results.model import DONE, FAILED, ORDER_ONLY, Results, of_task
from eegspeech_bench.results.store import FOLLOW_UP, ResultIndexRow
from eegspeech_bench.runner.disk_cache import FileHashes
from eegspeech_bench.runner.measurement import Permutations
from eegspeech_bench.runner.plan import Request, TaskPlan, Unit, plan_task
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.permutation import PERMUTATIONS, score_subjects
from eegspeech_bench.stats.ranking import subject_scores
from eegspeech_bench.stats.significance import ALPHA, p_value, sequence_design_effect
from eegspeech_bench.workflows.records import listing

#: The core-seconds that one task's permutations may take unasked.
BUDGET_SECONDS = 120
_N_SHUFFLES, _LEAST_FOR_A_PART = 99, 20
_INDEPENDENT = Dependence(cross_validated=False)
FollowUp = tuple[str, Request]


def plan_units(
    ask: Callable[[Evidence, Request, Settings], Iterator[FollowUp]],
    plans: Sequence[TaskPlan],
    results: Results,
    settings: Settings,
    hashes: FileHashes,
) -> tuple[list[ResultIndexRow], dict[str, Unit], dict[str, list[float]]]:
    """Plan further units. Each is listed under the unit that it follows, and timed by that."""
    rows, units, timings = [], {}, {}
    for plan in plans:
        names = plan.request.names
        predictions = of_task(results.predictions, names)
        if (predictions["pipeline"] == ORDER_ONLY).all():
            continue
        done = of_task(results.units[results.units["status"] == DONE], names)
        seconds = done.set_index(["pipeline", "part"])["seconds"]
        first = {(unit.method.name, unit.part): unit.key for unit in plan.units}
        request = replace(plan.request, with_order_control=False, measurements=())
        for name, own in ask(
            Evidence(results, results.tasks[names], predictions), request, settings
        ):
            document = {FOLLOW_UP: name}
            for unit in plan_task(own, settings, hashes).units:
                if (place := (unit.method.name, unit.part)) in seconds.index:
                    rows.append(replace(listing(plan, unit, document), data=first[place]))
                    units[unit.key] = unit
                    timings[unit.key] = [
                        seconds[place] * (own.permutations.number if own.permutations else 1)
                    ]
    return rows, units, timings


def permutations(evidence: Evidence, request: Request, settings: Settings) -> Iterator[FollowUp]:
    """Ask for the permutation test: as told, or where it is cheap and could change the verdict."""
    if settings.permutations == 0 or (settings.permutations is None and settings.quick):
        return
    n_parts = evidence.predictions["part"].nunique()
    if reason := _why_not(evidence, n_parts):
        if settings.permutations:
            notice(f"{' / '.join(request.names)} keeps the usual test, since {reason}.")
        return
    number = settings.permutations or max(math.ceil(_N_SHUFFLES / n_parts), _LEAST_FOR_A_PART)
    names = evidence.methods if settings.permutations else _undecided(evidence, number, n_parts)
    if methods := [method for method in request.methods if method.name in names]:
        plan = Permutations(number, score_subjects)
        yield PERMUTATIONS, replace(request, methods=methods, permutations=plan)


def _why_not(evidence: Evidence, n_parts: int) -> str:
    dependence = evidence.dependence
    if dependence.subjects_must_agree or (dependence.across_subjects and n_parts > 1):
        return "shuffled labels do not show whether a model suits a new subject by luck"
    first = evidence.predictions[evidence.predictions["pipeline"] == evidence.methods[0]]
    if sequence_design_effect(first) > 1:
        return "its subjects share a sequence of words, and shuffled labels would not"
    return ""


def _undecided(evidence: Evidence, number: int, n_parts: int) -> list[str]:
    """List the cheapest methods that would beat chance were the trials independent.

    Once any method beats chance, the task's question is answered, and the time is saved.
    """
    missed = evidence.ranking.table.loc[evidence.methods]
    if evidence.above_chance or not evidence.dependence.cross_validated:
        return []
    if number**n_parts < len(missed) / ALPHA:
        return []  # No p-value could be small enough.
    units = of_task(evidence.results.units, evidence.task.names)
    seconds = number * units[units["status"] == DONE].groupby("pipeline")["seconds"].sum()
    scores = subject_scores(evidence.predictions)
    close = [
        name
        for name in missed.index[missed["permutations"].isna()]
        if p_value(list(scores[name].values()), _INDEPENDENT) * len(missed) < 2 * ALPHA
    ]
    total = seconds[close].sort_values().cumsum()
    names = list(total.index[total <= BUDGET_SECONDS])
    return names if names and not _is_confounded(evidence) else []


def refits(evidence: Evidence, request: Request, settings: Settings) -> Iterator[FollowUp]:
    """Ask for what the checks need, unless no score of the task could get a star anyway."""
    checks = all_checks() if settings.refits else []
    asked = [own for c in checks if c.follow_up and (own := c.follow_up(evidence, request))]
    if asked and not _is_confounded(evidence):
        yield from asked


def _is_confounded(evidence: Evidence) -> bool:
    return any(own.status == FAILED and not own.pipeline for own in run_checks(evidence))
