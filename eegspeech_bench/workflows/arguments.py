"""Sort out one argument of a call: catalog names, paths and objects, with or without names."""

import os
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from eegspeech_bench.arguments import plain
from eegspeech_bench.errors import InputError

#: Catalog names, files, folders and objects: one, a list, or a mapping that names each.
Sources = Any


class _PlainRepr(reprlib.Repr):
    def repr1(self, x: Any, level: int) -> str:
        is_long = isinstance(x, np.ndarray) and x.size > self.maxlist
        is_converted = isinstance(x, np.generic | np.ndarray | os.PathLike) and not is_long
        return super().repr1(plain(x) if is_converted else x, level)


_shortened = _PlainRepr()
_shortened.maxlist = _shortened.maxtuple = _shortened.maxdict = 200
_shortened.maxstring = _shortened.maxother = 500


@dataclass(frozen=True)
class InputSpec:
    """One thing that a call names. ``name`` is what the caller calls it, if anything."""

    value: Any
    name: str | None = None

    @property
    def text(self) -> str | None:
        """The catalog name or path, if it is one."""
        return os.fspath(self.value) if isinstance(self.value, str | os.PathLike) else None


def shown(value: Any) -> str:
    """Return a value's ``repr``, cut short, even if it has no working one."""
    return _shortened.repr(value)


def normalize_inputs(kind: str, sources: Sources) -> list[InputSpec]:
    """List what an argument holds."""
    if sources is None:
        return []
    found = []
    for source in sources if _is_several(sources) else [sources]:
        if isinstance(source, InputSpec):
            found.append(source)
        elif not isinstance(source, Mapping) or (kind == "pipelines" and _is_moabbs(source)):
            found.append(InputSpec(source))
        elif not source:
            raise InputError(f"{kind}: this mapping is empty. Leave it out for the default.")
        else:
            found += [InputSpec(value, checked_name(kind, name)) for name, value in source.items()]
    return found


def checked_name(kind: str, name: Any) -> str:
    """Return a name that can head a table's row."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"{kind}: a name must be text that is not empty, got {shown(name):.60}.")
    return str(name)


def _is_several(sources: Any) -> bool:
    """Ensembles, networks, epochs and tables can be iterated over too."""
    whole = any(hasattr(type(sources), name) for name in ("fit", "forward", "get_data"))
    flat = getattr(sources, "ndim", 1) == 1 and not isinstance(sources, str | bytes | Mapping)
    return isinstance(sources, Iterable) and flat and not whole


def _is_moabbs(mapping: Mapping[Any, Any]) -> bool:
    """Tell ``{"name": "a", "pipeline": estimator}`` from a mapping of names to estimators."""
    others = [mapping[key] for key in ("name", "paradigms", "param_grid") if key in mapping]
    return any(not hasattr(value, "fit") for value in others)
