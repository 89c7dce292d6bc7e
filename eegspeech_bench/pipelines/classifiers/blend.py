"""Weigh many classifiers by the scores that they gave to held-out trials."""

import numpy as np
from scipy.optimize import nnls

# This many standard errors of a classifier's agreement with the labels are put down to luck.
_CHANCE_MARGIN = 1.5
# But never more than this share of the best one's, so that some weight is always given.
_MAX_MARGIN_SHARE = 0.7
# Spreads the weight over classifiers that agree, since few trials cannot tell which is best.
_SPREAD = 0.5
_CLIP = 5
# Keeps probabilities finite where the held-out trials were told apart perfectly.
_LEAST_NOISE = 0.02


class Blend:
    """Non-negative least squares of the labels on standardised scores. Classes count equally.

    Parameters
    ----------
    scores : ndarray, shape (n_classifiers, n_rows, n_classes)
        Of rows that the classifiers were not fitted on.
    members : ndarray, shape (n_rows, n_classes)
        One-hot labels.
    groups : ndarray of int, shape (n_rows,)
        Rows of one trial are one piece of evidence.

    Attributes
    ----------
    weights, contributions : ndarray, shape (n_classifiers,)
        A contribution is a weight times that classifier's agreement with the labels.
    """

    def __init__(self, scores: np.ndarray, members: np.ndarray, groups: np.ndarray) -> None:
        n_classes, counts = members.shape[1], np.maximum(members.sum(axis=0), 1)
        row_weights = members @ (1 / counts)
        row_weights /= row_weights.sum()
        scores = _contrasts(scores)
        self.centres = (row_weights @ scores)[:, None]
        variances = np.sum(row_weights @ (scores - self.centres) ** 2, axis=-1) / (n_classes - 1)
        self.scales = np.sqrt(np.where(variances > 0, variances, np.inf))[:, None, None]
        standard = self._standardised(scores)
        flat = (standard * np.sqrt(row_weights)[:, None]).reshape(len(scores), -1)
        overlap = flat @ flat.T / (n_classes - 1)
        own = np.sum(standard * members, axis=-1)
        agreement = own @ row_weights * np.sqrt(n_classes / (n_classes - 1))
        # Cross-validation uses each pair of trials twice, which doubles the variance on noise.
        error = np.sqrt(2 * np.sum(np.bincount(groups, row_weights) ** 2))
        if agreement.max() > 0:
            root = np.linalg.cholesky(overlap + _SPREAD * np.eye(len(scores)))
            credited = agreement - min(_CHANCE_MARGIN * error, _MAX_MARGIN_SHARE * agreement.max())
            self.weights = nnls(root.T, np.linalg.solve(root, credited), maxiter=100 * len(root))[0]
        else:
            self.weights = np.full(len(scores), 1 / len(scores))
        self.contributions = self.weights * np.maximum(agreement, 0)
        self.offsets = _offsets(self.weights @ own, members, counts)
        # The slope of a linear discriminant's log-odds, for the agreement that luck cannot explain.
        margin = max(self.weights @ (agreement - _CHANCE_MARGIN * error), 1e-3 * self.weights.sum())
        variance = self.weights @ overlap @ self.weights or 1.0
        explained = self.contributions.sum() ** 2 / (n_classes - 1)
        noise = max(variance - explained, _LEAST_NOISE * variance)
        self.slope = margin * np.sqrt(n_classes / (n_classes - 1)) / noise

    def logits(self, scores: np.ndarray) -> np.ndarray:
        """Return log-probabilities up to a constant, shaped (n_rows, n_classes)."""
        standard = self._standardised(_contrasts(scores))
        return self.slope * (np.tensordot(self.weights, standard, 1) - self.offsets)

    def _standardised(self, scores: np.ndarray) -> np.ndarray:
        return np.clip((scores - self.centres) / self.scales, -_CLIP, _CLIP)


def _contrasts(scores: np.ndarray) -> np.ndarray:
    return scores - scores.mean(axis=-1, keepdims=True)


def _offsets(own: np.ndarray, members: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Half of each class's mean own score, which turns regression into a nearest-mean rule.

    Without it, a class that lies between others would never win. Differences between the classes
    are shrunk as far as they could be noise.
    """
    means = own @ members / counts
    noise = np.mean((own - members @ means) ** 2) * np.mean(1 / counts)
    return means / 2 * max(0, 1 - noise / (means.var(ddof=1) or 1))
