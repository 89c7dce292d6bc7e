"""Hand a pipeline what it may know about the data, and the run's seed and budget."""

from collections.abc import Iterator
from typing import Any

from sklearn.base import clone
from sklearn.pipeline import Pipeline

from eegspeech_bench.arguments import plain
from eegspeech_bench.errors import InputError
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.quick import shortened


def bind(pipeline: Any, info: TrialInfo) -> Any:
    """Return a copy of ``pipeline`` in which every step with an ``info`` parameter has it.

    A step that changes the rate, channels or timing says so in ``output_info(info)``, and the
    steps after it get that. A wrapper that changes them for the estimators inside it says so
    in ``inner_info(info)``.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from eegspeech_bench.pipelines import BandPass, Resample
    >>> bound = bind(make_pipeline(Resample(64), BandPass(8, 30)), TrialInfo(256, ("C3", "C4")))
    >>> bound[-1].info.sfreq
    64
    """
    bound = clone(pipeline)
    _bind_in_place(bound, info)
    return bound


def _bind_in_place(estimator: Any, info: TrialInfo) -> TrialInfo:
    if isinstance(estimator, Pipeline):
        for step in children(estimator):
            info = _bind_in_place(step, info)
        return info
    if "info" in estimator.get_params(deep=False) and _takes_trial_info(estimator):
        estimator.set_params(info=info)
    inner = estimator.inner_info(info) if hasattr(estimator, "inner_info") else info
    for child in children(estimator):
        _bind_in_place(child, inner)
    return estimator.output_info(info) if hasattr(estimator, "output_info") else info


def _takes_trial_info(estimator: Any) -> bool:
    """MNE's own estimators have an ``info`` too, which is another thing."""
    return not type(estimator).__module__.startswith("mne.")


def bound_info(step: Any) -> TrialInfo:
    """Return a step's ``info``, or say how to give it one."""
    if step.info is None:
        raise InputError(
            f"{type(step).__name__} needs the trials' rate and channels. "
            "Use eegspeech_bench.bind(pipeline, paradigm.info(dataset))."
        )
    return step.info


def walk(estimator: Any) -> Iterator[Any]:
    """Yield an estimator and every estimator inside it."""
    yield estimator
    for child in children(estimator):
        yield from walk(child)


def children(estimator: Any) -> Iterator[Any]:
    """Yield the estimators among an estimator's parameters, and among its grid's candidates."""

    def search(value: Any) -> Iterator[Any]:
        if isinstance(value, list | tuple | dict):
            for item in value.values() if isinstance(value, dict) else value:
                yield from search(item)
        elif hasattr(value, "get_params") and hasattr(value, "fit") and not isinstance(value, type):
            yield value

    yield from search(list(estimator.get_params(deep=False).values()))


def configure(estimator: Any, *, seed: int, quick: bool = False, device: str = "cpu") -> Any:
    """Return a copy with the run's seed, budget and device in every estimator inside it.

    A ``random_state`` that the pipeline sets itself is kept.
    """
    configured = clone(estimator)
    for step in walk(configured):
        current = step.get_params(deep=False)
        overrides: dict[str, Any] = {"device": device}
        if current.get("random_state") is None:
            overrides["random_state"] = seed
        # "Every core" is a worker's one core. A step that names a number gets it.
        every_core = isinstance(n_jobs := plain(current.get("n_jobs")), int) and n_jobs < 1
        if every_core or type(step).__module__.startswith("xgboost"):
            overrides["n_jobs"] = 1
        if type(step).__module__.startswith("xgboost"):
            del overrides["device"]
        changes = {k: v for k, v in overrides.items() if k in current and current[k] != v}
        if quick:
            changes |= {k: v for k, v in shortened(step, current).items() if v is not current[k]}
        if changes:
            step.set_params(**changes)
    return configured


def needs_reference(estimator: Any) -> bool:
    """Whether any step asks for the reference segment, through ``needs_reference``."""
    return any(getattr(step, "needs_reference", False) for step in walk(estimator))


def needed_phase(estimator: Any) -> str | None:
    """The other phase that a step learns from, named in its ``needs_phase``."""
    phases = (getattr(step, "needs_phase", None) for step in walk(estimator))
    return next(filter(None, phases), None)


def with_paper_epochs(estimator: Any) -> Any | None:
    """Return a copy whose networks do not stop on a plateau, or ``None`` if none of them would."""
    copy = clone(estimator)
    stopping = [step for step in walk(copy) if step.get_params(deep=False).get("plateau")]
    for step in stopping:
        step.set_params(plateau=None)
    return copy if stopping else None
