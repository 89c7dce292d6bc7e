"""The source of the user's modules, read once for a run, so that its keys and workers agree.

Modules beside a YAML file go in a private package, named after their folder, so that two folders
may each have a ``steps.py``. Modules on Python's path keep their names.
"""

import ast
import hashlib
import importlib.util
import pkgutil
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

PRIVATE = "_user_"
SCRIPTS = ("__main__", "__mp_main__")
_PACKAGE = Path(__file__).resolve().parents[1]
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_IMPORTERS = {"import_module", "__import__"}
_DOT = "%2E"


@dataclass(frozen=True)
class ModuleSource:
    """One module as it was read.

    Parameters
    ----------
    file : Path, optional
        A folder without ``__init__.py`` has none.
    folders : tuple of Path
        Where a package's modules are.
    homes : tuple of Path
        Where a private module's imports are looked for first.
    links : dict
        The private package that each such import means, by its first name or its dots.
    """

    file: Path | None = None
    text: bytes = b""
    folders: tuple[Path, ...] = ()
    homes: tuple[Path, ...] = ()
    links: dict[str, str] = field(default_factory=dict)

    @property
    def compiled(self) -> bool:
        return self.file is not None and self.file.suffix != ".py"

    def changed(self) -> bool:
        """Whether the file is no longer as it was read."""
        try:
            return self.file is not None and _read(self.file) != self.text
        except OSError:
            return True


#: What has been read for this run, and the private packages, by module name.
pinned: dict[str, ModuleSource] = {}
roots: dict[str, ModuleSource] = {}


def is_library(module: str) -> bool:
    """Whether an imported module belongs to Python, to this package or to an installed one."""
    top = module.partition(".")[0]
    if top in SCRIPTS or top.startswith(PRIVATE):
        return False
    space = getattr(sys.modules.get(top), "__dict__", {})
    places = [space["__file__"]] if space.get("__file__") else list(space.get("__path__", ()))
    return all(map(_is_installed, places)) if places else top in sys.stdlib_module_names


@cache
def _is_installed(place: str) -> bool:
    path = Path(place).resolve()
    homes = (_PACKAGE, Path(sysconfig.get_path("stdlib")).resolve())
    return not _LIBRARY_FOLDERS.isdisjoint(path.parts) or any(map(path.is_relative_to, homes))


def private_name(path: Path, folder: Path) -> str:
    """Name the module of a file that a YAML file in ``folder`` names."""
    homes = tuple(dict.fromkeys([path.parent, _above_packages(path.parent), folder]))
    package = _package_name(path.parent, homes)
    return package if path.stem == "__init__" else f"{package}.{path.stem.replace('.', _DOT)}"


def _above_packages(folder: Path) -> Path:
    return next((f for f in (folder, *folder.parents) if not (f / "__init__.py").is_file()), folder)


def _package_name(folder: Path, homes: tuple[Path, ...]) -> str:
    root = _above_packages(folder)
    name = PRIVATE + hashlib.sha256(repr((root, homes)).encode()).hexdigest()[:16]
    roots[name] = ModuleSource(folders=(root,), homes=homes)
    return ".".join([name, *(part.replace(".", _DOT) for part in folder.relative_to(root).parts)])


def pin(name: str) -> ModuleSource | None:
    """Return a user's module as it was first read. A library, or an absent module, gives none."""
    if name not in pinned:
        above, _, leaf = name.rpartition(".")
        if not above:
            found = roots.get(name) or _on_the_path(name)
        elif package := pin(above):
            found = _in_folders(package.folders, leaf, package.homes)
        else:
            return None
        if found is None:
            return None
        pinned[name] = found
        found.links.update(_links(name, found))
    return pinned[name]


def _read(file: Path) -> bytes:
    content = file.read_bytes()
    return content if file.suffix == ".py" else hashlib.sha256(content).digest()


def _on_the_path(name: str) -> ModuleSource | None:
    if name in SCRIPTS or is_library(name):
        return None
    with suppress(ImportError, ValueError, OSError):
        if spec := importlib.util.find_spec(name):
            file = Path(spec.origin) if spec.origin and spec.has_location else None
            folders = tuple(map(Path, spec.submodule_search_locations or ()))
            if not all(_is_installed(str(place)) for place in ([file] if file else folders)):
                return ModuleSource(file, _read(file) if file else b"", folders)
    return None


def _in_folders(folders: Sequence[Path], leaf: str, homes: tuple[Path, ...]) -> ModuleSource | None:
    leaf = leaf.replace(_DOT, ".")
    for folder in folders:
        if (file := folder / leaf / "__init__.py").is_file():
            return ModuleSource(file, _read(file), (file.parent,), homes)
        for suffix in (".py", *EXTENSION_SUFFIXES):
            if (file := folder / (leaf + suffix)).is_file():
                return ModuleSource(file, _read(file), (), homes)
    plain = tuple(folder / leaf for folder in folders if (folder / leaf).is_dir())
    return ModuleSource(folders=plain, homes=homes) if plain else None


def _links(name: str, source: ModuleSource) -> Iterator[tuple[str, str]]:
    if not source.homes or source.file is None or source.compiled:
        return
    depth = name.count(".") + bool(source.folders)
    for level, module, _ in _parsed(source.text).imports:
        top = module.partition(".")[0]
        if depth < level <= len(source.file.parents):
            yield "." * level, _package_name(source.file.parents[level - 1], source.homes)
        elif not level and (home := home_of(top, source.homes)):
            yield top, _package_name(home, source.homes)


def home_of(top: str, homes: Sequence[Path]) -> Path | None:
    """Return the first of ``homes`` in which ``import top`` finds its module."""
    if top in sys.stdlib_module_names or top == _PACKAGE.name:
        return None
    found = [(home, source) for home in homes if (source := _in_folders([home], top, ()))]
    if home := next((home for home, source in found if source.file), None):
        return home
    # As in Python, a bare folder gives way to a module of its name.
    with suppress(ValueError):
        if found and not getattr(importlib.util.find_spec(top), "origin", None):
            return found[0][0]
    return None


def reached(names: Iterable[str]) -> dict[str, ModuleSource]:
    """Pin these modules and all the user's modules that they import, inside functions too."""
    found: dict[str, ModuleSource] = {}
    waiting = list(names)
    while waiting:
        if (name := waiting.pop()) and name not in found:
            waiting.append(name.rpartition(".")[0])
            if source := pin(name):
                found[name] = source
                waiting += [] if source.compiled else _imported(name, source)
    return found


def _imported(name: str, source: ModuleSource) -> Iterator[str]:
    package = name if source.folders else name.rpartition(".")[0]
    parsed = _parsed(source.text)
    for level, module, members in parsed.imports:
        if not level:
            above = source.links.get(module.partition(".")[0], "")
        else:
            above = source.links.get("." * level) or package.rsplit(".", level - 1)[0]
        yield (target := ".".join(filter(None, [above, module])))
        for member in members:
            yield from _members(target) if member == "*" else [f"{target}.{member}"]
    if parsed.imports_by_name:
        yield from _members(package)


def _members(package: str) -> Iterator[str]:
    source = pin(package) if package else None
    for module in pkgutil.iter_modules(list(map(str, source.folders if source else ()))):
        yield f"{package}.{module.name}"
        if module.ispkg:
            yield from _members(f"{package}.{module.name}")


def digests(names: Iterable[str]) -> list[str]:
    """Hash the modules that these reach, without their comments, layout or folders."""
    return sorted(
        source.text.hex() if source.compiled else _parsed(source.text).digest
        for source in reached(names).values()
        if source.file
    )


@dataclass(frozen=True)
class _Parsed:
    digest: str
    imports: tuple[tuple[int, str, tuple[str, ...]], ...] = ()
    imports_by_name: bool = False


@cache
def _parsed(text: bytes) -> _Parsed:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):  # Importing it says where.
        return _Parsed(hashlib.sha256(text).hexdigest())
    imports: list[tuple[int, str, tuple[str, ...]]] = []
    by_name = False
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [(0, alias.name, ()) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports.append((node.level, node.module or "", tuple(a.name for a in node.names)))
        by_name |= getattr(node, "id", getattr(node, "attr", None)) in _IMPORTERS
    return _Parsed(hashlib.sha256(ast.unparse(tree).encode()).hexdigest(), tuple(imports), by_name)
