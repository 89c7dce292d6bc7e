"""The cache folder: entries that can be lost or damaged without harm, under a size limit."""

import hashlib
import json
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import xxhash
from filelock import FileLock, Timeout

from eegspeech_bench.errors import InputError
from eegspeech_bench.files import replacing

SECTIONS = ("trials", "features")
LIMIT_VARIABLE = "EEGSPEECH_CACHE_GB"
#: Ends the message about an input that has changed.
RUN_AGAIN = "during the run, so nothing that depends on it was stored. Run again."
_DEFAULT_LIMIT_GB = 10.0
_HASHES = "files.json"
# Within this, a file system may give a second write the times of the first.
_CLOCK_TICK_SECONDS = 2


@dataclass(frozen=True)
class CacheEntry:
    path: Path
    n_bytes: int
    last_used: float


def limit_bytes() -> int:
    """Return the size to which the cache is cut back."""
    text = os.environ.get(LIMIT_VARIABLE, str(_DEFAULT_LIMIT_GB))
    try:
        return int(float(text) * 1e9)
    except (ValueError, OverflowError):
        raise InputError(f"{LIMIT_VARIABLE} must be a number of gigabytes, got {text!r}.") from None


def entries(folder: Path, section: str) -> list[CacheEntry]:
    """List a section's entries. Another process may remove one at any time."""
    found = []
    for path in (folder / section).glob("*/"):
        with suppress(OSError):
            size = sum(file.stat().st_size for file in os.scandir(path))
            found.append(CacheEntry(path, size, path.stat().st_mtime))
    return found


def prune(folder: Path, limit: int) -> None:
    """Remove the least recently used entries until the rest fit in ``limit`` bytes."""
    everything = [entry for section in SECTIONS for entry in entries(folder, section)]
    total = 0
    for entry in sorted(everything, key=lambda entry: -entry.last_used):
        total += entry.n_bytes
        if total > limit:
            shutil.rmtree(entry.path, ignore_errors=True)


def write_atomically(path: Path, *chunks: bytes | memoryview) -> bool:
    """Write a whole file or none, and say which. A cache that cannot be written is no error."""
    try:
        with replacing(path) as draft, draft.open("wb") as file:
            file.writelines(chunks)
    except OSError:
        return False
    return True


@contextmanager
def claim(path: Path, wait: bool = True) -> Iterator[bool]:
    """Hold a lock so that one process computes an entry. Yields whether to go ahead."""
    with ExitStack() as stack:
        ahead = True
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(
                FileLock(path).acquire(timeout=-1 if wait else 0, poll_interval=0.01)
            )
        except Timeout:
            ahead = False
        except (OSError, NotImplementedError):
            pass  # Without a lock, work may be done twice; nothing worse.
        yield ahead


_collected: list[list[tuple[Path, str]]] = []


@contextmanager
def collect_digests() -> Iterator[list[tuple[Path, str]]]:
    """Gather each file that is hashed, with its hash, into the yielded list."""
    _collected.append([])
    try:
        yield _collected[-1]
    finally:
        _collected.pop()


def file_digest(file: Path) -> str:
    """Hash a file's content."""
    with file.open("rb") as stream:
        digest = hashlib.file_digest(stream, xxhash.xxh3_128).hexdigest()
    for files in _collected:
        files.append((file, digest))
    return digest


def file_stamp(file: Path) -> str:
    """Describe a file without reading it. Writing to it or replacing it changes this."""
    try:
        if file.is_dir():
            return "".join(map(file_stamp, sorted(file.iterdir())))
        status, link = file.stat(), file.lstat()
    except OSError:
        return ""
    times = status.st_mtime_ns, status.st_ctime_ns, link.st_ctime_ns
    return f"{file.resolve()} {status.st_ino} {status.st_size} {times}"


class FileHashes:
    """Hashes of files' contents, remembered by their stamps so that each is read once.

    With ``renew``, or without a ``folder``, what earlier runs remembered is not trusted.
    """

    def __init__(self, folder: Path | None, renew: bool = False) -> None:
        self.path = folder and folder / _HASHES
        self.renew = renew
        self.read: dict[str, str] = {}
        self.known: dict[str, str] = {}
        with suppress(OSError, ValueError, TypeError):
            self.known = dict(json.loads(self.path.read_bytes())) if self.path else {}

    def of(self, file: Path) -> str:
        """Return a file's hash. One that cannot be read is left for its reader to explain."""
        try:
            if file.is_dir():
                return "".join(f"{inner.name}/{self.of(inner)}" for inner in sorted(file.iterdir()))
            stamp = file_stamp(file)
            known = self.read.get(stamp) or (not self.renew and self.known.get(stamp))
            if isinstance(known, str):
                return known
            settled = abs(time.time() - file.stat().st_ctime) > _CLOCK_TICK_SECONDS
            digest = file_digest(file)
        except OSError:
            return "unreadable"
        if settled and file_stamp(file) == stamp:
            self.read[stamp] = digest
        return digest

    def save(self) -> None:
        if self.path and self.read:
            write_atomically(self.path, json.dumps(self.known | self.read).encode())


def forget_hashes(folder: Path) -> None:
    """Have the next run read every file, since a stamp may have hidden a change."""
    with suppress(OSError):
        (folder / _HASHES).unlink()
