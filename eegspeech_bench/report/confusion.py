"""Confusion matrices. Each is drawn inside ``figure_style()``."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from eegspeech_bench.report.style import heading, short_labels

_MOST_ANNOTATED_CLASSES = 16


def confusion_counts(predictions: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """Count predictions by true class (rows) and predicted class (columns)."""
    truth, guess = (predictions[name].astype(str).to_numpy() for name in ("y_true", "y_pred"))
    counts = pd.crosstab(truth, guess)
    return counts.reindex(index=list(classes), columns=list(classes), fill_value=0)


def confusion_plot(counts: pd.DataFrame, *title: str) -> Figure:
    """Draw which share of each true class (row) went to each predicted class (column)."""
    shares = 100 * counts.div(counts.sum(axis=1).replace(0, np.nan), axis=0)
    names = short_labels(counts.index, 24)
    side = min(2.8 + 0.3 * len(names), 16)
    figure = Figure(figsize=(side + 1.4, side + 0.4), layout="constrained")
    axes = figure.subplots()
    sns.heatmap(
        shares.to_numpy(),
        ax=axes,
        vmin=0,
        vmax=max(shares.max().max(), min(100, 300 / len(names))),
        cmap="Blues",
        annot=len(names) <= _MOST_ANNOTATED_CLASSES,
        annot_kws={"size": 8, "in_layout": False},
        fmt=".0f",
        xticklabels=False,
        yticklabels=False,
        cbar_kws={"label": "% of the true class", "shrink": 0.7},
    )
    centres = np.arange(len(names)) + 0.5
    crowded = sum(map(len, names)) > 7 * side
    axes.set_xticks(centres, names, rotation=90 if crowded else 0)
    axes.set_yticks(centres, names)
    axes.set(xlabel="Predicted", ylabel="True")
    heading(figure, *title)
    return figure
