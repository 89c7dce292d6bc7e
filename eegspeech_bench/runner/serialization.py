"""Pickle a job for a worker, with the user's code, and without a copy of its large arrays."""

import io
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import cloudpickle
import numpy as np

from eegspeech_bench.catalog import user_code
from eegspeech_bench.errors import InputError

_LARGE_BYTES = 1 << 20


class Packer:
    """Packs the jobs of one run.

    Parameters
    ----------
    folder : Path, optional
        One that the workers can read. Each large array is written there once, and they map it.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self.code = user_code.snapshot()
        # Each array is held, so that no other gets its id.
        self.files: dict[int, tuple[np.ndarray, Path | None]] = {}

    def pack(self, job: Any) -> bytes:
        stream = io.BytesIO()
        pickle.dump(self.code, stream)
        pickler = _Pickler(stream, self)
        pickler.dump(job)
        script = getattr(sys.modules["__main__"], "__file__", None)
        pickler.dump((dict(pickler.of_script), script))
        return stream.getvalue()

    def file_of(self, array: np.ndarray) -> Path | None:
        """Return the file that holds an array, unless it cannot be written."""
        if self.folder and id(array) not in self.files:
            file = self.folder / f"{len(self.files)}.npy"
            self.files[id(array)] = array, None
            with suppress(OSError):
                np.save(file, array)
                self.files[id(array)] = array, file
        return self.files[id(array)][1] if self.folder else None


class _Pickler(cloudpickle.Pickler):
    def __init__(self, stream: io.BytesIO, packer: Packer) -> None:
        super().__init__(stream)
        self.packer = packer
        self.of_script: dict[str, Any] = {}

    def reducer_override(self, value: Any) -> Any:
        if type(value) is np.ndarray:
            large = value.nbytes >= _LARGE_BYTES and not value.dtype.hasobject
            if large and (file := self.packer.file_of(value)):
                return _mapped, (file,)
        elif isinstance(value, type | FunctionType) and value.__module__ == "__main__":
            current = vars(sys.modules["__main__"]).get(value.__qualname__) is value
            if current or value.__qualname__ not in self.of_script:
                self.of_script[value.__qualname__] = value
        return super().reducer_override(value)


def check_picklable(what: str, value: Any) -> None:
    """Say before any work starts that no worker could be sent a value."""
    try:
        # The callback takes arrays' buffers, which spares copying them.
        cloudpickle.dumps(value, protocol=5, buffer_callback=lambda _: None)
    except Exception as error:
        raise InputError(
            f"{what} cannot be sent to a worker: {error}. Make locks, open files, pools and "
            "connections where they are used, and not in a parameter or a global."
        ) from error


def pickled_size(value: Any) -> int:
    """Estimate the bytes that a value holds. Those after an unpicklable part are not counted."""
    stream, buffers = io.BytesIO(), list[pickle.PickleBuffer]()
    with suppress(Exception):
        cloudpickle.dump(value, stream, protocol=5, buffer_callback=buffers.append)
    return stream.tell() + sum(memoryview(buffer).nbytes for buffer in buffers)


def _mapped(file: Path) -> np.ndarray:
    """What a job writes into the array stays its own."""
    return np.asarray(np.load(file, mmap_mode="c"))


def unpack(payload: bytes, folder: Path) -> Any:
    """Return the job, and let the processes that it may start find its code too."""
    stream = io.BytesIO(payload)
    code = pickle.load(stream)
    user_code.adopt(code)
    user_code.share(code, folder)
    unpickler = pickle.Unpickler(stream)
    job = unpickler.load()
    of_script, script = unpickler.load()
    if of_script:
        # multiprocessing sends a function by its name there, and a new process runs the script.
        main = vars(sys.modules["__main__"])
        main.update(of_script)
        if script and Path(script).is_file():
            main.setdefault("__file__", script)
    return job
