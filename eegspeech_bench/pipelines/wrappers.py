"""Keep trials whole inside other libraries' estimators, which pass no groups on.

A ``cv`` is replaced by folds of whole trials. An estimator inside a wrapper becomes, for the
length of the fit, a subclass of itself that looks up the trials of the rows that it is given.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any

import numpy as np
from joblib import parallel_config
from sklearn.pipeline import Pipeline
from sklearn.utils.metaestimators import available_if

from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.pipelines.binding import children, walk
from eegspeech_bench.pipelines.quick import default_folds
from eegspeech_bench.pipelines.row_trials import RowTrials
from eegspeech_bench.pipelines.trial_folds import folds_of_trials, takes_groups

# Above this, early_stopping="auto" is on.
_AUTOMATIC_FROM = 10_000

_wrapped_rows: ContextVar[RowTrials | None] = ContextVar("wrapped_rows", default=None)


def call(step: Any, method: str, X: Any, y: Any, groups: Any, /, **extras: Any) -> Any:
    """Call a step's ``fit`` or ``fit_transform`` so that no split inside it parts a trial."""
    if type(step) is not _own_class(step):
        with _patched(step, "__class__", _own_class(step)):
            return call(step, method, X, y, groups, **extras)
    if groups is None:
        return _call_directly(step, method, X, y, **extras)
    if _accepts_groups(step):
        extras["groups"] = groups
        if _cv(step) is None:
            return _call_directly(step, method, X, y, **extras)
    groups = np.asarray(groups)
    shared = len(np.unique(groups)) < len(groups)
    if type(step) is Pipeline:
        return _fit_nested_pipeline(step, method, X, y, groups, extras)
    if shared:
        _note_hidden_splits(step, len(groups))
    if not _needs_trials(step, shared):
        return _call_directly(step, method, X, y, **extras)
    with ExitStack() as stack:
        # Another process would not know the rows.
        stack.enter_context(parallel_config(backend="sequential"))
        stack.callback(_wrapped_rows.reset, _wrapped_rows.set(RowTrials(X, y, groups)))
        inside = list(children(step))
        if grouped := [child for child in inside if _needs_trials(child, shared)]:
            # A grid may put one of them into any other that holds estimators.
            for child in [*grouped, *(child for child in inside if list(children(child)))]:
                stack.enter_context(_patched(child, "__class__", _group_aware(_own_class(child))))
        if (cv := _cv(step)) is None or not (shared or takes_groups(cv)):
            return _call_directly(step, method, X, y, **extras)
        folds = folds_of_trials(cv, X, y, groups)
        try:
            with _patched(step, "cv", folds):
                return _call_directly(step, method, X, y, **extras)
        except NotApplicable:
            raise
        except (TypeError, ValueError):  # It may take only a number of folds.
            result = _call_directly(step, method, X, y, **extras)
            if not _accepts_groups(step):
                _note(step, "failed on folds of whole trials, and its own")
            return result


def _call_directly(step: Any, method: str, X: Any, y: Any, /, **extras: Any) -> Any:
    if method == "fit_transform" and not hasattr(step, method):
        return step.fit(X, y, **extras).transform(X)
    return getattr(step, method)(X, y, **extras)


def _fit_nested_pipeline(
    pipeline: Pipeline, method: str, X: Any, y: Any, groups: np.ndarray, extras: dict[str, Any]
) -> Any:
    for position, (name, step) in enumerate(pipeline.steps, start=1):
        if step is not None and step != "passthrough":
            last = position == len(pipeline.steps)
            own = {k.partition("__")[2]: v for k, v in extras.items() if k.startswith(f"{name}__")}
            X = call(step, method if last else "fit_transform", X, y, groups, **own)
    return pipeline if method == "fit" else X


def _accepts_groups(step: Any) -> bool:
    return "groups" in inspect.signature(step.fit).parameters


def _cv(step: Any) -> Any:
    parameters = step.get_params(deep=False) if hasattr(step, "get_params") else {}
    if "cv" not in parameters or isinstance(parameters["cv"], str):  # As in "prefit".
        return None
    return default_folds(step) if parameters["cv"] is None else parameters["cv"]


def _needs_trials(step: Any, shared: bool) -> bool:
    if not hasattr(step, "get_params"):
        return False
    if shared:
        return any(_accepts_groups(inner) or _cv(inner) is not None for inner in walk(step))
    return any(takes_groups(_cv(inner)) for inner in walk(step))


def _note_hidden_splits(step: Any, n_rows: int) -> None:
    if _accepts_groups(step) or not hasattr(step, "get_params"):
        return
    values = step.get_params(deep=False)
    stops = values.get("early_stopping", values.get("n_iter_no_change"))
    if stops == "auto":
        stops = n_rows > _AUTOMATIC_FROM
    if (stops and values.get("validation_fraction")) or values.get("train_split"):
        _note(step, "holds out rows by itself, and that split")
    if values.get("probability") is True:
        _note(step, "calibrates its probabilities by itself, and those folds")
    for child in children(step):
        _note_hidden_splits(child, n_rows)


def _note(step: Any, what: str) -> None:
    notice(
        f"{type(step).__name__} {what} may part the rows of one trial. That can mislead its "
        "training, but no test trial is involved."
    )


@contextmanager
def _patched(step: Any, name: str, value: Any) -> Iterator[None]:
    before = getattr(step, name)
    setattr(step, name, value)
    try:
        yield
    finally:
        setattr(step, name, before)


def _own_class(step: Any) -> Any:
    return vars(type(step)).get("_plain_class", type(step))


@lru_cache(maxsize=256)
def _group_aware(kind: Any) -> Any:
    """Subclass an estimator. Its clones keep the subclass, and its parameters their names."""

    def with_groups(method: str) -> Callable[..., Any]:
        @wraps(getattr(kind, method))
        def fit(self: Any, X: Any, y: Any = None, **extras: Any) -> Any:
            rows = _wrapped_rows.get()
            groups = rows.find(X, y) if rows else None
            if rows and groups is None:
                _note(self, "is given rows that cannot be traced, so a split inside it")
            return call(self, method, X, y, groups, **extras)

        return fit

    names = {"__module__": kind.__module__, "__slots__": (), "_plain_class": kind}
    subclass = type(kind)(kind.__name__, (kind,), names)
    subclass.fit = with_groups("fit")
    if hasattr(kind, "fit_transform"):
        has_it = available_if(lambda self: hasattr(super(subclass, self), "fit_transform"))
        subclass.fit_transform = has_it(with_groups("fit_transform"))
    return subclass
