"""What the classifiers that give probabilities have in common."""

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin


class ProbabilisticClassifier(ClassifierMixin, BaseEstimator):
    """Base of a classifier whose prediction follows from its ``predict_proba``."""

    def predict(self, X: np.ndarray) -> np.ndarray:
        """Return the likeliest class of each row."""
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]
