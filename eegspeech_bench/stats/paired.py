"""Paired tests between methods that were tested on the same trials.

``benchmarks/ranking.py`` measures their error rates and power.
"""

import string
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import optimize, special

from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.scoring import Score
from eegspeech_bench.stats.significance import ALPHA, subject_inflation, trial_inflation
from eegspeech_bench.stats.spread import borrowed_share, pair_variance


def holm(p_values: Sequence[float] | np.ndarray) -> np.ndarray:
    """Correct p-values for their number, whatever their dependence."""
    # statsmodels gives the same, but collects garbage on every call, and there is one a method.
    order = np.argsort(p_values)
    scaled = np.asarray(p_values, dtype=float)[order] * np.arange(len(order), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)]


def p_better(methods: Sequence[Sequence[Score]], dependence: Dependence) -> np.ndarray:
    """Return one-sided p-values that the row's method is better than the column's.

    A difference must stand out from the noise of the trials, as in McNemar's test, and with
    several subjects also from their disagreement, in a paired t-test whose variance draws on the
    other methods. A rank or sign test would not do: with 12 subjects its smallest p-value is too
    large for the pairs of 15 methods.

    Parameters
    ----------
    methods : sequence of sequence of Score
        For each method, the same subjects in the same order.

    Returns
    -------
    ndarray, shape (n_methods, n_methods)
    """
    subjects = list(zip(*methods, strict=True))
    scores = np.array([[own.balanced_accuracy for own in subject] for subject in subjects])
    noise = np.asarray(sum(map(_disagreement, subjects))) / len(subjects) ** 2
    noise *= trial_inflation(len(subjects), dependence)
    return p_from_scores(scores, noise, dependence.across_subjects)


def p_from_scores(scores: np.ndarray, noise: np.ndarray, shared_training: bool) -> np.ndarray:
    """Return ``p_better`` from what it needs to know of the trials.

    Parameters
    ----------
    scores : ndarray, shape (n_subjects, n_methods)
    noise : ndarray, shape (n_methods, n_methods)
        The variance that the trials alone give the difference of two mean scores.
    """
    n, means = len(scores), scores.mean(axis=0)
    gains = means[:, None] - means[None, :]
    p = special.ndtr(-gains / np.sqrt(np.maximum(noise, 1e-12)))
    if n == 1 or len(means) == 1:
        return p
    variance, freedom = pair_variance(scores)
    error = np.sqrt(subject_inflation(n, shared_training) * variance / n)
    # The t distribution is the slow step, and each pair needs it once.
    ahead = gains > 0
    tail = special.stdtr(freedom, -gains[ahead] / np.maximum(error[ahead], 1e-9))
    over_subjects = np.full_like(p, 0.5)
    over_subjects[ahead], over_subjects.T[ahead] = tail, 1 - tail
    return np.maximum(p, over_subjects)


def wilcoxon(differences: np.ndarray) -> float:
    """Return the exact two-sided p-value of Wilcoxon's signed-rank test; NaN for one subject."""
    # SciPy is exact under ties only by listing every sign, which is too slow for all pairs.
    if len(differences) < 2:
        return np.nan
    differences = np.round(np.asarray(differences), 9)
    differences = differences[differences != 0]
    sizes = np.abs(differences)
    doubled_ranks = (sizes[:, None] > sizes).sum(axis=1) + (sizes[:, None] >= sizes).sum(axis=1) + 1
    chances = np.zeros(doubled_ranks.sum() + 1)
    chances[0] = 1
    for rank in doubled_ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    smaller = min(doubled_ranks[differences > 0].sum(), doubled_ranks[differences < 0].sum())
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))


def p_different(one_sided: np.ndarray) -> np.ndarray:
    """Turn ``p_better`` into two-sided p-values, corrected over all pairs."""
    upper = np.triu_indices(len(one_sided), 1)
    corrected = np.ones_like(one_sided)
    two_sided = np.minimum(2 * np.minimum(one_sided, one_sided.T), 1)
    corrected[upper] = corrected.T[upper] = holm(two_sided[upper])
    return corrected


def groups(one_sided: np.ndarray, n_subjects: int) -> list[str]:
    """Letter the methods of ``p_better``: A for those that could be the best.

    A method leaves A if any other beats it, allowing for its number of rivals (Gupta's subset
    selection). The truly best method has only those comparisons to lose, so the other pairs
    need no correction. B is the same among the rest, and so on.

    >>> groups(np.array([[0.5, 0.3, 0.01], [0.7, 0.5, 0.2], [0.99, 0.8, 0.5]]), n_subjects=6)
    ['A', 'A', 'B']
    """
    # Comparisons with one method share half their variance only as far as it is a common one.
    correlation = borrowed_share(n_subjects) / 2
    letters = np.full(len(one_sided), "", dtype=object)
    rest = np.arange(len(one_sided))
    count = 0
    while len(rest):
        beaten = (one_sided[np.ix_(rest, rest)] < _dunnett(len(rest) - 1, correlation)).any(axis=0)
        letters[rest[~beaten]] = string.ascii_uppercase[count % 26] * (count // 26 + 1)
        rest = rest[beaten]
        count += 1
    return list(letters)


def cliques(p_values: np.ndarray) -> list[tuple[int, int]]:
    """Return the first and last place of each longest run in which no two methods differ.

    >>> cliques(np.array([[1, 0.3, 0.01], [0.3, 1, 0.2], [0.01, 0.2, 1]]))
    [(0, 1), (1, 2)]
    """
    runs: list[tuple[int, int]] = []
    last = 0
    for first in range(len(p_values)):
        last = max(first, last)
        while last + 1 < len(p_values) and (p_values[last + 1, first : last + 1] >= ALPHA).all():
            last += 1
        if last > first and (not runs or last > runs[-1][1]):
            runs.append((first, last))
    return runs


@cache
def _dunnett(rivals: int, correlation: float) -> float:
    """Return the level that the smallest of so many one-sided p-values is under 5% of the time."""
    if rivals < 2:
        return ALPHA
    shared, weights = special.roots_hermitenorm(64)

    def excess(z: float) -> float:
        each = special.ndtr((z + np.sqrt(correlation) * shared) / np.sqrt(1 - correlation))
        return 1 - np.average(each**rivals, weights=weights) - ALPHA

    return float(special.ndtr(-optimize.brentq(excess, 0, 10)))


def _disagreement(methods: Sequence[Score]) -> np.ndarray:
    """Return each pair's summed squared difference in credit, over one subject's trials."""
    trials = np.unique(np.concatenate([own.trials for own in methods]))
    credit = np.zeros((len(methods), len(trials)))
    for row, own in zip(credit, methods, strict=True):
        row[np.searchsorted(trials, own.trials)] = own.credit
    products = credit @ credit.T
    return np.diag(products)[:, None] + np.diag(products)[None, :] - 2 * products
