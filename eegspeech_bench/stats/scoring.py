"""Score one subject's predictions, keeping count of how much evidence they hold."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy.stats import rankdata


@dataclass(frozen=True)
class Coded:
    """Predictions as integer arrays of shape (n_predictions,).

    ``trial`` is shared by the predictions that come from one trial or cue: its segments, and
    its repeats. ``model`` is shared by those of a subject that one fitted model made.
    """

    truth: np.ndarray
    guess: np.ndarray
    session: np.ndarray
    trial: np.ndarray
    model: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "Coded":
        return Coded(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Score:
    """What one subject's predictions show.

    Parameters
    ----------
    trials, credit : ndarray, shape (n_trials,)
        Each independent trial's code, and what it adds to the balanced accuracy.
    spread : float
        The sum of the trials' squared weights: one over their number, when classes are equal.
    null_variance : float
        The variance of the balanced accuracy of independent guesses.
    """

    balanced_accuracy: float
    accuracy: float
    kappa: float
    chance: float
    trials: np.ndarray
    credit: np.ndarray
    spread: float
    null_variance: float


def encode(predictions: pd.DataFrame) -> tuple[Coded, list[str]]:
    """Return the predictions as integers, and the class that each integer stands for."""
    columns = [pd.factorize(predictions[name]) for name in ("y_true", "y_pred")]
    classes = sorted({str(name) for _, names in columns for name in names})
    truth, guess = (
        np.array([classes.index(str(name)) for name in names], dtype=np.int32)[codes]
        for codes, names in columns
    )
    trial = "group" if "group" in predictions else "trial"
    keys = (["session"], ["subject", "session", trial], ["repeat", "fold"])
    codes = (
        predictions.groupby(key, observed=True, dropna=False).ngroup().to_numpy(np.int32)
        for key in keys
    )
    return Coded(truth, guess, *codes), classes


def score(rows: Coded) -> Score:
    """Score the predictions of one subject.

    Sessions are scored apart and averaged, so that knowing the session earns nothing. They are
    pooled where one of them holds a single class.
    """
    n_classes = int(max(rows.truth.max(), rows.guess.max())) + 1
    session = _renumber(rows.session)
    counts = _cross(session, rows.truth, n_classes)
    if (np.count_nonzero(counts, axis=1) < 2).any():
        session, counts = np.zeros_like(session), counts.sum(axis=0, keepdims=True)
    chances = 1 / np.count_nonzero(counts, axis=1)
    weight = chances[session] / counts[session, rows.truth] / len(counts)
    hit = rows.truth == rows.guess
    trials, trial = np.unique(rows.trial, return_inverse=True)
    credit = np.bincount(trial, weight * hit)

    guessed = np.bincount(rows.guess, minlength=n_classes) / len(hit)
    # Guesses that favour a rare class vary more than even ones, so take the larger variance.
    null_variance = max(
        np.square(np.bincount(trial, weight * np.sqrt(rate * (1 - rate)))).sum()
        for rate in (chances[session], guessed[rows.truth])
    )
    agreement = guessed[rows.truth].mean()
    return Score(
        balanced_accuracy=round(float(credit.sum()), 12),
        accuracy=float(hit.mean()),
        kappa=float((hit.mean() - agreement) / (1 - agreement)) if agreement < 1 else 0.0,
        chance=float(chances.mean()),
        trials=trials,
        credit=credit,
        spread=float(np.square(np.bincount(trial, weight)).sum()),
        null_variance=float(null_variance),
    )


def roc_auc(column: np.ndarray, scores: np.ndarray, model: np.ndarray) -> float:
    """Return the mean one-against-rest area, or NaN where there is nothing to compare.

    Only scores from the same model are compared: two folds' scores are on different scales.

    Parameters
    ----------
    column : ndarray, shape (n_predictions,)
        The column of ``scores`` that belongs to each true class.
    scores : ndarray, shape (n_predictions, n_classes)
    model : ndarray, shape (n_predictions,)
    """
    present = np.unique(column)
    present = present[~np.isnan(scores[:, present]).all(axis=0)]
    if not len(present):
        return np.nan
    # A class that a fold never saw has no score there, which is the lowest score.
    values = np.nan_to_num(scores[:, present], nan=-np.inf)
    model = _renumber(model)
    sizes = np.bincount(model)
    ranks = rankdata(rankdata(values, axis=0) + model[:, None] * len(model), axis=0)
    ranks -= (np.cumsum(sizes) - sizes)[model, None]
    positives = _cross(model, column, scores.shape[1])[:, present]
    pairs = (positives * (sizes[:, None] - positives)).sum(axis=0)
    wins = (ranks * (column[:, None] == present)).sum(axis=0)
    wins -= (positives * (positives + 1) / 2).sum(axis=0)
    return float((wins[pairs > 0] / pairs[pairs > 0]).mean()) if pairs.any() else np.nan


def _renumber(codes: np.ndarray) -> np.ndarray:
    return np.unique(codes, return_inverse=True)[1]


def _cross(rows: np.ndarray, columns: np.ndarray, width: int) -> np.ndarray:
    size = (int(rows.max()) + 1) * width
    return np.bincount(rows * width + columns, minlength=size).reshape(-1, width)
