"""Stored results for a Python caller: the leaderboard and the figures."""

import io
import os
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.report.figures import figure_choices
from eegspeech_bench.report.tables.summary import Summary, summarise
from eegspeech_bench.results.loading import load_results
from eegspeech_bench.workflows import selection
from eegspeech_bench.workflows.arguments import Sources
from eegspeech_bench.workflows.benchmark import warn_caller
from eegspeech_bench.workflows.selection import Selection


def leaderboard(
    pipelines: Sources = None,
    datasets: Sources = None,
    paradigms: Sources = None,
    evaluations: Sources = None,
    *,
    subjects: Sequence[int | str] | None = None,
    results: str | os.PathLike[str] = "results",
    seed: int | None = None,
    quick: bool | None = None,
) -> pd.DataFrame:
    """Return the rows of ``leaderboard.csv`` from a store, as ``moabb report`` chooses them.

    The arguments are filters, named as in :func:`benchmark`; an object stands for its name.
    Without ``quick``, full results are taken if there are any. Nothing is fitted or written.
    """
    choice = Selection(pipelines, datasets, paradigms, evaluations, subjects)
    summary = _summary(choice, results, seed=seed, quick=quick)
    warn_caller(summary, depth=1)
    return summary.leaderboards()


def plot(
    kind: str = "scores",
    *,
    pipelines: Sources = None,
    datasets: Sources = None,
    paradigms: Sources = None,
    evaluations: Sources = None,
    subjects: Sequence[int | str] | None = None,
    results: str | os.PathLike[str] = "results",
    seed: int | None = None,
    quick: bool | None = None,
) -> Figure:
    """Draw one of the report's figures from a store. Nothing is fitted or written.

    Parameters
    ----------
    kind : str
        ``scores``, ``confusion``, ``differences``, ``pair``, ``time`` or ``losses``, for one task;
        ``learning-curve`` or ``calibration-curve``; ``heat-map`` or ``published``, for all tasks.
    pipelines, datasets, paradigms, evaluations, subjects, results, seed, quick
        Filters, as in :func:`leaderboard`.

    Returns
    -------
    matplotlib.figure.Figure
        It shows as the value of a notebook's cell. pyplot does not hold it, so it needs no closing.

    Raises
    ------
    InputError
        If the results have no such figure, or one for each of several tasks.
    """
    choice = Selection(pipelines, datasets, paradigms, evaluations, subjects)
    choices = list(figure_choices(_summary(choice, results, seed=seed, quick=quick)))
    kinds = list(dict.fromkeys(other for other, _, _ in choices))
    if not isinstance(kind, str) or kind not in kinds:
        hint = did_you_mean(kind, kinds) or f" They have: {', '.join(kinds) or 'none'}."
        raise InputError(f"These results have no figure of the kind {kind!r:.60}.{hint}")
    tasks = {title: draw for other, title, draw in choices if other == kind}
    if len(tasks) > 1:
        raise InputError(
            f"There is a {kind} figure for each of {len(tasks)} tasks: {'; '.join(tasks)}. "
            "Choose one with datasets=, paradigms= or evaluations=."
        )
    figure: Any = tasks.popitem()[1]()
    # Until pyplot has drawn something, a notebook does not know how to show a figure.
    figure._repr_png_ = partial(_png, figure)
    return figure


def _summary(choice: Selection, results: str | os.PathLike[str], **filters: Any) -> Summary:
    names = selection.stored_names(choice)
    subjects = selection.listed(choice.subjects)
    return summarise(load_results(results, subjects=subjects, **names, **filters))


def _png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", bbox_inches="tight")
    return stream.getvalue()
