"""Tell which axis of an array is which."""

from collections.abc import Mapping, Sequence
from itertools import permutations

from eegspeech_bench.datasets.own.trial_variables import TrialVariables

AXES = ("trial", "channel", "time")


def axis_order(
    file: TrialVariables,
    name: str,
    shape: tuple[int, ...],
    lengths: Mapping[str, int],
    stated: tuple[str, ...] | None,
    trust_default: bool,
) -> list[int]:
    """Return where the trial, channel and time axes lie, given the ``lengths`` that are known."""

    def size(axes: Sequence[str], axis: str) -> int:
        return shape[axes.index(axis)]

    fitting = [a for a in permutations(AXES) if all(size(a, x) == n for x, n in lengths.items())]
    likely = [axes for axes in fitting if size(axes, "channel") <= size(axes, "time")]
    if stated in fitting:
        axes = stated
    elif stated is None and len(fitting) == 1:
        axes = fitting[0]
        if axes != AXES:
            file.notes.append(f"By their lengths, the axes of {name} are {', '.join(axes)}.")
    elif stated is None and (likely == [AXES] or (trust_default and AXES in likely)):
        axes = AXES
    else:
        words = {"trial": "labels", "channel": "channel names", "time": "times"}
        facts = " and ".join(f"{n} {words[axis]}" for axis, n in lengths.items())
        described = f"{name} is {' × '.join(map(str, shape))}" + (facts and f", with {facts}")
        if not fitting:
            raise file.error(f"{described}, which do not fit it. Set axes, or name others.")
        problem = (
            f"so its axes are not {', '.join(stated)}" if stated else "so its axes are unclear"
        )
        options = " or ".join(f"[{', '.join(axes)}]" for axes in likely or fitting)
        raise file.error(f"{described}, {problem}. Set axes, perhaps to {options}.")
    return [axes.index(axis) for axis in AXES]
