"""All the statistics of some results, computed once for every output."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from eegspeech_bench.errors import notice
from eegspeech_bench.report.columns import LEADERBOARD, csv_table
from eegspeech_bench.report.tables.adapting import set_apart
from eegspeech_bench.report.tables.curves import point_of
from eegspeech_bench.report.tables.leaderboard import Leaderboard, leaderboard, marks
from eegspeech_bench.report.tables.overall import overall_ranking
from eegspeech_bench.report.tables.published import published_table
from eegspeech_bench.report.tables.remarks import remarks_table
from eegspeech_bench.results.model import TASK, Results
from eegspeech_bench.stats.paired import wilcoxon
from eegspeech_bench.stats.sessions import session_table, without_control

_PAIR_COLUMNS = [
    *TASK, "pipeline", "other", "difference", "p_corrected", "subjects", "simulated", "quick",
    "undertrained", "p_wilcoxon",
]  # fmt: skip
_CHECK_COLUMNS = [
    *TASK, "pipeline", "check", "status", "score", "chance", "p_value", "reason", "simulated",
    "quick",
]  # fmt: skip


@dataclass(frozen=True)
class Summary:
    """What the terminal, the files and the report show.

    ``boards`` has the tasks on which some method finished, real ones first and curves last.
    """

    results: Results
    table: pd.DataFrame
    boards: list[Leaderboard]
    overall: pd.DataFrame
    published: pd.DataFrame
    remarks: pd.DataFrame

    def leaderboards(self) -> pd.DataFrame:
        """Return the rows of ``leaderboard.csv``."""
        return _joined(self.boards)

    def checks(self) -> pd.DataFrame:
        """Return the rows of ``checks.csv``."""
        rows = [
            dict(
                zip(TASK, board.task.names, strict=True),
                simulated=board.task.simulated,
                quick=board.quick,
            )
            | asdict(result)
            for board in self.boards
            for result in board.checks
        ]
        return pd.DataFrame(rows, columns=_CHECK_COLUMNS)

    def pairs(self) -> pd.DataFrame:
        """Return the rows of ``pairwise.csv``, the higher-ranked method of each pair first."""
        tables = []
        for board in self.boards:
            first, second = np.triu_indices(len(board.ranked), 1)
            rows, others = board.ranked.iloc[first], board.ranked.iloc[second]
            scores = board.subject_scores[board.ranked["pipeline"]].to_numpy().T
            tables.append(
                rows.assign(
                    other=others["pipeline"].to_numpy(),
                    difference=rows["score"].to_numpy() - others["score"].to_numpy(),
                    undertrained=rows["undertrained"] | others["undertrained"].to_numpy(),
                    p_corrected=board.p_different.to_numpy()[first, second],
                    p_wilcoxon=list(map(wilcoxon, scores[first] - scores[second])),
                )[_PAIR_COLUMNS]
            )
        return pd.concat(tables or [pd.DataFrame(columns=_PAIR_COLUMNS)], ignore_index=True)


def curves(boards: Sequence[Leaderboard]) -> dict[str, list[Leaderboard]]:
    """Return each curve's title and its points, from the fewest trials up."""
    found: dict[str, list[Leaderboard]] = {}
    for board in sorted(boards, key=lambda board: point_of(board.task).value):
        if (task := board.task).curve is not None:
            name = " / ".join((task.dataset, task.paradigm, task.curve))
            found.setdefault(name + marks(task.simulated, board.quick), []).append(board)
    return found


def summarise(results: Results) -> Summary:
    """Compute the statistics of ``results``. Invalid tasks are left out."""
    results = set_apart(_valid(results))
    sessions = session_table(results)
    table = without_control(sessions)
    areas = sessions["roc_auc"].astype(float)
    areas = areas.groupby([sessions[name] for name in (*TASK, "pipeline", "subject")]).mean()
    areas = areas.groupby([*TASK, "pipeline"]).mean()
    rows = results.predictions.groupby(TASK, observed=True).indices if len(table) else {}
    tasks = [
        results.tasks[names] for names in table[TASK].drop_duplicates().itertuples(False, None)
    ]
    boards = [
        leaderboard(results, task, rows[task.names], areas.loc[task.names])
        for task in sorted(tasks, key=lambda task: (task.simulated, task.curve is not None))
    ]
    verdicts = _joined(boards)[[*TASK, "pipeline", "verdict", "verdict_reason", "undertrained"]]
    return Summary(
        results=results,
        table=table.merge(verdicts, "left", [*TASK, "pipeline"]),
        boards=boards,
        overall=overall_ranking(boards),
        published=published_table(boards, results),
        remarks=remarks_table(results.units),
    )


def _valid(results: Results) -> Results:
    invalid = sorted({task.paradigm for task in results.tasks.values() if task.is_invalid})
    if not invalid:
        return results
    notice(f"No leaderboard shows {', '.join(invalid)}, whose scores come from test labels.")
    return replace(
        results,
        tasks={names: task for names, task in results.tasks.items() if not task.is_invalid},
        units=results.units[~results.units["paradigm"].isin(invalid)],
        predictions=results.predictions[~results.predictions["paradigm"].isin(invalid)],
    )


def _joined(boards: Sequence[Leaderboard]) -> pd.DataFrame:
    tables = [board.table for board in boards] or [pd.DataFrame()]
    return pd.concat([csv_table(LEADERBOARD, table) for table in tables], ignore_index=True)
