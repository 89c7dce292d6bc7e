"""What a quick run makes of a step's parameters."""

import copy
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.model_selection import ParameterGrid

from eegspeech_bench.pipelines.learning import PLATEAU

QUICK_UPDATES = 80
# A larger batch than this gets fewer updates, in proportion to what it costs.
_USUAL_BATCH = 16
QUICK_EPOCHS = 10
QUICK_CANDIDATES = 2
QUICK_FOLDS = 3

_BUDGETS = {
    "max_updates": QUICK_UPDATES,
    "max_epochs": QUICK_EPOCHS,
    "max_candidates": QUICK_CANDIDATES,
}


def subsample_grid(points: Sequence[Any]) -> list[Any]:
    """Keep two points of a search that lie apart."""
    if len(points) <= QUICK_CANDIDATES:
        return list(points)
    shares = np.array_split(np.arange(len(points)), QUICK_CANDIDATES)
    return [points[share[len(share) // 2]] for share in shares]


def shortened(step: Any, current: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that cap a step's epochs, candidates and folds."""
    overrides = {name: _capped(name, current[name]) for name in _BUDGETS if name in current}
    if "max_updates" in overrides:
        # An epoch of a small subject is only a few updates, so ten would teach a network nothing.
        overrides.pop("max_epochs", None)
        allowed = QUICK_UPDATES * _USUAL_BATCH // (current.get("batch_size") or _USUAL_BATCH)
        overrides["max_updates"] = min(overrides["max_updates"], max(allowed, QUICK_EPOCHS))
        if "plateau" in current:
            overrides["plateau"] = current["plateau"] or PLATEAU
    if "cv" not in current:
        return overrides
    overrides["cv"] = _quick_cv(step, current["cv"])
    if grid := current.get("param_grid"):
        points = subsample_grid(list(ParameterGrid(grid)))
        known = step.estimator.get_params() if hasattr(step, "estimator") else {}
        by_updates = {
            k.replace("max_updates", "max_epochs") for k in known if k.endswith("max_updates")
        }
        overrides["param_grid"] = [
            {k: [v if k in by_updates else _capped(k, v)] for k, v in p.items()} for p in points
        ]
    for name in current.keys() & {"n_iter", "n_trials", "n_candidates"}:
        count = current[name] if isinstance(current[name], Integral) else QUICK_CANDIDATES
        overrides[name] = min(count, QUICK_CANDIDATES)
    for name in current.keys() & {"Cs", "alphas", "l1_ratios", "l1_ratio"}:
        if np.ndim(current[name]) == 1:
            overrides[name] = subsample_grid(current[name])
    if isinstance(current.get("Cs"), Integral):
        overrides["Cs"] = subsample_grid(np.logspace(-4, 4, current["Cs"]).tolist())
    if "min_features_to_select" in current:
        overrides["step"] = 0.5
    return overrides


def loses_epochs(step: Any) -> bool:
    """Whether a quick run cuts the epochs of a step, whose curves we cannot then judge."""
    current = step.get_params(deep=False)
    return shortened(step, current).get("max_epochs") not in (None, current.get("max_epochs"))


def _capped(name: str, value: Any) -> Any:
    limit = _BUDGETS.get(name.rpartition("__")[2])
    return value if limit is None else min(value or limit, limit)


def default_folds(step: Any) -> int | None:
    """Return the folds that ``cv=None`` means to a step; none where it is not known to split."""
    names = (kind.__name__ for kind in type(step).__mro__)
    return 5 if any(name.endswith("CV") or "Stacking" in name for name in names) else None


def _quick_cv(step: Any, cv: Any) -> Any:
    if cv is None:
        # Ridge's own leave-one-out takes a single fit.
        is_ridge = "gcv_mode" in vars(step) or "store_cv_results" in vars(step)
        return QUICK_FOLDS if default_folds(step) and not is_ridge else None
    if isinstance(cv, Integral):
        return min(int(cv), QUICK_FOLDS)
    if not hasattr(cv, "get_n_splits"):
        return cv
    if hasattr(cv, "cvargs"):
        cv = copy.deepcopy(cv)
        cv.n_repeats, cv.cvargs["n_splits"] = 1, min(cv.cvargs["n_splits"], QUICK_FOLDS)
    elif hasattr(cv, "n_splits"):
        cv = copy.copy(cv)
        cv.n_splits = min(cv.n_splits, QUICK_FOLDS)
    elif type(cv).__name__.startswith("Leave"):
        return QUICK_FOLDS
    return cv
