"""The columns of the leaderboard, the overall ranking and the published figures, in every output.

Each list is in the order of its CSV file, where released columns keep their place. So a new
column is an entry at the end, and its ``after`` says where readers see it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import pandas as pd

from eegspeech_bench.checks.verdict import SUPPORTED
from eegspeech_bench.report.formatting import (
    interval_mark,
    metric_name,
    metric_value,
    number,
    p_text,
    percent,
    score_marks,
)
from eegspeech_bench.stats.ranking import RANKED

#: ``TASK_LIST`` is the terminal's summary of several tasks, which has room for few columns.
PAGE, TERMINAL, MARKDOWN, LATEX, TASK_LIST = "page", "terminal", "markdown", "latex", "task list"
FULL_TABLES = (PAGE, TERMINAL, MARKDOWN, LATEX)
EVERYWHERE = (*FULL_TABLES, TASK_LIST)


@dataclass(frozen=True)
class Column:
    """One column. The CSV file always has it, and holds its values unformatted.

    Parameters
    ----------
    name : str
        Its name in the CSV file, and in the table unless it has ``compute``.
    heading : str
        Its name for readers. Without one, only the CSV file has the column.
    format : callable
        Turns a value into text. An undefined value is not passed to it.
    outputs : sequence of str
        Where it is shown.
    align : {"right", "left", "decimal"}
        ``"left"`` is for words. ``"decimal"`` keeps scores in line whatever marks follow them.
    after : str
        The column that it is shown after, if not in the order of the list.
    optional : bool
        Whether to show it only where some row has a value.
    compute : callable, optional
        Makes its values from the table.
    note : str
        Explains it, under a leaderboard that shows it.
    text, mark, css, tooltip : callable, optional
        From a whole row: its text, in place of ``format``; what follows that; and on the page,
        the cell's class and title.
    blank : str
        Stands for an empty cell, except on the page.
    wraps : bool
        Whether its text can be long enough to need several lines.
    width, mark_width : float
        In LaTeX and in ems: the column with its padding, by default estimated from its text;
        and the part of that in which marks hang.
    """

    name: str
    heading: str = ""
    format: Callable[[Any], str] = str
    outputs: Sequence[str] = FULL_TABLES
    align: Literal["right", "left", "decimal"] = "right"
    after: str = ""
    optional: bool = False
    compute: Callable[[pd.DataFrame], Any] | None = None
    note: str = ""
    text: Callable[[Any], str] | None = None
    mark: Callable[[Any], str] = lambda row: ""
    css: Callable[[Any], str] = lambda row: ""
    tooltip: Callable[[Any], str] = lambda row: ""
    blank: str = ""
    wraps: bool = False
    width: float = 0
    mark_width: float = 0

    def body(self, row: Any) -> str:
        """Return a row's text without its mark."""
        if self.text:
            return self.text(row)
        value = getattr(row, self.name)
        return "" if pd.isna(value) else self.format(value)

    def cell(self, row: Any) -> str:
        """Return a row's cell as plain text."""
        return (self.body(row) or self.blank) + self.mark(row)


def csv_table(columns: Sequence[Column], table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of ``table`` as its CSV file has them."""
    names = [column.name for column in columns]
    return _computed(columns, table)[names] if len(table) else pd.DataFrame(columns=names)


def layout(
    columns: Sequence[Column], table: pd.DataFrame, output: str
) -> tuple[list[Column], list[Any]]:
    """Return the columns that an output shows of ``table``, in their order, and its rows."""
    table = _computed(columns, table)
    ordered = list(columns)
    for column in columns:
        if column.after:
            ordered.remove(column)
            ordered.insert([other.name for other in ordered].index(column.after) + 1, column)
    shown = [
        column
        for column in ordered
        if column.heading and output in column.outputs
        if not column.optional or table[column.name].notna().any()
    ]
    return shown, list(table.itertuples())


def _computed(columns: Sequence[Column], table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{column.name: column.compute for column in columns if column.compute})


def _csv_only(*names: str) -> list[Column]:
    return [Column(name) for name in names]


_METHOD = Column("pipeline", "Method", outputs=EVERYWHERE, align="left", after="rank", wraps=True)
_P_BASELINE = Column("p_baseline", "p baseline", p_text, [PAGE])
_FAMILY = Column("family", "Family", outputs=[PAGE], align="left")

LEADERBOARD = [
    *_csv_only("dataset", "paradigm", "evaluation"),
    _METHOD,
    Column("rank", "Rank", blank="-", width=3),
    Column(
        "score", "Score", percent, EVERYWHERE, "decimal", mark=score_marks, width=4.5,
        mark_width=1.4, css=lambda row: "score above" if row.verdict == SUPPORTED else "score",
    ),
    Column(
        "ci_low", "95% CI", text=lambda row: f"{percent(row.ci_low)}-{percent(row.ci_high)}",
        mark=interval_mark, width=6.5, mark_width=0.5,
    ),
    *_csv_only("ci_high", "chance", "subjects"),
    Column(
        "subjects_above_chance", "Subjects", width=4.5,
        text=lambda row: f"{row.subjects_above_chance}/{row.subjects}",
    ),
    Column("status"),
    Column("group", "Group", align="left", blank="-", width=3.5),
    Column("p_value"),
    Column("p_corrected", "p chance", p_text, [PAGE], after="ci_low"),
    Column("above_chance"),
    _P_BASELINE,
    Column("accuracy", "Accuracy", percent, [PAGE]),
    Column("kappa", "Kappa", number, [PAGE]),
    Column("roc_auc", "ROC AUC", number, [PAGE]),
    Column("trials"),
    Column("fit_seconds", "Fit (s)", partial(number, spec=".3f"), [PAGE]),
    Column("seconds"),
    _FAMILY,
    Column(
        "fidelity", "Fidelity", align="left", width=7,
        text=lambda row: row.fidelity if row.status == RANKED else row.status,
    ),
    *_csv_only("order_warning", "simulated", "quick"),
    Column(
        "verdict", "Verdict", outputs=[PAGE], align="left", after="score",
        css=lambda row: row.verdict, tooltip=lambda row: row.verdict_reason,
    ),
    *_csv_only("verdict_reason", "undertrained"),
    Column(
        "score_controlled", "Controlled", percent, EVERYWHERE, after="score", optional=True,
        width=5.5,
        note="Controlled: the score without the eyes, muscle or cue, where those tell the label.",
    ),
    *_csv_only("prevalence", "prevalence_low", "permutations", "p_wilcoxon"),
]  # fmt: skip

OVERALL = [
    _METHOD,
    Column("rank", "Rank"),
    Column("win_rate", "Win rate", percent, mark=lambda row: "~" if row.undertrained else ""),
    Column("tasks", "Tasks"),
    *_csv_only("tasks_above_chance", "datasets"),
    Column("gain", "Gain", percent, [PAGE]),
    _P_BASELINE,
    *_csv_only("simulated", "quick"),
    Column("tasks_supported", "Supported", after="tasks"),
    Column("undertrained"),
    _FAMILY,
    Column("fidelity", "Fidelity", align="left"),
]

PUBLISHED = [
    Column(
        "dataset", "Task", align="left", after="pipeline", wraps=True,
        text=lambda row: f"{row.dataset} / {row.paradigm} / {row.evaluation}",
    ),
    *_csv_only("paradigm", "evaluation"),
    Column("pipeline", "Method", align="left"),
    Column("metric", "Metric", metric_name, align="left"),
    Column("published", "Published", text=lambda row: metric_value(row.published, row.metric)),
    Column(
        "obtained", "Obtained", text=lambda row: metric_value(row.obtained, row.metric),
        mark=score_marks,
    ),
    Column(
        "published_protocol", "Published protocol", align="left", wraps=True,
        text=lambda row: row.published_protocol or "not given",
        mark=lambda r: "(not this task’s)" if r.published_protocol and not r.same_protocol else "",
    ),
    *_csv_only("same_protocol", "subjects"),
    Column(
        "source", "Source and conditions", align="left", wraps=True,
        text=lambda row: "; ".join(filter(None, [row.source, row.table, row.conditions])),
    ),
    *_csv_only("table", "conditions", "quick", "undertrained"),
    Column("chance", "Chance", after="obtained", text=lambda r: metric_value(r.chance, r.metric)),
    *_csv_only("verdict", "verdict_reason"),
]  # fmt: skip
