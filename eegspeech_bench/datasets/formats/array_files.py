"""Read the variables of a MATLAB, NumPy or HDF5 file. Nothing is ever unpickled."""

import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np

from eegspeech_bench.datasets.formats.matlab import is_version_7_3, read_matlab
from eegspeech_bench.datasets.formats.variables import Variable, dtype_kind, reading
from eegspeech_bench.errors import InputError

_HDF5 = (".h5", ".hdf5", ".hdf", ".he5")
_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
ARRAY_FILES = (".mat", ".npz", ".npy", *_HDF5)
_PICKLES = (".pkl", ".pickle", ".joblib", ".pt", ".pth")
_PICKLED = (
    "Python objects, which are never loaded, since that can run code: save plain arrays, such as "
    "np.asarray(y, dtype=str)"
)


def read_variables(path: Path) -> dict[str, Variable]:
    """Return a file's variables by name. A path through structs or groups has dots."""
    suffix = path.suffix.lower()
    if suffix in _PICKLES:
        raise InputError(
            f"{path}: is a pickle, which is never loaded, since that can run code. If you trust "
            "it, load it yourself and save its arrays with np.savez."
        )
    if suffix not in ARRAY_FILES:
        raise InputError(
            f"{path}: is not a .mat, .npz, .npy, .h5, -epo.fif or epoched .set file. "
            "For a continuous recording, use Recordings."
        )
    with reading(path, suffix):
        with path.open("rb") as file:
            start = file.read(len(_HDF5_MARK))
        if is_version_7_3(start) or (suffix == ".mat" and start != _HDF5_MARK):
            return read_matlab(path)
        if suffix == ".npy":
            with path.open("rb") as file:
                return {path.name: _numpy_variable(file, partial(_load_numpy, path))}
        return _read_npz(path) if suffix == ".npz" else _read_hdf5(path)


def _read_npz(path: Path) -> dict[str, Variable]:
    variables = {}
    with zipfile.ZipFile(path) as archive:
        for member in filter(lambda name: name.endswith(".npy"), archive.namelist()):
            with archive.open(member) as file:
                name = member.removesuffix(".npy")
                variables[name] = _numpy_variable(file, partial(_load_numpy, path, member))
    return variables


def _numpy_variable(file: IO[bytes], load: Callable[[], np.ndarray]) -> Variable:
    """Describe an array from its header alone."""
    header = np.lib.format
    first = header.read_magic(file) == (1, 0)
    shape, _, dtype = (header.read_array_header_1_0 if first else header.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:
        return Variable(shape, _PICKLED)
    return Variable.of(load()) if dtype.kind == "S" else Variable(shape, dtype_kind(dtype), load)


def _load_numpy(path: Path, member: str | None = None) -> np.ndarray:
    with reading(path, "NumPy"):
        if member is None:
            return np.load(path, allow_pickle=False)
        with np.load(path, allow_pickle=False) as arrays:
            return arrays[member]


def _read_hdf5(path: Path) -> dict[str, Variable]:
    variables = {}

    def add(place: str, node: Any) -> None:
        name = place.replace("/", ".")
        if isinstance(node, h5py.Dataset) and node.shape is not None:
            if h5py.check_string_dtype(node.dtype):
                variables[name] = Variable.of(node[()])
            else:
                load = partial(_load_hdf5, path, place)
                variables[name] = Variable(node.shape, dtype_kind(node.dtype), load)
        for key, value in node.attrs.items():
            variables.setdefault(f"{name}.{key}" if name else key, Variable.of(value))

    with h5py.File(path, "r") as file:
        add("", file)
        file.visititems(add)
    return variables


def _load_hdf5(path: Path, place: str) -> np.ndarray:
    with reading(path, "HDF5"), h5py.File(path, "r") as file:
        return np.asarray(file[place][()])
