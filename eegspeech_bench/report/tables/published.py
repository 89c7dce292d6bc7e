"""The figures in the methods' files, beside those obtained here."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from eegspeech_bench.report.columns import PUBLISHED, csv_table
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.results.model import TASK, Results
from eegspeech_bench.stats.confusions import METRICS, chance_level, count_matrices

_ON_LEADERBOARD = {"accuracy": "accuracy", "balanced_accuracy": "score", "kappa": "kappa"}


def published_table(boards: Sequence[Leaderboard], results: Results) -> pd.DataFrame:
    """Pair each ``published`` entry with the real tasks whose dataset and paradigm it names."""
    matches = list(_matches(boards, results.pipelines))
    predictions = results.predictions
    places = predictions.groupby([*TASK, "pipeline"], observed=True).indices if matches else {}
    records = []
    for board, row, entry in matches:
        metric = entry.get("metric", "accuracy")
        own = predictions.iloc[places[(*board.task.names, row["pipeline"])]]
        obtained, chance = _measure(metric.replace(" ", "_"), row, own, board.task.classes)
        if (figure := _figure(entry)) is not None and pd.notna(obtained):
            protocol = board.task.documents["evaluation"].get("stem")
            source = entry.get("source") or results.pipelines[row["pipeline"]].get("source", "")
            records.append(
                {
                    **row,
                    "metric": metric,
                    "published": figure,
                    "obtained": obtained,
                    "chance": chance,
                    "published_protocol": entry.get("protocol", ""),
                    "same_protocol": entry.get("protocol") == protocol,
                    "source": source,
                    "table": entry.get("table", ""),
                    "conditions": entry.get("conditions", ""),
                }
            )
    return csv_table(PUBLISHED, pd.DataFrame(records))


def _matches(
    boards: Sequence[Leaderboard], pipelines: Mapping[str, Mapping[str, Any]]
) -> Iterator[tuple[Leaderboard, dict, Mapping[str, Any]]]:
    for board in boards:
        if board.task.simulated or board.task.curve is not None:
            continue
        stems = tuple(board.task.documents[kind].get("stem") for kind in ("dataset", "paradigm"))
        for row in board.ranked.to_dict("records"):
            for entry in pipelines.get(row["pipeline"], {}).get("published") or []:
                if (entry["dataset"], entry.get("task")) == stems and _is_comparable(board, entry):
                    yield board, row, entry


def _is_comparable(board: Leaderboard, entry: Mapping[str, Any]) -> bool:
    """A score that used unlabelled test trials stands only beside a figure of its protocol."""
    stem = board.task.documents["evaluation"].get("stem")
    return not board.task.uses_test_trials or (stem is not None and entry.get("protocol") == stem)


def _measure(
    metric: str, row: Mapping[str, Any], predictions: pd.DataFrame, classes: Sequence[str]
) -> tuple[float | None, float | None]:
    """Return the obtained figure and its chance level, as means over subjects."""
    if metric == "roc_auc":
        return row["roc_auc"], 0.5
    if metric not in METRICS:
        return None, None
    subjects = count_matrices(predictions, classes).values()
    chance = fmean(chance_level(metric, counts) for counts in subjects)
    if metric in _ON_LEADERBOARD:
        # The leaderboard scores sessions apart, and its chance level goes with that.
        own_chance = row["chance"] if metric == "balanced_accuracy" else chance
        return row[_ON_LEADERBOARD[metric]], own_chance
    return fmean(map(METRICS[metric], subjects)), chance


def _figure(entry: Mapping[str, Any]) -> float | None:
    if entry.get("score") is not None:
        return float(entry["score"])
    return fmean(map(float, entry["subjects"].values())) if entry.get("subjects") else None
