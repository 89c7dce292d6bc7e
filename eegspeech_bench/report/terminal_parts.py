"""Tables and paragraphs for the terminal. Names stay text, whatever they hold."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from eegspeech_bench.report import wording
from eegspeech_bench.report.columns import TERMINAL, Column, layout
from eegspeech_bench.report.formatting import percent, score_marks
from eegspeech_bench.report.headline import leader
from eegspeech_bench.report.tables.curves import point_of
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.remarks import Topic
from eegspeech_bench.report.tables.views import view_shares
from eegspeech_bench.results.model import Results
from eegspeech_bench.stats.ranking import CONTROL, INCOMPLETE, RANKED

_LONGEST_REMARK = 400
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+")


def text(value: object, style: str = "") -> Text:
    """Return text that neither rich nor the terminal takes for a command."""
    return Text(_CONTROL_CHARACTERS.sub(" ", str(value)), style)


def warning(sentence: str) -> Text:
    return text(f"Warning: {sentence}", "bold yellow")


def leading(board: Leaderboard, most: int | None) -> pd.DataFrame:
    """Return the first ``most`` methods, with the leader among them, and then the control."""
    table = board.table
    methods = list(table.index[table["status"] != CONTROL])[:most]
    if (best := leader(board)) and best.Index not in methods:
        methods[-1] = best.Index
    return table[table.index.isin(methods) | (table["status"] == CONTROL)]


def table_of(columns: Sequence[Column], frame: pd.DataFrame, output: str = TERMINAL) -> Table:
    """Return the columns that ``output`` shows. Only names wrap, and unranked rows are slanted."""
    columns, rows = layout(columns, frame, output)
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    for column in columns:
        table.add_column(
            "#" if column.name == "rank" else column.heading,
            justify="right" if column.align == "right" else "left",
            no_wrap=not column.wraps,
            overflow="fold",
        )
    for row in rows:
        is_unranked = output == TERMINAL and getattr(row, "status", RANKED) != RANKED
        cells = (text(_cell(column, row)) for column in columns)
        table.add_row(*cells, style="italic" if is_unranked else "")
    return table


def curve_table(points: Sequence[Leaderboard], names: Iterable[str]) -> Group:
    """Return the scores of some methods at each point of a curve, under a line that says so."""
    frame = pd.DataFrame({"pipeline": list(names)})
    columns = [Column("pipeline", "Method", align="left", wraps=True)]
    for i, point in enumerate(points):
        rows = point.table[point.table["status"] != INCOMPLETE].itertuples()
        frame[f"point_{i}"] = frame["pipeline"].map({r.pipeline: aligned_score(r) for r in rows})
        heading = f"{point_of(point.task).label:>5}"
        columns.append(Column(f"point_{i}", heading, align="left", blank="-"))
    table = table_of(columns, frame)
    return Group(text(f"Balanced accuracy in % by {point_of(points[0].task).axis}."), table)


def views(results: Results, board: Leaderboard) -> dict[str, Text]:
    """Say which view carried each method's score, where one did."""
    found = view_shares(results, board).items()
    return {name: text(f"{name}: {own.sentence}") for name, own in found if own.shares}


def remark(topic: Topic, results: Results) -> RenderableType:
    """Return where a topic applies, and below it the commonest of its sentences."""
    first, *others = (variant.text for variant in topic.variants)
    words = first[:_LONGEST_REMARK] + ("..." if first[_LONGEST_REMARK:] else "")
    like = f" (and {len(others)} like it)" if others else ""
    return Group(
        Padding(text(f"{wording.scope(topic, results)}:"), (0, 0, 0, 2), expand=False),
        Padding(text(words + like), (0, 0, 0, 4), expand=False),
    )


def aligned_score(row: Any) -> str:
    """Keep the digits in line whether or not a mark follows."""
    return f"{percent(row.score):>5}{score_marks(row)}"


def _cell(column: Column, row: Any) -> str:
    if column.align == "decimal":
        return f"{column.body(row) or column.blank:>5}{column.mark(row)}"
    return column.cell(row)
