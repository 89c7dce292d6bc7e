"""A reproduction's figures. Each is drawn inside ``figure_style()``."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby, product
from math import isnan
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report import reproduction_text as text
from eegspeech_bench.report.confusion import confusion_plot
from eegspeech_bench.report.figures import Plan
from eegspeech_bench.report.formatting import marks_key, metric_name, metric_value, score_marks
from eegspeech_bench.report.loss_plots import loss_curves, loss_plot
from eegspeech_bench.report.style import PALETTE, heading, short_labels
from eegspeech_bench.report.tables.claims import Claim, Compared, Pair
from eegspeech_bench.report.tables.comparison import Comparison
from eegspeech_bench.report.tables.leaderboard import marks
from eegspeech_bench.report.wording import listing
from eegspeech_bench.runner.outcome import UNLABELLED

_BREAKDOWNS = (("subjects", "subject", "folds"), ("classes", "class", "subjects"))
_SIGNS = {"~": "undertrained", "†": UNLABELLED.strip(" ()")}
_MOST_ROWS = 21
_MOST_PANELS = 16
_PANELS_IN_A_ROW = 3
_THICKNESS = 0.76
_PUBLISHED, _OBTAINED, _INVALID = "Published", "Obtained", "INVALID: given the test labels"
_BARS: Mapping[str, Mapping[str, Any]] = {
    _PUBLISHED: {"facecolor": PALETTE[4]},
    _OBTAINED: {"facecolor": PALETTE[5]},
    _INVALID: {"facecolor": "white", "edgecolor": "#a01818", "hatch": "////", "linewidth": 0.6},
}
_CHANCE: Mapping[str, Any] = {"color": "black", "linestyle": (0, (2, 1)), "linewidth": 1.2}

# A kind of bar, to its heights and deviations.
_Series = dict[str, np.ndarray]


def means_plan(comparison: Comparison, section: str) -> Plan:
    """Choose the bars of one section's means. Cases get bars of their own where they fit."""
    experiments, title = comparison.sections[section], _title(comparison, section)
    for metric in _headlines(experiments):
        own = [found for found in experiments if metric in found.headlines]
        members = [m for found in own for m in (found, *found.cases) if m.n_subjects]
        rows = members if len(members) <= _MOST_ROWS else [f for f in own if f.n_subjects]
        name = metric_name(metric).capitalize()
        for i, chunk in enumerate(_chunks(rows, metric), start=1):
            yield (
                partial(means_plot, chunk, metric, title, comparison.same_data),
                f"means_{metric}_{i}_{section}",
                f"{name}: means over subjects, with their standard deviations.",
            )


def details_plan(comparison: Comparison, section: str) -> Plan:
    """Choose the bars of the subjects and classes that the paper gives, and the loss curves."""
    experiments, title = comparison.sections[section], _title(comparison, section)
    members = [member for found in experiments for member in (found, *found.cases)]
    for metric, (kind, noun, spread) in product(_headlines(experiments), _BREAKDOWNS):
        pairs = [(m, own) for m in members if (own := getattr(m, kind).get(metric))]
        reported = [(m, own) for m, own in pairs if text.has_published(own)]
        # A paper's ablations belong beside its method, though it prints no figures for them.
        shown = (
            pairs if reported and kind == "subjects" and len(pairs) <= _MOST_PANELS else reported
        )
        panels = {f"{m.claim.name} {score_marks(m)}{_protocol_mark(m)}": own for m, own in shown}
        if panels:
            name = metric_name(metric).capitalize()
            yield (
                partial(panels_plot, panels, metric, title, noun),
                f"{kind}_{metric}_{section}",
                f"{name} by {noun}. The obtained deviations are between {spread}.",
            )
    losses = list(_losses(comparison, section).items())
    for i, start in enumerate(range(0, len(losses), _MOST_PANELS), start=1):
        draw = partial(loss_plot, dict(losses[start : start + _MOST_PANELS]), title)
        yield draw, f"losses_{i}_{section}", "The networks' losses in training."


def confusion_plan(comparison: Comparison) -> Plan:
    """Draw each valid experiment's confusions."""
    for found in comparison.everything:
        if found.counts is not None and not (claim := found.claim).invalid:
            flags = {"simulated": found.simulated, "quick": comparison.results.quick}
            title = f"{claim.name} ({', '.join([claim.dataset, *filter(flags.get, flags)])})"
            yield partial(confusion_plot, found.counts, title), f"confusion_{claim.name}", title


def means_plot(rows: Sequence[Compared], metric: str, title: str, same_data: bool) -> Figure:
    """Draw a group of bars for each experiment. Other recordings get no published bar."""
    pairs = [row.means[metric] for row in rows]
    series = _series(pairs, same_data)
    if any(variants := [row.invalid_variant for row in rows]):
        invalid = [variant.means[metric] if variant else Pair() for variant in variants]
        series[_INVALID] = _series(invalid, False).get(_OBTAINED, np.full((2, len(rows)), np.nan))
    names = short_labels(map(_row_name, rows))
    height = 1.5 + len(rows) * (0.1 + 0.11 * len(series))
    figure = Figure(figsize=(5 + 0.065 * max(map(len, names)), height), layout="constrained")
    axes = figure.subplots()
    places = _draw_bars(axes, series, pairs, metric, horizontal=True)
    for kind, values in series.items():
        for row, place, value in zip(rows, places[kind], values[0], strict=True):
            mark = {_OBTAINED: score_marks(row), _INVALID: " invalid"}.get(kind, "")
            if not isnan(value):
                words = metric_value(value, metric).rstrip("%") + mark
                where = axes.get_yaxis_transform()
                axes.text(1.015, place, words, transform=where, va="center", size=7)
    axes.set_yticks(range(len(rows)), names)
    axes.tick_params(axis="y", length=0)
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel=_axis_label(metric))
    _finish(figure, list(series), title, "".join(score_marks(r) + _protocol_mark(r) for r in rows))
    return figure


def panels_plot(
    panels: Mapping[str, Mapping[str, Pair]], metric: str, title: str, noun: str
) -> Figure:
    """Draw a panel for each experiment, with bars for each of its subjects or classes."""
    n_rows = -(-len(panels) // _PANELS_IN_A_ROW)
    n_columns = -(-len(panels) // n_rows)
    width = max(2.7, 0.33 * max(map(len, panels.values())))
    size = (max(4.5, 0.6 + width * n_columns), 1 + 2 * n_rows)
    figure = Figure(figsize=size, layout="constrained")
    for place, (name, own) in enumerate(panels.items()):
        axes = figure.add_subplot(n_rows, n_columns, place + 1)
        pairs = list(own.values())
        _draw_bars(axes, _series(pairs, with_published=True), pairs, metric, horizontal=False)
        names = short_labels(own, 14)
        crowded = max(map(len, names)) * len(names) > 12 * width
        axes.set_xticks(range(len(names)), names, rotation=90 * crowded)
        axes.set_title(short_labels([name], int(15 * width))[0], size=8, loc="left")
        axes.set_xlabel(noun.capitalize() if place >= len(panels) - n_columns else "")
    figure.supylabel(_axis_label(metric), size=9)
    signs = "".join(name.rpartition(" ")[2] for name in panels)
    _finish(figure, [_PUBLISHED, _OBTAINED], title, signs)
    return figure


def _row_name(row: Compared) -> str:
    mean = f" (mean of {len(row.cases)})" if row.cases else ""
    return f"{row.claim.name}{mean} {_protocol_mark(row)}"


def _protocol_mark(row: Compared) -> str:
    return "†" if UNLABELLED in row.claim.task[2] else ""


def _series(pairs: Sequence[Pair], with_published: bool) -> _Series:
    series = {
        _PUBLISHED: np.array([(p.published, p.published_std) for p in pairs]).T,
        _OBTAINED: np.array([(p.obtained, p.obtained_std) for p in pairs]).T,
    }
    return {
        kind: values
        for kind, values in series.items()
        if not np.isnan(values[0]).all() and (with_published or kind == _OBTAINED)
    }


def _draw_bars(
    axes: Axes, series: _Series, pairs: Sequence[Pair], metric: str, horizontal: bool
) -> dict[str, np.ndarray]:
    """Draw grouped bars with their chance levels, and return where each kind's bars stand."""
    scale, step = (1 if metric == "kappa" else 100), _THICKNESS / len(series)
    centres, places = np.arange(len(pairs)), {}
    bars, lines, error = (
        (axes.barh, axes.vlines, "xerr") if horizontal else (axes.bar, axes.hlines, "yerr")
    )
    for i, (kind, values) in enumerate(series.items()):
        places[kind] = centres + (i - (len(series) - 1) / 2) * step
        known = ~np.isnan(values[0])
        heights, spread = scale * values[:, known]
        whiskers = {error: spread, "error_kw": {"lw": 0.7, "capsize": 1.5, "capthick": 0.7}}
        bars(places[kind][known], heights, step, **whiskers, **_BARS[kind])
    lines([scale * pair.chance for pair in pairs], centres - 0.46, centres + 0.46, **_CHANCE)
    lowest = min(0, *(np.nanmin(v[0] - np.nan_to_num(v[1]), initial=0) for v in series.values()))
    limits = (lowest - 0.03 if metric == "kappa" else 0, scale * 1.02)
    axes.set(**{"xlim" if horizontal else "ylim": limits})
    axes.grid(axis="x" if horizontal else "y")
    return places


def _finish(figure: Figure, kinds: Sequence[str], title: str, signs: str) -> None:
    handles = [*(Patch(**_BARS[kind]) for kind in kinds), Line2D([], [], **_CHANCE)]
    figure.legend(handles, [*kinds, "Chance level"], loc="outside lower center", ncols=4)
    key = marks_key(signs) + [f"{sign} {words}" for sign, words in _SIGNS.items() if sign in signs]
    heading(figure, *filter(None, [title, ", ".join(key)]))


def _axis_label(metric: str) -> str:
    return metric_name(metric).capitalize() + ("" if metric == "kappa" else " (%)")


def _chunks(rows: Sequence[Compared], metric: str) -> Iterator[list[Compared]]:
    """Divide many rows among figures, keeping each of the paper's tables whole where it fits."""
    chunk: list[Compared] = []
    for _, same in groupby(rows, lambda row: getattr(row.claim.figures.get(metric), "table", "")):
        table = list(same)
        if chunk and len(chunk) + len(table) > _MOST_ROWS:
            yield chunk
            chunk = []
        chunk += table
        while len(chunk) > _MOST_ROWS:
            yield chunk[:_MOST_ROWS]
            chunk = chunk[_MOST_ROWS:]
    if chunk:
        yield chunk


def _title(comparison: Comparison, section: str) -> str:
    experiments = comparison.sections[section]
    datasets = listing(list(dict.fromkeys(found.claim.dataset for found in experiments)), 2)
    simulated = any(found.simulated for found in experiments)
    return ": ".join(filter(None, [section, datasets])) + marks(simulated, comparison.results.quick)


def _headlines(experiments: Sequence[Compared]) -> list[str]:
    return list(dict.fromkeys(metric for found in experiments for metric in found.headlines))


def _losses(comparison: Comparison, section: str) -> dict[str, list[Curve]]:
    """Name each training once, in the first section that has it. Many cases share a panel."""
    first: dict[tuple, tuple[str, Claim]] = {}
    for name, experiments in comparison.sections.items():
        for found in experiments:
            for claim in found.claim.cases or [found.claim]:
                first.setdefault((*claim.task, claim.pipeline), (name, claim))
    own = [claim for name, claim in first.values() if name == section]
    panels: dict[str, list[Curve]] = {}
    for claim in own:
        name = (len(own) > _MOST_PANELS and claim.case_of) or claim.name
        if fits := loss_curves(comparison.results, claim.task, claim.pipeline):
            panels.setdefault(name, []).extend(fits)
    return panels
