"""Figures across tasks. Each is drawn inside ``figure_style()``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from eegspeech_bench.checks.verdict import SUPPORTED
from eegspeech_bench.evaluations.protocol import CALIBRATION
from eegspeech_bench.report import wording
from eegspeech_bench.report.formatting import score_marks
from eegspeech_bench.report.style import PALETTE, heading, short_labels
from eegspeech_bench.report.tables.curves import point_of
from eegspeech_bench.report.tables.leaderboard import Leaderboard, marks
from eegspeech_bench.report.task_plots import BLUE, ORANGE, SCORE, rows_figure
from eegspeech_bench.results.model import ORDER_ONLY
from eegspeech_bench.stats.ranking import INCOMPLETE

_MOST_ANNOTATED_CELLS = 750
_MARKERS = "osD^vP"


def heat_map(boards: Sequence[Leaderboard], order: Sequence[str]) -> Figure:
    """Draw methods against tasks, coloured by how far each is from chance towards 100%.

    ``order`` names the first rows.
    """
    tables = [b.table[b.table["status"] != INCOMPLETE].set_index("pipeline") for b in boards]
    seen = [name for table in tables for name in table.index]
    names = [name for name in dict.fromkeys([*order, *seen]) if name in seen]
    names.sort(key=lambda name: name == ORDER_ONLY)
    scores, chance = (
        np.array([table[column].reindex(names) for table in tables]).T
        for column in ("score", "chance")
    )
    verdicts = [t.apply(score_marks, axis=1).reindex(names, fill_value="") for t in tables]
    texts = np.char.add(np.char.mod("%.0f", 100 * scores), np.array(verdicts, str).T)
    gains = 100 * (scores - chance) / np.maximum(1 - chance, 1e-9)
    rows, columns = short_labels(names), _task_labels(boards)
    figure = Figure(
        figsize=(
            2.6 + 0.065 * max(map(len, rows)) + 0.42 * len(columns),
            1.8 + 0.05 * max(map(len, columns)) + 0.2 * len(rows),
        ),
        layout="constrained",
    )
    axes = figure.subplots()
    axes.set_facecolor("#bbbbbb")
    annotated = scores.size <= _MOST_ANNOTATED_CELLS
    sns.heatmap(
        gains, ax=axes, cmap="Blues", vmin=0, vmax=np.nanmax(gains, initial=20), fmt="",
        annot=texts if annotated else False, annot_kws={"size": 8, "in_layout": False},
        xticklabels=False, yticklabels=False,
        cbar_kws={"label": "% of the way from chance to 100", "shrink": min(1, 15 / len(rows))},
    )  # fmt: skip
    axes.set_yticks(np.arange(len(rows)) + 0.5, rows)
    axes.set_xticks(
        np.arange(len(columns)) + 0.5, columns, rotation=45, ha="right", rotation_mode="anchor"
    )
    key = (
        f"{SCORE}; * supported, ? unchecked, ! confounded; grey: no result"
        if annotated
        else "Grey: no result"
    )
    simulated = all(board.task.simulated for board in boards)
    heading(
        figure,
        "Methods by task" + marks(simulated, boards[0].quick),
        key,
        *wording.undertrained_note(*tables),
    )
    return figure


def published_plot(table: pd.DataFrame) -> Figure:
    """Draw the rows of ``published.csv``: each published figure joined to the one obtained."""
    tasks = table["dataset"] + " / " + table["paradigm"] + " / " + table["evaluation"]
    tasks += ["" if metric == "accuracy" else f": {metric}" for metric in table["metric"]]
    figure, axes = rows_figure(
        wording.marked_names(table), width=5.2 + 0.06 * min(56, tasks.str.len().max())
    )
    rows = np.arange(len(table))
    right = axes.secondary_yaxis("right")
    right.set_yticks(rows, short_labels(tasks), size=8)
    right.tick_params(length=0)
    published, obtained = (100 * table[name].to_numpy() for name in ("published", "obtained"))
    axes.hlines(rows, published, obtained, color="#999999", zorder=1)
    axes.plot(obtained, rows, "o", color=BLUE, label="Obtained here")
    axes.plot(100 * table["chance"], rows, "|", color="black", ms=9, label="Chance level")
    same = table["same_protocol"].to_numpy(bool)
    for chosen, fill, protocol in ((same, ORANGE, "same"), (~same, "white", "other or unknown")):
        if chosen.any():
            text = f"Published, {protocol} protocol"
            axes.plot(published[chosen], rows[chosen], "D", color=ORANGE, mfc=fill, label=text)
    axes.set_xlabel("Score in the source's metric (%)")
    figure.legend(loc="outside lower center", ncols=2)
    heading(
        figure,
        "Published against obtained" + marks(False, table["quick"].any()),
        *wording.undertrained_note(table),
    )
    return figure


def curve_plot(points: Sequence[Leaderboard], title: str) -> Figure:
    """Draw score against training size: the leading methods in colour, the rest in grey."""
    table = pd.concat(
        point.table[point.table["status"] != INCOMPLETE].assign(
            place=point_of(point.task).value, percent=100 * point.table["score"]
        )
        for point in points
    ).reset_index()
    leaders = list(points[-1].ranked["pipeline"][: len(_MARKERS)])
    figure = Figure(figsize=(6.8, 4.8), layout="constrained")
    axes = figure.subplots()
    others = table[~table["pipeline"].isin([*leaders, ORDER_ONLY])]
    for number, (_, own) in enumerate(others.groupby("pipeline")):
        text = None if number else "Other methods"
        axes.plot(own["place"], own["percent"], color="#cccccc", lw=0.8, label=text)
    styles: list[tuple[str, dict[str, Any]]] = [
        (name, {"color": colour, "marker": marker})
        for name, colour, marker in zip(leaders, PALETTE, _MARKERS, strict=False)
    ]
    styles.append((ORDER_ONLY, {"color": "black", "marker": "x", "ls": ":"}))
    for name, style in styles:
        if len(own := table[table["pipeline"] == name]):
            text = short_labels([max(wording.marked_names(own), key=len)], 50)[0]
            axes.plot(own["place"], own["percent"], label=text, mfc="white", **style)
            starred = own[own["verdict"] == SUPPORTED]
            axes.plot(starred["place"], starred["percent"], lw=0, **style)
    if leaders:
        best = table[table["pipeline"] == leaders[0]]
        low, high = 100 * best["ci_low"], 100 * best["ci_high"]
        text = "95% interval of the leader"
        axes.fill_between(best["place"], low, high, color=PALETTE[0], alpha=0.1, lw=0, label=text)
    axes.axhline(100 * points[-1].chance, color="black", ls="--", lw=1, label="Chance level")
    end = point_of(points[-1].task)
    if end.kind == CALIBRATION:
        axes.set_xlabel("Calibration trials a class from the new subject, k")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    else:
        axes.set_xlabel("Share of the training trials (%)")
    axes.set_ylabel(SCORE)
    axes.grid()
    figure.legend(loc="outside lower center", ncols=2, fontsize=8)
    heading(figure, title, _curve_key(points), *wording.undertrained_note(table))
    return figure


def _curve_key(points: Sequence[Leaderboard]) -> str:
    """Explain the markers, so that a curve that rises on a confound does not pass for a gain."""
    if leaking := [point_of(p.task).label for p in points if p.is_confounded]:
        where = "every point" if len(leaking) == len(points) else ", ".join(leaking)
        return f"Confounded: the design gives the label away at {where}"
    return "Filled markers: supported"


def _task_labels(boards: Sequence[Leaderboard]) -> list[str]:
    """Name tasks by what tells them apart, and by their dataset."""
    kinds = [0, *(k for k in (1, 2) if len({board.task.names[k] for board in boards}) > 1)]
    names = short_labels((" / ".join(b.task.names[k] for k in kinds) for b in boards), 56)
    if all(board.task.simulated for board in boards):
        return names
    return [name + marks(b.task.simulated, False) for name, b in zip(names, boards, strict=True)]
