"""Which view carried the score of a method that combines several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from eegspeech_bench.checks.verdict import CHANCE, CONFOUNDED
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.results.model import TASK, VIEW_COLUMNS, Results

COLUMNS = [*VIEW_COLUMNS, "verdict", "simulated", "quick"]
# The largest views are named until they hold this much of the weight.
_MOST = 2 / 3


@dataclass(frozen=True)
class ViewShares:
    """Each view's share of a method's weight, the largest first, and that in words.

    A score at chance has no shares, since its weights were fitted to noise.
    """

    shares: Mapping[str, float]
    sentence: str


def view_shares(results: Results, board: Leaderboard) -> dict[str, ViewShares]:
    """Describe each of a board's methods that combines views, by its name."""
    views = results.views[(results.views[TASK] == list(board.task.names)).all(axis=1)]
    by_method = dict(iter(views.groupby("pipeline")))
    return {
        row.pipeline: _describe(by_method[row.pipeline], row, board.subject_scores[row.pipeline])
        for row in board.table.itertuples()
        if row.pipeline in by_method
    }


def views_table(results: Results, boards: Sequence[Leaderboard]) -> pd.DataFrame:
    """Return the rows of ``views.csv``."""
    if results.views.empty or not boards:
        return pd.DataFrame(columns=COLUMNS)
    verdicts = pd.concat([board.table for board in boards])
    return results.views.merge(verdicts, on=[*TASK, "pipeline"])[COLUMNS]


def _describe(views: pd.DataFrame, row: Any, subject_scores: pd.Series) -> ViewShares:
    if row.verdict == CHANCE:
        return ViewShares({}, "No view is named, since the score is not shown to beat chance.")
    # A subject counts by their margin over chance: one at chance carried none of the score.
    margins = views["part"].map(subject_scores).astype(float).fillna(row.score) - row.chance
    n_folds = views.groupby("part")["share"].transform("size") / views["view"].nunique()
    weights = (views["share"] * margins.clip(lower=0) / n_folds).groupby(views["view"]).sum()
    if not weights.sum() > 0:
        return ViewShares({}, "No view is named, since none was given any weight.")
    shares = (weights / weights.sum()).sort_values(ascending=False, kind="stable")
    largest = shares[shares.cumsum() - shares < _MOST]
    *others, last = (f"{view} ({share:.0%})" for view, share in largest.items())
    if others:
        sentence = f"The {', '.join(others)} and {last} views carried the score together."
    else:
        ((view, share),) = largest.items()
        sentence = f"The {view} view carried the score, with {share:.0%} of the weight."
    if row.verdict == CONFOUNDED:
        sentence += " The score is confounded, so this may show where the confound lies."
    return ViewShares(shares.to_dict(), sentence)
