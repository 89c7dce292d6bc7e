"""The permutation test: a score against those that its method gets from shuffled labels."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from eegspeech_bench.stats.scoring import encode, score

PERMUTATIONS = "permutations"
_N_DRAWS = 100_000
#: For each part of the work and each shuffle, each subject's score.
NullScores = Sequence[Sequence[Mapping[str, float]]]


def score_subjects(predictions: pd.DataFrame) -> dict[str, float]:
    """Return each subject's balanced accuracy."""
    coded, _ = encode(predictions)
    subjects = predictions.groupby("subject", observed=True).indices
    return {subject: score(coded[rows]).balanced_accuracy for subject, rows in subjects.items()}


def permutation_p(
    observed: float, null: NullScores, subjects: Collection[str]
) -> tuple[float, bool]:
    """Return the p-value of a mean score, and whether it is the smallest that the shuffles allow.

    The parts are independent, so any shuffle of one goes with any shuffle of another.
    """
    sums = np.array([[sum(own.get(s, 0) for s in subjects) for own in part] for part in null])
    n_parts, n_shuffles = sums.shape
    if n_parts > 1:
        # Few shuffles miss the mean and understate the tails. Widened so, the test keeps its level.
        means = sums.mean(axis=1, keepdims=True)
        sums = means + (sums - means) * np.sqrt((n_shuffles + 4) / max(n_shuffles - 1, 1))
        n_draws, rng = min(_N_DRAWS, n_shuffles**n_parts), np.random.default_rng(0)
        sums = np.array([rng.choice(part, n_draws) for part in sums])
    n_as_high = np.count_nonzero(sums.sum(axis=0) / len(subjects) >= observed - 1e-9)
    return (1 + n_as_high) / (1 + sums.shape[1]), not n_as_high
