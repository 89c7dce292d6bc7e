"""Give a caller's arguments Python's own types, and check them."""

import os
from collections.abc import Callable, Collection, Sequence
from functools import cache, wraps
from itertools import pairwise
from typing import Annotated, Any, ParamSpec

import numpy as np
from pydantic import AfterValidator, Field, FiniteFloat, TypeAdapter, ValidationError

from eegspeech_bench.errors import InputError, did_you_mean

_P = ParamSpec("_P")
_adapter = cache(TypeAdapter)


def _increasing(numbers: Sequence[float]) -> Sequence[float]:
    if not all(low < high for low, high in pairwise(numbers)):
        raise ValueError("The numbers do not increase.")
    return numbers


Increasing = Annotated[
    list[FiniteFloat] | tuple[FiniteFloat, ...], Field(min_length=1), AfterValidator(_increasing)
]
#: A band or an interval.
Span = Annotated[Increasing, Field(min_length=2, max_length=2)]


def plain(value: Any) -> Any:
    """Return Python's own values in place of NumPy's, lists for arrays, and text for paths.

    >>> plain({np.str_("band"): np.array([0.1, 30], np.float32), "seed": np.int64(3)})
    {'band': [0.1, 30.0], 'seed': 3}
    """
    if isinstance(value, np.floating):
        return float(str(value))  # item() would make 0.10000000149 of a float32's 0.1.
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(type(value), "tolist"):  # An array, or a column of a table.
        array = np.asarray(value)
        return [plain(item) for item in array] if array.ndim else plain(array[()])
    if type(value) is dict:
        return {plain(key): plain(item) for key, item in value.items()}
    if type(value) in (list, tuple, set):
        return type(value)(map(plain, value))
    return value


def plain_arguments(init: Callable[_P, None]) -> Callable[_P, None]:
    """Let a constructor see only :func:`plain` values, so that equal calls get one key."""

    @wraps(init)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> None:
        init(*plain(args), **plain(kwargs))

    return wrapper


def conforms(value: Any, annotation: Any) -> bool:
    """Whether a value has a type and meets its constraints, by pydantic's strict rules."""
    try:
        _adapter(annotation).validate_python(value, strict=True)
    except ValidationError:
        return False
    return True


def check_type(name: str, value: Any, annotation: Any, expected: str) -> Any:
    """Return a value that :func:`conforms` as it is: making 8.0 of 8 would change its key."""
    if not conforms(value, annotation):
        raise InputError(f"{name} must be {expected}, got {value!r:.100}.")
    return value


def check_option(name: str, value: Any, options: Collection[str]) -> None:
    """Refuse a value that is none of ``options``, and suggest the nearest."""
    if value not in list(options):
        hint = did_you_mean(value, options)
        raise InputError(f"{name} must be one of {', '.join(options)}, got {value!r}.{hint}")
