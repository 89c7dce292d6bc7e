"""One ranking across tasks, fair to methods that skipped some."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import optimize, special

from eegspeech_bench.checks.verdict import SUPPORTED
from eegspeech_bench.report.columns import OVERALL, csv_table
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.stats.paired import holm

# Keeps the strength of an unbeaten method finite, and draws thin evidence to the middle.
_SHRINKAGE = 0.05
# Stouffer's method cannot take a p-value of exactly 0 or 1.
_LARGEST_Z = 8.0


def counted_tasks(boards: Sequence[Leaderboard]) -> list[Leaderboard]:
    """Return the tasks that the overall ranking rests on.

    Points of a curve do not count, nor do tasks that use unlabelled test trials, nor simulated
    tasks beside real ones, nor confounded tasks beside two sound ones.
    """
    boards = [b for b in boards if b.task.curve is None and len(b.ranked) > 1]
    boards = [b for b in boards if not b.task.uses_test_trials]
    boards = [b for b in boards if not b.task.simulated] or boards
    sound = [b for b in boards if not b.is_confounded]
    return sound if len(sound) > 1 else boards


def overall_ranking(boards: Sequence[Leaderboard]) -> pd.DataFrame:
    """Rank methods by a Bradley-Terry model of who outscored whom on the tasks both finished.

    With fewer than two ``counted_tasks``, the table is empty.
    """
    boards = counted_tasks(boards)
    if len(boards) < 2:
        return csv_table(OVERALL, pd.DataFrame())
    rows = pd.concat(board.ranked for board in boards)
    table = rows.groupby("pipeline").agg(
        tasks=("score", "size"),
        tasks_above_chance=("above_chance", "sum"),
        tasks_supported=("verdict", lambda verdicts: (verdicts == SUPPORTED).sum()),
        undertrained=("undertrained", "any"),
        datasets=("dataset", "nunique"),
        family=("family", "first"),
        fidelity=("fidelity", "first"),
    )
    scores = np.array(
        [b.ranked.set_index("pipeline")["score"].reindex(table.index) for b in boards]
    )
    table["win_rate"] = _win_rates(scores).round(4)
    table["rank"] = table["win_rate"].rank(ascending=False, method="min").astype(int)
    table = table.join(_against_baseline(boards))
    table = table.assign(simulated=boards[0].task.simulated, quick=boards[0].quick)
    table = table.reset_index().sort_values(["rank", "pipeline"], ignore_index=True)
    return csv_table(OVERALL, table)


def _win_rates(scores: np.ndarray) -> np.ndarray:
    """Return how often each method should outscore another; scores are (n_tasks, n_methods)."""
    gaps = scores[:, :, None] - scores[:, None, :]
    wins = ((gaps > 0) + 0.5 * (gaps == 0)).sum(axis=0)

    def loss(strength: np.ndarray) -> tuple[float, np.ndarray]:
        lead = strength[:, None] - strength[None, :]
        surprise = wins * special.expit(-lead)
        value = _SHRINKAGE * strength @ strength - (wins * special.log_expit(lead)).sum()
        return value, 2 * _SHRINKAGE * strength - surprise.sum(axis=1) + surprise.sum(axis=0)

    start = np.zeros(len(wins))
    strength = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", tol=1e-12).x
    expected = special.expit(strength[:, None] - strength[None, :])
    return (expected.sum(axis=1) - 0.5) / (len(wins) - 1)


def _against_baseline(boards: Sequence[Leaderboard]) -> pd.DataFrame:
    """Return each method's mean gain over the baseline, and a corrected p-value for it."""
    records = [
        {
            "pipeline": name,
            "dataset": board.task.dataset,
            "subjects": board.n_subjects,
            "gain": (board.subject_scores[name] - board.subject_scores[board.baseline]).mean(),
            "z": np.clip(-special.ndtri(p), -_LARGEST_Z, _LARGEST_Z),
        }
        for board in boards
        if board.baseline is not None
        for name, p in board.p_better[board.baseline].drop(board.baseline).items()
    ]
    if not records:
        return pd.DataFrame(columns=["gain", "p_baseline"], dtype=float)
    # A dataset's tasks share their trials, so they are averaged and not counted as replications.
    datasets = pd.DataFrame(records).groupby(["pipeline", "dataset"]).mean()
    combined = {name: _combine(own) for name, own in datasets.groupby("pipeline")}
    table = pd.DataFrame.from_dict(combined, orient="index", columns=["gain", "p_baseline"])
    return table.assign(p_baseline=holm(table["p_baseline"].to_numpy()))


def _combine(datasets: pd.DataFrame) -> tuple[float, float]:
    gains, subjects = datasets["gain"].to_numpy(), datasets["subjects"].to_numpy()
    p_values = special.ndtr(-datasets["z"].to_numpy())
    if len(datasets) == 1:
        return gains[0], p_values[0]
    # Importing MOABB takes seconds, so a report on one dataset does without it.
    from moabb.analysis.meta_analysis import combine_effects, combine_pvalues

    return combine_effects(gains, subjects), combine_pvalues(p_values, subjects)
