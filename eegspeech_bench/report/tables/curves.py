"""Where a task lies on a learning curve or a calibration curve."""

from dataclasses import dataclass

from eegspeech_bench.evaluations.protocol import CALIBRATION, LEARNING
from eegspeech_bench.results.model import Task


@dataclass(frozen=True)
class Point:
    """A task's place on its curve.

    Parameters
    ----------
    kind : {"learning", "calibration"}
    value : float
        The share of the training trials in percent, or the number of trials a class.
    label : str
        The same as a column's heading: ``25%`` or ``k=5``.
    axis : str
        What grows along the curve, to stand in a sentence after "by" or "against".
    """

    kind: str
    value: float
    label: str
    axis: str


def point_of(task: Task) -> Point:
    """Return a task's place. One that is on no curve lies at 0."""
    kind, value = task.point or (LEARNING, 0)
    if kind == CALIBRATION:
        return Point(kind, value, f"k={value}", "the new subject's calibration trials a class, k")
    return Point(kind, value, f"{value:g}%", "share of the training trials")
