"""Notice an input that is no longer what its key says, before anything is stored under that key.

Only content is compared with the plan, since a worker's machine may see other inodes and times.
"""

import io
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from eegspeech_bench.datasets.base import SpeechDataset, Subject
from eegspeech_bench.errors import InputError
from eegspeech_bench.runner import fingerprint
from eegspeech_bench.runner.disk_cache import RUN_AGAIN, FileHashes, collect_digests, file_stamp

#: Arrays of the caller's, each with its digest when the work was planned.
Arrays = tuple[tuple[np.ndarray, str], ...]


class InputChanged(InputError):
    """A file or array is not what it was when the work was planned."""

    def __init__(self, what: object, how: str = "changed") -> None:
        super().__init__(f"{what} {how} {RUN_AGAIN}")


@dataclass(frozen=True)
class MethodInputs:
    """The files and arrays whose content is in a method's key."""

    files: tuple[tuple[Path, str], ...] = ()
    arrays: Arrays = ()


def method_fingerprint(*parts: Any) -> tuple[str, MethodInputs]:
    """Return a method's key, and what must stay as it is for that key to hold."""
    fingerprint._content.cache_clear()  # A remembered file would not be collected.
    with collect_digests() as files:
        key = fingerprint.fingerprint(*parts)
    return key, MethodInputs(tuple(files), held_arrays(parts))


class FileWatch:
    """Checks that files have their planned hashes, and that none is written to from now on."""

    def __init__(self, planned: Iterable[tuple[Path, str]]) -> None:
        self.planned = [(file, digest, file_stamp(file)) for file, digest in planned]
        self.hashes = FileHashes(None)
        self.check()

    def check(self) -> None:
        """Raise ``InputChanged`` for the first file that has changed, even if it was put back."""
        for file, digest, stamp in self.planned:
            if self.hashes.of(file) != digest or file_stamp(file) != stamp:
                raise InputChanged(file, "changed" if file.exists() else "was removed")


_active_checks: list[Callable[[], object]] = []


@contextmanager
def guarded(check: Callable[[], object]) -> Iterator[None]:
    """Call ``check`` when the block ends. A change also explains an error or a skip in it."""
    _active_checks.append(check)
    try:
        yield
    finally:
        _active_checks.pop()
        check()


def check_now() -> None:
    """Make the checks of the enclosing ``guarded`` blocks, before something is cached."""
    for check in _active_checks:
        check()


@contextmanager
def reading(dataset: SpeechDataset, subject: Subject, planned: Mapping[str, str]) -> Iterator[None]:
    """Check that the block reads a subject's files as they were planned: each name to its hash."""

    def checked_files() -> dict[str, Path]:
        files = dict(dataset.named_files(subject))
        for name in sorted(planned.keys() ^ files.keys()):
            folder = next((file.parents[key.count("/")] for key, file in files.items()), Path())
            raise InputChanged(folder / name, "was removed" if name in planned else "was added")
        return files

    watch = FileWatch((file, planned[name]) for name, file in checked_files().items())
    with guarded(checked_files), guarded(watch.check):
        yield


def held_arrays(value: Any) -> Arrays:
    """List the arrays that travel to a worker with ``value``, with their digests."""
    found = []

    class Finder(cloudpickle.Pickler):
        def reducer_override(self, item: Any) -> Any:
            if isinstance(item, np.ndarray) and not item.dtype.hasobject:
                found.append(weakref.ref(item))
                return tuple, ()
            return super().reducer_override(item)

    with suppress(Exception):  # Sending it will fail too, and say why.
        Finder(io.BytesIO()).dump(value)
    # Those that were made only for pickling are gone by now.
    alive = [array for reference in found if (array := reference()) is not None]
    return tuple((array, _digest(array)) for array in alive)


def check_arrays(arrays: Iterable[tuple[np.ndarray, str, str]]) -> None:
    """Raise ``InputChanged`` unless each array has its digest. The third item names its owner."""
    for array, digest, owner in {(id(item[0]), item[1]): item for item in arrays}.values():
        if _digest(array) != digest:
            raise InputChanged(f"An array of shape {array.shape} in {owner}")


def _digest(array: np.ndarray) -> str:
    """Pickling may change the byte order."""
    return fingerprint.array_digest(np.asarray(array, array.dtype.newbyteorder("=")))
