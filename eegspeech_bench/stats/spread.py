"""How much the difference between two methods varies from subject to subject.

Six subjects say little about one pair's variance, but the other methods say more. The constants
here trade power against errors under unequal variances; ``benchmarks/ranking.py`` measures both.
"""

import numpy as np

#: The fewest methods that a pair borrows from, where there are so many.
_POOL = 20
#: With more subjects than this, a pair's own variance gradually takes over.
_FEW_SUBJECTS = 15
#: Keeps one wild method from hiding the differences between all the others.
_LARGEST_MARGIN = 1.2


def borrowed_share(n_subjects: int) -> float:
    """Return the share of a pair's variance that is estimated with the other methods' help."""
    return min(1.0, _FEW_SUBJECTS / n_subjects) if n_subjects > 1 else 0.0


def pair_variance(scores: np.ndarray) -> tuple[np.ndarray, float]:
    """Return each pair's variance of differences over subjects, and its degrees of freedom.

    With two methods they are those of the paired t-test.

    Parameters
    ----------
    scores : ndarray, shape (n_subjects, n_methods)
        At least two of each.
    """
    n, n_methods = scores.shape
    own = (scores[:, :, None] - scores[:, None, :]).var(axis=0, ddof=1)
    # Rounding lets equal means tie, whatever the order of the sum.
    means = scores.mean(axis=0).round(12)
    smallest = min(n_methods, _POOL)
    # Row i is about the pairs in which i is behind. Its pool leaves out weaker methods, since
    # those at chance do not follow the subjects' skill and would inflate the variance.
    pool = means >= np.minimum(means, np.sort(means)[-smallest])[:, None]
    against_pool = pool @ own / (pool.sum(axis=1, keepdims=True) - 1)
    behind = np.diag(against_pool)[:, None]
    # The luck of the one behind enters all its comparisons, so its variance is never averaged down.
    borrowed = np.maximum(behind, (behind + against_pool) / 2) * _margin(against_pool, pool, n)
    borrowed = np.where(means[:, None] <= means[None, :], borrowed, borrowed.T)

    share = borrowed_share(n)
    # Methods come in families and differ in variance, so the pool is worth only a few pairs.
    worth = min(smallest / 2, n + 2)
    alone = (1 - share) ** 2
    return share * borrowed + (1 - share) * own, (n - 1) / (alone + (1 - alone) / worth)


def _margin(against_pool: np.ndarray, pool: np.ndarray, n_subjects: int) -> np.ndarray:
    """Return a factor for each pool, over 1 where its variances differ by more than luck.

    There, a noisy method that happens to look steady would borrow too small a variance.
    """
    typical = against_pool.mean(axis=1, where=pool, keepdims=True) / 2
    relative = against_pool / np.maximum(typical, 1e-18) - 1
    by_luck = 1 + 2 / (n_subjects - 1)
    unevenness = np.square(relative).mean(axis=1, where=pool, keepdims=True) / by_luck
    return np.clip(np.sqrt(unevenness), 1, _LARGEST_MARGIN)
