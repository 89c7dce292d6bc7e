"""Augment the training trials with overlapping windows, which never cross a split."""

from numbers import Integral
from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.base import clone
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.arguments import check_option
from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines import fitting
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.probabilistic import ProbabilisticClassifier
from eegspeech_bench.pipelines.stateless import LazyRows

_TEST_MODES = ("whole", "average")


def cut_windows(X: np.ndarray, starts: np.ndarray, size: int, n_reference: int = 0) -> np.ndarray:
    """Cut (n_trials, n_channels, n_times) into (n_trials * n_windows, n_channels, size).

    A trial's windows are adjacent rows. ``starts`` count from the end of the ``n_reference``
    leading samples, which are put before every window.

    >>> cut_windows(np.arange(5).reshape(1, 1, 5), np.array([0, 2]), 3)[:, 0]
    array([[0, 1, 2],
           [2, 3, 4]])
    """
    n_trials, n_channels, _, *bands = X.shape
    windows = np.empty((n_trials, len(starts), n_channels, n_reference + size, *bands), X.dtype)
    windows[:, :, :, :n_reference] = X[:, np.newaxis, :, :n_reference]
    for i, start in enumerate(starts + n_reference):
        windows[:, i, :, n_reference:] = X[:, :, start : start + size]
    return windows.reshape(-1, *windows.shape[2:])


def probabilities(estimator: Any, X: np.ndarray) -> np.ndarray:
    """Return any classifier's opinion as rows that sum to 1, so that rows can be averaged."""
    scores = fitting.class_scores(estimator, X)
    if scores is None:
        return (estimator.predict(X)[:, np.newaxis] == estimator.classes_).astype(float)
    return scores if hasattr(estimator, "predict_proba") else softmax(scores, axis=1)


def repeat_labels(
    y: np.ndarray, groups: np.ndarray | None, n_parts: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the label and trial of each part, where every trial is cut into ``n_parts``."""
    trials = np.arange(len(y)) if groups is None else groups
    return np.repeat(y, n_parts), np.repeat(trials, n_parts)


class SlidingWindows(ProbabilisticClassifier):
    """Train a classifier on overlapping windows of trials shaped (n_trials, n_channels, n_times).

    The inner steps are told which windows come from one trial, so their own validation and
    inner folds keep a trial together. A prediction is always one for each trial.

    Parameters
    ----------
    estimator : estimator
        The steps that see windows, ending in a classifier.
    window : float or None
        Seconds in a window. With ``None`` the trials stay whole: no augmentation.
    stride : float
        Seconds from one window's start to the next.
    test : {"average", "whole"}
        Average the probabilities of a test trial's windows, or take the trial whole. The
        latter needs features whose number does not depend on the trial's length.
    n_windows : int, optional
        Spread this many windows evenly from a trial's start to its end, in place of the stride.

    Examples
    --------
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from eegspeech_bench.pipelines import LogVariance, bind
    >>> steps = make_pipeline(LogVariance(), LogisticRegression())
    >>> model = bind(SlidingWindows(steps, window=1, stride=0.5), TrialInfo(64, ("Cz",)))
    >>> X = np.random.default_rng(0).normal(size=(4, 1, 192)) * [[[1]], [[9]], [[1]], [[9]]]
    >>> model.fit(X, [0, 1, 0, 1]).predict(X)
    array([0, 1, 0, 1])
    """

    def __init__(
        self,
        estimator: Any = None,
        window: float | None = 1.0,
        stride: float = 0.25,
        test: str = "average",
        info: TrialInfo | None = None,
        n_windows: int | None = None,
    ) -> None:
        self.estimator = estimator
        self.window = window
        self.stride = stride
        self.test = test
        self.info = info
        self.n_windows = n_windows

    def fit(
        self,
        X: np.ndarray,
        y: np.ndarray,
        groups: np.ndarray | None = None,
        companion: np.ndarray | None = None,
    ) -> Self:
        """Fit the inner steps on every window of these trials."""
        if self.estimator is None:
            raise InputError("SlidingWindows needs an estimator: the steps that see the windows.")
        check_option("test", self.test, _TEST_MODES)
        if self.n_windows is not None and not (
            isinstance(self.n_windows, Integral) and self.n_windows > 0
        ):
            raise InputError(f"n_windows must be a whole number above 0, got {self.n_windows!r}.")
        X, trials = np.asarray(X), np.arange(len(X))
        sample = self._cut(X[:1])

        def windows(phase: np.ndarray, n_windows: int | None = None) -> LazyRows:
            # All the windows together are several times the size of the trials.
            return LazyRows(lambda some: self._cut(phase[some], n_windows), trials, sample.nbytes)

        other = None if companion is None else windows(companion, len(sample))
        labels, groups = repeat_labels(y, groups, len(sample))
        self.estimator_ = fitting.fit(clone(self.estimator), windows(X), labels, groups, other)
        self.classes_ = np.unique(y)
        return self

    @available_if(lambda self: fitting.can_fine_tune(self.estimator))
    def fine_tune(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        """Go on training the inner classifier, on the windows of new trials."""
        check_is_fitted(self)
        windows = self._cut(X)
        labels, groups = repeat_labels(y, groups, len(windows) // len(X))
        fitting.fine_tune(self.estimator_, windows, labels, groups)
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return probabilities shaped (n_trials, n_classes)."""
        check_is_fitted(self)
        rows = probabilities(self.estimator_, X if self.test == "whole" else self._cut(X))
        return rows.reshape(len(X), -1, len(self.classes_)).mean(axis=1)

    def _cut(self, X: np.ndarray, n_windows: int | None = None) -> np.ndarray:
        """Cut as the parameters say, or into exactly ``n_windows``, to match another phase."""
        X = np.asarray(X)
        if self.window is None:
            return X
        if X.ndim < 3:
            raise InputError(
                f"SlidingWindows cuts trials shaped (n_trials, n_channels, n_times), got "
                f"{X.shape}. Put the steps that make features inside its estimator."
            )
        info = bound_info(self)
        size, step = round(self.window * info.sfreq), self.stride * info.sfreq
        if size < 2 or step < 1:
            raise InputError(
                f"A window needs two samples and a stride one; at {info.sfreq:g} Hz, "
                f"window={self.window} and stride={self.stride} give fewer."
            )
        n_times = X.shape[2] - info.n_reference
        if size > n_times:
            size = n_times
            notice(f"The {self.window:g} s window was cut to the {size / info.sfreq:.3g} s trials.")
        if n_windows is None and self.n_windows:
            # A trial as short as the window gives one, and no copies of it.
            n_windows = min(self.n_windows, n_times - size + 1)
        if n_windows is None:
            starts = np.arange(0, n_times - size + 0.5, step)
        else:
            starts = np.linspace(0, n_times - size, n_windows)
        return cut_windows(X, starts.round().astype(int), size, info.n_reference)
