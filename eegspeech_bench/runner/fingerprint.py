"""Content keys: equal for things that give equal results, and different otherwise."""

import copyreg
import dataclasses
import enum
import hashlib
import inspect
import io
import json
import logging
import os
import threading
import uuid
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from itertools import takewhile
from pathlib import Path, PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import xxhash
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state

from eegspeech_bench.catalog import sources
from eegspeech_bench.runner import live_code
from eegspeech_bench.runner.disk_cache import file_digest

_PACKAGE = Path(__file__).resolve().parents[1]
# Files that a step reads. It may well write to a .txt, .csv or .log file that it names.
_DATA_SUFFIXES = (
    ".npy", ".npz", ".mat", ".h5", ".hdf5", ".fif", ".pkl", ".pickle", ".joblib", ".pt", ".pth",
    ".ckpt", ".safetensors", ".onnx", ".json", ".yml", ".yaml", ".toml",
)  # fmt: skip
_WITHOUT_EFFECT = (
    logging.Logger, io.IOBase, threading.local, type(threading.Lock()), type(threading.RLock()),
)  # fmt: skip
# What scikit-learn's clone copies besides the parameters.
_CLONED = ("_sklearn_output_config", "_metadata_request")
# Stored results and audits are keyed by the names that these classes had in a release.
_RELEASED_NAMES = {"eegspeech_bench.paradigms.epoch_spec.EpochSpec": "Question"}
_DATASET = "eegspeech_bench.datasets.base.SpeechDataset"
_PARADIGM = "eegspeech_bench.paradigms.imagined_speech.ImaginedSpeech"

#: The keys of users' classes and functions, for a caller that meets the same ones many times.
Known = dict[Any, str]


def fingerprint(*values: Any, known: Known | None = None) -> str:
    """Hash values by content: parameters with their defaults, and all that users' code uses."""
    try:
        return _hash(_Describer({} if known is None else known).plain(values, _Place()))
    except RecursionError:
        return uuid.uuid4().hex


def kept_objects(*values: Any) -> list[Any]:
    """List the objects that cloning leaves as they are: in parameters, closures and globals."""
    describer = _Describer({})
    with suppress(RecursionError):
        describer.plain(values, _Place())
    return describer.kept


def part_key(
    revision: int, data_key: str, evaluation: Any, part: str, seed: int, quick: bool
) -> str:
    """Hash all that decides a unit's result, but for its method."""
    return fingerprint(revision, data_key, evaluation, part, seed, quick)


def _is_a(value: Any, name: str) -> bool:
    """Test a class without importing it: that would load MOABB and torch for every report."""
    return any(f"{kind.__module__}.{kind.__name__}" == name for kind in type(value).__mro__)


def array_digest(array: np.ndarray) -> str:
    """Hash an array's type, shape and values, at the speed of memory."""
    digest = xxhash.xxh3_128(f"{array.dtype.str}{array.shape}".encode())
    digest.update(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
    return digest.hexdigest()


def _package_fingerprint() -> str:
    folders = (_PACKAGE / name for name in ("datasets", "paradigms", "pipelines"))
    files = [*_PACKAGE.glob("*.py"), *(file for f in folders for file in f.rglob("*.py"))]
    return xxhash.xxh3_64_hexdigest(b"".join(file.read_bytes() for file in sorted(files)))


#: The source that cached trials and features come from, as imported, so an upgrade renews them.
PACKAGE_FINGERPRINT = _package_fingerprint()


def _hash(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]


@dataclasses.dataclass(frozen=True)
class _Place:
    """Where a value stands.

    Parameters
    ----------
    in_step : bool
        A step gets it, so a mapping's order and a named file's content count.
    as_it_is : bool
        It is not cloned, so what an estimator has learned counts.
    folder : Path, optional
        That of the code that holds it. Paths near there count by their way from it.
    """

    in_step: bool = False
    as_it_is: bool = False
    folder: Path | None = None


class _Describer:
    """Reduces values to JSON data. Each kind but the simplest is a mapping from its name."""

    def __init__(self, known: Known, waiting: list[Any] | None = None) -> None:
        self.known = known
        #: Inside a user's code: the classes and functions that it names, each described once.
        self.waiting = waiting
        self.kept: list[Any] = []
        self.open: dict[int, int] = {}
        self.done: dict[tuple[int, _Place], tuple[Any, Any]] = {}

    def plain(self, value: Any, place: _Place) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, str | PurePath) and not isinstance(value, enum.Enum):
            return _text(str(value), place)
        if value is None or type(value) in (bool, int, float):
            return value
        if id(value) in self.open:
            return {"cycle": len(self.open) - self.open[id(value)]}
        if (id(value), place) not in self.done:
            self.open[id(value)] = len(self.open)
            data = self._compound(value, place)
            del self.open[id(value)]
            # The value is held, so that no other gets its id.
            self.done[id(value), place] = value, {"hash": _hash(data)}
        return self.done[id(value), place][1]

    def _compound(self, value: Any, place: _Place) -> Any:
        inner = partial(self.plain, place=place)
        uncloned = partial(self.plain, place=_Place(True, True, place.folder))
        if isinstance(value, bytes | bytearray):
            return {"bytes": xxhash.xxh3_128_hexdigest(value)}
        if type(value) in (np.ndarray, np.memmap):
            exact = value.dtype.hasobject or value.dtype.names
            return {
                "array": inner([value.dtype.names, value.tolist()])
                if exact
                else array_digest(value)
            }
        if isinstance(value, Mapping):
            return {"mapping": self._items(value, place), "more": self._extras(value, place)}
        if isinstance(value, list | tuple):
            return {"list": [inner(item) for item in value], "more": self._extras(value, place)}
        if isinstance(value, set | frozenset):
            return {"set": sorted(_hash(inner(item)) for item in value)}
        if isinstance(value, enum.Enum):
            return {"enum": inner([type(value), value.name, value.value])}
        if isinstance(value, partial):
            keywords = sorted(value.keywords.items())
            return {"partial": uncloned([value.func, value.args, keywords])}
        if isinstance(value, property):
            return {"property": inner([value.fget, value.fset])}
        if isinstance(value, cached_property):
            return {"property": inner(value.func)}
        if isinstance(value, ModuleType):
            return {"module": self._module(value, place)}
        if isinstance(value, CodeType):
            return {"code": inner(live_code.instructions(value))}
        # SciPy's distributions hold NumPy's global generator, which each fit seeds.
        if isinstance(value, _WITHOUT_EFFECT) or value is check_random_state(None):
            return {"object": type(value).__name__}
        if inspect.ismethod(value):
            return {"method": uncloned([value.__self__, value.__func__])}
        if inspect.isbuiltin(value) and not isinstance(value.__self__, ModuleType | None):
            return {"method": uncloned([value.__self__, value.__name__])}
        wraps = hasattr(value, "__wrapped__") and sources.is_library(type(value).__module__)
        if inspect.isclass(value) or inspect.isfunction(value) or inspect.isbuiltin(value) or wraps:
            return {"code": self._code(value, _Place(True, True, place.folder))}
        return {"object": [inner(type(value)), self._state(value, place)]}

    def _items(self, mapping: Mapping[Any, Any], place: _Place) -> list[Any]:
        items = []
        for key, item in mapping.items():
            of_grid = isinstance(key, str) and "__" in key
            within = dataclasses.replace(place, in_step=True) if of_grid else place
            items.append([self.plain(key, place), self.plain(item, within)])
        return items if place.in_step else sorted(items, key=_hash)

    def _extras(self, container: Any, place: _Place) -> Any:
        """Describe what a subclass adds to its items."""
        if type(container) in (dict, list, tuple):
            return None
        own = not sources.is_library(type(container).__module__)
        added = [type(container), getattr(container, "__dict__", None)] if own else []
        return self.plain([*added, getattr(container, "default_factory", None)], place)

    def _state(self, value: Any, place: _Place) -> Any:
        kind = type(value)
        cloner = getattr(kind, "__sklearn_clone__", BaseEstimator.__sklearn_clone__)
        if hasattr(kind, "get_params"):
            if not place.as_it_is and cloner is BaseEstimator.__sklearn_clone__:
                return self.plain(_parameters(value), dataclasses.replace(place, in_step=True))
        elif dataclasses.is_dataclass(value):
            names = [field.name for field in dataclasses.fields(value)]
            fields = {name: getattr(value, name, None) for name in names}
            return self.plain(_added_by_user(value) | fields, place)
        elif _is_a(value, _DATASET) or _is_a(value, _PARADIGM):
            # An adapter holds a dataset, whose class may be the user's.
            held = [v for v in vars(value).values() if not sources.is_library(type(v).__module__)]
            own = [[type(item), _added_by_user(item)] for item in held]
            settings = dict(value.settings)
            if _is_a(value, _PARADIGM):  # A declaration changes no result.
                settings.pop("expected_sources", None)
            return self.plain([_added_by_user(value) | settings, own], _Place())
        elif hasattr(kind, "detach") and hasattr(kind, "requires_grad"):
            self.kept.append(value)
            tensor = value.detach().cpu()
            with suppress(TypeError):  # NumPy lacks its type.
                return [array_digest(tensor.numpy()), value.requires_grad]
            return [str(tensor.dtype), tensor.tolist()]
        self.kept.append(value)
        return self.plain(_pickled(value), _Place(True, True, place.folder))

    def _module(self, module: ModuleType, place: _Place) -> Any:
        if sources.is_library(module.__name__):
            return module.__name__
        return sources.digests([module.__name__]) or self.plain(
            live_code.module_members(module), place
        )

    def _code(self, target: Any, place: _Place) -> Any:
        """Name a library's class or function; describe a user's by all that it uses."""
        module = getattr(target, "__module__", None) or "builtins"
        name = getattr(target, "__qualname__", getattr(target, "__name__", ""))
        is_function = isinstance(target, FunctionType)
        own = not sources.is_library(_home(target))
        wraps = hasattr(target, "__wrapped__") and not inspect.isclass(target)
        if wraps and not (is_function and own) and not sources.is_library(module):
            # A library's decorator, with its options, around the user's function.
            options = [v for v in live_code.captured(target) if isinstance(v, int | float | str)]
            return self.plain([type(target), target.__wrapped__, options], place)
        if own and (is_function or inspect.isclass(target)):
            return self._own(target, name)
        made = (
            [live_code.captured(target), getattr(target, "__code__", None)] if "<" in name else []
        )
        compiled = sources.digests([module]) if own else []
        name = _RELEASED_NAMES.get(f"{module}.{name}", name)
        return [_public(module), name, self.plain(made, place), compiled]

    def _own(self, target: Any, name: str) -> Any:
        if self.waiting is None:
            if target not in self.known:
                describer = _Describer(self.known, waiting := [target])
                describer.kept = self.kept
                parts = [describer.parts(each) for each in waiting]
                self.known[target] = _hash([parts[0], sorted(map(_hash, parts[1:]))])
            return self.known[target]
        if "<" in name or hasattr(target, "__wrapped__"):  # Its name does not tell it apart.
            return self.parts(target)
        if not any(target is other for other in self.waiting):
            self.waiting.append(target)
        return [name, None if _home(target) in sources.SCRIPTS else self._source(_home(target))]

    def parts(self, target: Any) -> Any:
        """Describe a user's class or function as it is in memory, and by its modules' source."""
        if inspect.isclass(target):
            parts, source = live_code.class_parts(target), sources.pin(_home(target))
            file = source.file if source else None
        else:
            parts, file = live_code.function_parts(target), target.__globals__.get("__file__")
        place = _Place(True, True, Path(file).absolute().parent if file else None)
        return [target.__qualname__, self._source(_home(target)), self.plain(parts, place)]

    def _source(self, module: str) -> str:
        if module not in self.known:
            self.known[module] = _hash(sources.digests([module]))
        return self.known[module]


def _text(text: str, place: _Place) -> Any:
    if text.startswith(sources.PRIVATE) and "." in text:  # Such a name comes from its folder.
        return {"private": text.partition(".")[2]}
    if not place.in_step:
        return text
    if text.lower().endswith(_DATA_SUFFIXES):
        with suppress(OSError, ValueError, RuntimeError):
            file = Path(text).expanduser()
            status = file.stat()
            return {
                "file": [
                    file.name,
                    _content(file.absolute(), status.st_ctime_ns, status.st_mtime_ns),
                ]
            }
    if place.folder and Path(text).is_relative_to(place.folder.parent):
        return {"near": os.path.relpath(text, place.folder)}
    return text


@lru_cache(maxsize=256)
def _content(file: Path, *times: int) -> str:
    return file_digest(file)


def _home(target: Any) -> str:
    """Name the module whose code it is. A decorator copies another's into ``__module__``."""
    if isinstance(target, FunctionType):
        return target.__globals__.get("__name__") or ""
    return getattr(target, "__module__", None) or "builtins"


def _public(module: str) -> str:
    """Leave out the parts of a module's name that may change while its content does not."""
    top, *below = module.split(".")
    public = [] if top == _PACKAGE.name else takewhile(lambda part: part[:1] != "_", below)
    return ".".join([top, *public])


@lru_cache(maxsize=1024)
def _arguments(kind: type) -> frozenset[str]:
    with suppress(KeyError, TypeError, ValueError):
        return frozenset(inspect.signature(vars(kind)["__init__"]).parameters)
    return frozenset()


def _parameters(estimator: Any) -> list[Any]:
    """List an estimator's parameters, with those that its ``get_params`` hides."""
    names = {"kwds", *_CLONED}.union(*map(_arguments, type(estimator).__mro__))
    held = getattr(estimator, "__dict__", {})
    hidden = {name: item for name, item in held.items() if name in names or "__" in name.strip("_")}
    return sorted((hidden | estimator.get_params(deep=False)).items())


def _added_by_user(value: Any) -> dict[str, Any]:
    """Return what a user's subclass keeps when it is made, other than where its files are."""
    own = [base for base in type(value).__mro__ if not sources.is_library(base.__module__)]
    names = set().union(*map(_arguments, own)) - {"root"}
    stored = set().union(*(live_code.attributes_set(vars(base).get("__init__")) for base in own))
    return {
        name: item
        for name, item in getattr(value, "__dict__", {}).items()
        if name.lstrip("_") in names or (name in stored and not isinstance(item, str))
        if not isinstance(item, PurePath)
    }


def _pickled(value: Any) -> Any:
    """Return what a copy of an object is made from. If it has no copy, no key matches it."""
    try:
        registered = copyreg.dispatch_table.get(type(value))
        recipe: Any = registered(value) if registered else value.__reduce_ex__(4)
    except Exception:
        return getattr(value, "__dict__", None) or uuid.uuid4().hex
    if isinstance(recipe, str):
        return recipe
    _, arguments, state, *items = [*list(recipe), None]
    if isinstance(state, dict):
        state = sorted(state.items(), key=lambda item: str(item[0]))
    return [arguments, state, [list(some or ()) for some in items[:2]]]
