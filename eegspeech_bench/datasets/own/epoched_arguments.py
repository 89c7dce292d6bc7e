"""Check what a user says of trials that are already cut."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from eegspeech_bench.datasets.own import arguments
from eegspeech_bench.datasets.own.trial_axes import AXES
from eegspeech_bench.datasets.own.trial_variables import COLUMNS, VariableNames
from eegspeech_bench.errors import InputError

_OTHER_NAMES = {"epoch": "trial", "chan": "channel", "electrode": "channel", "sample": "time"}


def as_variable_names(params: Mapping[str, Any], fields: set[str]) -> VariableNames:
    """Return the parameters that say where things are in a file. ``fields`` are the pattern's."""
    names = {p: _as_variable(p, params[p]) for p in ("data", "labels", *COLUMNS)}
    for parameter in (p for p in names if names[p] and p.removesuffix("s") in fields):
        raise InputError(f"files has {{{parameter.removesuffix('s')}}}, so remove {parameter}.")
    channels, classes = params["channels"], params["classes"]
    if not isinstance(channels, str):
        renaming = arguments.channel_options(channels, (), None, None)["channels"]
        if isinstance(channels, list | tuple) and len(renaming) < len(channels):
            raise InputError(f"channels has a name twice: {list(channels)}.")
        channels = renaming
    return VariableNames(
        data=names["data"],
        labels=names["labels"],
        axes=_as_axes(params["axes"]),
        sfreq=_number_or_variable("sfreq", params["sfreq"]),
        tmin=_number_or_variable("tmin", params["tmin"]),
        channels=channels,
        classes=classes if isinstance(classes, str) else None,
        names_labels=bool(as_classes(classes, params["events"])),
        columns={parameter: name for parameter in COLUMNS if (name := names[parameter])},
        known=sorted([f"{field}s" for field in fields] + (["unit"] if params["unit"] else [])),
    )


def as_classes(classes: Any, events: Any) -> dict[str, str] | list[str]:
    """Return each label's class, or the names that a list gives to numbers."""
    if events and classes:
        raise InputError("classes and events both name the labels. Remove one.")
    if events or isinstance(classes, Mapping):
        return arguments.as_renaming("events" if events else "classes", events or classes)
    return [] if isinstance(classes, str) else arguments.as_names("classes", classes)


def _as_variable(parameter: str, value: Any) -> str | None:
    if value is not None and not (isinstance(value, str) and value.strip()):
        raise InputError(f"{parameter} must name a variable, in quotes, got {value!r:.60}.")
    return value and value.strip()


def _number_or_variable(parameter: str, value: Any) -> float | str | None:
    if value is None:
        return None
    try:
        number = float(value) if isinstance(value, Real | str) else math.nan
    except ValueError:
        return _as_variable(parameter, value)
    if isinstance(value, bool) or not math.isfinite(number):
        raise InputError(f"{parameter} must be a number or the name of a variable, got {value!r}.")
    return number


def _as_axes(value: Any) -> tuple[str, ...] | None:
    if value is None:
        return None
    words = value.replace(",", " ").split() if isinstance(value, str) else value
    names = (name.casefold().removesuffix("s") for name in arguments.as_names("axes", words))
    axes = tuple(_OTHER_NAMES.get(name, name) for name in names)
    if sorted(axes) != sorted(AXES):
        raise InputError(f"axes must list trial, channel and time in some order, got {value!r}.")
    return axes
