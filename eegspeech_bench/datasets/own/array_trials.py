"""Tell which of a file's arrays are the trials, their labels, channels and times."""

from collections.abc import Mapping
from functools import partial

import mne
import numpy as np

from eegspeech_bench.datasets.formats.channel_types import channel_key
from eegspeech_bench.datasets.formats.rates import LOWEST_RATE
from eegspeech_bench.datasets.formats.units import MICROVOLT, VOLTS, unit_key
from eegspeech_bench.datasets.formats.variables import NUMBERS, TEXT, Variable
from eegspeech_bench.datasets.own import trial_labels
from eegspeech_bench.datasets.own.cut_trials import CutTrials
from eegspeech_bench.datasets.own.trial_axes import AXES, axis_order
from eegspeech_bench.datasets.own.trial_variables import (
    COLUMNS,
    TrialVariables,
    VariableNames,
    are_names,
    is_usual,
    texts,
)
from eegspeech_bench.errors import InputError

# Times this close are seconds: as milliseconds they would be a rate of 50 kHz or more.
_LONGEST_STEP = 0.02


def array_trials(
    file: TrialVariables, spec: VariableNames, trust_default: bool = False
) -> CutTrials:
    """Describe a file's trials. With ``trust_default``, the default axes win a tie."""
    name, data = _data(file, spec.data)
    file.data = name
    file.settled = {p for p in ("sfreq", "tmin", "channels") if getattr(spec, p) not in (None, {})}
    file.settled |= set(spec.known)
    shape = _three_sides(data.shape)
    names = _channel_names(file, spec.channels, shape)
    # With the axes given, a variable such as each trial's onset cannot pass for the times.
    times = _times(file, spec.tmin, (shape[spec.axes.index("time")],) if spec.axes else shape)
    labels, n_hot = None, None
    if "labels" not in spec.known:
        labels, n_hot = _labels(file, spec, shape, names)
    known = zip(AXES, (labels, names, times), strict=True)
    lengths = {axis: len(values) for axis, values in known if values is not None}
    order = axis_order(file, name, shape, lengths, spec.axes, trust_default)
    n_trials, n_channels, n_times = (shape[axis] for axis in order)
    sfreq, tmin = _clock(file, spec, times)
    unit = file.usual(
        "unit", lambda v: v.kind == TEXT and v.size and unit_key(texts(v)[0]) in VOLTS
    )
    if unit and len(set(texts(unit))) > 1:
        file.notes.append("The file gives its channels several units, which were not used.")
        unit = None
    if labels and not spec.names_labels:
        labels, n_hot = _named(file, spec.classes, labels, n_hot)
    names = names or [f"E{number}" for number in range(1, n_channels + 1)]
    return CutTrials(
        file.path, partial(_read, data, shape, order, names), n_times, sfreq, tmin, MICROVOLT,
        labels or [""] * n_trials, n_hot, texts(unit)[0] if unit else None,
        file.columns(spec, n_trials), file.others, file.notes,
    )  # fmt: skip


def _read(
    data: Variable, shape: tuple[int, ...], order: list[int], names: list[str]
) -> tuple[np.ndarray, mne.Info]:
    return data.read().reshape(shape).transpose(order), mne.create_info(names, 1.0, "eeg")


def _three_sides(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Drop spare axes of length 1, such as the one that a network's input has."""
    sides = list(shape)
    while len(sides) > len(AXES) and 1 in sides:
        sides.remove(1)
    return tuple(sides)


def _data(file: TrialVariables, name: str | None) -> tuple[str, Variable]:
    def fits(variable: Variable) -> bool:
        return (
            variable.kind == NUMBERS
            and len(_three_sides(variable.shape)) == 3
            and variable.size > 0
        )

    if name is None:
        names = file.nearest(lambda _, variable: fits(variable))
        if len(names) > 1:
            raise file.error(f"the trials could be {' or '.join(names)}. Set data to one.")
        if not names:
            raise file.error("no variable has the three axes trial, channel and time.")
        name = names[0]
    if not fits(data := file.named("data", name)):
        raise file.error(f"{name} must be numbers with the three axes trial, channel and time.")
    return name.strip("/").replace("/", "."), data


def _channel_names(
    file: TrialVariables, argument: Mapping[str, str] | str | None, shape: tuple[int, ...]
) -> list[str] | None:
    """Return the name of each row. A list that the file's own names hold only chooses rows."""
    if isinstance(argument, str):
        if not are_names(names := texts(file.named("channels", argument))):
            raise file.error(f"channels names {argument}, which has empty or repeated names.")
        return names
    stated = file.usual(
        "channels", lambda v: v.kind == TEXT and v.size in shape and are_names(texts(v))
    )
    own = texts(stated) if stated else None
    if not argument or list(argument) != list(argument.values()):
        return own
    if own and (
        len(argument) != len(own) or set(map(channel_key, argument)) & set(map(channel_key, own))
    ):
        return own
    return list(argument)


def _times(
    file: TrialVariables, argument: float | str | None, shape: tuple[int, ...]
) -> np.ndarray | None:
    def row(variable: Variable) -> np.ndarray | None:
        """FieldTrip repeats the times for each trial."""
        sides = variable.sides
        if variable.kind != NUMBERS or len(sides) not in (1, 2) or sides[-1] not in shape:
            return None
        rows = variable.read().reshape(-1, sides[-1]).astype(float)
        steps = np.diff(rows[0])
        even = steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.05)
        return rows[0] if even and np.allclose(rows, rows[0], atol=steps[0] / 2) else None

    if isinstance(argument, str):
        return row(file.named("tmin", argument))
    stated = file.usual("times", lambda variable: row(variable) is not None)
    return row(stated) if stated else None


def _clock(
    file: TrialVariables, spec: VariableNames, times: np.ndarray | None
) -> tuple[float, float]:
    """Return the rate, and the first sample's time."""
    step = None if times is None else (times[-1] - times[0]) / (len(times) - 1)
    stated = file.number("sfreq", spec.sfreq)
    if stated is None and step and step <= _LONGEST_STEP:
        stated = round(1 / step, 3)
    if stated is None:
        if not isinstance(spec.sfreq, float):
            raise file.error("does not give its rate. Set sfreq to a number of Hz, or a variable.")
        stated = spec.sfreq
    sfreq = file.overruled("sfreq", stated, spec.sfreq)
    if sfreq < LOWEST_RATE:
        raise file.error(f"{sfreq:g} is too low for a rate in Hz. Set sfreq.")
    first = None
    if times is not None and step:
        # The step between two samples shows whether these are seconds or milliseconds.
        per_second = next((n for n in (1, 1000) if np.isclose(step * stated, n, rtol=0.01)), None)
        if per_second is None and not isinstance(spec.tmin, float):
            raise file.error(
                f"its times are not seconds or milliseconds at {stated:g} Hz. Set tmin."
            )
        first = float(times[0] / per_second) if per_second else None
    if first is None:
        first = file.number("tmin", spec.tmin)
    if first is None:
        return sfreq, spec.tmin if isinstance(spec.tmin, float) else 0.0
    return sfreq, file.overruled("tmin", first, spec.tmin)


def _labels(
    file: TrialVariables, spec: VariableNames, shape: tuple[int, ...], channels: list[str] | None
) -> tuple[list[str], int | None]:
    counts = [shape[spec.axes.index("trial")]] if spec.axes else shape

    def fits(name: str, variable: Variable) -> bool:
        # The labels of another struct, such as test.y beside train.x, are those of other trials.
        related = file.is_beside(name)
        taken = name in spec.columns.values() or any(is_usual(p, name) for p in (*COLUMNS, "times"))
        if taken or not related or not set(variable.sides) & set(counts):
            return False
        labels, _ = trial_labels.read_labels(variable) or ([], None)
        repeats = 1 < len(set(labels)) < len(labels)
        return (
            len(labels) in counts and labels != channels and (repeats or is_usual("labels", name))
        )

    name = spec.labels
    if name is None:
        possible = file.nearest(fits)
        names = [name for name in possible if is_usual("labels", name)] or possible
        if len(names) != 1:
            doubt = f"could be {' or '.join(names)}" if names else "were not found"
            raise file.error(f"the labels {doubt}. Set labels to a variable, or a file beside it.")
        name = names[0]
        if len(possible) > 1 or not is_usual("labels", name):
            file.notes.append(
                f"The variable {name} was taken for the labels. Set labels to choose."
            )
    if (read := trial_labels.read_labels(file.named("labels", name))) is None:
        raise file.error(
            f"{name} must hold a name, a whole number or a one-hot row for each trial."
        )
    return read


def _named(
    file: TrialVariables, argument: str | None, labels: list[str], n_hot: int | None
) -> tuple[list[str], int | None]:
    """Give numbers the names that the file has for them."""
    present = set(labels) - {""}
    if not trial_labels.are_numbers(present):
        return labels, n_hot
    if argument:
        stated: Variable | None = file.named("classes", argument)
    else:
        stated = file.usual(
            "classes", lambda v: v.kind == TEXT and v.size > 1 and are_names(texts(v))
        )
    if stated is None:
        return labels, n_hot
    try:
        names = trial_labels.name_numbers(present, n_hot, texts(stated))
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from None
    return [names.get(label, "") for label in labels], None
