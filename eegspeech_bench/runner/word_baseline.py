"""The per-word baseline of Datta 2022, section 3.5.2. It is invalid: it uses the test labels.

A pipeline cannot know a test trial's word, so only the runner can put this step into one.
"""

from typing import Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.pipeline import FeatureUnion, make_pipeline

from eegspeech_bench.errors import NotApplicable, notice
from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.features.spectrogram import Baseline
from eegspeech_bench.pipelines.fitting import steps_of
from eegspeech_bench.pipelines.stateless import LazyRows, Stateless, leading_stateless
from eegspeech_bench.runner.fingerprint import array_digest


def with_per_word_steps(pipeline: Any, trials: Trials) -> Any:
    """Return a bound pipeline in which each ``Baseline`` is fitted to each word's trials apart."""
    if (changed := _per_word(pipeline, trials)) is None:
        raise NotApplicable(
            "has no Baseline step to take for each word, or has a step that learns before it"
        )
    return changed


def _per_word(pipeline: Any, trials: Trials) -> Any | None:
    steps = steps_of(pipeline)
    before = leading_stateless(steps)
    step, *after = steps[len(before) :] or [None]
    if isinstance(step, Baseline):
        return make_pipeline(_PerWord(before, step, trials), *after)
    if isinstance(step, FeatureUnion) and not before:
        branches = [(name, old, _per_word(old, trials)) for name, old in step.transformer_list]
        if any(new is not None for _, _, new in branches):
            union = [(name, old if new is None else new) for name, old, new in branches]
            return make_pipeline(clone(step).set_params(transformer_list=union), *after)
    return None


class _PerWord(Stateless):
    """A pipeline's steps up to its ``Baseline``. A row's word is looked up by its samples.

    It has seen every trial already, so it learns nothing more from a fold.
    """

    def __init__(self, before: list[Any], baseline: Baseline, trials: Trials) -> None:
        self.before = before
        self.baseline = baseline
        self.trials = trials
        self._of_row: dict[str, Baseline] = {}
        # Where phases are compared, a word has a baseline in each.
        for rows in trials.table.groupby(["word", "label"]).indices.values():
            power = LazyRows(self._inputs, rows, 2 * trials.X[0].nbytes).transform(before)
            fitted = _pooled_baseline(baseline).fit(power)
            self._of_row |= {array_digest(self._inputs(row)[0]): fitted for row in rows[:, None]}

    def __sklearn_clone__(self) -> Self:
        return self

    def _inputs(self, rows: np.ndarray) -> np.ndarray:
        return self.trials.inputs(rows, with_reference=True)

    def compute(self, X: np.ndarray) -> np.ndarray:
        try:
            baselines = [self._of_row[array_digest(row)] for row in X]
        except KeyError:
            raise NotApplicable("learns from another phase, which has no baseline") from None
        for step in self.before:
            X = step.transform(X)
        pairs = zip(baselines, X, strict=True)
        return np.concatenate([baseline.transform(row[None]) for baseline, row in pairs])

    def transform(self, X: Any) -> np.ndarray:
        """Bypass the row cache, which is for results that depend on one row alone."""
        return self.compute(np.asarray(X))


def _pooled_baseline(baseline: Baseline) -> Baseline:
    """Return a copy that averages over trials, and over no more of each than its interval."""
    copy, info = clone(baseline).set_params(source="pooled"), bound_info(baseline)
    start, stop = baseline.interval
    if info.n_reference or info.tmin <= stop:
        return copy
    # Whole trials would make each word's mean the same, which is the opposite of the leak.
    notice(
        f"There is no reference segment; each word's baseline is its trials' first "
        f"{stop - start:g} s of frames."
    )
    return copy.set_params(interval=(info.tmin, info.tmin + stop - start))
