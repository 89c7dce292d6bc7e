"""Find out whether a fitted model judges each test trial alone."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from eegspeech_bench.errors import collect_notices
from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.pipelines.fitting import Model
from eegspeech_bench.pipelines.learning import collect_curves

_N_PROBED, _N_CANDIDATES = 4, 50
_ROUNDING = 1e-3


def adapts(
    model: Model, fold: Fold, X: np.ndarray, load: Callable[[np.ndarray], Any]
) -> bool | None:
    """Classify some test trials among ordinary trials, and among copies of a loud one.

    They keep their places, so that a method which guesses is not taken for one that adapts.
    ``None`` is for a method that fails on this.
    """
    usual = np.resize(fold.train, 2 * _N_PROBED)
    candidates = fold.train[:: -(-len(fold.train) // _N_CANDIDATES)]
    loudest = candidates[np.argmax([X[row].var() for row in candidates])]
    answers = []
    try:
        with collect_notices(), collect_curves():
            for around in (usual, np.full_like(usual, loudest)):
                rows, own = np.insert(around, _N_PROBED, fold.test[:_N_PROBED]), _copy_of(model)
                features = own.features(load(rows))
                outputs = [_of_rows(features, len(rows))]
                for output in Model(own.steps[-1:], own.random_states[-1:]).classify(features):
                    outputs.append(_of_rows(output, len(rows)))
                answers.append([output[_N_PROBED:-_N_PROBED] for output in outputs])
    except Exception:
        return None
    return any(_differ(*pair) for pair in zip(*answers, strict=True))


def _copy_of(model: Model) -> Model:
    """A step may keep what it has seen, or draw from a generator of its own."""
    try:
        return copy.deepcopy(model)
    except Exception:
        return model


def _of_rows(output: Any, n_rows: int) -> np.ndarray:
    """Return an output that is numbers for each row, and otherwise nothing."""
    is_plain = isinstance(output, np.ndarray) and output.dtype.kind in "biuf"
    return output.astype(float) if is_plain and output.shape[:1] == (n_rows,) else np.empty(0)


def _differ(first: np.ndarray, second: np.ndarray) -> bool:
    if first.shape != second.shape:
        return True
    # Probabilities near 0 or 1 hide a change, unless they are compared as logarithms.
    if (
        first.ndim == 2
        and min(first.min(), second.min()) >= 0
        and np.allclose(first.sum(axis=1), 1)
    ):
        first, second = np.log(first + 1e-30), np.log(second + 1e-30)
    return bool(np.any(np.abs(first - second) > _ROUNDING * np.abs(first).max(initial=0)))
