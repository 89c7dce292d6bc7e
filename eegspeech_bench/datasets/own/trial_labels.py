"""Read labels that are names, numbers or one-hot, and give them their classes."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from eegspeech_bench.datasets.formats.variables import NUMBERS, Variable
from eegspeech_bench.datasets.own.trial_variables import texts
from eegspeech_bench.errors import InputError
from eegspeech_bench.subjects import natural_key

_MOST_LISTED = 20


def read_labels(variable: Variable) -> tuple[list[str], int | None] | None:
    """Return each trial's label and the number of one-hot rows, or ``None`` if it holds none."""
    if len(variable.sides) <= 1:
        if variable.kind == NUMBERS and (np.nan_to_num(variable.read() * 1.0) % 1).any():
            return None
        return texts(variable), None
    if len(variable.sides) > 2 or variable.kind != NUMBERS or len(set(variable.sides)) == 1:
        return None
    hot = variable.read().reshape(variable.sides)
    hot = hot if hot.shape[0] > hot.shape[1] else hot.T
    if not np.isin(hot, (0, 1)).all() or hot.sum(axis=1).max(initial=0) != 1:
        return None
    return [str(row.argmax() + 1) if row.any() else "" for row in hot], hot.shape[1]


def name_numbers(
    labels: Collection[str], n_hot: int | None, names: Sequence[str]
) -> dict[str, str]:
    """Pair numbers with a list of names, where only one pairing is possible.

    >>> name_numbers(["10", "2"], None, ["yes", "no"])
    {'2': 'yes', '10': 'no'}
    >>> name_numbers(["1", "3"], None, ["a", "e", "i"])
    {'1': 'a', '2': 'e', '3': 'i'}
    """
    numbers = sorted(map(int, labels))
    counts = [range(first, first + len(names)) for first in (0, 1)]
    fitting = [count for count in counts if set(numbers) <= set(count)]
    if n_hot is not None:
        if n_hot != len(names):
            raise InputError(
                f"its labels are one-hot for {n_hot} classes, but {len(names)} are named."
            )
        numbers = list(counts[1])
    elif len(fitting) == 1:
        numbers = list(fitting[0])
    if len(numbers) != len(names):
        raise InputError(
            f"its labels are {listed(labels)}, and it is not clear which of them are "
            f"{', '.join(names)}. Give classes as a mapping, as in {{{numbers[0]}: {names[0]}}}."
        )
    return dict(zip(map(str, numbers), names, strict=True))


def class_of_labels(
    labels: Collection[str], n_hot: int | None, classes: Mapping[str, str] | Sequence[str]
) -> dict[str, str]:
    """Return the class of each label that takes part. ``labels`` are those of all files."""
    if not isinstance(classes, Mapping):
        if classes and are_numbers(labels) and not set(classes) <= set(labels):
            classes = name_numbers(labels, n_hot, classes)
        else:
            classes = {name: name for name in classes or sorted(labels, key=natural_key)}
    if not (class_of := {label: word for label, word in classes.items() if label in labels}):
        raise InputError(f"classes names none of its labels, which are {listed(labels)}.")
    return class_of


def are_numbers(labels: Collection[str]) -> bool:
    """Whether there are labels, and all are whole numbers."""
    return bool(labels) and all(re.fullmatch("0|-?[1-9][0-9]*", label) for label in labels)


def listed(labels: Collection[str]) -> str:
    """Name some labels in a message."""
    shown = sorted(labels, key=natural_key)
    return ", ".join(shown[:_MOST_LISTED]) + (", ..." if len(shown) > _MOST_LISTED else "")
