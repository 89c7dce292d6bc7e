"""What an analysis returns, and how it goes through the subjects."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegspeech_bench.bands import Band
from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.pipelines.trial_folds import Split, inner_splits

T = TypeVar("T")


@dataclass(frozen=True)
class SignalAnalysis:
    """A figure, the numbers that it shows, and further tables by name."""

    figure: Figure
    table: pd.DataFrame
    details: Mapping[str, pd.DataFrame]


def for_each_subject(trials: Trials, measure: Callable[[Trials], T]) -> dict[str, T]:
    """Measure each subject's trials. One that does not fit is left out, with a notice."""
    results: dict[str, T] = {}
    skips: dict[str, NotApplicable] = {}
    for subject, rows in trials.table.groupby("subject", sort=False).indices.items():
        try:
            results[str(subject)] = measure(trials.take(rows))
        except NotApplicable as skip:
            skips[str(subject)] = skip
    if not results:
        raise next(iter(skips.values()))
    for subject, reason in skips.items():
        notice(f"Subject {subject} was left out: the analysis {reason}.")
    return results


def passed_bands(
    bands: Mapping[str, Sequence[float]], passband: Band
) -> dict[str, Sequence[float]]:
    """Leave out, with a notice, the bands that the paradigm's filter has removed.

    A filter only weakens them, and scaling or decibels would bring them back.
    """
    fmin, fmax = passband[0] or 0, passband[1] or np.inf
    kept = {name: band for name, band in bands.items() if band[0] < fmax and band[1] > fmin}
    if removed := [name for name in bands if name not in kept]:
        notice(f"Left out the bands that the paradigm filters away: {', '.join(removed)}.")
    return kept


def with_subjects(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Join the subjects' tables, with ``subject`` as the first column."""
    return pd.concat(tables, names=["subject"]).reset_index(level=0).reset_index(drop=True)


def mean_over_subjects(table: pd.DataFrame, keys: list[str], value: str) -> pd.DataFrame:
    """Average ``value`` for each combination of ``keys``, and count the subjects behind it."""
    grouped = table.groupby(keys, sort=False)[value]
    return grouped.agg(**{value: "mean", "subjects": "count"}).reset_index()


def folds(trials: Trials, n_folds: int, seed: int) -> list[Split]:
    """Split one subject's rows into stratified folds of whole trials."""
    if len(np.unique(trials.y)) < 2:
        raise NotApplicable("needs trials of two classes")
    return inner_splits(trials.y, trial_groups(trials.table), n_folds, seed)


def by_class(trials: Trials, values: np.ndarray) -> dict[str, np.ndarray]:
    """Average ``values``, which has one entry for each row, within each class that occurs."""
    y = trials.y
    return {
        trials.info.classes[label]: values[y == label].mean(axis=0, dtype=np.float64)
        for label in np.unique(y)
    }


def long_table(value: str, array: np.ndarray, axes: Mapping[str, object]) -> pd.DataFrame:
    """Give each entry of ``array`` a row, with its place along each of the named ``axes``."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({value: np.ravel(array)}, index=index).reset_index()
