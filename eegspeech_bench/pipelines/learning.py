"""A network's loss curves: when learning has stopped, and how the runner gets to keep them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Integral
from statistics import fmean

from eegspeech_bench.errors import InputError

#: The fall in loss, as a share of an untrained network's, that counts as still learning.
PLATEAU = 0.05
NAN_LOSS = "The loss became NaN or infinite. Lower the learning rate, or scale the input."
_WINDOW_SHARE, _LEAST_WINDOW = 0.2, 2
# A loss can lie flat before it falls. Until it has halved, or this many updates have passed, a
# flat loss may be that.
_LONGEST_WARM_UP = 1000
# A loss can vanish in a few updates, before batch normalisation's running statistics have settled.
_LEAST_UPDATES = 40


@dataclass(frozen=True)
class Curve:
    """One fit's mean training loss in each epoch, and its validation loss if it has one."""

    network: str
    loss: Sequence[float]
    validation: Sequence[float]
    undertrained: bool


_COLLECTED: ContextVar[list[Curve] | None] = ContextVar("curves", default=None)


def record(*curves: Curve) -> None:
    """Hand curves to the runner, from however deep inside a pipeline."""
    if (collected := _COLLECTED.get()) is not None:
        collected.extend(curves)


@contextmanager
def collect_curves() -> Iterator[list[Curve]]:
    """Gather what is recorded into the yielded list."""
    curves: list[Curve] = []
    token = _COLLECTED.set(curves)
    try:
        yield curves
    finally:
        _COLLECTED.reset(token)


def check_updates(max_updates: object) -> None:
    """Refuse a budget that would never be met."""
    if max_updates is not None and not (isinstance(max_updates, Integral) and int(max_updates) > 0):
        raise InputError(f"max_updates must be a whole number above 0, got {max_updates!r}.")


def has_flattened(
    loss: Sequence[float], untrained: float, n_updates: int, plateau: float = PLATEAU
) -> bool:
    """Whether the last fifth of the epochs gained under ``plateau``, or that much is not left.

    >>> has_flattened([1, 0.6, 0.3, 0.2], 1, 8), has_flattened([1, 0.3, 0.3, 0.3, 0.3], 1, 10)
    (False, True)
    """
    window = _window(loss)
    if len(loss) < 2 * window:
        return False
    before, last = fmean(loss[-2 * window : -window]), fmean(loss[-window:])
    if last > untrained / 2 and n_updates < _LONGEST_WARM_UP:
        return False
    # The remaining loss is judged on the fewest epochs, so as not to wait for a long window.
    return min(before - last, fmean(loss[-_LEAST_WINDOW:])) < plateau * untrained


def may_stop(
    loss: Sequence[float],
    validation: Sequence[float],
    untrained: float,
    n_updates: int,
    plateau: float,
) -> bool:
    """The plateau rule: the training loss is flat, and no validation loss says to go on."""
    if n_updates < _LEAST_UPDATES:
        return False
    if not len(validation):
        return has_flattened(loss, untrained, n_updates, plateau)
    if min(validation) < plateau * untrained:
        return True
    # A slow learner is left to the patience of its validation.
    if loss[-1] >= untrained / 2 or not _has_generalised(validation, untrained):
        return False
    fitted = has_flattened(loss, untrained, n_updates, plateau)
    return fitted and not _is_falling(validation, plateau * untrained)


def was_still_learning(
    loss: Sequence[float], validation: Sequence[float], untrained: float, n_updates: int
) -> bool:
    """Whether more training could have changed a network that was stopped at this point."""
    if len(validation) < 2 * _LEAST_WINDOW:
        return not has_flattened(loss, untrained, n_updates)
    if not _has_generalised(validation, untrained):
        return True
    half = len(validation) // 2
    if min(validation[:half]) <= min(validation[half:]) and loss[-1] < untrained / 2:
        return False  # It had begun to overfit, and its best weights were long behind it.
    falling = _is_falling(validation, PLATEAU * untrained)
    return falling or not has_flattened(loss, untrained, n_updates)


def is_untrained(validation: Sequence[float], untrained: float, n_kept_updates: int) -> bool:
    """Whether the weights that validation chose are little more than those it started from."""
    return n_kept_updates < _LEAST_UPDATES and not _has_generalised(validation, untrained)


def _has_generalised(validation: Sequence[float], untrained: float) -> bool:
    """A network may learn its training trials by heart first, and the effect many epochs later."""
    return min(validation) < (1 - PLATEAU) * untrained


def _is_falling(validation: Sequence[float], by: float) -> bool:
    window = _window(validation)
    return len(validation) > window and min(validation[:-window]) - min(validation[-window:]) >= by


def _window(curve: Sequence[float]) -> int:
    return max(_LEAST_WINDOW, round(_WINDOW_SHARE * len(curve)))
