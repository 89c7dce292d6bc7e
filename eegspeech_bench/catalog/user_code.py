"""Import the user's modules from their pinned source, in the main process and in workers."""

import ast
import importlib
import pickle
import sys
import traceback
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

import psutil

from eegspeech_bench.catalog import sources
from eegspeech_bench.catalog.sources import PRIVATE, ModuleSource
from eegspeech_bench.errors import InputError
from eegspeech_bench.files import write_text

# The system knows a process's start only to the second.
_STARTED = psutil.Process().create_time() - 1
_STAND_IN = """import pickle, sys
from eegspeech_bench.catalog import user_code
user_code.adopt(pickle.loads({code!r}))
sys.modules.pop(__name__, None)
__import__(__name__)
"""


@dataclass(frozen=True)
class Snapshot:
    """The user's code as a run's keys describe it."""

    run: str
    pinned: dict[str, ModuleSource]
    roots: dict[str, ModuleSource]


class _Finder(MetaPathFinder):
    """Serves pinned source. Outside workers, a module on the path is ours only as we import it."""

    run = ""
    planned = False
    serves_all = False

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith(PRIVATE):
            source = sources.pin(name)
        else:
            source = sources.pinned.get(name) if self.serves_all else None
        if source is None or source.compiled:
            return None
        spec = ModuleSpec(name, _Loader(source), origin=str(source.file) if source.file else None)
        spec.has_location = source.file is not None
        spec.submodule_search_locations = [str(folder) for folder in source.folders] or None
        return spec


_finder = _Finder()


@dataclass(frozen=True, eq=False)
class _Loader(Loader):
    source: ModuleSource

    def exec_module(self, module: ModuleType) -> None:
        file = str(self.source.file)
        tree = _Relink(self.source.links).visit(ast.parse(self.source.text, file))
        with _on_the_path(self.source.homes):
            exec(compile(ast.fix_missing_locations(tree), file, "exec"), vars(module))

    def get_resource_reader(self, name: str) -> object:
        file = self.source.file or self.source.folders[0] / "__init__.py"
        return importlib.machinery.SourceFileLoader(name, str(file)).get_resource_reader(name)


@dataclass
class _Relink(ast.NodeTransformer):
    """Point imports of the files nearby at their private names."""

    links: dict[str, str]

    def visit_Import(self, node: ast.Import) -> list[ast.Import]:
        names = []
        for alias in node.names:
            top = alias.name.partition(".")[0]
            if package := self.links.get(top):
                names.append(ast.alias(f"{package}.{alias.name}", alias.asname or top))
                if not alias.asname and top != alias.name:
                    names.append(ast.alias(f"{package}.{top}", top))
            else:
                names.append(alias)
        return [ast.copy_location(ast.Import(names), node)]

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.ImportFrom:
        if package := self.links.get("." * node.level or str(node.module).partition(".")[0]):
            node.module, node.level = ".".join(filter(None, [package, node.module])), 0
        return node


@contextmanager
def _on_the_path(homes: Iterable[Path]) -> Iterator[None]:
    """Let a file find its neighbours by name, as a pickle does, and then forget those names."""
    added = [str(home) for home in homes if str(home) not in sys.path]
    before, wrote_bytecode = set(sys.modules), sys.dont_write_bytecode
    sys.path += added
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = wrote_bytecode
        for home in added:
            with suppress(ValueError):
                sys.path.remove(home)
            for name in set(sys.modules) - before:
                file = getattr(sys.modules[name], "__dict__", {}).get("__file__") or ""
                if file.startswith(str(Path(home, *name.split(".")))):
                    del sys.modules[name]


def beside(folder: Path, name: str) -> Path | None:
    """Return the file that ``from: name`` means in ``folder``, if it means one."""
    if name.endswith(".py"):
        return folder / Path(name).expanduser()
    path = folder.joinpath(*name.split("."))
    if sources.home_of(name.partition(".")[0], [folder]) and (path / "__init__.py").is_file():
        return path / "__init__.py"
    path = folder / f"{name.replace('.', '/')}.py"
    return path if path.is_file() else None


def import_file(path: Path, folder: Path | None = None) -> ModuleType:
    """Import a file as it is now. It may import those beside it, or beside its YAML file."""
    path = path.resolve()
    try:
        path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    try:
        return import_module(sources.private_name(path, (folder or path.parent).resolve()))
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = frames[-1].lineno if frames else getattr(error, "lineno", 1)
        raise InputError(f"{path}:{line}: {type(error).__name__}: {error}") from error


def import_module(name: str) -> ModuleType:
    """Import a module; a user's own afresh if it, or one that it imports, has been edited."""
    if sources.is_library(name):
        return importlib.import_module(name)
    _install()
    if _finder.planned or any(source.changed() for source in sources.pinned.values()):
        # Private modules run again for each call, since the data that they load may be new.
        _unload(other for other in sys.modules if other.startswith(PRIVATE))
        sources.pinned.clear()
        importlib.invalidate_caches()
    _finder.planned = False
    if any(map(may_be_stale, reached := sources.reached([name]))):
        _unload([*reached, *_loaded()])
    served, _finder.serves_all = _finder.serves_all, True
    try:
        module = importlib.import_module(name)
    except BaseException:
        _finder.planned = True  # The cure may be a file that is not there yet.
        raise
    finally:
        _finder.serves_all = served
    sources.reached([name])  # It may have added a folder to the path.
    return module


def may_be_stale(name: str) -> bool:
    """Whether an imported module may differ from its pinned source."""
    source = sources.pin(name)
    if name not in sys.modules or source is None or source.file is None or source.compiled:
        return False
    if ours := _loaded_source(name):
        return ours.text != source.text
    try:
        status = source.file.stat()
    except OSError:
        return True
    return max(status.st_mtime, status.st_ctime) > _STARTED


def begin_run() -> None:
    """Settle the code that the coming keys describe. Later edits count from the next run."""
    if _finder.planned:
        # No file was imported since the last run: these methods are objects of the caller's.
        for name in [name for name in sources.pinned if not name.startswith(PRIVATE)]:
            del sources.pinned[name]
        if any(map(may_be_stale, public := [n for n in _loaded() if not n.startswith(PRIVATE)])):
            _unload(public)
    _finder.run, _finder.planned = uuid.uuid4().hex, True


def snapshot() -> Snapshot:
    """Return what a worker needs to import the same code."""
    return Snapshot(_finder.run, dict(sources.pinned), dict(sources.roots))


def adopt(code: Snapshot) -> None:
    """Make a worker import the user's modules from a run's source, and not from the disk."""
    _install()
    _finder.serves_all = True
    if code.run != _finder.run:  # A forked worker has the run's modules already.
        edited = any(source.changed() for source in code.pinned.values())
        _unload([*_loaded(), *(code.pinned if edited else ())])
        sources.pinned.clear()
        _finder.run = code.run
    sources.pinned.update(code.pinned)
    sources.roots.update(code.roots)


def share(code: Snapshot, folder: Path) -> None:
    """Let the processes that a worker starts import its private modules, by way of its path."""
    folder /= code.run
    if (packages := code.roots.keys() & code.pinned) and str(folder) not in sys.path:
        text = _STAND_IN.format(code=pickle.dumps(code))
        with suppress(OSError):  # Few methods start any.
            for package in packages:
                write_text(text, folder / f"{package}.py")
        sys.path.insert(0, str(folder))


def _install() -> None:
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)


def _loaded_source(name: str) -> ModuleSource | None:
    spec = getattr(sys.modules.get(name), "__dict__", {}).get("__spec__")
    loader = getattr(spec, "loader", None)
    return loader.source if isinstance(loader, _Loader) else None


def _loaded() -> list[str]:
    return [name for name in list(sys.modules) if _loaded_source(name)]


def _unload(names: Iterable[str]) -> None:
    """Forget whole packages, since each holds its modules as attributes."""
    tops = {name.partition(".")[0] for name in list(names)}
    for name in [name for name in list(sys.modules) if name.partition(".")[0] in tops]:
        del sys.modules[name]
