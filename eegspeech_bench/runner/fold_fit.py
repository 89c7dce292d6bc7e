"""Fit one method on one fold and predict its test trials. The test labels never come here."""

import copy
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from sklearn.base import clone

from eegspeech_bench.errors import collect_notices, notice
from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.pipelines import fitting
from eegspeech_bench.pipelines.binding import bind, configure, needs_reference, walk
from eegspeech_bench.pipelines.learning import NAN_LOSS, Curve, collect_curves, record
from eegspeech_bench.pipelines.quick import loses_epochs
from eegspeech_bench.pipelines.search import best_candidate, candidates
from eegspeech_bench.pipelines.stateless import Compute, LazyRows, leading_stateless
from eegspeech_bench.runner.adaptation import adapts
from eegspeech_bench.runner.changes import FileWatch, check_arrays, guarded
from eegspeech_bench.runner.fingerprint import array_digest, fingerprint
from eegspeech_bench.runner.order import NearestInTime, positions
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.row_cache import LRUCache, share_known_steps
from eegspeech_bench.runner.serialization import pickled_size
from eegspeech_bench.runner.word_baseline import with_per_word_steps


@dataclass(frozen=True)
class Prediction:
    labels: np.ndarray
    scores: np.ndarray | None
    fit_seconds: float
    curves: Sequence[Curve] = ()
    views: Sequence[dict[str, Any]] = ()


@dataclass(frozen=True)
class FittedFold:
    """A fold's model. ``keys`` name its first steps, by their number, where others share them."""

    model: fitting.Model
    seconds: float
    keys: Mapping[int, Hashable] = field(default_factory=dict)
    curves: Sequence[Curve] = ()
    in_chunks: bool = True


@dataclass
class _SharedSteps:
    """A ``fitting.Memory`` that repeats the notes and curves of what it recalls."""

    cache: LRUCache
    keys: Mapping[int, Hashable]
    saved_seconds: float = 0.0

    def __call__(self, depth: int, compute: Callable[[], Any]) -> Any:
        if depth not in self.keys:
            return compute()
        if found := self.cache.get(self.keys[depth]):
            value, notes, curves, seconds = found
            self.saved_seconds += seconds
            value = _copy_rows(value)
        else:
            started = perf_counter()
            with collect_notices() as notes, collect_curves() as curves:
                value = compute()
            seconds = perf_counter() - started + self.saved_seconds
            self.cache.put(
                self.keys[depth], (_copy_rows(value), notes, curves, seconds), pickled_size(value)
            )
        for note in notes:
            notice(note)
        record(*curves)
        return value


def _copy_rows(value: Any) -> Any:
    """Copy rows, since a later step may change its input, but no fitted step."""
    if isinstance(value, tuple) and isinstance(value[-1], fitting.Model):
        return *copy.deepcopy(value[:-1]), value[-1]
    return copy.deepcopy(value)


def _had_nan_loss(step: Any) -> bool:
    """skorch's networks train on, and predict, whatever their loss."""
    epochs = getattr(step, "history_", None)
    return isinstance(epochs, list) and any(
        isinstance(epoch, dict) and not np.isfinite(epoch.get("train_loss", 0)) for epoch in epochs
    )


def _views(classifier: Any) -> list[dict[str, Any]]:
    """List the views that a fitted classifier weighed, if it tells."""
    alone = getattr(classifier, "view_scores_", {})
    return [
        {"view": str(view), "share": float(share), "inner_score": float(alone.get(view, np.nan))}
        for view, share in getattr(classifier, "view_shares_", {}).items()
    ]


class FoldFitter:
    """Fits a unit's method on its folds.

    Parameters
    ----------
    stages : LRUCache
        What leading steps gave on each fold, kept for the methods that begin the same way.
    """

    def __init__(self, unit: Unit, trials: Trials, device: str, stages: LRUCache) -> None:
        self.unit = unit
        self.trials = trials
        self.stages = stages
        self.y, self.groups = trials.y, trial_groups(trials.table)
        self.pretrained: tuple[str, fitting.Model, float] | None = None
        method = unit.method
        check_arrays((*array, method.name) for array in unit.method_inputs.arrays)
        self.watch = FileWatch(unit.method_inputs.files)
        with guarded(self.watch.check):
            options = candidates(method.estimator, method.param_grid, unit.quick)
            steps = [step for option in options for step in walk(option)]
            cut = {type(step).__name__ for step in steps if unit.quick and loses_epochs(step)}
            self.shortened_curves = [Curve(name, [], [], undertrained=True) for name in sorted(cut)]
            self.with_reference = any(map(needs_reference, options))
            self.options = [self._prepare(option, device) for option in options]

    def predict(self, fold: Fold) -> Prediction:
        """Train on the fold's training rows and classify its test rows."""
        return self.classify(self.fit(fold), fold.test)

    def fit(self, fold: Fold) -> FittedFold:
        """Train on the fold's training rows. No test row is loaded."""
        with guarded(self.watch.check), collect_curves() as curves:
            if fold.tune is not None and all(map(fitting.can_fine_tune, self.options)):
                fitted = self._fine_tune(fold.train, fold.tune)
            else:
                fitted = self._train(fold.pooled())
        if any(_had_nan_loss(inner) for step in fitted.model.steps for inner in walk(step)):
            raise FloatingPointError(NAN_LOSS)
        return replace(fitted, curves=[*curves, *self.shortened_curves])

    def adapts(self, fitted: FittedFold, fold: Fold) -> bool | None:
        """Whether the answer for a test trial depends on the trials that are classified with it."""
        return adapts(fitted.model, fold, self.trials.X, partial(self._lazy, self._inputs))

    def classify(self, fitted: FittedFold, rows: np.ndarray) -> Prediction:
        """Classify any rows of the trials, all in one call to the classifier."""
        keys = {depth: (key, array_digest(rows)) for depth, key in fitted.keys.items()}
        with guarded(self.watch.check), collect_curves() as curves:
            labels, scores = fitted.model.classify(
                self._lazy(self._inputs, rows, fitted.in_chunks), _SharedSteps(self.stages, keys)
            )
        classifier, n_classes = fitted.model.steps[-1], len(self.trials.info.classes)
        labels = np.asarray(labels, dtype=float).reshape(-1)
        if np.isnan(labels).any() or (scores is not None and np.isnan(scores).any()):
            raise ValueError("The pipeline returned NaN.")
        if not np.isin(labels, np.arange(n_classes)).all():
            raise ValueError("The pipeline predicted values that are not class labels.")
        known = np.asarray(getattr(classifier, "classes_", np.arange(n_classes)), dtype=int)
        padded = None
        if scores is not None and scores.shape == (len(labels), len(known)):
            # A class that training lacked gets the lowest score.
            padded = np.empty((len(labels), n_classes), np.float32)
            padded[:] = np.minimum(scores.min(axis=1, keepdims=True), 0)
            padded[:, known] = scores
        curves[:0] = fitted.curves
        return Prediction(labels.astype(int), padded, fitted.seconds, curves, _views(classifier))

    def _prepare(self, option: Any, device: str) -> Any:
        option = configure(option, seed=self.unit.seed, quick=self.unit.quick, device=device)
        option = share_known_steps(bind(option, self.trials.input_info(self.with_reference)))
        return with_per_word_steps(option, self.trials) if self.unit.word_baseline else option

    def _lazy(self, load: Compute, rows: np.ndarray, in_chunks: bool = True) -> LazyRows:
        return LazyRows(load, rows, 2 * self.trials.X[0].nbytes if in_chunks else 1)

    def _lazy_companions(self, rows: np.ndarray, in_chunks: bool = True) -> LazyRows | None:
        has_companion = self.trials.companion is not None
        return self._lazy(self._companions, rows, in_chunks) if has_companion else None

    def _inputs(self, rows: np.ndarray) -> np.ndarray:
        if isinstance(self.options[0], NearestInTime):
            return positions(self.trials.table)[rows]
        return self.trials.inputs(rows, self.with_reference)

    def _companions(self, rows: np.ndarray) -> Any:
        companion = self.trials.companion
        return None if companion is None else companion[rows].astype(np.float64)

    def _best_estimator(self, rows: np.ndarray) -> Any:
        def load(inner: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
            return self._inputs(rows[inner]), self._companions(rows[inner])

        fitting.seed_generators(self.unit.seed)
        with collect_curves():  # Only the curves of the final fit are kept.
            best = best_candidate(
                self.options, load, self.y[rows], self.groups[rows], self.unit.seed
            )
        return clone(best)

    def _train(self, fold: Fold) -> FittedFold:
        started, rows = perf_counter(), fold.train
        estimator = self._best_estimator(rows)
        memory = _SharedSteps(self.stages, self._shared_keys(estimator, fold))
        model = fitting.fit_model(
            estimator,
            self._lazy(self._inputs, rows),
            self.y[rows],
            self.groups[rows],
            self._lazy_companions(rows),
            seed=self.unit.seed,
            memory=memory,
        )
        return FittedFold(model, perf_counter() - started + memory.saved_seconds, memory.keys)

    def _shared_keys(self, estimator: Any, fold: Fold) -> dict[int, Hashable]:
        transformers = fitting.steps_of(estimator)[:-1]
        fold_key = array_digest(fold.train), array_digest(fold.test), self.with_reference
        return {
            depth: (fold_key, self.unit.seed, fingerprint(transformers[:depth]))
            for depth in (self.unit.shared_depths if self.trials.companion is None else ())
            if len(leading_stateless(transformers)) < depth <= len(transformers)
        }

    def _fine_tune(self, rows: np.ndarray, tune: np.ndarray) -> FittedFold:
        key = array_digest(rows)
        if self.pretrained is None or self.pretrained[0] != key:
            started = perf_counter()
            # Chunks would lay the rows out differently in memory, which changes the rounding.
            X, y, groups = self._lazy(self._inputs, rows, False), self.y[rows], self.groups[rows]
            model = fitting.fit_model(
                self._best_estimator(rows), X, y, groups, self._lazy_companions(rows, False)
            )
            self.pretrained = key, model, perf_counter() - started
        _, model, seconds = self.pretrained
        started = perf_counter()
        model = model.fine_tuned(
            self._inputs(tune), self.y[tune], self.groups[tune], self.unit.seed
        )
        return FittedFold(model, seconds + perf_counter() - started, in_chunks=False)
