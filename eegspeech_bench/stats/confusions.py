"""The metrics that papers take from a confusion matrix, and what each gives without any EEG.

In every matrix of counts, the rows are the true classes.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd


def count_matrices(
    predictions: pd.DataFrame, classes: Sequence[str], by: Sequence[str] = ("subject",)
) -> dict[tuple, np.ndarray]:
    """Count the predictions of each group that the columns ``by`` make."""
    n, names = len(classes), pd.Index(classes)
    truth, guess = (names.get_indexer(predictions[c].astype(str)) for c in ("y_true", "y_pred"))
    cells = truth * n + guess
    return {
        key if len(by) > 1 else (key,): np.bincount(cells[rows], minlength=n * n).reshape(n, n)
        for key, rows in predictions.groupby(list(by), observed=True).indices.items()
    }


def _share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.divide(part, whole, out=np.zeros(np.shape(part)), where=np.asarray(whole) > 0)


#: One class against the rest, from its true and false positives and negatives.
CLASS_METRICS: Mapping[str, Callable[..., np.ndarray]] = {
    "precision": lambda tp, fp, tn, fn: _share(tp, tp + fp),
    "recall": lambda tp, fp, tn, fn: _share(tp, tp + fn),
    "sensitivity": lambda tp, fp, tn, fn: _share(tp, tp + fn),
    "specificity": lambda tp, fp, tn, fn: _share(tn, tn + fp),
    "f_score": lambda tp, fp, tn, fn: _share(2 * tp, 2 * tp + fp + fn),
    "one_vs_rest_accuracy": lambda tp, fp, tn, fn: (tp + tn) / (tp + fp + tn + fn),
}


def by_class(metric: str, counts: np.ndarray) -> np.ndarray:
    """Return one of ``CLASS_METRICS`` for each class, or NaN where the class was not tested."""
    hits, true, guessed = np.diag(counts), counts.sum(axis=1), counts.sum(axis=0)
    rejections = counts.sum() - true - guessed + hits
    values = CLASS_METRICS[metric](hits, guessed - hits, rejections, true - hits)
    return np.where(true > 0, values, np.nan)


def _mean_over_classes(metric: str, counts: np.ndarray) -> float:
    return float(by_class(metric, counts)[counts.any(axis=1)].mean())


def _kappa(counts: np.ndarray) -> float:
    expected = counts.sum(axis=0) @ counts.sum(axis=1) / counts.sum()
    return float(_share(np.trace(counts) - expected, counts.sum() - expected))


METRICS: Mapping[str, Callable[[np.ndarray], float]] = {
    "accuracy": lambda counts: float(np.trace(counts) / counts.sum()),
    "balanced_accuracy": partial(_mean_over_classes, "recall"),
    "kappa": _kappa,
    **{metric: partial(_mean_over_classes, metric) for metric in CLASS_METRICS},
}


def trivial_counts(metric: str, counts: np.ndarray) -> np.ndarray:
    """Return the counts of guessing evenly, or of always naming the commonest class if better."""
    true = counts.sum(axis=1)
    guesses = ((true > 0) / np.count_nonzero(true), np.arange(len(true)) == true.argmax())
    matrices = (np.outer(true, guess) for guess in guesses)
    return max(matrices, key=lambda matrix: round(METRICS[metric](matrix), 12))


def chance_level(metric: str, counts: np.ndarray) -> float:
    """Return the better of guessing uniformly and always naming the commonest class.

    >>> round(chance_level("one_vs_rest_accuracy", np.eye(5)), 2)
    0.68
    """
    return round(METRICS[metric](trivial_counts(metric, counts)), 12) + 0.0
