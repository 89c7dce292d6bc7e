"""Treat each channel as an example of its own, and let a trial's channels vote."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.arguments import check_option
from eegspeech_bench.errors import InputError
from eegspeech_bench.pipelines import fitting
from eegspeech_bench.pipelines.preprocessing.windows import probabilities, repeat_labels
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier
from eegspeech_bench.pipelines.stateless import Stateless

_VOTINGS = ("hard", "soft")


class ChannelFeatures(Stateless):
    """Join several stateless steps' features, keeping the channels apart.

    Each of ``parts`` returns (n_trials, n_channels, ...); the result is (n_trials, n_channels,
    n_features). scikit-learn's ``FeatureUnion`` would join them along the channels.
    """

    def __init__(self, parts: Sequence[Stateless] = ()) -> None:
        self.parts = parts

    def compute(self, X: np.ndarray) -> np.ndarray:
        if not self.parts or not all(isinstance(part, Stateless) for part in self.parts):
            raise InputError("parts must list at least one step, and only ones that learn nothing.")
        features = [part.compute(X).reshape(*X.shape[:2], -1) for part in self.parts]
        return np.concatenate(features, axis=-1)


class ChannelVote(ProbabilisticClassifier):
    """Train one classifier on all channels of features shaped (n_trials, n_channels, n_features).

    The inner steps see rows shaped (n_trials * n_channels, n_features), and are told which
    come from one trial.

    Parameters
    ----------
    estimator : estimator
        The steps that classify one channel.
    voting : {"hard", "soft"}
        The majority of the channels' predictions, or the mean of their probabilities. That
        mean also breaks a majority's ties.

    Examples
    --------
    >>> from sklearn.neighbors import NearestCentroid
    >>> X = np.array([[0, 1, 2], [7, 8, 9]])[..., np.newaxis]
    >>> ChannelVote(NearestCentroid()).fit(X, [0, 1]).predict([[[0], [6], [7]]])
    array([1])
    """

    def __init__(self, estimator: Any = None, voting: str = "hard") -> None:
        self.estimator = estimator
        self.voting = voting

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        """Fit the inner steps on every channel of these trials."""
        if self.estimator is None:
            raise InputError("ChannelVote needs an estimator: the steps that classify a channel.")
        check_option("voting", self.voting, _VOTINGS)
        self.estimator_ = fitting.fit(clone(self.estimator), *_examples(X, y, groups))
        self.classes_ = np.unique(y)
        return self

    @available_if(lambda self: fitting.can_fine_tune(self.estimator))
    def fine_tune(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        """Go on training the inner classifier, on the channels of new trials."""
        check_is_fitted(self)
        fitting.fine_tune(self.estimator_, *_examples(X, y, groups))
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return each class's share of the vote, shaped (n_trials, n_classes)."""
        check_is_fitted(self)
        n_classes = len(self.classes_)
        opinions = probabilities(self.estimator_, _rows(X)).reshape(len(X), -1, n_classes)
        mean = opinions.mean(axis=1)
        if self.voting == "soft":
            return mean
        votes = np.eye(n_classes)[opinions.argmax(axis=-1)].sum(axis=1)
        # Worth half a vote, the mean can break a tie but never overturn a majority.
        return (votes + mean / 2) / (opinions.shape[1] + 1 / 2)


def _rows(X: np.ndarray) -> np.ndarray:
    X = np.asarray(X)
    if X.ndim < 3:
        raise InputError(
            f"ChannelVote takes features shaped (n_trials, n_channels, n_features), got {X.shape}."
        )
    return X.reshape(X.shape[0] * X.shape[1], -1)


def _examples(
    X: np.ndarray, y: np.ndarray, groups: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return _rows(X), *repeat_labels(y, groups, np.shape(X)[1])
