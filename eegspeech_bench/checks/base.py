"""What a check is, and what it is given."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from eegspeech_bench import checks
from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.results.model import (
    DONE,
    FAILED,
    NOT_RUN,
    ORDER_ONLY,
    PASSED,
    CheckResult,
    Results,
    Task,
)
from eegspeech_bench.runner.measurement import Measurement, Samples
from eegspeech_bench.runner.outcome import Outcome
from eegspeech_bench.stats.association import over_subjects
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.design import Design
from eegspeech_bench.stats.paired import holm
from eegspeech_bench.stats.permutation import PERMUTATIONS
from eegspeech_bench.stats.ranking import Ranking, rank
from eegspeech_bench.stats.significance import ALPHA

if TYPE_CHECKING:
    from eegspeech_bench.runner.plan import Request

# The chance that one test of the signal flags a sound study.
_SIGNAL_ALPHA = 0.002


@dataclass(frozen=True)
class Evidence:
    """All that is stored of one task.

    Parameters
    ----------
    predictions : DataFrame
        The task's rows of ``results.predictions``.
    audited, arms
        In an audit: the methods' names, and those of the altered tasks that the check asked for.
    """

    results: Results
    task: Task
    predictions: pd.DataFrame
    audited: Sequence[str] = ()
    arms: Sequence[tuple[str, str, str]] = ()

    @cached_property
    def design(self) -> Design | None:
        table = self.results.designs.get(self.task.names)
        return None if table is None else Design(table)

    @property
    def folds(self) -> Iterable[Fold] | None:
        """The folds, in rows of ``design.table``, where the store knows them."""
        return self.results.folds.get(self.task.names)

    @cached_property
    def dependence(self) -> Dependence:
        if self.folds is None:
            return Dependence.of_predictions(self.predictions)
        return Dependence.of_folds(self.results.designs[self.task.names], self.folds)

    @cached_property
    def ranking(self) -> Ranking:
        nulls = {}
        for method in self.predictions["pipeline"].unique():
            scores = [
                own.measured.get("scores", []) for own in self.follow_up(PERMUTATIONS, method)
            ]
            if scores and all(scores):
                nulls[method] = [own[: min(map(len, scores))] for own in scores]
        return rank(self.results, self.predictions, self.dependence, nulls)

    def follow_up(self, name: str, method: str) -> list[Outcome]:
        """Return a follow-up's outcome on each part that a method finished, if all have one."""
        if not (found := self.results.follow_ups.get(self.task.names, {}).get((name, method))):
            return []
        parts = self.predictions["part"][self.predictions["pipeline"] == method].unique()
        return [found[part] for part in parts] if set(parts) <= set(found) else []

    @property
    def subjects(self) -> list[str]:
        return list(self.ranking.subject_scores.index)

    @property
    def methods(self) -> list[str]:
        return [name for name in self.ranking.table.index if name != ORDER_ONLY]

    def measured(self, name: str, with_trainers: bool = False) -> dict[str, Any] | CheckResult:
        """Return what a measurement found in each tested subject, or why it is incomplete.

        ``with_trainers`` adds the subjects who only train. One with too few samples has no entry.
        """
        outcomes = self.results.measurements.get((*self.task.names, name), {})
        for subject in self.subjects:
            if subject not in outcomes:
                return CheckResult(NOT_RUN, "The signal was not checked; run it again for that.")
            if outcomes[subject].status != DONE:
                cause = outcomes[subject].reason.rstrip(".")
                return CheckResult(
                    NOT_RUN, f"Subject {subject}'s signal could not be checked: {cause}."
                )
        found = {
            s: outcomes[s].measured.get(name)
            for s in (outcomes if with_trainers else self.subjects)
        }
        if not (found := {subject: own for subject, own in found.items() if own is not None}):
            return CheckResult(
                NOT_RUN, f"The trials are too few or too short for the {name} check."
            )
        return found

    @property
    def above_chance(self) -> list[str]:
        """The methods that a check of single methods need judge."""
        return [name for name in self.methods if self.ranking.table.loc[name, "above_chance"]]


@dataclass(frozen=True)
class Check:
    """One way in which a score could be untrue.

    Parameters
    ----------
    judge : callable
        Yields results for the task or for single methods; none where the check does not apply.
    priority : int
        Of several failures, the verdict gives the reason of the lowest.
    covers : str
        What it looks for, in the list of what a supported score has passed.
    every_run, in_audit : bool
        Whether every leaderboard makes it, and whether ``moabb audit`` does.
    measurement : Measurement, optional
        What the runner must measure of the samples for it.
    follow_up : callable, optional
        From the evidence and a run's request, the name and request of further fits that it needs.
    arms : callable, optional
        From a request and the seed, the altered requests that an audit must run for it.
    """

    name: str
    judge: Callable[[Evidence], Iterable[CheckResult]]
    priority: int
    covers: str = ""
    every_run: bool = True
    in_audit: bool = False
    measurement: Measurement | None = None
    follow_up: Callable[[Evidence, Request], tuple[str, Request] | None] | None = None
    arms: Callable[[Request, int], list[Request]] = lambda request, seed: []

    def run(self, evidence: Evidence) -> list[CheckResult]:
        return [replace(result, check=self.name) for result in self.judge(evidence)]


@cache
def all_checks() -> list[Check]:
    """Find the checks that this package's modules define, in order of priority."""
    modules = pkgutil.iter_modules(checks.__path__, f"{checks.__name__}.")
    values = (v for module in modules for v in vars(importlib.import_module(module.name)).values())
    found = {value.name: value for value in values if isinstance(value, Check)}
    return sorted(found.values(), key=lambda check: (check.priority, check.name))


def run_checks(evidence: Evidence) -> list[CheckResult]:
    """Make the checks of every run, and add what audits have stored."""
    audits, found = evidence.results.audits.get(evidence.task.names, ()), []
    for check in all_checks():
        found += check.run(evidence) if check.every_run else []
        found += [
            replace(audit, reason=f"Its audit {audit.status}. {audit.reason}")
            for audit in audits
            if audit.check == check.name
        ]
    return found


def status_of(passed: bool) -> str:
    return PASSED if passed else FAILED


def at_fault(p_values: Mapping[str, float]) -> str:
    """Name the subjects in whom a test found something, or else the one in whom it found most."""
    found = [subject for subject, p in p_values.items() if p < ALPHA]
    found = found or [min(p_values, key=p_values.__getitem__)]
    return f"subject{'s' if len(found) > 1 else ''} {', '.join(found)}"


def subject_test(
    name: str,
    measure: Callable[[Samples], dict[str, Any] | None],
    priority: int,
    covers: str,
    *,
    passed: str,
    failed: str,
    advice: str,
) -> Check:
    """Make a check from a test of each subject: ``measure`` gives ``p``, and what was ``seen``."""

    def judge(evidence: Evidence) -> Iterator[CheckResult]:
        if isinstance(found := evidence.measured(name), CheckResult):
            yield found
            return
        p_values = {subject: own["p"] for subject, own in found.items()}
        worst = min(p_values, key=p_values.__getitem__)
        p = min(1.0, 2 * over_subjects(p_values.values()), 2 * len(found) * p_values[worst])
        if p >= _SIGNAL_ALPHA:
            limit = next((own["limit"] for own in found.values() if "limit" in own), "")
            yield CheckResult(PASSED, passed, p_value=p, limit=limit)
            return
        seen = f"in subject {worst}, {found[worst]['seen']}"
        who = at_fault(p_values)
        more = f" It concerns {who}." if who != f"subject {worst}" else ""
        yield CheckResult(FAILED, f"{failed}: {seen}.{more} {advice}", p_value=p)

    return Check(name, judge, priority, covers, measurement=Measurement(name, measure))


def counted_once(evidence: Evidence, p_values: list[float], opening: str) -> Iterator[CheckResult]:
    """Judge each method by its p-value from a test on fewer, independent units than trials."""
    for name, p in zip(evidence.methods, holm(p_values), strict=True):
        if name in evidence.above_chance:
            verb = "beats" if p < ALPHA else "is not shown to beat"
            reason = f"{opening} counted once, the score {verb} chance."
            yield CheckResult(status_of(p < ALPHA), reason, name, p_value=p)
