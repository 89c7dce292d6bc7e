"""Gradient-boosted trees for any labels."""

from typing import Self

import numpy as np
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.validation import check_is_fitted
from xgboost import XGBClassifier

from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier


class BoostedTrees(ProbabilisticClassifier):
    """XGBoost on one thread, with balanced classes, for rows shaped (n_rows, n_features).

    ``XGBClassifier``, whose parameters these are, refuses labels that are names, and a training
    set that lacks a class.
    """

    def __init__(
        self,
        n_estimators: int = 100,
        max_depth: int = 6,
        learning_rate: float = 0.1,
        subsample: float = 1.0,
        colsample_bytree: float = 1.0,
        random_state: int | None = None,
    ) -> None:
        self.n_estimators = n_estimators
        self.max_depth = max_depth
        self.learning_rate = learning_rate
        self.subsample = subsample
        self.colsample_bytree = colsample_bytree
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self:
        """Grow the trees."""
        self.classes_, labels = np.unique(y, return_inverse=True)
        self.booster_ = XGBClassifier(**self.get_params(), n_jobs=1)
        self.booster_.fit(X, labels, sample_weight=compute_sample_weight("balanced", labels))
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return probabilities shaped (n_rows, n_classes)."""
        check_is_fitted(self)
        return self.booster_.predict_proba(X)
