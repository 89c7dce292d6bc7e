"""The networks' loss curves."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report.style import heading, short_labels
from eegspeech_bench.report.task_plots import BLUE, ORANGE, RED
from eegspeech_bench.results.model import Results

_COLUMNS = 4
_MOST_FITS = 30


def loss_plot(curves: Mapping[str, Sequence[Curve]], title: str) -> Figure:
    """Draw a panel for each method, with a line for each fit."""
    n_columns = min(_COLUMNS, len(curves))
    n_rows = -(-len(curves) // n_columns)
    size = (max(4.5, 2.7 * n_columns), 1.2 + 1.7 * n_rows)
    figure = Figure(figsize=size, layout="constrained")
    for place, (name, fits) in enumerate(curves.items()):
        axes = figure.add_subplot(n_rows, n_columns, place + 1)
        shown = fits[:: -(-len(fits) // _MOST_FITS)]
        for kind, colour in (("loss", BLUE), ("validation", ORANGE)):
            values = [getattr(fit, kind) for fit in shown]
            lines = [np.column_stack([np.arange(len(v)) + 1, v]) for v in values if len(v)]
            axes.add_collection(LineCollection(lines, color=colour, lw=0.8, alpha=0.5))
        axes.set_ylim(0, loss_ceiling(fits))
        axes.set_xlim(1, max(2, *(len(fit.loss) for fit in shown)))
        axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(2))
        n_cut = sum(fit.undertrained for fit in fits)
        cut = f"\n{n_cut} of {len(fits)} fits undertrained" if n_cut else ""
        panel = short_labels([name], 38)[0] + cut
        axes.set_title(panel, size=8, color=RED if n_cut else "black", loc="left")
    key = [Line2D([], [], color=BLUE, label="Training")]
    if any(len(fit.validation) for fits in curves.values() for fit in fits):
        key.append(Line2D([], [], color=ORANGE, label="Validation"))
    figure.legend(handles=key, loc="outside lower center", ncols=2)
    heading(figure, title, "Loss by epoch, in each fit")
    return figure


def loss_curves(results: Results, task: Sequence[str], pipeline: str) -> list[Curve]:
    """Return a method's fits that trained for an epoch or more."""
    return [fit for fit in results.curves.get((*task, pipeline), ()) if len(fit.loss)]


def loss_ceiling(fits: Sequence[Curve]) -> float:
    """Return the top of the axis. A validation loss can grow without bound and flatten the rest."""
    starts = [fit.loss[0] for fit in fits if np.isfinite(fit.loss[0])]
    start = float(np.median(starts or [0]))
    return 2 * start if start > 0 else 1
