"""Coerce a file's arguments to their parameters' types: ``"13,5"`` may be a number.

pydantic's coercion is not used. It needs annotations, which most estimators lack; it reads no
decimal comma or unit; and it makes ``1.0`` of ``1``, which scikit-learn takes for another value.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from importlib import import_module
from types import NoneType
from typing import Any

from eegspeech_bench.catalog.param_spec import ParamSpec, from_annotation, is_ours, param_spec
from eegspeech_bench.catalog.reader import Document, Key
from eegspeech_bench.errors import did_you_mean

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOTHING = ("none", "null", "~", "")
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,3})?) ?([^\W\d_]*|%)\.?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_HERTZ = {"hz": "1", "khz": "1e3"}
_SECONDS = {"s": "1", "sec": "1", "second": "1", "seconds": "1", "ms": "1e-3"}
_MICROVOLTS = {"uv": "1", "μv": "1", "mv": "1e3"}
# The units of this package's parameters. Elsewhere, a `window` may as well count samples.
_UNITS = {
    **dict.fromkeys(("fmin", "fmax", "sfreq", "line_freq", "resample", "notch", "bands"), _HERTZ),
    **dict.fromkeys(("tmin", "tmax", "interval", "baseline", "reference", "phases"), _SECONDS),
    **dict.fromkeys(("duration", "durations", "repeats", "repeats_within"), _SECONDS),
    "reject": _MICROVOLTS,
}
_ANY_UNIT = {*_HERTZ, *_SECONDS, *_MICROVOLTS, "%"}
# What the annotation of a dataset's `phases` leaves open.
_INTERVAL = replace(from_annotation(Sequence[float]), strict=True)
_PHASE = {
    "interval": _INTERVAL,
    "after": from_annotation(bool),
    "marker": from_annotation(str | list),
}
_NAMES = {float: "a number", int: "a whole number", bool: "true or false", list: "a list in [ ]",
          dict: "a mapping"}  # fmt: skip


def coerce_param(
    document: Document, key: Key, target: Any, name: str, value: Any, siblings: Mapping[str, Any]
) -> Any:
    """Return the value at ``key`` as ``target`` takes its parameter ``name``, or say why not.

    ``siblings`` holds its other arguments, since one may be the class that this value is for.
    """
    if not isinstance(name, str) or target is None:
        return value
    owner, _, inner = name.partition("__")
    if inner:  # As in skorch's module__dropout.
        return coerce_param(document, key, _class_of(siblings.get(owner)), inner, value, {})
    if name == "module_parameters" and isinstance(value, dict) and _has_text(value):
        module = _class_of(siblings.get("module"))
        return {k: coerce_param(document, (*key, k), module, k, v, {}) for k, v in value.items()}
    if name == "param_grid" and hasattr(siblings.get("estimator"), "get_params"):
        return coerce_grid(document, key, siblings["estimator"], value)
    ours = is_ours(target)
    units = _UNITS.get(name, {}) if ours else {}
    if ours and name == "filters" and hasattr(target, "epoch_spec"):  # A network's are counts.
        units = _HERTZ
    coercer = _Coercer(document, units, ours)
    if ours and name == "phases" and isinstance(value, dict):
        return {phase: coercer.phase((*key, phase), item) for phase, item in value.items()}
    return coercer.value(key, value, param_spec(target, name))


def coerce_nested_param(document: Document, key: Key, estimator: Any, path: str, value: Any) -> Any:
    """Do the same for a ``step__parameter`` of an estimator that is already built."""
    known, parts = estimator.get_params(), path.split("__")
    for depth in range(len(parts) - 1, 0, -1):
        if hasattr(step := known.get("__".join(parts[:depth])), "get_params"):
            estimator, path = step, "__".join(parts[depth:])
            break
    return coerce_param(
        document, key, type(estimator), path, value, estimator.get_params(deep=False)
    )


def coerce_grid(document: Document, key: Key, estimator: Any, grid: Any) -> Any:
    """Do the same for each candidate of a grid, or of a list of grids."""
    if isinstance(grid, list):
        return [coerce_grid(document, (*key, i), estimator, g) for i, g in enumerate(grid)]
    if not isinstance(grid, dict):
        return grid
    read = partial(coerce_nested_param, document, estimator=estimator)
    return {
        path: [read((*key, path, i), path=str(path), value=v) for i, v in enumerate(values)]
        if isinstance(values, list)
        else values
        for path, values in grid.items()
    }


def _class_of(module: Any) -> Any:
    if isinstance(module, str) and module.isidentifier():
        return getattr(import_module("braindecode.models"), module, None)
    return getattr(module, "func", module) if callable(module) else None


def _has_text(value: Any) -> bool:
    if isinstance(value, dict | list | tuple):
        return any(map(_has_text, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str)


@dataclass(frozen=True)
class _Coercer:
    """Reads one parameter. ``units`` holds the size of each unit that its numbers may have."""

    document: Document
    units: Mapping[str, str]
    ours: bool

    def value(self, key: Key, value: Any, spec: ParamSpec) -> Any:
        if isinstance(value, str):
            return self.text(key, value, spec)
        if isinstance(value, dict | list | tuple):
            members = replace(spec.members or ParamSpec(), strict=spec.strict)
            if isinstance(value, dict):
                return {k: self.value((*key, k), v, members) for k, v in value.items()}
            return type(value)(self.value((*key, i), v, members) for i, v in enumerate(value))
        numbers = spec.kinds & {int, float}
        if value is True and self.ours and numbers and bool not in spec.kinds:
            raise self.type_error(key, value, spec)
        # YAML reads 1e3 as a float. It reads 1.000 as one too, which may not mean 1.
        if isinstance(value, float) and numbers == {int} and value >= 1000 and value.is_integer():
            return int(value)
        if self.ours and str in spec.kinds and not numbers:
            return self.document.as_typed(key, value)
        return value

    def phase(self, key: Key, item: Any) -> Any:
        if not isinstance(item, dict):
            return self.value(key, item, _INTERVAL)
        return {k: self.value((*key, k), v, _PHASE.get(k, ParamSpec())) for k, v in item.items()}

    def text(self, key: Key, text: str, spec: ParamSpec) -> Any:
        kinds = spec.kinds
        plain = " ".join(unicodedata.normalize("NFKC", text).replace("\u2212", "-").split())
        word = plain.casefold().removesuffix(".")
        if text in spec.options:
            return text
        if len(alike := [w for w in spec.options if w.casefold() == word]) == 1:
            return alike[0]
        if str in kinds and float not in kinds:  # An id such as "01" is no number.
            return text
        if kinds & {int, float} and (quantity := _QUANTITY.fullmatch(plain)):
            digits, unit = quantity[1], quantity[2].casefold()
            if not unit or (str not in kinds and (spec.strict or unit in _ANY_UNIT)):
                return self.number(key, text, digits, unit, spec)
        if str in kinds:
            return text
        if bool in kinds and word in _TRUTHS:
            return _TRUTHS[word]
        if kinds == {bool} and word in ("0", "1"):
            return word == "1"
        if NoneType in kinds and word in _NOTHING and (spec.strict or len(kinds) > 1):
            return None
        if spec.strict and (kinds - {NoneType} or spec.options) and not self.takes_names(spec):
            raise self.type_error(key, text, spec)
        return text

    def takes_names(self, spec: ParamSpec) -> bool:
        """Whether it lists names. Such a parameter takes one by itself, or says that it cannot."""
        return self.ours and spec.members is not None and str in spec.members.kinds

    def number(self, key: Key, text: str, digits: str, unit: str, spec: ParamSpec) -> int | float:
        if _THOUSANDS.fullmatch(digits):
            readings = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
            raise self.document.error(key, f"{text!r} could mean {readings}. Write one of those.")
        if unit and unit not in self.units:
            advice = f"Give it in {next(iter(self.units))}" if self.units else "Write it alone"
            raise self.document.error(
                key, f"must be a number, but {text!r} has a unit. {advice.replace('hz', 'Hz')}."
            )
        number = Decimal(digits.replace(",", ".")) * Decimal(self.units.get(unit, 1))
        whole = number == number.to_integral_value()
        pointed = not {".", ","}.isdisjoint(digits)
        if float in spec.kinds or not spec.strict:
            # scikit-learn takes 1 for a count and 1.0 for a share, so the spelling decides.
            return int(number) if whole and not pointed else float(number)
        if not whole or re.search(r"\.\d{3}$", digits):
            raise self.type_error(key, text, spec)
        return int(number)

    def type_error(self, key: Key, value: Any, spec: ParamSpec) -> Exception:
        kinds = spec.kinds - ({int} if float in spec.kinds else set())
        allowed = [name for kind, name in _NAMES.items() if kind in kinds] + list(spec.options)
        hint = did_you_mean(value, spec.options)
        return self.document.error(key, f"must be {' or '.join(allowed)}, got {value!r:.60}.{hint}")
