"""What a check is, and what it is given."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import pandas as pd

from eegspeech_bench import checks
from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.results.model import FAILED, ORDER_ONLY, PASSED, CheckResult, Results, Task
from eegspeech_bench.runner.measurement import Measurement
from eegspeech_bench.runner.plan import Request
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.design import Design
from eegspeech_bench.stats.paired import holm
from eegspeech_bench.stats.ranking import Ranking, rank
from eegspeech_bench.stats.significance import ALPHA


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
        return rank(self.results, self.predictions, self.dependence)

    @property
    def subjects(self) -> list[str]:
        return list(self.ranking.subject_scores.index)

    @property
    def methods(self) -> list[str]:
        return [name for name in self.ranking.table.index if name != ORDER_ONLY]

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
    every_run, in_audit : bool
        Whether every leaderboard makes it, and whether ``moabb audit`` does.
    measurement : Measurement, optional
        What the runner must measure of the samples for it.
    arms : callable, optional
        From a request and the seed, the altered requests that an audit must run for it.
    """

    name: str
    judge: Callable[[Evidence], Iterable[CheckResult]]
    priority: int
    every_run: bool = True
    in_audit: bool = False
    measurement: Measurement | None = None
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


def counted_once(evidence: Evidence, p_values: list[float], opening: str) -> Iterator[CheckResult]:
    """Judge each method by its p-value from a test on fewer, independent units than trials."""
    for name, p in zip(evidence.methods, holm(p_values), strict=True):
        if name in evidence.above_chance:
            verb = "beats" if p < ALPHA else "is not shown to beat"
            reason = f"{opening} counted once, the score {verb} chance."
            yield CheckResult(status_of(p < ALPHA), reason, name, p_value=p)
