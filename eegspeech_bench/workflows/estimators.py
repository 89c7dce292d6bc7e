"""Make a method of a caller's estimator, or of one of MOABB's pipeline dictionaries."""

import inspect
from collections.abc import Mapping
from typing import Any

from sklearn.base import BaseEstimator, clone, is_regressor
from sklearn.model_selection import ParameterGrid

from eegspeech_bench.catalog import build, schema
from eegspeech_bench.catalog.build import Method
from eegspeech_bench.catalog.describe import as_component, as_plain
from eegspeech_bench.catalog.reader import Document, Key
from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.pipelines.binding import walk
from eegspeech_bench.pipelines.fitting import steps_of
from eegspeech_bench.runner.fingerprint import kept_objects
from eegspeech_bench.runner.serialization import check_picklable
from eegspeech_bench.workflows.arguments import InputSpec, checked_name, shown

_NOTES = ("description", "citations", "bibtex", "family", "source")
_KEYS = ("name", "pipeline", "paradigms", "param_grid", *_NOTES)
# Steps that learn nothing note these too.
_NOT_LEARNED = {"n_features_in_", "feature_names_in_"}


class _InMemoryDocument(Document):
    """Stands in for a file, so that the checks of files can speak of an argument."""

    def error(self, key: Key, message: str) -> InputError:
        where = f"{'.'.join(map(str, key))}: " if key else ""
        return InputError(f"The pipeline {self.data!r}: {where}{message}")


def name_of(spec: InputSpec) -> str:
    """Return the caller's name for an estimator, or else make one of its steps."""
    config = spec.value if isinstance(spec.value, Mapping) else {"pipeline": spec.value}
    if spec.name or "name" in config:
        return checked_name("pipelines", spec.name or config["name"])
    steps = steps_of(config.get("pipeline"))
    return " + ".join(getattr(s, "__name__", type(s).__name__) for s in steps) or "None"


def method_of(spec: InputSpec) -> Method:
    """Check an estimator, and copy it without what it has learned."""
    config = spec.value if isinstance(spec.value, Mapping) else {"pipeline": spec.value}
    name = name_of(spec)
    document = _InMemoryDocument(None, name, {})  # type: ignore[arg-type]
    for key in config.keys() - set(_KEYS):
        hint = did_you_mean(key, _KEYS) or f" The keys are: {', '.join(_KEYS)}."
        raise document.error((key,), f"unknown key.{hint}")
    estimator = _copied(document, config.get("pipeline"))
    grids = _grids(document, estimator, config.get("param_grid"))
    _refuse_fits(document, config["pipeline"], grids)
    check_picklable(f"The pipeline {name!r}", (estimator, grids))
    recipe = [as_component(step) for step in steps_of(estimator)]
    data = {key: config[key] for key in ("paradigms", *_NOTES) if config.get(key)}
    content = schema.check(document, schema.PipelineFile, data | {"name": name, "pipeline": recipe})
    build.check_paradigms(document, content.paradigms)
    data = content.model_dump(by_alias=True, exclude_defaults=True)
    data |= {"param_grid": as_plain(grids)} if grids else {}
    return Method(name, estimator, grids, tuple(content.paradigms), data)


def _copied(document: _InMemoryDocument, estimator: Any) -> Any:
    for step in steps_of(estimator) or [estimator]:
        if hasattr(step, "forward") and not hasattr(step, "fit"):
            raise document.error((), "a torch module is trained by NeuralClassifier(its_class).")
        if inspect.isclass(step):
            raise document.error((), f"{step.__name__} is a class. Make one: {step.__name__}().")
    if not hasattr(estimator, "fit"):
        raise document.error(
            (),
            "expected a scikit-learn estimator, a catalog name or a path, as in "
            f'["tangent-lr", {{"mine": estimator}}]; got {shown(estimator):.60}.',
        )
    if not hasattr(estimator, "get_params"):
        kind = type(estimator).__name__
        raise document.error((), f"{kind} must subclass sklearn.base.BaseEstimator.")
    if not (steps := steps_of(estimator)):
        raise document.error((), "it has no steps.")
    build.check_steps(document, steps)
    try:
        copy, regresses = clone(estimator), is_regressor(steps[-1])
    except Exception as error:
        raise document.error(
            (),
            f"it cannot be copied for each fold ({type(error).__name__}: {error}). __init__ must "
            "keep each argument, unchanged, in an attribute of the same name.",
        ) from error
    if regresses:
        raise document.error((), f"{type(steps[-1]).__name__} is a regressor, not a classifier.")
    return copy


def _grids(document: _InMemoryDocument, estimator: Any, grid: Any) -> list[dict[str, list[Any]]]:
    try:
        points = ParameterGrid(grid or {})
    except (TypeError, ValueError) as error:
        raise document.error(("param_grid",), str(error)) from error
    if len(points) > schema.MAX_GRID:
        raise document.error(("param_grid",), f"has more than {schema.MAX_GRID:,} candidates.")
    grids = [{name: list(values) for name, values in g.items()} for g in points.param_grid if g]
    for name in (name for g in grids for name in g):
        build.check_parameter(document, estimator, name)
    return grids


def _refuse_fits(document: _InMemoryDocument, estimator: Any, grids: list[Any]) -> None:
    """Refuse what has been trained and is not reset by cloning: it may know the test trials."""
    was_fitted = any(map(_has_learned, walk(estimator)))
    # A copy is given every argument, so it never uses a default such as ``inner=SVC()``.
    defaults = [p.default for step in walk(estimator) for p in _arguments(step).values()]
    unused = {id(inner) for d in defaults if isinstance(d, BaseEstimator) for inner in walk(d)}
    for kept in kept_objects(estimator, grids):
        is_weight = getattr(kept, "requires_grad", None) is True and getattr(kept, "is_leaf", False)
        if is_weight and (was_fitted or kept.grad is not None):
            raise document.error(
                (),
                "it holds a torch module that may have been trained, perhaps on the test trials. "
                "Give the module's class, so that each fold trains a new one.",
            )
        if _has_learned(kept) and id(kept) not in unused:
            raise document.error(
                (),
                f"it uses a fitted {type(kept).__name__}, which may have seen the test trials, "
                "and which no fold would fit anew. Make an unfitted one a step or a parameter. "
                "If it learned from other recordings, load it from a file in fit.",
            )


def _has_learned(value: Any) -> bool:
    """Go by scikit-learn's rule, that what is learned has a name that ends in an underscore."""
    if not callable(getattr(type(value), "fit", None)):
        return False
    unlearned = {*_NOT_LEARNED, *_arguments(value)}
    return any(
        name.endswith("_") and not name.startswith("__") and name not in unlearned and _is_set(item)
        for name, item in getattr(value, "__dict__", {}).items()
    )


def _arguments(value: Any) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(type(value).__init__).parameters


def _is_set(value: Any) -> bool:
    return bool(value) if isinstance(value, bool | list | dict | None) else True
