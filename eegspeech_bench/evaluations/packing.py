"""Folds as they are stored: one bit for each row and role, compressed."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eegspeech_bench.evaluations.protocol import Fold

_NUMBER = np.dtype("<i8")
_ROLES = ("train", "test", "tune")
_FACTS = ("fold", "repeat", "calibrates", "copies")


def pack(folds: Sequence[Fold], n_rows: int) -> bytes:
    """Return the folds of a table with so many rows. The order of a fold's rows is not kept."""
    facts = [int(getattr(fold, name)) for fold in folds for name in _FACTS]
    pieces = [np.array([n_rows, len(folds), *facts], _NUMBER).tobytes()]
    for rows in (getattr(fold, role) for fold in folds for role in _ROLES):
        mask = np.zeros(n_rows, bool)
        mask[[] if rows is None else rows] = True
        pieces.append(np.packbits(mask).tobytes())
    return zlib.compress(b"".join(pieces))


def count_rows(packed: bytes) -> int:
    """Return the number of rows that were split."""
    return int(np.frombuffer(zlib.decompress(packed), _NUMBER, 1)[0])


def unpack(packed: bytes) -> Iterator[Fold]:
    """Yield the folds one at a time, since thousands of them would fill the memory."""
    data = zlib.decompress(packed)
    n_rows, n_folds = np.frombuffer(data, _NUMBER, 2).tolist()
    numbers = np.frombuffer(data, _NUMBER, 2 + n_folds * len(_FACTS))
    bits = np.frombuffer(data, np.uint8, offset=numbers.nbytes).reshape(n_folds, len(_ROLES), -1)
    for facts, masks in zip(numbers[2:].reshape(n_folds, -1).tolist(), bits, strict=True):
        train, test, tune = map(np.flatnonzero, np.unpackbits(masks, axis=1, count=n_rows))
        fold, repeat, calibrates, copies = facts
        yield Fold(train, test, fold, repeat, tune if len(tune) else None, bool(calibrates), copies)


@dataclass(frozen=True)
class TaskFolds:
    """A task's folds, from each part's packed ones and its rows in the task's table of trials."""

    parts: Sequence[tuple[bytes, np.ndarray]]

    def __iter__(self) -> Iterator[Fold]:
        return (fold.among(rows) for packed, rows in self.parts for fold in unpack(packed))
