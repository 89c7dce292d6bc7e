"""Fit pipelines step by step, so that a step can be told which rows belong to one trial."""

import copy
import inspect
import random
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline

from eegspeech_bench.pipelines.stateless import LazyRows, leading_stateless
from eegspeech_bench.pipelines.wrappers import call

#: ``memory(depth, compute)`` returns ``compute()``, which is the result of the first ``depth``
#: steps, or what that gave for another pipeline.
Memory = Callable[[int, Callable[[], Any]], Any]


def _no_memory(depth: int, compute: Callable[[], Any]) -> Any:
    return compute()


@dataclass(frozen=True)
class Model:
    """A pipeline's fitted steps, which classify any rows: an array, or ``LazyRows``.

    ``random_states`` holds the global generators as each step's fit left them, if it was seeded.
    They are put back before the step is used, so that it answers the same each time.
    """

    steps: tuple[Any, ...]
    random_states: tuple[Any, ...]

    def features(self, X: Any, memory: Memory = _no_memory) -> Any:
        """Take rows through the steps before the classifier."""
        n_chunked = _n_chunked(self.steps, X)

        def transform(position: int, before: Callable[[], Any]) -> Any:
            rows = before()
            _set_random_state(self.random_states[position])
            return self.steps[position].transform(rows)

        start = partial(_loaded, X, self.steps[:n_chunked])
        return _chain(start, transform, range(n_chunked, len(self.steps) - 1), memory)

    def classify(self, X: Any, memory: Memory = _no_memory) -> tuple[Any, np.ndarray | None]:
        """Return each row's label, and its ``class_scores``."""
        features, classifier = self.features(X, memory), self.steps[-1]
        _set_random_state(self.random_states[-1])
        return classifier.predict(copy.deepcopy(features)), class_scores(classifier, features)

    def fine_tuned(self, X: Any, y: np.ndarray, groups: np.ndarray, seed: int) -> "Model":
        """Return a model whose classifier is a copy that has gone on training on these rows."""
        steps = (*self.steps[:-1], copy.deepcopy(self.steps[-1]))
        seed_generators(seed)
        fine_tune(make_pipeline(*steps), X, y, groups)
        return Model(steps, (None,) * len(steps))


def fit_model(
    estimator: Any,
    X: Any,
    y: np.ndarray,
    groups: np.ndarray | None = None,
    companion: Any = None,
    *,
    seed: int | None = None,
    memory: Memory = _no_memory,
) -> Model:
    """Fit an estimator or pipeline. Its steps are fitted in place, unless ``memory`` has them.

    Parameters
    ----------
    X : array or LazyRows
        The latter pass through the leading stateless steps a few at a time.
    groups : ndarray, shape (n_rows,), optional
        Rows with one value come from one trial, and no inner split may part them. It is passed
        to each step whose ``fit`` has a ``groups`` parameter, however deeply wrapped, and
        decides the folds of each step with a ``cv``.
    companion : array or LazyRows, optional
        Another phase of the same rows. It goes through the earlier steps, to each step whose
        ``fit`` has a ``companion`` parameter.
    seed : int, optional
        Seeds the global generators before each step, for steps without a ``random_state``.
    memory : callable, optional
        Keeps a tuple of the rows, the companion, and a ``Model`` of the first steps.
    """
    steps = tuple(steps_of(estimator))
    first = steps[: _n_chunked(steps, X)]

    def start() -> tuple[Any, Any, Model]:
        return _loaded(X, first), _loaded(companion, first), Model(first, (None,) * len(first))

    def fit_step(position: int, before: Callable[[], Any]) -> tuple[Any, Any, Model]:
        rows, other, model = before()
        step, *later = steps[position:]
        if seed is not None:
            seed_generators(seed)
        method = "fit_transform" if later else "fit"
        rows = call(step, method, rows, y, groups, **_filter_kwargs(step.fit, companion=other))
        is_needed = any(_filter_kwargs(each.fit, companion=other) for each in later)
        other = step.transform(other) if is_needed else None
        state = None if seed is None else _random_state()
        return rows, other, Model((*model.steps, step), (*model.random_states, state))

    return _chain(start, fit_step, range(len(first), len(steps)), memory)[-1]


def fit(estimator: Any, X: Any, y: np.ndarray, groups: Any = None, companion: Any = None) -> Any:
    """Fit an estimator or pipeline in place, as ``fit_model`` does, and return it."""
    fit_model(estimator, X, y, groups, companion)
    return estimator


def steps_of(estimator: Any) -> list[Any]:
    """List a pipeline's steps, with nested pipelines laid flat."""
    if not isinstance(estimator, Pipeline):
        return [] if estimator is None or estimator == "passthrough" else [estimator]
    return [step for _, inner in estimator.steps for step in steps_of(inner)]


def can_fine_tune(estimator: Any) -> bool:
    """Whether the classifier at the end of a pipeline can go on training."""
    return any(hasattr(step, "fine_tune") for step in steps_of(estimator)[-1:])


def fine_tune(estimator: Any, X: Any, y: np.ndarray, groups: np.ndarray) -> None:
    """Go on training a fitted pipeline's classifier. The steps before it stay as they are."""
    steps = tuple(steps_of(estimator))
    features = Model(steps, (None,) * len(steps)).features(X)
    steps[-1].fine_tune(features, y, **_filter_kwargs(steps[-1].fine_tune, groups=groups))


def class_scores(estimator: Any, X: Any) -> np.ndarray | None:
    """Return scores shaped (n_rows, n_classes) in which larger is likelier, if there are any."""
    if hasattr(estimator, "predict_proba"):
        return np.asarray(estimator.predict_proba(X))
    if hasattr(estimator, "decision_function"):
        scores = np.asarray(estimator.decision_function(X))
        return np.column_stack([-scores, scores]) if scores.ndim == 1 else scores
    return None


def seed_generators(seed: int) -> None:
    """Seed the global generators of Python, NumPy and, if it is imported, torch."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    if torch := sys.modules.get("torch"):
        torch.default_generator.manual_seed(seed)


def _random_state() -> tuple[Any, Any, Any]:
    torch = sys.modules.get("torch")
    return random.getstate(), np.random.get_state(), torch and torch.get_rng_state()  # noqa: NPY002


def _set_random_state(state: tuple[Any, Any, Any] | None) -> None:
    if state is not None:
        random.setstate(state[0])
        np.random.set_state(state[1])  # noqa: NPY002
        if state[2] is not None:
            sys.modules["torch"].set_rng_state(state[2])


def _filter_kwargs(method: Any, **extras: Any) -> dict[str, Any]:
    """Keep the extras that are not ``None`` and that ``method`` names in its signature."""
    names = inspect.signature(method).parameters
    return {name: value for name, value in extras.items() if value is not None and name in names}


def _chain(
    compute: Callable[[], Any], advance: Callable[..., Any], positions: range, memory: Memory
) -> Any:
    """Chain the steps lazily, so that none is run before the deepest one that ``memory`` has."""
    for position in positions:
        compute = partial(memory, position + 1, partial(advance, position, compute))
    return compute()


def _n_chunked(steps: tuple[Any, ...], X: Any) -> int:
    return len(leading_stateless(steps[:-1])) if isinstance(X, LazyRows) else 0


def _loaded(X: Any, steps: tuple[Any, ...]) -> Any:
    return X.transform(steps) if isinstance(X, LazyRows) else X
