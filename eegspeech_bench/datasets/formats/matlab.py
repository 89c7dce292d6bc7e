"""Read the variables of a MATLAB file of any version."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np
from scipy import sparse
from scipy.io import loadmat
from scipy.io.matlab import MatlabFunction, MatlabOpaque

from eegspeech_bench.datasets.formats.variables import NUMBERS, TEXT, Variable, dtype_kind, reading
from eegspeech_bench.errors import InputError

# A struct is a mapping of its fields.
_Value = Variable | dict[str, Any]

_HEADER_BYTES = 116
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_CREATED = re.compile(rf"Created on: \w+ ({'|'.join(_MONTHS)}) +(\d+) (\d+):(\d+):(\d+) (\d+)")
_OBJECT = "a MATLAB object such as string, categorical or table: convert it with cellstr or double"


def read_matlab(path: Path, content: bytes | None = None) -> dict[str, Variable]:
    """Return each variable, and each field as ``struct.field``, shaped as MATLAB shows it.

    Cells, and the fields of a struct array, are stacked along a new first axis. ``content``
    stands for a file that is not on disk.
    """

    def opened() -> IO[bytes]:
        return path.open("rb") if content is None else io.BytesIO(content)

    def later(name: str) -> np.ndarray:
        with reading(path, "MATLAB"), opened() as file, h5py.File(file, "r") as stored:
            return stored[name][()].T

    with reading(path, "MATLAB"), opened() as file:
        if is_version_7_3(file.read(_HEADER_BYTES)):
            with h5py.File(file, "r") as stored:
                top = {n: _from_hdf5(stored[n], later) for n in stored if not n.startswith("#")}
        else:
            file.seek(0)
            # SciPy has no names for MATLAB's objects, and warns that they share one.
            with warnings.catch_warnings(action="ignore"):
                loaded = loadmat(file)
            top = {_name(n, v): _from_scipy(v) for n, v in loaded.items() if not n.startswith("__")}
    return dict(_flattened(top))


def is_version_7_3(header: bytes) -> bool:
    """Whether a file that starts with these bytes is MATLAB's HDF5."""
    return header.startswith(b"MATLAB 7")


def created_on(content: bytes) -> datetime | None:
    """Return the local time at which MATLAB saved a file, if its header says."""
    if found := _CREATED.search(content[:_HEADER_BYTES].decode("latin-1")):
        month = _MONTHS.index(found[1]) + 1
        try:
            return datetime.strptime(f"{month} {' '.join(found.groups()[1:])}", "%m %d %H %M %S %Y")
        except ValueError:
            pass
    return None


def read_cells(
    path: Path, required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, np.ndarray]:
    """Return cell arrays by name, as two-dimensional arrays of arrays."""
    names = [*required, *optional]
    try:
        with path.open("rb") as file:
            content = loadmat(file, variable_names=names)
    except NotImplementedError:
        raise InputError(
            f"{path}: is in MATLAB's 7.3 format, which the published file is not. Save it with -v7."
        ) from None
    except Exception as error:
        raise InputError(f"{path}: is cut short, or is no MATLAB file: {error}") from error
    for name in names:
        if name in required and name not in content:
            raise InputError(f"{path}: has no variable {name}.")
        if name in content and (content[name].dtype != object or content[name].ndim != 2):
            raise InputError(f"{path}: {name} is not a cell array of rows and columns.")
    return {name: content[name] for name in names if name in content}


def _name(name: str, value: Any) -> str:
    unnamed = isinstance(value, MatlabOpaque) and "s0" in (value.dtype.names or ())
    return value["s0"][0].decode(errors="replace") if unnamed else name


def _from_scipy(value: Any) -> _Value:
    if sparse.issparse(value):
        return Variable(value.shape, dtype_kind(value.dtype), value.toarray)
    if isinstance(value, MatlabOpaque | MatlabFunction) or not isinstance(value, np.ndarray):
        return Variable((), _OBJECT)
    if value.dtype.names:
        return {name: _from_scipy(np.asarray(value[name])) for name in value.dtype.names}
    if value.dtype == object:
        return _stacked([_from_scipy(item) for item in value.flat], value.shape)
    return Variable.of(value)


def _from_hdf5(node: Any, later: Callable[[str], np.ndarray] | None) -> _Value:
    """With ``later``, numbers are left in the file until they are asked for."""
    if "MATLAB_object_decode" in node.attrs:
        return Variable((), _OBJECT)
    if "MATLAB_sparse" in node.attrs:
        return Variable((), "a sparse matrix: convert it with full")
    if isinstance(node, h5py.Group):
        return {name: _from_hdf5(node[name], later) for name in node}
    if node.attrs.get("MATLAB_empty"):
        return Variable.of(np.empty((0, 0)))
    if h5py.check_ref_dtype(node.dtype):
        cells = node[()].T
        return _stacked([_from_hdf5(node.file[cell], None) for cell in cells.flat], cells.shape)
    if node.attrs.get("MATLAB_class") in (b"char", "char"):
        rows = node[()].T.astype("<u2")
        return Variable.of([row.tobytes().decode("utf-16-le", "replace") for row in rows])
    if later is None:
        return Variable.of(node[()].T)
    return Variable(node.shape[::-1], dtype_kind(node.dtype), partial(later, node.name))


def _stacked(cells: list[_Value], shape: tuple[int, ...]) -> _Value:
    """Make one array of cells that are alike."""
    if len(cells) == 1:
        return cells[0]
    shape = tuple(side for side in shape if side != 1)
    structs = [cell for cell in cells if isinstance(cell, dict)]
    if cells and len(structs) == len(cells):
        shared = [name for name in structs[0] if all(name in struct for struct in structs)]
        return {name: _stacked([struct[name] for struct in structs], shape) for name in shared}
    arrays = [c.read() for c in cells if isinstance(c, Variable) and c.kind in (NUMBERS, TEXT)]
    if len(arrays) < len(cells):
        return Variable(shape, "cells that are not all numbers or text")
    if all(array.size <= 1 for array in arrays):
        items = np.array([array.item() if array.size else None for array in arrays], object)
        return Variable.of(items.reshape(shape))
    if len({(array.shape, dtype_kind(array.dtype)) for array in arrays}) > 1:
        return Variable(shape, "cells that differ in size: cut them to one length")
    sides = tuple(side for side in arrays[0].shape if side != 1)
    return Variable(
        shape + sides, dtype_kind(arrays[0].dtype), lambda: np.stack(arrays).reshape(shape + sides)
    )


def _flattened(struct: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Variable]]:
    for name, value in struct.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
