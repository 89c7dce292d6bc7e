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
from eegspeech_bench.report.headline import leader
from eegspeech_bench.report.tables.curves import point_of
from eegspeech_bench.report.tables.leaderboard import CONTROL, INCOMPLETE, RANKED, Leaderboard
from eegspeech_bench.report.tables.remarks import Topic
from eegspeech_bench.report.tables.views import carried
from eegspeech_bench.results.model import Results

_LONGEST_REMARK = 400
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+")
_LEFT = ("Task", "Method", "Score", "Group", "Fidelity", "Order")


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


def board_table(rows: pd.DataFrame) -> Table:
    table = new_table(("#", *wording.HEADINGS[1:]))
    for row in rows.itertuples():
        cells = list(wording.cells(row))
        cells[2] = aligned_score(row)
        add_row(table, cells, "" if row.status == RANKED else "italic")
    return table


def curve_table(points: Sequence[Leaderboard], names: Iterable[str]) -> Group:
    """Return the scores of some methods at each point of a curve, under a line that says so."""
    labels = [f"{point_of(point.task).label:>5}" for point in points]
    table = new_table(("Method", *labels), also_left=labels)
    scores = [
        {r.pipeline: aligned_score(r) for r in point.table.itertuples() if r.status != INCOMPLETE}
        for point in points
    ]
    for name in names:
        add_row(table, (name, *(point.get(name, "-") for point in scores)))
    return Group(text(f"Balanced accuracy in % by {point_of(points[0].task).axis}."), table)


def overall_table(overall: pd.DataFrame) -> Table:
    table = new_table(("#", *wording.OVERALL_HEADINGS[1:]))
    for row in overall.itertuples():
        add_row(table, wording.overall_cells(row))
    return table


def views(results: Results, board: Leaderboard) -> dict[str, Text]:
    """Say which view carried each method's score, where one did."""
    found = carried(results, board).items()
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
    return f"{wording.percent(row.score):>5}{wording.score_marks(row)}"


def new_table(headings: Iterable[str], also_left: Sequence[str] = ()) -> Table:
    """Start a table in which only names wrap."""
    table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0))
    for heading in headings:
        table.add_column(
            heading,
            justify="left" if heading in (*_LEFT, *also_left) else "right",
            no_wrap=heading not in ("Task", "Method"),
            overflow="fold",
        )
    return table


def add_row(table: Table, cells: Iterable[object], style: str = "") -> None:
    table.add_row(*map(text, cells), style=style)
