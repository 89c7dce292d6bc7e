"""Describe an object as a file would, for the report. No key depends on the description."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from itertools import islice
from pathlib import PurePath
from typing import Any

import numpy as np

_MOST_ITEMS = 300
_DEEPEST = 12


def as_component(value: Any, depth: int = 0) -> dict[str, Any]:
    """Return an object's class, and those of its parameters that are not the defaults."""
    kind = value if hasattr(value, "__qualname__") else type(value)
    component: dict[str, Any] = {"name": kind.__name__, "from": _home(kind)}
    if kind is not value and (parameters := changed_parameters(value, depth)):
        component["parameters"] = parameters
    return component


def changed_parameters(value: Any, depth: int = 0) -> dict[str, Any]:
    """Return the arguments that an object was made with, as far as it keeps them."""
    defaults: dict[str, Any] = {}
    for kind in reversed(type(value).__mro__):
        with suppress(KeyError, TypeError, ValueError):
            parameters = inspect.signature(vars(kind)["__init__"]).parameters
            defaults |= {name: parameter.default for name, parameter in parameters.items()}
    if hasattr(value, "get_params"):
        held = value.get_params(deep=False)
    elif is_dataclass(value):
        held = {field.name: getattr(value, field.name, None) for field in fields(value)}
    else:
        settings = getattr(value, "settings", None)
        held = settings if isinstance(settings, Mapping) else {}
        held = {name: item for name, item in held.items() if name in defaults}
    plain = {name: as_plain(item, depth + 1) for name, item in held.items()}
    return {name: item for name, item in plain.items() if item != as_plain(defaults.get(name))}


def as_plain(value: Any, depth: int = 0) -> Any:
    """Reduce a value to what JSON and YAML can hold."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value) in (bool, int, float):
        return value
    if isinstance(value, str | PurePath):
        return str(value)
    if isinstance(value, np.ndarray):
        small = value.size <= _MOST_ITEMS
        return as_plain(value.tolist(), depth) if small else f"an array of shape {value.shape}"
    if depth > _DEEPEST:
        return "..."
    if isinstance(value, Mapping):
        return {str(k): as_plain(v, depth + 1) for k, v in islice(value.items(), _MOST_ITEMS)}
    if isinstance(value, list | tuple | range):
        more = ["..."] if len(value) > _MOST_ITEMS else []
        return [as_plain(item, depth + 1) for item in value[:_MOST_ITEMS]] + more
    return as_component(value, depth)


def _home(kind: Any) -> str:
    """Name the package that a user would import from."""
    parts = str(getattr(kind, "__module__", None) or type(kind).__module__).split(".")
    if parts[0] == __name__.partition(".")[0]:
        return ".".join(parts[:2])
    return ".".join([parts[0], *(part for part in parts[1:] if not part.startswith("_"))])
