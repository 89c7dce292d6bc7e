"""The leaderboard of one task."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.checks.confounds import check_design
from eegspeech_bench.checks.verdict import SUPPORTED, Checks
from eegspeech_bench.checks.words import check_words
from eegspeech_bench.results.model import DONE, ORDER_ONLY, TASK, Results, Task
from eegspeech_bench.stats import paired
from eegspeech_bench.stats.scoring import Score, encode, score
from eegspeech_bench.stats.significance import (
    ALPHA,
    interval,
    mean_and_chance,
    p_value,
    sequence_design_effect,
)

BASELINE_STEM = "tangent-lr"
RANKED, INCOMPLETE, CONTROL = "ranked", "incomplete", "control"


@dataclass(frozen=True)
class Leaderboard:
    """How the methods stand on one task.

    Parameters
    ----------
    table : DataFrame
        Ranked methods from the best down, then incomplete ones, then the control.
    subject_scores : DataFrame, shape (n_subjects, n_pipelines)
        NaN where a pipeline lacks the subject.
    p_better, p_different : DataFrame, shape (n_ranked, n_ranked)
        As ``paired.p_better`` and ``paired.p_different`` give them.
    baseline : str or None
        The name of the tangent-space baseline, if it is ranked here.
    """

    task: Task
    quick: bool
    table: pd.DataFrame
    subject_scores: pd.DataFrame
    p_better: pd.DataFrame
    p_different: pd.DataFrame
    baseline: str | None
    checks: Checks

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
    words = ["simulated"] * bool(simulated) + ["quick"] * bool(quick)
    return f" ({', '.join(words)})" if words else ""


def leaderboard(results: Results, task: Task, rows: np.ndarray, areas: pd.Series) -> Leaderboard:
    """Rank the methods on ``rows`` of the predictions; ``areas`` is each pipeline's ROC AUC."""
    predictions = results.predictions.iloc[rows]
    scores = _scores(predictions)
    methods = [name for name in scores if name != ORDER_ONLY]
    subjects = sorted({subject for name in methods for subject in scores[name]})
    control = scores.pop(ORDER_ONLY, {})
    if control := {subject: control[subject] for subject in subjects if subject in control}:
        scores[ORDER_ONLY] = control
    shared = bool((predictions["part"] == "all").any()) or all(
        own.one_model for by_subject in scores.values() for own in by_subject.values()
    )
    # Subjects who train each other's models are already tested as subjects, or are confounded.
    luck = {
        name: sequence_design_effect(own)
        for name, own in predictions.groupby("pipeline", observed=True)
        if name == ORDER_ONLY or not shared
    }
    table = pd.DataFrame(
        _row(name, list(by_subject.values()), len(subjects), shared, luck.get(name, 1.0))
        for name, by_subject in scores.items()
    )
    place = table["status"].map({RANKED: 0, INCOMPLETE: 1, CONTROL: 2})
    table = table.iloc[np.lexsort((table["pipeline"], -table["score"], place))]
    table = table.set_index("pipeline")
    ranked = list(table.index[table["status"] == RANKED])
    table["rank"] = table.loc[ranked, "score"].rank(ascending=False, method="min").astype("Int64")
    table["p_corrected"] = table["p_value"]
    table.loc[methods, "p_corrected"] = paired.holm(table.loc[methods, "p_value"].to_numpy())
    table["above_chance"] = table["p_corrected"] < ALPHA

    aligned = [[scores[name][subject] for subject in subjects] for name in ranked]
    one_sided = paired.p_better(aligned, shared) if ranked else np.empty((0, 0))
    better = pd.DataFrame(one_sided, ranked, ranked)
    different = pd.DataFrame(paired.p_different(one_sided), ranked, ranked)
    table["group"] = ""
    table.loc[ranked, "group"] = paired.groups(one_sided, len(subjects))
    stems = {results.pipelines.get(name, {}).get("stem"): name for name in ranked}
    table["p_baseline"] = np.nan
    if (baseline := stems.get(BASELINE_STEM)) is not None:
        rivals = better[baseline].drop(baseline)
        table.loc[rivals.index, "p_baseline"] = paired.holm(rivals.to_numpy())

    table = table.assign(
        **dict(zip(TASK, task.names, strict=True)),
        **_times(results.units, task, table["subjects"]),
        roc_auc=areas,
        family=[results.pipelines.get(name, {}).get("family") or "" for name in table.index],
        fidelity=[results.pipelines.get(name, {}).get("fidelity") or "" for name in table.index],
        order_warning=bool(table["above_chance"].get(ORDER_ONLY, False)),
        undertrained=[results.is_undertrained(task.names, name) for name in table.index],
        simulated=task.simulated,
        quick=results.quick,
    )
    confounds = check_design(task, results.designs.get(task.names), subjects, results.quick)
    by_blocks = _beat_chance_by_blocks(predictions, confounds.blocks, methods)
    order = next(table[(table["status"] == CONTROL) & table["above_chance"]].itertuples(), None)
    words = check_words(task, results.designs.get(task.names), predictions, methods)
    checks = Checks(confounds, order, by_blocks, task.leaks_surroundings, *words)
    table[["verdict", "verdict_reason"]] = [
        checks.judge(row, results.failed_audits(task.names, row.Index))
        for row in table.itertuples()
    ]
    subject_scores = pd.DataFrame(
        {name: {s: own.balanced_accuracy for s, own in scores[name].items()} for name in scores},
        index=subjects,
    )
    table = table.reset_index()
    return Leaderboard(
        task, results.quick, table, subject_scores, better, different, baseline, checks
    )


def _beat_chance_by_blocks(
    predictions: pd.DataFrame, blocks: pd.Series | None, methods: list[str]
) -> list[str]:
    """List the methods that beat chance when each block counts as one trial."""
    if blocks is None:
        return methods
    trials = predictions[["subject", "session", "group"]].astype({"subject": str, "session": str})
    scores = _scores(predictions.assign(group=blocks[pd.MultiIndex.from_frame(trials)].to_numpy()))
    if len(own := scores[methods[0]].values()) > 1 and all(s.one_model for s in own):
        return methods  # The test over subjects allows for blocks already.
    corrected = paired.holm([p_value(list(scores[name].values())) for name in methods])
    return [name for name, p in zip(methods, corrected, strict=True) if p < ALPHA]


def _scores(predictions: pd.DataFrame) -> dict[str, dict[str, Score]]:
    coded, _ = encode(predictions)
    scores: dict[str, dict[str, Score]] = {}
    cells = predictions.groupby(["pipeline", "subject"], observed=True).indices
    for (pipeline, subject), rows in cells.items():
        scores.setdefault(pipeline, {})[subject] = score(coded[rows])
    return scores


def _row(
    name: str, subjects: list[Score], n_subjects: int, shared: bool, luck: float
) -> dict[str, Any]:
    mean, chance = mean_and_chance(subjects)
    low, high = interval(subjects, shared)
    alone = paired.holm([p_value([subject]) for subject in subjects])
    status = RANKED if len(subjects) == n_subjects else INCOMPLETE
    return {
        "pipeline": name,
        "status": CONTROL if name == ORDER_ONLY else status,
        "score": mean,
        "ci_low": low,
        "ci_high": high,
        "chance": chance,
        "p_value": p_value(subjects, control=name == ORDER_ONLY, luck=luck),
        "subjects": len(subjects),
        "subjects_above_chance": int((alone < ALPHA).sum()),
        "accuracy": np.mean([subject.accuracy for subject in subjects]),
        "kappa": np.mean([subject.kappa for subject in subjects]),
        "trials": sum(len(subject.trials) for subject in subjects),
    }


def _times(units: pd.DataFrame, task: Task, n_subjects: pd.Series) -> Mapping[str, pd.Series]:
    own = units[(units[TASK] == list(task.names)).all(axis=1) & (units["status"] == DONE)]
    times = own[["fit_seconds", "seconds"]].astype(float).groupby(own["pipeline"].astype(str))
    return {
        "fit_seconds": times["fit_seconds"].mean(),
        "seconds": times["seconds"].sum() / n_subjects,
    }
