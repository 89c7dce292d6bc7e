"""Find out what a class or function takes for a parameter, so that a file's text can be read."""

import inspect
import re
import typing
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

_PACKAGE = __name__.partition(".")[0]
_SKLEARN_WORDS = {
    "boolean": bool,
    "verbose": bool | int,
    "random_state": int | None,
    "cv_object": int | None,
    "array-like": list,
}
_DOCUMENTED = {
    "float": float, "int": int, "integer": int, "bool": bool, "boolean": bool, "none": None,
    "str": str, "string": str,
}  # fmt: skip


@dataclass(frozen=True)
class ParamSpec:
    """What a parameter takes.

    Parameters
    ----------
    kinds : frozenset
        Any of ``float``, ``int``, ``bool``, ``str``, ``NoneType``, ``list`` and ``dict``. Empty if
        nothing is known.
    options : tuple of str
        The keywords that it takes, where it takes no other text.
    members : ParamSpec, optional
        What the items of its list, or the values of its mapping, take.
    strict : bool
        Whether it takes nothing else. Of other people's code, only scikit-learn's checks say so.
    """

    kinds: frozenset[type] = frozenset()
    options: tuple[str, ...] = ()
    members: "ParamSpec | None" = None
    strict: bool = False


def is_ours(target: Any) -> bool:
    """Whether a class or function belongs to this package."""
    return str(getattr(target, "__module__", "")).partition(".")[0] == _PACKAGE


def param_spec(target: Any, name: str) -> ParamSpec:
    """Ask scikit-learn's checks, then the annotation, then the docstring and the default."""
    constraints = getattr(target, "_parameter_constraints", {})
    if isinstance(constraints, dict) and isinstance(constraints.get(name), list):
        spec = _union(map(_from_constraint, constraints[name]))
        return replace(spec, strict=target.__module__.startswith("sklearn."))
    for function in _constructors(target):
        with suppress(KeyError, TypeError, ValueError):
            default = inspect.signature(function).parameters[name].default
            annotated = from_annotation(_annotation(function, name))
            if annotated.kinds or annotated.options:
                return replace(annotated, strict=is_ours(function))
            return _union([_from_docstring(target, name), _from_default(default)])
    return ParamSpec()


def _constructors(target: Any) -> list[Any]:
    """A class that takes ``**kwargs`` hands them to those above it."""
    if not inspect.isclass(target):
        return [target]
    return [vars(above)["__init__"] for above in target.__mro__ if "__init__" in vars(above)]


def _annotation(function: Any, name: str) -> Any:
    annotation = getattr(function, "__annotations__", {}).get(name, Any)
    if isinstance(annotation, str):
        with suppress(Exception):  # It may name what is imported for type checkers only.
            return typing.get_type_hints(function)[name]
    return annotation


def from_annotation(annotation: Any) -> ParamSpec:
    """Read a type annotation.

    >>> from_annotation(list[float] | None).members.kinds
    frozenset({<class 'float'>})
    """
    origin, arguments = get_origin(annotation) or annotation, get_args(annotation)
    if origin in (Union, UnionType):
        return _union(map(from_annotation, arguments))
    if origin is Literal:
        others = _union(_from_default(value) for value in arguments if not isinstance(value, str))
        return replace(
            others, options=tuple(value for value in arguments if isinstance(value, str))
        )
    if origin is None or origin in (NoneType, bool, str):
        return ParamSpec(frozenset([origin or NoneType]))
    if not inspect.isclass(origin):
        return ParamSpec()
    for abstract, kind in ((Integral, int), (Real, float), (Mapping, dict), (Iterable, list)):
        if issubclass(origin, abstract):
            inner = arguments[-1:] if kind is dict else arguments
            members = _union(map(from_annotation, inner)) if inner else None
            return ParamSpec(frozenset([kind]), members=members)
    return ParamSpec()


def _from_constraint(constraint: Any) -> ParamSpec:
    constraint = getattr(constraint, "constraint", constraint)  # One that the docs leave out.
    if isinstance(constraint, str):
        return from_annotation(_SKLEARN_WORDS.get(constraint, object))
    kind = getattr(constraint, "type", constraint)
    if kind is str and hasattr(constraint, "options"):
        return ParamSpec(options=tuple(sorted(constraint.options)))
    if type(constraint).__name__ == "MissingValues":
        return from_annotation(int | str | None)
    return from_annotation(kind)


def _from_docstring(target: Any, name: str) -> ParamSpec:
    """Read a line such as ``fmin : float | None, default=None``."""
    line = re.search(rf"^\s*{re.escape(name)} ?: (.*)", inspect.getdoc(target) or "", re.MULTILINE)
    types = re.split("default", line[1])[0].lower() if line else ""
    kinds = [_DOCUMENTED[word] for word in re.findall("[a-z]+", types) if word in _DOCUMENTED]
    spec = _union(map(from_annotation, [*kinds, *([str] if re.search("[\"']", types) else [])]))
    return replace(spec, members=spec) if re.search("list|tuple|array", types) else spec


def _from_default(default: Any) -> ParamSpec:
    if isinstance(default, list | tuple):
        return ParamSpec(frozenset([list]), members=_union(map(_from_default, default)))
    # A default of 1 does not rule out 0.5.
    return from_annotation(float if type(default) is int else type(default))


def _union(specs: Iterable[ParamSpec]) -> ParamSpec:
    specs = list(specs)
    members = [spec.members for spec in specs if spec.members]
    return ParamSpec(
        frozenset(kind for spec in specs for kind in spec.kinds),
        tuple(word for spec in specs for word in spec.options),
        _union(members) if members else None,
    )
