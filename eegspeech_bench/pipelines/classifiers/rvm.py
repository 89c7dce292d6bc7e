"""A relevance vector machine for any number of classes."""

from typing import Any, Self

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import log_ndtr, logsumexp, softmax
from sklearn.metrics.pairwise import pairwise_kernels
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from eegspeech_bench.errors import InputError
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier

_KERNELS = ("rbf", "linear")
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(24)
_LOG_NODE_WEIGHTS = np.log(_NODE_WEIGHTS / _NODE_WEIGHTS.sum())
_FIRST_PRECISION = 1e-2
_PRECISION_RANGE = (1e-4, 1e4)
_LATENT_STEPS = 4


class RVM(ProbabilisticClassifier):
    """A multi-class relevance vector machine on rows shaped (n_rows, n_features).

    One model covers all classes, through a multinomial probit likelihood: each class has a
    latent score, a weighted sum of kernels plus unit noise, and the largest wins. The weights
    of each training row have a Gaussian prior whose precision is learned from the evidence.
    Most precisions diverge, and those rows are dropped.

    Parameters
    ----------
    kernel : {"rbf", "linear"}
    gamma : float
        Scales the kernel's argument, in units of one over the rows' total variance.
    max_iter : int
        The most updates of the precisions.
    tol : float
        Stop when no precision's logarithm changes by more.

    Attributes
    ----------
    relevance_vectors_ : ndarray, shape (n_vectors, n_features)
        The training rows that were kept.
    weights_ : ndarray, shape (1 + n_vectors, n_classes)
        The intercepts, then the weights of those rows.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(60, 1)) + np.repeat([0, 8, 16], 20)[:, None]
    >>> RVM().fit(X, np.repeat([0, 1, 2], 20)).predict([[0], [8], [16]])
    array([0, 1, 2])
    """

    def __init__(
        self, kernel: str = "rbf", gamma: float = 1.0, max_iter: int = 100, tol: float = 1e-2
    ) -> None:
        self.kernel = kernel
        self.gamma = gamma
        self.max_iter = max_iter
        self.tol = tol

    def fit(self, X: Any, y: Any) -> Self:
        """Alternate between the latent scores, the weights and the weights' precisions."""
        if self.kernel not in _KERNELS or self.max_iter < 1 or self.gamma <= 0:
            raise InputError(
                f"RVM needs a kernel among {_KERNELS}, and gamma and max_iter above 0; "
                f"got {self.kernel!r}, {self.gamma} and {self.max_iter}."
            )
        X, y = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(y)
        self.classes_, labels = np.unique(y, return_inverse=True)
        self.mean_ = X.mean(axis=0)
        self.scale_ = np.sqrt(X.var(axis=0).sum() / self.gamma) or 1.0
        design = self._design(X, X)
        gram = design.T @ design
        kept = np.arange(design.shape[1])
        precision = np.full(len(kept), _FIRST_PRECISION)
        scores = np.zeros((len(X), len(self.classes_)))
        for remaining in reversed(range(self.max_iter)):
            factor = cho_factor(gram[np.ix_(kept, kept)] + np.diag(precision))
            covariance, basis = cho_solve(factor, np.eye(len(kept))), design[:, kept]
            for _ in range(_LATENT_STEPS):
                weights = covariance @ (basis.T @ latent_means(scores, labels))
                scores = basis @ weights
            # MacKay's update. Only differences between scores count: one freedom fewer a row.
            freedom = max(len(self.classes_) - 1, 1) * (1 - precision * np.diag(covariance))
            updated = freedom / np.maximum(np.square(weights).sum(axis=1), 1e-30)
            updated = np.clip(updated, *_PRECISION_RANGE)
            updated[0] = _FIRST_PRECISION  # The intercept always stays.
            if not remaining or np.abs(np.log(updated / precision)).max() < self.tol:
                break
            relevant = updated < _PRECISION_RANGE[1]
            kept, precision = kept[relevant], updated[relevant]
        self.relevance_vectors_, self.weights_ = X[kept[1:] - 1], weights
        self.n_iter_ = self.max_iter - remaining
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Return probabilities shaped (n_rows, n_classes)."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        scores = self._design(X, self.relevance_vectors_) @ self.weights_
        wins = [
            logsumexp(_log_beats(scores, np.full(len(X), label))[1], axis=-1)
            for label in range(len(self.classes_))
        ]
        return softmax(np.column_stack(wins), axis=1)

    def _design(self, X: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        design = np.ones((len(X), 1 + len(vectors)))
        if len(vectors):
            rows, columns = (X - self.mean_) / self.scale_, (vectors - self.mean_) / self.scale_
            design[:, 1:] = pairwise_kernels(
                rows, columns, self.kernel, filter_params=True, gamma=1
            )
        return design


def latent_means(scores: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Return the mean of ``scores`` plus unit noise, given that each row's label is its largest.

    ``scores`` and the result are shaped (n_rows, n_classes).
    """
    hazards, log_joint = _log_beats(scores, labels)
    shortfall = np.einsum("rcn,rn->rc", hazards, softmax(log_joint, axis=-1))
    means = scores - shortfall
    means[np.arange(len(labels)), labels] += shortfall.sum(axis=1)
    return means


def _log_beats(scores: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Evaluate the label's contest with the other classes, at each node of the label's noise.

    Returns how far each loser is expected to fall short of its score, (n_rows, n_classes,
    n_nodes), and the log-probability of the node and a win, (n_rows, n_nodes).
    """
    rows = np.arange(len(labels))
    margins = (scores[rows, labels][:, np.newaxis] - scores)[..., np.newaxis] + _NODES
    log_beats = log_ndtr(margins)
    hazards = np.exp(-0.5 * margins**2 - log_beats) / np.sqrt(2 * np.pi)
    log_beats[rows, labels] = hazards[rows, labels] = 0
    return hazards, log_beats.sum(axis=1) + _LOG_NODE_WEIGHTS
