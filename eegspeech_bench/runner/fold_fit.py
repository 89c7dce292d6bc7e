"""Fit one method on one fold and predict its test trials. The test labels never come here."""

import copy
import random
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from eegspeech_bench.errors import collect_notices, notice
from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.pipelines import fitting
from eegspeech_bench.pipelines.binding import bind, configure, needs_reference, walk
from eegspeech_bench.pipelines.learning import Curve, collect_curves, record
from eegspeech_bench.pipelines.quick import loses_epochs
from eegspeech_bench.pipelines.search import best_candidate, candidates
from eegspeech_bench.pipelines.stateless import leading_stateless, transform_in_chunks
from eegspeech_bench.runner.fingerprint import array_digest, fingerprint
from eegspeech_bench.runner.order import NearestInTime, positions
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.row_cache import LRUCache, share_known_steps
from eegspeech_bench.runner.word_baseline import with_per_word_steps


@dataclass(frozen=True)
class Prediction:
    labels: np.ndarray
    scores: np.ndarray | None
    fit_seconds: float
    curves: Sequence[Curve] = ()
    views: Sequence[dict[str, Any]] = ()


@dataclass(frozen=True)
class _Stage:
    """A fold's training and test rows after some leading steps."""

    train: Any
    test: Any
    companion: Any
    seconds: float
    notes: list[str]
    curves: Sequence[Curve] = ()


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
    stages : Recent
        What leading steps gave on each fold, kept for the methods that begin the same way.
    """

    def __init__(self, unit: Unit, trials: Trials, device: str, stages: LRUCache) -> None:
        self.unit = unit
        self.trials = trials
        self.stages = stages
        self.y, self.groups = trials.y, trial_groups(trials.table)
        method = unit.method
        options = candidates(method.estimator, method.param_grid, unit.quick)
        cut = {type(s).__name__ for o in options for s in walk(o) if unit.quick and loses_epochs(s)}
        self.unseen = [Curve(name, [], [], undertrained=True) for name in sorted(cut)]
        self.with_reference = any(map(needs_reference, options))
        info = trials.input_info(self.with_reference)
        self.options = [
            share_known_steps(
                bind(configure(o, seed=unit.seed, quick=unit.quick, device=device), info)
            )
            for o in options
        ]
        if unit.word_baseline:
            self.options = [with_per_word_steps(option, trials) for option in self.options]
        self.pretrained: tuple[str, list[Any], float] | None = None

    def predict(self, fold: Fold) -> Prediction:
        """Train on the fold's training rows and classify its test rows."""
        with collect_curves() as curves:
            prediction = self._predicted(fold)
        return replace(prediction, curves=[*curves, *self.unseen])

    def _predicted(self, fold: Fold) -> Prediction:
        if fold.tune is None:
            return self._trained(fold)
        if all(map(fitting.can_fine_tune, self.options)):
            return self._fine_tuned(fold, fold.tune)
        return self._trained(fold.pooled())

    def _inputs(self, rows: np.ndarray) -> np.ndarray:
        if isinstance(self.options[0], NearestInTime):
            return positions(self.trials.table)[rows]
        return self.trials.inputs(rows, self.with_reference)

    def _companions(self, rows: np.ndarray) -> Any:
        companion = self.trials.companion
        return None if companion is None else companion[rows].astype(np.float64)

    def _chosen(self, rows: np.ndarray) -> Any:
        def load(inner: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
            return self._inputs(rows[inner]), self._companions(rows[inner])

        self._seed()
        with collect_curves():  # Only the curves of the final fit are kept.
            best = best_candidate(
                self.options, load, self.y[rows], self.groups[rows], self.unit.seed
            )
        return clone(best)

    def _trained(self, fold: Fold) -> Prediction:
        started = perf_counter()
        *transformers, classifier = steps = fitting.steps_of(self._chosen(fold.train))
        searched = perf_counter() - started
        stage = self._after(transformers, fold, steps)
        self._seed()
        started = perf_counter()
        fitting.fit(
            classifier, stage.train, self.y[fold.train], self.groups[fold.train], stage.companion
        )
        return self._classified(
            classifier, stage.test, searched + stage.seconds + perf_counter() - started
        )

    def _after(self, transformers: list[Any], fold: Fold, steps: list[Any]) -> _Stage:
        """Take the fold through the transformers, from the deepest stage that is already known."""
        n_stateless = len(leading_stateless(transformers))
        fold_key = array_digest(fold.train), array_digest(fold.test), self.with_reference
        shared = self.unit.shared_depths if self.trials.companion is None else ()
        keys = {
            depth: (fold_key, self.unit.seed, fingerprint(transformers[:depth]))
            for depth in shared
            if n_stateless < depth <= len(transformers)
        }
        depth = max((d for d, key in keys.items() if self.stages.get(key)), default=n_stateless)
        if depth in keys:
            # A copy, since a later step may change its input.
            stage = copy.deepcopy(self.stages.get(keys[depth]))
        else:
            stage = self._start(transformers[:depth], fold)
        for step in transformers[depth:]:
            depth += 1
            stage = self._through(step, stage, fold, steps[depth:])
            if depth in keys and isinstance(stage.train, np.ndarray):
                self.stages.put(
                    keys[depth], copy.deepcopy(stage), stage.train.nbytes + stage.test.nbytes
                )
        for note in stage.notes:
            notice(note)
        record(*stage.curves)
        return stage

    def _start(self, stateless: list[Any], fold: Fold) -> _Stage:
        apply = partial(transform_in_chunks, stateless, trial_bytes=2 * self.trials.X[0].nbytes)
        with collect_notices() as notes:
            started = perf_counter()
            train = apply(self._inputs, fold.train)
            has_companion = self.trials.companion is not None
            companion = apply(self._companions, fold.train) if has_companion else None
            seconds = perf_counter() - started
            return _Stage(train, apply(self._inputs, fold.test), companion, seconds, notes)

    def _through(self, step: Any, stage: _Stage, fold: Fold, later: list[Any]) -> _Stage:
        self._seed()
        with collect_notices() as notes, collect_curves() as curves:
            started = perf_counter()
            train, companion = fitting.advance(
                step,
                later,
                stage.train,
                self.y[fold.train],
                self.groups[fold.train],
                stage.companion,
            )
            seconds = stage.seconds + perf_counter() - started
            return _Stage(
                train,
                step.transform(stage.test),
                companion,
                seconds,
                stage.notes + notes,
                [*stage.curves, *curves],
            )

    def _fine_tuned(self, fold: Fold, tune: np.ndarray) -> Prediction:
        key, rows = array_digest(fold.train), fold.train
        if self.pretrained is None or self.pretrained[0] != key:
            started = perf_counter()
            model = self._chosen(rows)
            fitting.fit(
                model, self._inputs(rows), self.y[rows], self.groups[rows], self._companions(rows)
            )
            self.pretrained = key, fitting.steps_of(model), perf_counter() - started
        *transformers, classifier = self.pretrained[1]
        started = perf_counter()
        tuned = make_pipeline(*transformers, copy.deepcopy(classifier))
        self._seed()
        fitting.fine_tune(tuned, self._inputs(tune), self.y[tune], self.groups[tune])
        seconds = self.pretrained[2] + perf_counter() - started
        return self._classified(
            tuned[-1], fitting.features(tuned, self._inputs(fold.test)), seconds
        )

    def _classified(self, classifier: Any, X: Any, fit_seconds: float) -> Prediction:
        n_classes = len(self.trials.info.classes)
        labels = np.asarray(classifier.predict(copy.deepcopy(X)), dtype=float).reshape(-1)
        scores = fitting.class_scores(classifier, X)
        if np.isnan(labels).any() or (scores is not None and np.isnan(scores).any()):
            raise ValueError("The pipeline returned NaN.")
        if not np.isin(labels, np.arange(n_classes)).all():
            raise ValueError("The pipeline predicted values that are not class labels.")
        known = np.asarray(getattr(classifier, "classes_", np.arange(n_classes)), dtype=int)
        made = Prediction(labels.astype(int), None, fit_seconds, views=_views(classifier))
        if scores is None or scores.shape != (len(labels), len(known)):
            return made
        # A class that training lacked gets the lowest score.
        padded = np.repeat(np.minimum(scores.min(axis=1, keepdims=True), 0), n_classes, axis=1)
        padded[:, known] = scores
        return replace(made, scores=padded.astype(np.float32))

    def _seed(self) -> None:
        """Seed the global generators before each step, for steps without a ``random_state``."""
        random.seed(self.unit.seed)
        np.random.seed(self.unit.seed)  # noqa: NPY002
        if torch := sys.modules.get("torch"):
            torch.default_generator.manual_seed(self.unit.seed)
