"""Steps that learn nothing, whose result for a trial is computed once and then shared."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin

Compute = Callable[[np.ndarray], np.ndarray]

# Every worker holds a chunk and its temporaries.
_CHUNK_BYTES = 8_000_000
# Costly steps have a price for each call: padded batches, and locks on the disk.
_COSTLY_CHUNKS = 12


class RowMemory(Protocol):
    """Remembers a stateless step's output for each row that it has seen."""

    def transform(self, step: Any, compute: Compute, X: np.ndarray) -> np.ndarray: ...


_active_caches: list[RowMemory] = []


@contextmanager
def sharing(cache: RowMemory) -> Iterator[None]:
    """Let every stateless step, however deeply wrapped, use ``cache``."""
    _active_caches.append(cache)
    try:
        yield
    finally:
        _active_caches.pop()


class Stateless(TransformerMixin, BaseEstimator, ABC):
    """Base of a step whose output for a trial depends on that trial and its parameters alone.

    Subclasses write ``compute``. The runner then calls it once for each distinct trial, whatever
    the number of folds and pipelines.

    Examples
    --------
    >>> class PeakToPeak(Stateless):
    ...     def compute(self, X):
    ...         return np.ptp(X, axis=-1)
    >>> PeakToPeak().fit_transform(np.array([[[1.0, 4.0]]]))
    array([[3.]])
    """

    #: Whether computing takes much longer than reading the result from disk.
    costly: ClassVar[bool] = False

    @abstractmethod
    def compute(self, X: np.ndarray) -> np.ndarray:
        """Return one output row for each row of ``X``, which must not be changed."""

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn nothing."""
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Return ``compute(X)``, from the runner's cache where there is one."""
        if _active_caches:
            return _active_caches[-1].transform(self, self.compute, np.asarray(X))
        return self.compute(np.asarray(X))

    def __sklearn_is_fitted__(self) -> bool:
        return True


def leading_stateless(transformers: Sequence[Any]) -> list[Any]:
    """Return the first steps, as far as they learn nothing."""
    return list(takewhile(lambda step: isinstance(step, Stateless), transformers))


@dataclass(frozen=True)
class LazyRows:
    """The rows ``load(trials)``, which need never be in memory all at once.

    Every trial must give the same number of rows, which together take ``trial_bytes``.
    """

    load: Compute
    trials: np.ndarray
    trial_bytes: int

    def transform(self, steps: Sequence[Any]) -> np.ndarray:
        """Pass the rows through stateless steps, a few trials at a time."""
        n_bytes = _CHUNK_BYTES * (_COSTLY_CHUNKS if any(step.costly for step in steps) else 1)
        size, n_trials = max(1, n_bytes // self.trial_bytes), len(self.trials)
        output, filled = np.empty(0), 0
        for start in range(0, n_trials, size):
            chunk = self.load(self.trials[start : start + size])
            for step in steps:
                chunk = step.transform(chunk)
            if n_trials <= size:
                return chunk
            if not start:
                output = np.empty((len(chunk) // size * n_trials, *chunk.shape[1:]), chunk.dtype)
            output[filled : filled + len(chunk)] = chunk
            filled += len(chunk)
        return output
