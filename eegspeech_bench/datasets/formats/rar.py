"""Read a RAR archive into memory, with the libarchive that the system has."""

import os
from ctypes.util import find_library
from functools import cache
from pathlib import Path
from types import ModuleType

from eegspeech_bench.errors import InputError

_RAR5_SIGNATURE = b"Rar!\x1a\x07\x01"
_FIRST_WITH_RAR5 = 3_004_000
_MOST_BYTES = 1 << 28

NO_LIBRARY = (
    "RAR archives are opened with libarchive 3.4 or later, which was not found. Install it "
    "(libarchive13 on Debian and Ubuntu, libarchive in conda), or unpack them with any program."
)


def can_read_rar() -> bool:
    """Whether this system has a libarchive that knows RAR 5."""
    return _library() is not None


def read_rar(path: Path) -> dict[str, bytes]:
    """Return the content of each file in a small archive, by its path. Nothing is written."""
    if (library := _library()) is None:
        raise InputError(f"{path}: {NO_LIBRARY}")
    packed, files, room = path.read_bytes(), {}, _MOST_BYTES
    version = "rar5" if packed.startswith(_RAR5_SIGNATURE) else "rar"
    try:
        with library.memory_reader(packed, version, "none") as archive:
            for entry in (entry for entry in archive if entry.isreg):
                content = bytearray()
                for block in entry.get_blocks():
                    content += block
                    if (room := room - len(block)) < 0:
                        raise InputError(f"{path}: holds over {_MOST_BYTES >> 20} MB. Unpack it.")
                if len(content) != entry.size:  # The binding only logs libarchive's warnings.
                    raise library.ArchiveError(f"{entry.pathname} is not whole.")
                files[os.fsdecode(entry.pathname or "")] = bytes(content)
    except library.ArchiveError as error:
        problem = f"{path}: is damaged or cut short, or is no RAR archive. {error.msg or ''}"
        raise InputError(problem.strip()) from error
    return files


@cache
def _library() -> ModuleType | None:
    if path := find_library("archiveint"):  # Its name on Windows, which the binding does not try.
        os.environ.setdefault("LIBARCHIVE", path)
    try:
        import libarchive
    except (OSError, AttributeError, TypeError):  # How ctypes fails without it, by system.
        return None
    return libarchive if libarchive.ffi.version_number() >= _FIRST_WITH_RAR5 else None
