"""A named array in a file, whose shape is known before its values are read."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from eegspeech_bench.errors import InputError

NUMBERS, TEXT = "numbers", "text"
_MOST_LISTED = 40


@dataclass(frozen=True)
class Variable:
    """An array of ``NUMBERS`` or ``TEXT``. Any other ``kind`` says why it cannot be read."""

    shape: tuple[int, ...]
    kind: str
    read: Callable[[], np.ndarray] = lambda: np.empty(0)

    @classmethod
    def of(cls, values: object) -> "Variable":
        """Wrap values that are in memory. Bytes are taken for UTF-8."""
        array = np.asarray(values)
        if array.dtype.kind in "OST":
            items = [v.decode(errors="replace") if isinstance(v, bytes) else v for v in array.flat]
            if not all(item is None or np.isscalar(item) for item in items):
                return cls(array.shape, "objects that are neither numbers nor text")
            texts = any(isinstance(item, str) for item in items)
            plain = np.array(list(map(as_text, items)) if texts else items, str if texts else float)
            array = plain.reshape(array.shape)
        return cls(array.shape, dtype_kind(array.dtype), lambda: array)

    @property
    def size(self) -> int:
        return int(np.prod(self.shape))

    @property
    def sides(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(side for side in self.shape if side != 1)

    def __str__(self) -> str:
        shape = " × ".join(map(str, self.shape)) or "1"
        return shape if self.kind == NUMBERS else f"{shape}, {self.kind}"


def dtype_kind(dtype: np.dtype) -> str:
    """Say what an array of this type holds."""
    if dtype.kind in "biuf":
        return NUMBERS
    if dtype.kind in "SUT":
        return TEXT
    return "complex numbers" if dtype.kind == "c" else "records that are neither numbers nor text"


def as_text(value: object) -> str:
    """Spell a label so that ``1``, ``1.0`` and ``True`` are one. A missing one is empty.

    >>> [as_text(value) for value in [2.0, True, "up  ", float("nan"), None]]
    ['2', '1', 'up', '', '']
    """
    if isinstance(value, float | np.floating | bool | np.bool_):
        number = float(value)
        return "" if np.isnan(number) else str(int(number) if number.is_integer() else value)
    return "" if value is None else str(value).strip()


def listing(variables: Mapping[str, Variable]) -> str:
    """Return a sentence that gives each variable's shape, the largest first."""
    names = sorted(variables, key=lambda name: -variables[name].size)
    shown = ", ".join(f"{name} ({variables[name]})" for name in names[:_MOST_LISTED])
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return f"It holds: {shown}{more}." if names else "It holds no variables."


@contextmanager
def failing_as(message: str, default_cause: str = "") -> Iterator[None]:
    """Put any failure of a library's reader as ``message``, followed by its cause."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{message}: {' '.join(str(error).split()) or default_cause}") from error


def reading(path: Path, what: str) -> AbstractContextManager[None]:
    """Put any such failure as one message that names the file and its format."""
    return failing_as(f"{path}: cannot be read as {what}, and may be damaged")
