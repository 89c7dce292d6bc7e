"""Check the arguments of a user's dataset, and give each the one shape that its key holds.

pydantic checks the numbers. Names are converted here, since its messages would not say that a name
such as ``no`` needs quotes.
"""

from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any

from pydantic import Field

from eegspeech_bench.arguments import Increasing, check_type, conforms
from eegspeech_bench.datasets.base import LONGEST_WINDOW, Interval
from eegspeech_bench.datasets.formats.rates import HIGHEST_RATE, LOWEST_RATE
from eegspeech_bench.datasets.formats.units import check_unit
from eegspeech_bench.datasets.own.file_pattern import composed
from eegspeech_bench.errors import InputError

#: Stands in while there are no files, so that the dataset can say so.
NO_INTERVAL = (0.0, 1.0)
# In seconds. A later time was nearly always typed in milliseconds.
_FURTHEST_FROM_MARKER = 3600
_Pair = Annotated[list | tuple, Field(min_length=2, max_length=2)]
_Rate = Annotated[float, Field(ge=LOWEST_RATE, le=HIGHEST_RATE)]


def as_name(parameter: str, value: Any) -> str:
    """Return a marker's, class's or channel's name as text."""
    if isinstance(value, bool):
        raise InputError(f"{parameter} has {value} for a name. Put yes, no, on or off in quotes.")
    if not isinstance(value, str | Real) or not str(value).strip():
        raise InputError(f"{parameter} must hold names, got {value!r}.")
    return composed(str(value).strip())


def as_names(parameter: str, value: Any) -> list[str]:
    """Return none, one or several names as a list."""
    if value is None:
        return []
    return [as_name(parameter, v) for v in (value if isinstance(value, list | tuple) else [value])]


def as_renaming(parameter: str, value: Any) -> dict[str, str]:
    """Return a mapping of names. In a list, each name stands for itself."""
    if isinstance(value, Mapping):
        return {as_name(parameter, old): as_name(parameter, new) for old, new in value.items()}
    return {name: name for name in as_names(parameter, value)}


def as_seconds(parameter: str, value: Any) -> list[float]:
    """Return a list of times that increase."""
    check_type(parameter, value, Increasing, "a list of seconds that increase")
    if max(map(abs, value)) > _FURTHEST_FROM_MARKER:
        limit = f"reach {_FURTHEST_FROM_MARKER:,} s from its marker"
        raise _past_limit(parameter, value, limit)
    return [float(time) for time in value]


def as_interval(parameter: str, value: Any) -> Interval:
    """Return a start and an end."""
    check_type(parameter, value, _Pair, "[start, end] in seconds")
    if conforms(value, Increasing) and value[1] - value[0] > LONGEST_WINDOW:
        raise _past_limit(parameter, value, f"last {LONGEST_WINDOW} s")
    start, end = as_seconds(parameter, value)
    return start, end


def as_frequency(parameter: str, value: Any) -> float | None:
    """Return a sampling rate or a mains frequency, or ``None``."""
    expected = f"a number of Hz from {LOWEST_RATE} to {HIGHEST_RATE:,}"
    check_type(parameter, value, _Rate | None, expected)
    return None if value is None else float(value)


def dataset_options(line_freq: Any, class_groups: Any) -> dict[str, Any]:
    """Return the arguments that every dataset hands on to ``SpeechDataset``."""
    line_freq, groups = as_frequency("line_freq", line_freq), class_groups or {}
    if not isinstance(groups, Mapping):
        raise InputError(f"class_groups must map each group to its words, got {groups!r}.")
    groups = {str(group): as_names("class_groups", words) for group, words in groups.items()}
    return {"line_freq": line_freq, "class_groups": groups}


def channel_options(channels: Any, exclude: Any, montage: Any, unit: Any) -> dict[str, Any]:
    """Return the arguments that every reader takes."""
    if isinstance(channels, Real):
        raise InputError(f"channels must list the EEG channels by name, got {channels!r}.")
    check_unit(unit)
    return {
        "channels": as_renaming("channels", channels),
        "exclude": as_names("exclude", exclude),
        "montage": None if montage is None else str(montage),
        "unit": unit,
    }


def _past_limit(parameter: str, times: Any, limit: str) -> InputError:
    typed, meant = (", ".join(f"{time / unit:g}" for time in times) for unit in (1, 1000))
    return InputError(
        f"{parameter} is in seconds and may {limit} at most, got [{typed}]. "
        f"If those are milliseconds, write [{meant}]."
    )
