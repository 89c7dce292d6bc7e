"""The figure of one task's scores. It is drawn inside ``figure_style()``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eegspeech_bench.checks.verdict import CHANCE, CONFOUNDED, SUPPORTED, UNCHECKED
from eegspeech_bench.report.families import GREY, family_colours
from eegspeech_bench.report.headline import task_headline
from eegspeech_bench.report.score_chart import FAILED, KINDS, PASSED, Chart, Row, score_chart
from eegspeech_bench.report.style import heading, label, short_labels
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.task_plots import RED, SCORE
from eegspeech_bench.results.model import Results
from eegspeech_bench.stats.ranking import CONTROL, INCOMPLETE

_INK = "#222222"
_MARKERS = {
    SUPPORTED: "o", UNCHECKED: "^", CONFOUNDED: "X", CHANCE: "o", INCOMPLETE: "s", CONTROL: "D",
    PASSED: "v", FAILED: "v",
}  # fmt: skip
_HOLLOW = (CHANCE, INCOMPLETE, PASSED)
_MOST_IN_ONE_PANEL = 30


def scores_plot(results: Results, board: Leaderboard) -> Figure:
    """Draw each method's mean, interval and subjects, with chance and the controls.

    A long leaderboard continues in a second panel, on the same scale.
    """
    chart = score_chart(results, board)
    n_panels = 1 if len(chart.rows) <= _MOST_IN_ONE_PANEL else 2
    height = -(-len(chart.rows) // n_panels)
    panels = [chart.rows[first : first + height] for first in range(0, len(chart.rows), height)]
    names = [short_labels([row.label for row in rows], 62) for rows in panels]
    width = (5.8 if n_panels == 1 else 7.2) + sum(0.06 * max(map(len, own)) for own in names)
    figure = Figure(figsize=(width, 2.5 + 0.22 * height), layout="constrained")
    for axes, rows, own in zip(
        figure.subplots(1, n_panels, squeeze=False)[0], panels, names, strict=True
    ):
        axes.set_yticks(range(len(rows)), own)
        axes.set_ylim(height - 0.4, -0.6)
        _draw_rows(axes, rows)
        lines = _draw_scale(axes, chart)
    colours, present = family_colours(results.pipelines), {row.family for row in chart.rows}
    key: list[Artist] = [Patch(color=colours[f], label=label(f)) for f in colours if f in present]
    key += [
        Line2D([], [], ls="", label=text, **_line_style(kind))
        for kind, text in KINDS.items()
        if kind in chart.kinds
    ]
    if board.table["undertrained"].any():
        key.append(Line2D([], [], ls="", label="~ Undertrained"))
    key += [Line2D([], [], ls="", marker=".", color=GREY, ms=4, label="Subject"), *lines]
    figure.legend(handles=key, loc="outside lower center", ncols=int(width / 2), fontsize=8.5)
    heading(figure, board.title, task_headline(board, bool(results.partial)))
    return figure


def _draw_rows(axes: Axes, rows: Sequence[Row]) -> None:
    # A subject keeps its offset in every row, so equal scores do not hide each other.
    subjects = [
        (score, y + offset)
        for y, row in enumerate(rows)
        for score, offset in zip(row.subjects, _offsets(len(row.subjects)), strict=True)
    ]
    across, down = np.reshape(subjects, (-1, 2)).T
    axes.scatter(across, down, s=7, color=GREY, lw=0, clip_on=False, zorder=3)
    spans = [(y, *row.interval, row.colour) for y, row in enumerate(rows) if row.interval]
    if spans:
        ys, lows, highs, colours = zip(*spans, strict=True)
        axes.hlines(ys, lows, highs, colors=colours, lw=2.4)
    markers = [(r.kind, r.score, y, r.colour) for y, r in enumerate(rows) if r.interval]
    markers += [(m.kind, m.score, y, _INK) for y, row in enumerate(rows) for m in row.audits]
    for kind, name in KINDS.items():
        if own := [marker[1:] for marker in markers if marker[0] == kind]:
            scores, ys, colours = zip(*own, strict=True)
            fill, edge = _fill_and_edge(kind, list(colours))
            axes.scatter(
                scores, ys, s=62 if kind == CONFOUNDED else 42, marker=_MARKERS[kind], c=fill,
                edgecolors=edge, lw=1.4 if kind in _HOLLOW else 0.6, label=name, clip_on=False,
                zorder=4,
            )  # fmt: skip
    for y, row in enumerate(rows):
        colour = RED if row.kind in (CONFOUNDED, FAILED) else _INK
        axes.text(
            1.03, y, row.text, transform=axes.get_yaxis_transform(), va="center", color=colour
        )
        if not row.family:
            axes.axhspan(y - 0.5, y + 0.5, color="#f1f1f1", lw=0, zorder=0)


def _draw_scale(axes: Axes, chart: Chart) -> list[Line2D]:
    axes.set(xlim=(0, chart.end), xticks=chart.ticks, xlabel=f"{SCORE}: mean and 95% interval")
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(lw=0.6)
    text = f"Chance, {chart.chance:.1f}%"
    lines = [axes.axvline(chart.chance, color="black", ls="--", lw=1, label=text)]
    if chart.order is not None:
        text = f"Order only, {chart.order:.1f}%"
        lines.append(axes.axvline(chart.order, color=RED, ls=":", lw=1.3, label=text))
    return lines


def _offsets(n_subjects: int) -> np.ndarray:
    return np.linspace(-0.28, 0.28, n_subjects) if n_subjects > 1 else np.zeros(n_subjects)


def _fill_and_edge(kind: str, colour: Any) -> tuple[Any, Any]:
    if kind == FAILED:
        return RED, RED
    return ("white", colour) if kind in _HOLLOW else (colour, _INK)


def _line_style(kind: str) -> dict[str, Any]:
    fill, edge = _fill_and_edge(kind, _INK if kind in _HOLLOW else GREY)
    return {"marker": _MARKERS[kind], "mfc": fill, "mec": edge, "ms": 7}
