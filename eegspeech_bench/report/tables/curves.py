"""Where a task lies on a learning curve or a calibration curve."""

from dataclasses import dataclass

from eegspeech_bench.results.model import Task

LEARNING, CALIBRATION = "learning", "calibration"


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
    if task.curve is not None and task.train_fraction is None:
        k = (task.protocol_settings or {})["only"]
        return Point(CALIBRATION, k, f"k={k}", "the new subject's calibration trials a class, k")
    percent = 100 * (task.train_fraction or 0)
    return Point(LEARNING, percent, f"{percent:g}%", "share of the training trials")
