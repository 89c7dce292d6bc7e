"""Find catalog files by name, file or folder, and check them without importing what they name."""

import ast
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eegspeech_bench.catalog import schema
from eegspeech_bench.catalog.reader import Document, read_yaml
from eegspeech_bench.errors import InputError, did_you_mean, notice

NameOrPath = str | os.PathLike[str]

KINDS = ("datasets", "paradigms", "pipelines", "evaluations")
_MODELS: dict[str, Any] = {
    "datasets": schema.DatasetFile,
    "paradigms": schema.ParadigmFile,
    "pipelines": schema.PipelineFile,
    "evaluations": schema.EvaluationFile,
    "papers": schema.PaperFile,
}
_MAIN_KEYS = {kind: kind.removesuffix("s") for kind in KINDS} | {"papers": "experiments"}
_YAML_SUFFIXES = (".yml", ".yaml")


@dataclass(frozen=True)
class Entry:
    """One checked file. A ``.py`` pipeline has no ``content`` until it is built."""

    kind: str
    document: Document
    content: Any

    @property
    def path(self) -> Path:
        return self.document.path

    @property
    def name(self) -> str:
        return self.content.name if self.content else self.path.name

    def as_data(self) -> dict[str, Any]:
        """Return the file's content as plain data, with its stem."""
        data = self.content.model_dump(by_alias=True, exclude_defaults=True) if self.content else {}
        return {"stem": self.path.stem, **data}


def shipped_folder(kind: str) -> Path:
    """Return the folder of the files that come with the package, in a wheel or a checkout."""
    package = Path(__file__).resolve().parents[1]
    folder = "evaluations" if kind == "papers" else kind
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parent / folder


def shipped(kind: str) -> list[Entry]:
    """Read every shipped file of a kind."""
    return list(in_folder(kind, shipped_folder(kind)))


def shipped_path(kind: str, name: str) -> Path | None:
    """Return the shipped file whose stem is ``name``."""
    return _stems(kind).get(name.casefold())


def _stems(kind: str) -> dict[str, Path]:
    files = sorted(shipped_folder(kind).iterdir())
    return {path.stem.casefold(): path for path in files if path.suffix.lower() in _YAML_SUFFIXES}


def find(kind: str, sources: Iterable[NameOrPath]) -> list[Entry]:
    """Read each catalog name, file or folder. A file that is named twice counts once."""
    entries: dict[Path, Entry] = {}
    for source in sources:
        for entry in _find_one(kind, os.fspath(source)):
            entries.setdefault(entry.path.resolve(), entry)
    check_unique((entry.name, entry.path) for entry in entries.values())
    return list(entries.values())


def check_unique(named: Iterable[tuple[str, Path]]) -> None:
    """Refuse two files with one name, since their results could not be told apart."""
    seen: dict[str, Path] = {}
    for name, path in named:
        if name in seen:
            raise InputError(
                f"{path}: name: {name!r} is also the name in {seen[name]}. Rename one."
            )
        seen[name] = path


def _find_one(kind: str, source: str) -> list[Entry]:
    path = Path(source).expanduser()
    known = shipped_path(kind, source)
    if path.is_file():
        return [load(path, kind)]
    entries = list(in_folder(kind, path)) if path.is_dir() else []
    if entries:
        return entries
    # A folder of recordings often has its dataset's name.
    if known:
        return [load(known, kind)]
    if path.is_dir():
        raise InputError(f"{path}: this folder holds no YAML file that describes {kind}.")
    if path == Path(kind):
        notice(f"There is no folder {source} here, so the shipped {kind} are used.")
        return shipped(kind)
    neighbours = [str(near) for near in path.parent.glob("*.y*ml")] if path.suffix else []
    raise InputError(
        f"{source}: is not a file, a folder or one of the shipped {kind}."
        + (did_you_mean(source, [*_stems(kind), *neighbours]) or " See `moabb list`.")
    )


def in_folder(kind: str | None, folder: Path) -> Iterator[Entry]:
    """Read a folder's files of one kind, or of every kind."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.is_dir():
            continue
        if path.suffix.lower() in _YAML_SUFFIXES:
            entry = load(path, kind, or_paper=True)
            if kind in (None, entry.kind):
                yield entry
        elif kind in (None, "pipelines") and path.suffix == ".py" and _defines_pipeline(path):
            yield load(path, kind)


def load(path: Path, kind: str | None = None, or_paper: bool = False) -> Entry:
    """Read and check one file. Without ``kind``, its keys decide.

    With ``or_paper``, a protocol and a paper's experiments, which share a folder, both pass.
    """
    if path.suffix == ".py" and kind in (None, "pipelines"):
        if not _defines_pipeline(path):
            raise InputError(f"{path}: a .py pipeline must define PIPELINE.")
        return Entry("pipelines", Document(path, None, {}), None)
    document = read_yaml(path)
    keys = document.data if isinstance(document.data, dict) else {}
    found = next((other for other, key in _MAIN_KEYS.items() if key in keys), kind or "pipelines")
    if kind not in (None, found) and not (or_paper and {kind, found} == {"evaluations", "papers"}):
        use = "`moabb reproduce`" if found == "papers" else f"--{found}"
        raise document.error((_MAIN_KEYS[found],), f"this file is for {use}; it lists no {kind}.")
    # A key that is left empty counts as absent. An unknown one is still an error.
    fields = _MODELS[found].model_fields
    filled = {key: value for key, value in keys.items() if value is not None or key not in fields}
    data = filled if keys else document.data
    return Entry(found, document, schema.check(document, _MODELS[found], data))


def _defines_pipeline(path: Path) -> bool:
    """Tell a MOABB ``.py`` pipeline from a file of steps, without running either."""
    try:
        tree = ast.parse(path.read_bytes(), str(path))
    except SyntaxError as error:
        raise InputError(f"{path}:{error.lineno}: is not valid Python: {error.msg}.") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    return any(
        (isinstance(node, ast.Name) and node.id == "PIPELINE" and isinstance(node.ctx, ast.Store))
        or (isinstance(node, ast.alias) and (node.asname or node.name) == "PIPELINE")
        for node in ast.walk(tree)
    )
