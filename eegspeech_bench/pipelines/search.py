"""Grid search inside one training set."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.metrics import recall_score
from sklearn.model_selection import ParameterGrid

from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.pipelines.fitting import fit
from eegspeech_bench.pipelines.quick import subsample_grid
from eegspeech_bench.pipelines.trial_folds import inner_splits

INNER_FOLDS = 3


def candidates(
    estimator: Any, param_grid: Sequence[Mapping[str, list[Any]]], quick: bool
) -> list[Any]:
    """List a copy of the estimator for each point of the grid; when quick, two that lie apart."""
    points = list(ParameterGrid([dict(grid) for grid in param_grid] or {}))
    points = subsample_grid(points) if quick else points
    return [clone(estimator).set_params(**clone(point, safe=False)) for point in points]


def best_candidate(
    options: Sequence[Any],
    load: Callable[[np.ndarray], tuple[Any, np.ndarray | None]],
    y: np.ndarray,
    groups: np.ndarray,
    seed: int,
) -> Any:
    """Return the option with the best balanced accuracy on inner folds of whole trials.

    ``load(rows)`` gives those training rows and their companion phase. Ties go to the first.
    """
    if len(options) == 1:
        return options[0]
    scores = np.zeros(len(options))
    skips: dict[int, NotApplicable] = {}
    for train, test in inner_splits(y, groups, INNER_FOLDS, seed):
        for i, option in enumerate(options):
            if i in skips:
                continue
            # Loaded anew for each option, since a step may change its input.
            X, companion = load(train)
            try:
                fitted = fit(clone(option), X, y[train], groups[train], companion)
            except NotApplicable as skip:
                skips[i], scores[i] = skip, -np.inf
                continue
            predicted = fitted.predict(load(test)[0])
            scores[i] += recall_score(
                y[test], predicted, labels=np.unique(y[test]), average="macro"
            )
    if len(skips) == len(options):
        raise skips[0]
    for reason in skips.values():
        notice(f"A point of the grid was left out: it {reason}.")
    return options[int(scores.argmax())]
