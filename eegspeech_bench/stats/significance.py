"""Tests against chance and intervals that hold for cross-validated predictions.

``benchmarks/calibration.py`` measures their error rates.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.scoring import Score, encode, score

ALPHA = 0.05
#: Under cross-validation trial A helps to predict trial B and B helps to predict A, so a lucky
#: likeness between two trials counts twice. That up to doubles the variance of a score.
CV_VARIANCE_INFLATION = 2.0
_SHARED_SEQUENCE = 1.5


def above_chance(
    predictions: pd.DataFrame, dependence: Dependence, *, control: bool = False
) -> tuple[float, float, float]:
    """Test the predictions of one pipeline on one task, over any number of subjects.

    Parameters
    ----------
    control : bool
        Whether the predictions should hold no information at all; see ``p_value``.

    Returns
    -------
    score, chance : float
        Balanced accuracy and its chance level, as means over subjects.
    p_value : float
        One-sided, and not corrected for other tests.
    """
    if predictions.empty:
        raise ValueError("There are no predictions to test against chance.")
    coded, _ = encode(predictions)
    subjects = predictions.groupby("subject", observed=True).indices.values()
    scores = [score(coded[rows]) for rows in subjects]
    effect = sequence_design_effect(predictions)
    return *mean_and_chance(scores), p_value(scores, dependence, control=control, inflation=effect)


def mean_and_chance(subjects: Sequence[Score]) -> tuple[float, float]:
    """Return the mean balanced accuracy and the mean chance level."""
    mean, chance = np.mean([(s.balanced_accuracy, s.chance) for s in subjects], axis=0)
    return round(float(mean), 12), round(float(chance), 12)


def p_value(
    subjects: Sequence[Score],
    dependence: Dependence,
    *,
    control: bool = False,
    inflation: float = 1.0,
) -> float:
    """Return the probability of so high a mean score, were the trials to say nothing.

    A method that is tested across subjects must also show that the subjects agree. A ``control``
    need not: information in any of them is a fault. ``inflation`` is a design effect.
    """
    mean, chance = mean_and_chance(subjects)
    if chance == 1 or mean == 0:
        return 1.0
    variance = inflation * sum(s.null_variance for s in subjects) / len(subjects) ** 2
    hits, misses, step = _counts(
        mean, chance * (1 - chance) / variance, trial_inflation(len(subjects), dependence)
    )
    over_trials = float(special.betainc(hits + step, misses + 1 - step, chance))
    if control or len(subjects) == 1 or not dependence.subjects_must_agree:
        return over_trials
    gains = np.array([s.balanced_accuracy - s.chance for s in subjects])
    return max(over_trials, float(t_test(gains, shared_training=True)))


def sequence_design_effect(predictions: pd.DataFrame) -> float:
    """Return how much more a pipeline's score varies because sessions had one sequence of words.

    A sequence that happens to suit drift then suits it in all of them, at the same trials.
    """
    coded, classes = encode(predictions)
    session = predictions.groupby(["subject", "session"], observed=True).ngroup().to_numpy()
    trial, cell = predictions["trial"].to_numpy(), session * len(classes) + coded.truth
    # The wait since a class last came marks a sequence, even where its words are swapped.
    cells, trials = np.divmod(np.unique(cell * (trial.max() + 1) + trial), trial.max() + 1)
    waits = np.where(np.diff(cells, prepend=-1), trials + 1, np.diff(trials, prepend=0))
    if design_effect(np.log(waits), cells // len(classes), trials) < _SHARED_SEQUENCE:
        return 1.0
    return design_effect((coded.truth == coded.guess).astype(float), cell, trial)


def design_effect(values: np.ndarray, source: np.ndarray, position: np.ndarray) -> float:
    """Return by how much a sum's variance grows because its sources agree position by position."""
    source, position = (np.unique(codes, return_inverse=True)[1] for codes in (source, position))
    errors = values - (np.bincount(source, values) / np.bincount(source))[source]
    cell = np.unique(source * (position.max() + 1) + position, return_inverse=True)[1]
    together, apart = (np.square(np.bincount(by, errors)).sum() for by in (position, cell))
    return max(1.0, float(together / apart)) if apart > 1e-9 else 1.0


def interval(subjects: Sequence[Score], dependence: Dependence) -> tuple[float, float]:
    """Return the mean score's 95% interval: over subjects, and no narrower than over trials."""
    mean, _ = mean_and_chance(subjects)
    n = len(subjects)
    hits, misses, step = _counts(
        mean, n**2 / sum(s.spread for s in subjects), trial_inflation(n, dependence)
    )
    low = special.betaincinv(hits + step, misses + 1 - step, ALPHA / 2) if mean > 0 else 0
    high = special.betaincinv(hits + 1 - step, misses + step, 1 - ALPHA / 2) if mean < 1 else 1
    if n > 1:
        variance = np.var([s.balanced_accuracy for s in subjects], ddof=1) / n
        variance *= subject_inflation(n, dependence.across_subjects)
        half = special.stdtrit(n - 1, 1 - ALPHA / 2) * np.sqrt(variance)
        low, high = min(low, mean - half), max(high, mean + half)
    return max(float(low), 0.0), min(float(high), 1.0)


def prevalence(p_values: np.ndarray) -> tuple[float, float]:
    """Return the likeliest share of people with the effect, and its 95% lower bound.

    This is the Bayesian prevalence of Ince et al. (2021), from each subject's own test, with a
    uniform prior. It takes the test to find every effect, so it errs low. One subject gives NaN.

    >>> [round(share, 2) for share in prevalence(np.array([0.01] * 5 + [0.5] * 5))]
    [0.47, 0.23]
    """
    if len(p_values) < 2:
        return np.nan, np.nan
    n_found = np.count_nonzero(p_values < ALPHA)
    shape = n_found + 1, len(p_values) - n_found + 1
    below = special.betainc(*shape, ALPHA)
    rates = n_found / len(p_values), special.betaincinv(*shape, below + ALPHA * (1 - below))
    likeliest, lowest = (max(0.0, float(rate - ALPHA) / (1 - ALPHA)) for rate in rates)
    return likeliest, min(lowest, likeliest)


def t_test(gains: np.ndarray, shared_training: bool) -> np.ndarray:
    """Return one-sided p-values that the mean of ``gains``, shape (n_subjects, ...), is over 0."""
    inflation = subject_inflation(len(gains), shared_training)
    error = np.sqrt(inflation * gains.var(axis=0, ddof=1) / len(gains))
    return special.stdtr(len(gains) - 1, -gains.mean(axis=0) / np.maximum(error, 1e-9))


def trial_inflation(n_subjects: int, dependence: Dependence) -> float:
    """Return how much more a score varies than it would for independent guesses."""
    mutual = dependence.cross_validated or (dependence.across_subjects and n_subjects > 1)
    return CV_VARIANCE_INFLATION if mutual else 1.0


def subject_inflation(n: int, shared_training: bool) -> float:
    """Return how much more a mean varies than its subjects' spread suggests.

    Subjects who train each other's models share their luck in pairs. That doubles the variance
    of the mean, and shrinks the spread by (n - 2) / (n - 1). Two subjects are treated as three.
    """
    n = max(n, 3)
    return CV_VARIANCE_INFLATION * (n - 1) / (n - 2) if shared_training else 1.0


def _counts(mean: float, n_trials: float, inflation: float) -> tuple[float, float, float]:
    """Return the hits and misses of an equivalent binomial, and its continuity shift.

    The shift keeps the correction at half a real trial. Without inflation it is 0, which gives
    the exact binomial test and the Clopper-Pearson interval.
    """
    n_trials /= inflation
    return mean * n_trials, (1 - mean) * n_trials, (1 - 1 / inflation) / 2
