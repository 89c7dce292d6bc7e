"""The leaderboard of one task."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.checks.base import Evidence, run_checks
from eegspeech_bench.checks.body import REFIT
from eegspeech_bench.checks.verdict import SUPPORTED, verdict
from eegspeech_bench.results.model import (
    DONE,
    FAILED,
    ORDER_ONLY,
    TASK,
    CheckResult,
    Results,
    Task,
    of_task,
)
from eegspeech_bench.stats.ranking import CONTROL, RANKED, Ranking


@dataclass(frozen=True)
class Leaderboard(Ranking):
    """A task's ranking with its checks. Its ``table`` has the verdicts, and a ``pipeline``."""

    task: Task
    quick: bool
    checks: list[CheckResult]

    def for_every_method(self, status: str) -> list[CheckResult]:
        """Return the results with a status that hold for every method."""
        return [result for result in self.checks if result.status == status and not result.pipeline]

    @property
    def is_confounded(self) -> bool:
        """Whether a check failed for every method."""
        return bool(self.for_every_method(FAILED))

    @property
    def order_control(self) -> Any:
        """The row of the order-only control, where it beats chance."""
        table = self.table
        return next(table[(table["status"] == CONTROL) & table["above_chance"]].itertuples(), None)

    @property
    def ranked(self) -> pd.DataFrame:
        return self.table[self.table["status"] == RANKED]

    @property
    def supported(self) -> pd.DataFrame:
        return self.ranked[self.ranked["verdict"] == SUPPORTED]

    @property
    def chance(self) -> float:
        return float(self.table["chance"].iloc[0])

    @property
    def n_subjects(self) -> int:
        return len(self.subject_scores)

    @property
    def name(self) -> str:
        return " / ".join(self.task.names)

    @property
    def title(self) -> str:
        return self.name + marks(self.task.simulated, self.quick)


def marks(simulated: bool, quick: bool) -> str:
    """Return what must follow the title of any table or figure of such results.

    >>> marks(simulated=True, quick=True)
    ' (simulated, quick)'
    """
    words = [word for word, applies in (("simulated", simulated), ("quick", quick)) if applies]
    return f" ({', '.join(words)})" if words else ""


def leaderboard(results: Results, task: Task, rows: np.ndarray, areas: pd.Series) -> Leaderboard:
    """Rank the methods on ``rows`` of the predictions; ``areas`` is each pipeline's ROC AUC."""
    evidence = Evidence(results, task, results.predictions.iloc[rows])
    table, checks = evidence.ranking.table, run_checks(evidence)
    table = table.assign(
        **dict(zip(TASK, task.names, strict=True)),
        **_times(results.units, task, table["subjects"]),
        roc_auc=areas,
        score_controlled=pd.Series(
            {r.pipeline: r.score for r in checks if r.check == REFIT.name}, dtype=float
        ),
        family=[results.pipelines.get(name, {}).get("family") or "" for name in table.index],
        fidelity=[results.pipelines.get(name, {}).get("fidelity") or "" for name in table.index],
        order_warning=bool(table["above_chance"].get(ORDER_ONLY, False)),
        undertrained=[results.is_undertrained(task.names, name) for name in table.index],
        simulated=task.simulated,
        quick=results.quick,
    )
    table[["verdict", "verdict_reason"]] = [verdict(row, checks) for row in table.itertuples()]
    ranking = vars(evidence.ranking) | {"table": table.reset_index()}
    return Leaderboard(**ranking, task=task, quick=results.quick, checks=checks)


def _times(units: pd.DataFrame, task: Task, n_subjects: pd.Series) -> Mapping[str, pd.Series]:
    own = of_task(units[units["status"] == DONE], task.names)
    times = own[["fit_seconds", "seconds"]].astype(float).groupby(own["pipeline"].astype(str))
    return {
        "fit_seconds": times["fit_seconds"].mean(),
        "seconds": times["seconds"].sum() / n_subjects,
    }
