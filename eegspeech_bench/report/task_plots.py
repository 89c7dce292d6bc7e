"""Figures of one task. Each is drawn inside ``figure_style()``."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from eegspeech_bench.report import wording
from eegspeech_bench.report.style import PALETTE, heading, label, short_labels
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.stats import paired

SCORE = "Balanced accuracy (%)"
BLUE, ORANGE, RED, GREY = PALETTE[0], PALETTE[1], "#a01818", "#666666"
_MOST_NAMED_POINTS = 20


def rows_figure(names: Sequence[str], width: float = 5.2) -> tuple[Figure, Axes]:
    """Make a figure with a row for each name, as tall and wide as the names need."""
    labels = short_labels(names)
    size = (width + 0.065 * max(map(len, labels)), 1.8 + 0.2 * len(labels))
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(axis="x", labeltop=len(labels) > 25)
    axes.grid()
    return figure, axes


def pair_plot(board: Leaderboard, first: str, second: str) -> Figure:
    """Draw two ranked methods against each other, subject by subject."""
    scores = 100 * board.subject_scores[[second, first]]
    figure = Figure(figsize=(5, 5.2), layout="constrained")
    axes = figure.subplots()
    x, y = scores.to_numpy().T
    sns.scatterplot(x=x, y=y, ax=axes, s=36, alpha=0.8)
    if len(scores) <= _MOST_NAMED_POINTS:
        for point, subjects in scores.groupby([x, y]):
            text = label(wording.listing(list(subjects.index)))
            axes.annotate(text, point, (4, 3), textcoords="offset points", size=7)
    chance = 100 * board.chance
    low, high = min(*x, *y, chance), max(*x, *y, chance)
    margin = max(0.06 * (high - low), 0.5)
    limits = (low - margin, high + margin)
    axes.axline((chance, chance), slope=1, color=GREY, lw=1, label="Equal scores")
    axes.axhline(chance, color="black", ls="--", lw=0.8, label="Chance level")
    axes.axvline(chance, color="black", ls="--", lw=0.8)
    pair = _rows_of(board, [second, first])
    xlabel, ylabel = (f"{name} (%)" for name in short_labels(wording.marked_names(pair), 50))
    axes.set(xlim=limits, ylim=limits, xlabel=xlabel, ylabel=ylabel)
    figure.legend(loc="outside lower center", ncols=2)
    heading(
        figure, board.title, "Balanced accuracy of each subject", *wording.undertrained_note(pair)
    )
    return figure


def differences_plot(board: Leaderboard) -> Figure:
    """Draw mean ranks over subjects, with bars that join methods that cannot be told apart."""
    scores = board.subject_scores[board.ranked["pipeline"]]
    ranks = scores.rank(axis=1, ascending=False).mean().sort_values(kind="stable")
    names = list(ranks.index)
    figure, axes = rows_figure(wording.marked_names(_rows_of(board, names)))
    axes.plot(ranks.to_numpy(), range(len(names)), "o", color=BLUE)
    runs = paired.cliques(board.p_different.loc[names, names].to_numpy())
    # The bars stand right of the ranks, each in the first lane that is free.
    lane_ends: list[int] = []
    lanes = []
    for first, last in runs:
        lane = next((i for i, end in enumerate(lane_ends) if end < first), len(lane_ends))
        lane_ends[lane : lane + 1] = [last]
        lanes.append(lane)
    span = max(len(names) - 1, 1)
    step = span * min(0.04, 0.4 / max(len(lane_ends), 1))
    start = len(names) + 0.04 * span
    for lane, (first, last) in zip(lanes, runs, strict=True):
        axes.plot([start + lane * step] * 2, [first, last], color="black", lw=2.5)
    axes.set_xlim(1 - 0.04 * span, start + max(len(lane_ends), 1) * step)
    axes.set_xticks(np.unique(np.linspace(1, len(names), 6).round()))
    axes.set_xlabel("Mean rank over subjects (1 is best)")
    bar = Line2D([], [], color="black", lw=2.5)
    text = "Joins methods that cannot be told apart" if runs else "No bar: all neighbours differ"
    figure.legend([bar], [text], loc="outside lower center")
    heading(
        figure,
        board.title,
        "Critical differences (paired tests, Holm's correction)",
        *wording.undertrained_note(board.ranked),
    )
    return figure


def time_plot(board: Leaderboard) -> Figure:
    """Draw score against compute time, and name the methods that no faster one beats."""
    table = board.ranked.sort_values(["seconds", "rank"])
    seconds, scores = table["seconds"].clip(lower=1e-3).to_numpy(), 100 * table["score"].to_numpy()
    front = scores > np.maximum.accumulate([-1, *scores[:-1]])
    named = front | (len(table) <= _MOST_NAMED_POINTS // 2)
    figure = Figure(figsize=(6.8, 4.2 + 0.09 * named.sum()), layout="constrained")
    axes = figure.subplots()
    sns.scatterplot(x=seconds, y=scores, ax=axes, color="#999999", s=26, linewidth=0)
    axes.step(seconds[front], scores[front], where="post", color=BLUE, lw=1)
    axes.plot(seconds[front], scores[front], "o", color=BLUE)
    handles = [axes.axhline(100 * board.chance, color="black", ls="--", lw=1, label="Chance level")]
    handles.append(Line2D([], [], marker="o", color=BLUE, lw=1, label="No faster method is better"))
    # Names would overlap, so points carry their place on the leaderboard and the key names them.
    for row in sorted(np.flatnonzero(named), key=lambda row: table.index[row]):
        place, point = table.index[row] + 1, (seconds[row], scores[row])
        # Neighbours take turns on either side.
        offset, side = ((5, -9), "left") if named[:row].sum() % 2 else ((-4, 4), "right")
        axes.annotate(place, point, offset, textcoords="offset points", ha=side, size=8)
        name = short_labels([f"{place}: {wording.marked_names(table)[row]}"], 50)[0]
        handles.append(Line2D([], [], ls="", label=name))
    axes.set(xscale="log", xlabel="Seconds of work for one subject", ylabel=SCORE)
    axes.set_xlim(seconds.min() / 3.2, seconds.max() * 3.2)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    # Ten points at least, so that a gap of one does not fill the figure.
    axes.update_datalim([(seconds[0], min(100 * board.chance + 10, 100))])
    axes.margins(y=0.08)
    axes.grid()
    figure.legend(handles=handles, loc="outside lower center", ncols=2, fontsize=8)
    heading(figure, board.title, *wording.undertrained_note(table[named]))
    return figure


def _rows_of(board: Leaderboard, names: list[str]) -> pd.DataFrame:
    return board.table.set_index("pipeline").loc[names].reset_index()
