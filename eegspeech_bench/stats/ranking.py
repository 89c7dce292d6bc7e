"""The numbers of one task's leaderboard: scores, tests against chance, and ranks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.results.model import ORDER_ONLY, Results
from eegspeech_bench.stats import paired
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.permutation import NullScores, permutation_p
from eegspeech_bench.stats.scoring import Score, encode, score
from eegspeech_bench.stats.significance import (
    ALPHA,
    interval,
    mean_and_chance,
    p_value,
    prevalence,
    sequence_design_effect,
)

BASELINE_STEM = "tangent-lr"
RANKED, INCOMPLETE, CONTROL = "ranked", "incomplete", "control"


@dataclass(frozen=True)
class Ranking:
    """How the methods score on one task.

    Parameters
    ----------
    table : DataFrame
        By pipeline: ranked methods from the best down, then incomplete ones, then the control.
    subject_scores : DataFrame, shape (n_subjects, n_pipelines)
        NaN where a pipeline lacks the subject.
    p_better, p_different : DataFrame, shape (n_ranked, n_ranked)
        As ``paired.p_better`` and ``paired.p_different`` give them.
    baseline : str or None
        The name of the tangent-space baseline, if it is ranked here.
    """

    table: pd.DataFrame
    subject_scores: pd.DataFrame
    p_better: pd.DataFrame
    p_different: pd.DataFrame
    baseline: str | None


def rank(
    results: Results,
    predictions: pd.DataFrame,
    dependence: Dependence,
    nulls: Mapping[str, NullScores],
) -> Ranking:
    """Rank the methods that made one task's predictions. Some may have scores under shuffles."""
    scores = subject_scores(predictions)
    methods = [name for name in scores if name != ORDER_ONLY]
    subjects = sorted({subject for name in methods for subject in scores[name]})
    control = scores.pop(ORDER_ONLY, {})
    if control := {subject: control[subject] for subject in subjects if subject in control}:
        scores[ORDER_ONLY] = control
    # Subjects who train each other's models are already tested as subjects, or are confounded.
    effects = {
        name: sequence_design_effect(own)
        for name, own in predictions.groupby("pipeline", observed=True)
        if name == ORDER_ONLY or not dependence.across_subjects
    }
    table = pd.DataFrame(
        _row(name, list(by_subject.values()), len(subjects), dependence, effects.get(name, 1.0))
        for name, by_subject in scores.items()
    )
    place = table["status"].map({RANKED: 0, INCOMPLETE: 1, CONTROL: 2})
    table = table.iloc[np.lexsort((table["pipeline"], -table["score"], place))]
    table = table.set_index("pipeline")
    ranked = list(table.index[table["status"] == RANKED])
    table["rank"] = table.loc[ranked, "score"].rank(ascending=False, method="min").astype("Int64")
    table["permutations"] = pd.Series(
        {name: len(own[0]) for name, own in nulls.items()}, dtype="Int64"
    )
    for name, null in nulls.items():
        p, is_floor = permutation_p(table.loc[name, "score"], null, scores[name])
        table.loc[name, "p_value"] = min(p, table.loc[name, "p_value"]) if is_floor else p
    table["p_corrected"] = table["p_value"]
    table.loc[methods, "p_corrected"] = paired.holm(table.loc[methods, "p_value"].to_numpy())
    table["above_chance"] = table["p_corrected"] < ALPHA

    aligned = [[scores[name][subject] for subject in subjects] for name in ranked]
    one_sided = paired.p_better(aligned, dependence) if ranked else np.empty((0, 0))
    better = pd.DataFrame(one_sided, ranked, ranked)
    different = pd.DataFrame(paired.p_different(one_sided), ranked, ranked)
    table["group"] = ""
    table.loc[ranked, "group"] = paired.groups(one_sided, len(subjects))
    stems = {results.pipelines.get(name, {}).get("stem"): name for name in ranked}
    table["p_baseline"] = np.nan
    if (baseline := stems.get(BASELINE_STEM)) is not None:
        rivals = better[baseline].drop(baseline)
        table.loc[rivals.index, "p_baseline"] = paired.holm(rivals.to_numpy())
    by_subject = pd.DataFrame(
        {name: {s: own.balanced_accuracy for s, own in scores[name].items()} for name in scores},
        index=subjects,
    )
    table["p_wilcoxon"] = np.nan
    for name in (name for name in ranked if baseline not in (None, name)):
        table.loc[name, "p_wilcoxon"] = paired.wilcoxon(by_subject[name] - by_subject[baseline])
    return Ranking(table, by_subject, better, different, baseline)


def subject_scores(predictions: pd.DataFrame) -> dict[str, dict[str, Score]]:
    """Score each pipeline on each of its subjects."""
    coded, _ = encode(predictions)
    scores: dict[str, dict[str, Score]] = {}
    cells = predictions.groupby(["pipeline", "subject"], observed=True).indices
    for (pipeline, subject), rows in cells.items():
        scores.setdefault(pipeline, {})[subject] = score(coded[rows])
    return scores


def _row(
    name: str, subjects: list[Score], n_subjects: int, dependence: Dependence, inflation: float
) -> dict[str, Any]:
    mean, chance = mean_and_chance(subjects)
    low, high = interval(subjects, dependence)
    alone = np.array([p_value([subject], dependence) for subject in subjects])
    status = RANKED if len(subjects) == n_subjects else INCOMPLETE
    return {
        "pipeline": name,
        "status": CONTROL if name == ORDER_ONLY else status,
        "score": mean,
        "ci_low": low,
        "ci_high": high,
        "chance": chance,
        "p_value": p_value(subjects, dependence, control=name == ORDER_ONLY, inflation=inflation),
        "subjects": len(subjects),
        "subjects_above_chance": int((paired.holm(alone) < ALPHA).sum()),
        **dict(zip(("prevalence", "prevalence_low"), prevalence(alone), strict=True)),
        "accuracy": np.mean([subject.accuracy for subject in subjects]),
        "kappa": np.mean([subject.kappa for subject in subjects]),
        "trials": sum(len(subject.trials) for subject in subjects),
    }
