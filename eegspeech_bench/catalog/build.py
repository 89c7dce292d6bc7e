"""Turn checked files into objects. This is where the code that they name is imported."""

import inspect
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from sklearn.pipeline import make_pipeline

from eegspeech_bench.catalog import schema, user_code
from eegspeech_bench.catalog.coercion import coerce_grid, coerce_nested_param, coerce_param
from eegspeech_bench.catalog.entries import Entry
from eegspeech_bench.catalog.reader import Document, Key
from eegspeech_bench.errors import InputError, did_you_mean

# skorch builds these itself, once it knows the data and the weights.
_BUILT_LATER = {"module", "criterion", "optimizer"}
# scikit-learn wants (name, estimator) pairs here.
_NAMED_LISTS = {"steps", "transformer_list", "estimators"}
_IMAGERY = {"SpeechImagery", "ImaginedSpeech", "MotorImagery", "LeftRightImagery", "Imagery"}
_FILTER_BANK = {"FilterBankMotorImagery", "FilterBankLeftRightImagery"}
_OTHER_PARADIGMS = {
    "P300", "SSVEP", "FilterBankSSVEP", "CVEP", "FilterBankCVEP", "RestingStateToP300Adapter",
    "FixedIntervalWindowsProcessing", "FilterBankFixedIntervalWindowsProcessing",
}  # fmt: skip


@dataclass(frozen=True)
class Method:
    """A built pipeline file, or a caller's estimator."""

    name: str
    estimator: Any
    param_grid: list[dict[str, list[Any]]] = field(default_factory=list)
    paradigms: tuple[str, ...] = ("SpeechImagery",)
    data: Mapping[str, Any] = field(default_factory=dict)
    takes_any_input: bool = False

    @property
    def for_imagery(self) -> bool:
        return not (_IMAGERY | _FILTER_BANK).isdisjoint(self.paradigms)

    @property
    def filter_bank(self) -> bool:
        return _IMAGERY.isdisjoint(self.paradigms) and self.for_imagery


def build_object(entry: Entry, overrides: Mapping[str, Any] | None = None) -> Any:
    """Build a dataset, paradigm or evaluation. ``root`` is relative to the file."""
    key = entry.kind.removesuffix("s")
    component = getattr(entry.content, key)
    parameters = {**component.parameters, **(overrides or {})}
    if isinstance(root := parameters.get("root"), str | int | float):
        root = entry.document.as_typed((key, "parameters", "root"), root)
        parameters["root"] = str(entry.path.parent.resolve() / Path(str(root)).expanduser())
    changed = component.model_copy(update={"parameters": parameters})
    return _build(entry.document, (key,), changed)


def build_method(entry: Entry, overrides: Mapping[str, Any] | None = None) -> Method:
    """Build a pipeline file. ``overrides`` are ``step__parameter`` values, as in a grid."""
    document = entry.document
    if entry.content is None:
        name, estimator, grid, paradigms = _python_pipeline(entry)
    else:
        content = entry.content
        name, paradigms = content.name, content.paradigms
        steps = [_build(document, ("pipeline", i), step) for i, step in enumerate(content.pipeline)]
        check_steps(document, steps)
        estimator = make_pipeline(*steps)
        grid = _value(document, ("param_grid",), content.param_grid)
        grid = coerce_grid(document, ("param_grid",), estimator, grid)
    check_paradigms(document, paradigms)
    overrides = _value(document, (), dict(overrides or {}))
    grids = [g for g in (grid if isinstance(grid, list) else [grid]) if g]
    for parameter in (*overrides, *(parameter for g in grids for parameter in g)):
        check_parameter(document, estimator, parameter)
    overrides = {
        k: coerce_nested_param(document, (k,), estimator, k, v) for k, v in overrides.items()
    }
    estimator.set_params(**overrides)
    grids = [kept for g in grids if (kept := {k: v for k, v in g.items() if k not in overrides})]
    return Method(name, estimator, grids, tuple(paradigms), entry.as_data() | {"name": name})


def _python_pipeline(entry: Entry) -> tuple[str, Any, Any, list[str]]:
    config = getattr(user_code.import_file(entry.path), "PIPELINE", None)
    if not isinstance(config, dict) or not hasattr(config.get("pipeline"), "get_params"):
        raise InputError(
            f"{entry.path}: PIPELINE must be a dict whose 'pipeline' is a scikit-learn estimator."
        )
    paradigms = config.get("paradigms", ["SpeechImagery"])
    return (
        str(config.get("name", entry.path.stem)),
        config["pipeline"],
        config.get("param_grid"),
        [paradigms] if isinstance(paradigms, str) else list(paradigms),
    )


def check_paradigms(document: Document, paradigms: Iterable[str]) -> None:
    """Refuse a misspelt name of one of MOABB's paradigms."""
    known = _IMAGERY | _FILTER_BANK | _OTHER_PARADIGMS
    for paradigm in set(paradigms) - known:
        if hint := did_you_mean(paradigm, known):
            raise document.error(("paradigms",), f"MOABB has no paradigm {paradigm!r}.{hint}")


def check_steps(document: Document, steps: list[Any]) -> None:
    """Refuse steps that are not transformers followed by a classifier."""
    for i, step in enumerate(steps):
        last = i == len(steps) - 1
        for method in ("fit", "get_params", "predict" if last else "transform"):
            if not hasattr(step, method):
                role = "classifier" if last else "transformer"
                message = f"this step must be a scikit-learn {role}, "
                message += f"but {type(step).__name__} has no {method} method."
                if method == "get_params":
                    message += " Subclass sklearn.base.BaseEstimator."
                raise document.error(("pipeline", i), message)


def check_parameter(document: Document, estimator: Any, name: str) -> None:
    """Refuse a name in a grid that no step has."""
    known = estimator.get_params()
    # skorch passes on any `module__x`, and a list of components hides its members' names.
    open_ended = any(f"{part}__" in name for part in _BUILT_LATER)
    if name not in known and not open_ended:
        raise document.error(
            ("param_grid", name), f"no step has this parameter.{did_you_mean(name, known)}"
        )


def _build(document: Document, key: Key, component: schema.Component) -> Any:
    target = _import(document, key, component)
    arguments = _value(document, (*key, "parameters"), component.parameters)
    arguments = {
        name: coerce_param(document, (*key, "parameters", name), target, name, value, arguments)
        for name, value in arguments.items()
    }
    role = next((part for part in reversed(key) if isinstance(part, str)), "").split("__")[-1]
    call = component.call
    if call is None:
        top_level = len(key) <= 2 and role != "param_grid"
        # A factory such as make_pipeline is called; a score function is handed over.
        is_factory = inspect.isclass(target) or component.name.startswith("make_")
        call = top_level or (is_factory and role not in _BUILT_LATER)
    if not call:
        return partial(target, **arguments) if arguments else target
    _check_arguments(document, key, target, arguments)
    try:
        return target(**arguments)
    except InputError as error:
        # Such a message begins with the parameter that is at fault.
        first = re.split(r"\W", str(error))[0]
        at = (*key, "parameters", first) if first in arguments else key
        raise document.error(at, str(error)) from error
    except Exception as error:
        message = f"{component.name} cannot be built: {type(error).__name__}: {error}"
        raise document.error(key, message) from error


def _value(document: Document, key: Key, value: Any) -> Any:
    """Build every ``{name, from, parameters}`` mapping inside a value."""
    if _is_component(value):
        return _build(document, key, schema.check(document, schema.Component, value, key))
    if isinstance(value, dict):
        return {name: _value(document, (*key, name), item) for name, item in value.items()}
    if not isinstance(value, list | tuple):
        return value
    items = [_value(document, (*key, i), item) for i, item in enumerate(value)]
    if items and all(map(_is_component, value)) and key[0] != "param_grid":
        role = str(key[-1]).split("__")[-1]
        if role in _NAMED_LISTS:
            return make_pipeline(*items).steps
        if role.endswith("estimator"):
            return make_pipeline(*items)
        if role == "optimizer":  # MOABB's format wraps it in a list.
            return items[-1]
    return type(value)(items)


def _is_component(value: Any) -> bool:
    return (
        isinstance(value, dict) and "name" in value and not {"from", "parameters"}.isdisjoint(value)
    )


def _import(document: Document, key: Key, component: schema.Component) -> Any:
    folder = document.path.parent
    try:
        if file := user_code.beside(folder, component.module):
            module = user_code.import_file(file, folder)
        else:
            module = user_code.import_module(component.module)
    except InputError as error:
        raise document.error((*key, "from"), str(error)) from error
    except Exception as error:
        message = f"{component.module} cannot be imported: {error}."
        raise document.error((*key, "from"), message) from error
    try:
        return getattr(module, component.name)
    except (AttributeError, ImportError) as error:
        names = [*getattr(module, "__all__", ()), *dir(module)]
        message = f"{component.module} has no {component.name!r}."
        raise document.error(
            (*key, "name"), message + did_you_mean(component.name, names)
        ) from error


def _check_arguments(document: Document, key: Key, target: Any, arguments: Mapping) -> None:
    try:
        parameters = inspect.signature(target).parameters
    except (TypeError, ValueError):
        return
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return
    for name in arguments.keys() - parameters.keys():
        hint = did_you_mean(name, parameters) or f" It takes: {', '.join(parameters) or 'none'}."
        message = f"{target.__name__} has no such parameter.{hint}"
        raise document.error((*key, "parameters", name), message)
