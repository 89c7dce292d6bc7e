"""Turn another library's ``cv`` into folds of whole trials."""

from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.model_selection import PredefinedSplit, StratifiedGroupKFold, StratifiedShuffleSplit
from sklearn.utils.metadata_routing import get_routing_for_object

from eegspeech_bench.errors import NotApplicable

Split = tuple[np.ndarray, np.ndarray]


def inner_splits(
    y: np.ndarray, groups: np.ndarray | None, n_splits: int, random_state: int | None
) -> list[Split]:
    """Split training rows into stratified folds of whole trials; fewer where a class is small."""
    groups = np.arange(len(y)) if groups is None else np.asarray(groups)
    smallest = min(len(np.unique(groups[y == label])) for label in np.unique(y))
    if smallest < 2:
        raise NotApplicable("needs two training trials of each class, for its inner split")
    splitter = StratifiedGroupKFold(
        min(n_splits, smallest), shuffle=True, random_state=random_state
    )
    return list(splitter.split(np.zeros(len(y)), y, groups))


def dealt_folds(
    y: np.ndarray, groups: np.ndarray, n_splits: int, random_state: int | None
) -> np.ndarray:
    """Deal each class's trials round the folds, and return each row's fold.

    Unlike ``inner_splits``, a small class does not cost the others their folds.
    """
    _, firsts, trial_of_row = np.unique(groups, return_index=True, return_inverse=True)
    shuffled = np.random.default_rng(random_state).permutation(len(firsts))
    order = np.lexsort((shuffled, y[firsts]))
    return (np.argsort(order) % n_splits)[trial_of_row]


def validation_split(
    y: np.ndarray, groups: np.ndarray | None, fraction: float, random_state: int | None
) -> Split:
    """Hold out about ``fraction`` of each class's trials. A class's only trial stays in."""
    groups = np.arange(len(y)) if groups is None else np.asarray(groups)
    rng = np.random.default_rng(random_state)
    trials, first_rows = np.unique(groups, return_index=True)
    held: list[Any] = []
    # A trial with rows of several classes is drawn once, under its first row's class.
    for label in np.unique(y[first_rows]):
        members = rng.permutation(trials[y[first_rows] == label])
        count = max(1, round(fraction * len(members))) if fraction > 0 else 0
        held.extend(members[: min(count, len(members) - 1)])
    is_held = np.isin(groups, held)
    return np.flatnonzero(~is_held), np.flatnonzero(is_held)


def takes_groups(cv: Any) -> bool:
    """Whether ``cv`` is a splitter such as ``GroupKFold``."""
    return hasattr(cv, "split") and bool(get_routing_for_object(cv).consumes("split", ["groups"]))


def folds_of_trials(cv: Any, X: Any, y: Any, groups: np.ndarray) -> list[Split]:
    """Split as ``cv`` would, with trials in the place of rows."""
    if takes_groups(cv):
        return list(cv.split(X, y, groups))
    labels = np.zeros(len(groups)) if y is None or np.ndim(y) != 1 else np.asarray(y)
    if isinstance(cv, int | np.integer):
        return inner_splits(labels, groups, int(cv), 0)
    if isinstance(cv, float | np.floating):
        cv = StratifiedShuffleSplit(1, test_size=cv, random_state=0)
    if isinstance(cv, PredefinedSplit) or not hasattr(cv, "split"):
        splits = list(cv.split() if isinstance(cv, PredefinedSplit) else cv)
    else:
        firsts = np.sort(np.unique(groups, return_index=True)[1])
        with suppress(ValueError):  # It has more folds than a class has trials.
            return [
                (_rows(groups, firsts[train]), _rows(groups, firsts[test]))
                for train, test in cv.split(np.zeros((len(firsts), 1)), labels[firsts])
            ]
        splits = list(cv.split(X, labels))
    if any(np.isin(groups[test], groups[train]).any() for train, test in splits):
        return inner_splits(labels, groups, max(2, len(splits)), 0)
    return splits


def _rows(groups: np.ndarray, some: np.ndarray) -> np.ndarray:
    """Return all rows of the trials to which ``some`` belong."""
    return np.flatnonzero(np.isin(groups, groups[some]))
