"""A stack of linear classifiers on several views of the trials."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.pipelines.classifiers.blend import Blend
from eegspeech_bench.pipelines.classifiers.ridge import SubsetRidge
from eegspeech_bench.pipelines.features.views import Block, View
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier
from eegspeech_bench.pipelines.trial_folds import dealt_folds

_FEWEST_SAMPLES = 4


class MultiViewStack(ProbabilisticClassifier):
    """Classify trials shaped (n_trials, n_channels, n_times) by the views that tell them apart.

    Each block of a view's features, such as one band's covariance, gets a ridge classifier, and a
    second one that keeps only what stands out in the first one's weights. All are weighed by
    their scores on inner folds of whole trials, and refitted on all the trials.

    Parameters
    ----------
    views : list of views
        Of ``CovarianceView``, ``SpectrumView``, ``WaveformView`` and ``CouplingView``. One that
        does not fit the data is left out, with a notice.
    n_splits : int
        The number of inner folds.

    Attributes
    ----------
    view_shares_ : dict
        Each view's share of the weight. All are 0 if no classifier beat chance on the inner folds.
    view_scores_ : dict
        Each view's balanced accuracy by itself, on the inner folds.
    """

    def __init__(
        self, views: Sequence[View] = (), n_splits: int = 5, random_state: int | None = None
    ) -> None:
        self.views = views
        self.n_splits = n_splits
        self.random_state = random_state

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Fit on trials. No inner fold parts the rows that have one value in ``groups``."""
        self._check_parameters()
        X = _checked(X)
        self.classes_, labels = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise NotApplicable("needs training trials of two classes")
        groups = np.arange(len(X)) if groups is None else np.unique(groups, return_inverse=True)[1]
        if not groups.any():
            raise NotApplicable("needs two training trials, for its inner split")
        members = np.eye(len(self.classes_))[labels]
        folds = dealt_folds(labels, groups, self.n_splits, self.random_state)
        self.trial_shape_ = X.shape[1:]
        self.views_ = self._fitted_views(X)
        self.classifiers_: list[_Linear] = []
        held_out: list[np.ndarray] = []
        owners: list[str] = []
        for view, block in self._blocks(X):
            self.classifiers_.append(classifier := _Linear())
            held_out += list(scores := classifier.fit_held_out(block, members, folds))
            owners += [view.name] * len(scores)
        scores = np.array(held_out)
        self.blend_ = Blend(scores, members, groups)
        shares = self.blend_.contributions / (self.blend_.contributions.sum() or 1)
        owned = {name: np.array(owners) == name for name in owners}
        self.view_shares_ = {name: float(shares[own].sum()) for name, own in owned.items()}
        self.view_scores_ = {
            name: _inner_score(scores[own], members, groups, folds) for name, own in owned.items()
        }
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Return each class's probability, as if the classes were equally common."""
        check_is_fitted(self, "blend_")
        X = _checked(X)
        if X.shape[1:] != self.trial_shape_:
            raise InputError(
                f"MultiViewStack was fitted on trials shaped {self.trial_shape_}, "
                f"but these are {X.shape[1:]}."
            )
        pairs = zip(self.classifiers_, self._blocks(X), strict=True)
        scores = np.concatenate([classifier.scores(block) for classifier, (_, block) in pairs])
        return softmax(self.blend_.logits(scores), axis=1)

    def _check_parameters(self) -> None:
        is_list = isinstance(self.views, Sequence) and len(self.views)
        if not is_list or not all(isinstance(view, View) for view in self.views):
            raise InputError(
                "views must list some of CovarianceView, SpectrumView, WaveformView and "
                f"CouplingView, got {self.views!r}."
            )
        if not isinstance(self.n_splits, Integral) or self.n_splits < 2:
            raise InputError(f"n_splits must be a whole number above 1, got {self.n_splits!r}.")

    def _fitted_views(self, X: np.ndarray) -> list[View]:
        fitted, skips = [], []
        for view in self.views:
            try:
                fitted.append(clone(view).fit(X))
            except NotApplicable as skip:
                skips.append((view.name, skip))
        if not fitted:
            raise skips[0][1]
        for name, reason in skips:
            notice(f"The {name} view was left out: it {reason}.")
        return fitted

    def _blocks(self, X: np.ndarray) -> Iterator[tuple[View, Block]]:
        """Compute one view at a time, to bound memory."""
        return ((view, block) for view in self.views_ for block in view.blocks(X))


class _Linear:
    """One block's classifiers. Scores are shaped (n_classifiers, n_rows, n_classes)."""

    def fit_held_out(self, block: Block, members: np.ndarray, folds: np.ndarray) -> np.ndarray:
        """Fit on all rows, and return the scores of each when its fold was held out."""
        ridge = SubsetRidge(block.features.reshape(len(members), -1))
        weights, centre = ridge.solve(members, np.ones(len(members), bool))
        self.weights, self.centre = _with_focus(weights, block), centre + ridge.mean
        scores = np.empty((len(self.weights), *members.shape))
        for fold in np.unique(folds):
            weights, centre = ridge.solve(members, folds != fold)
            held = ridge.centred[folds == fold] - centre
            scores[:, folds == fold] = held @ _with_focus(weights, block)
        return scores

    def scores(self, block: Block) -> np.ndarray:
        rows = block.features.reshape(len(block.features), -1)
        return ((rows - self.centre) @ self.weights).astype(float)


def _with_focus(weights: np.ndarray, block: Block) -> np.ndarray:
    if block.focus is None:
        return weights[None].astype(np.float32)
    focused = block.focus(weights.T.reshape(-1, *block.features.shape[1:]).astype(float))
    return np.array([weights, focused.reshape(len(focused), -1).T], np.float32)


def _inner_score(
    scores: np.ndarray, members: np.ndarray, groups: np.ndarray, folds: np.ndarray
) -> float:
    """Score each fold with weights from the others, as weights fitted on all would flatter."""
    predicted = np.empty(len(folds), int)
    for fold in np.unique(folds):
        others = folds != fold
        blend = Blend(scores[:, others], members[others], groups[others])
        predicted[~others] = blend.logits(scores[:, ~others]).argmax(axis=1)
    return float(np.mean((predicted == members.argmax(axis=1)) @ members / members.sum(axis=0)))


def _checked(X: Any) -> np.ndarray:
    X = np.asarray(X)
    if X.ndim != 3:
        raise InputError(
            f"MultiViewStack takes trials shaped (n_trials, n_channels, n_times), got {X.shape}."
        )
    if X.shape[-1] < _FEWEST_SAMPLES:
        raise NotApplicable(f"needs {_FEWEST_SAMPLES} samples in a trial; there are {X.shape[-1]}")
    if not np.isfinite(X).all():
        raise InputError("MultiViewStack was given trials with NaN or infinite samples.")
    return X
