"""Find recordings by a pattern such as ``S{subject}/run{run}.edf``."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from eegspeech_bench.datasets.formats.headers import LONGEST_NAME
from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.subjects import natural_key

FIELDS = ("subject", "session", "run", "label")
PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_TOKEN = re.compile(r"(\{[^{}]*\}|\*)")
_ANY_FOLDERS = "**"
# Each more multiplies the ways in which a name that does not match is tried.
_MOST_WILDCARDS = 8


@dataclass(frozen=True)
class Found:
    """A file, and what its path says. A field that the pattern lacks is ``None``."""

    path: Path
    subject: str | None = None
    session: str | None = None
    run: str | None = None
    label: str | None = None


def composed(text: str) -> str:
    """Join accents to their letters: macOS stores them apart in file names."""
    return unicodedata.normalize("NFC", text)


def check_path(parameter: str, path: str) -> None:
    """Refuse a path that no file system could hold."""
    for name in path.split("/"):
        if re.search("[\0\ud800-\udfff]", name) or len(name.encode()) > LONGEST_NAME:
            raise InputError(
                f"{parameter} has {name!r:.40}, and a file's name is at most {LONGEST_NAME} "
                "bytes of text."
            )


class FilePattern:
    """A relative path with ``{field}``, ``*`` and ``**``, matched in any letter case.

    Parameters
    ----------
    pattern : str
        ``{run:d}`` matches only digits, and ``{run:02d}`` at least two.
    labels : list of str
        The values that ``{label}`` is expected to take. They settle doubtful names.

    Examples
    --------
    >>> FilePattern("S{subject}/{label}_{run}.edf").match("S01/turn_on_2.EDF")
    {'subject': '01', 'label': 'turn_on', 'run': '2'}
    """

    def __init__(self, pattern: str, labels: Sequence[str] = ()) -> None:
        self.text = pattern
        path = composed(pattern.strip()).replace("\\", "/")
        check_path("files", path)
        parts = (part for part in path.split("/") if part not in ("", "."))
        self._parts = [p if p == _ANY_FOLDERS else re.sub(r"\*+", "*", p) for p in parts]
        if not self._parts or re.match("[/~]|[A-Za-z]:", path) or ".." in self._parts:
            raise InputError(f"files must be a path inside root, got {pattern!r}.")
        if re.search("[{}]", _TOKEN.sub("", path)) or self._parts[-1] == _ANY_FOLDERS:
            raise InputError(f"files has an unpaired brace or no file name: {pattern!r}.")
        counts = (len(_TOKEN.findall(part)) for part in self._parts)
        if max(self._parts.count(_ANY_FOLDERS), *counts) > _MOST_WILDCARDS:
            raise InputError(
                f"files may have {_MOST_WILDCARDS} fields and stars in one name, and as many **, "
                f"got {pattern!r}."
            )
        self.fields = {_field(token)[0] for token in _TOKEN.findall(path) if token != "*"}
        #: The leading folders that hold no field or wildcard.
        self.folder = "/".join(takewhile(lambda part: not _TOKEN.search(part), self._parts[:-1]))
        known = {"label": "|".join(re.escape(composed(x)) for x in labels)} if labels else {}
        counted = {"run": "[0-9]+", "session": "[0-9]+"}
        # The narrowest reading comes first: `turn_on_2` is the second run of `turn_on`.
        self._readings = [
            (self._compile(shapes, "[^/]+?"), self._compile(shapes, "[^/]+"))
            for shapes in (known | counted, known | {"run": "[0-9]+"}, known, counted, {})
        ]

    def match(self, relative: str) -> dict[str, str] | None:
        """Return the fields of a path below the root, or ``None`` if it does not match."""
        for shortest, longest in self._readings:
            first = shortest.fullmatch(composed(relative))
            if first is None:
                continue
            second = longest.fullmatch(composed(relative))
            if second and "*" not in self._parts[-1] and second.groups() != first.groups():
                raise InputError(
                    f"{relative}: {self.text!r} can read this name as {first.groupdict()} or as "
                    f"{second.groupdict()}. Rename the file, write {{subject:d}} for a number, "
                    "or list the labels under events."
                )
            return {field: value.strip() for field, value in first.groupdict().items()}
        return None

    def find(self, root: Path) -> list[Found]:
        """List the matching files below ``root``, in natural order. Hidden ones are skipped."""
        paths = sorted(set(_candidates(root, self._parts)), key=lambda p: (natural_key(p), p))
        matches = ((path, self.match(path.relative_to(root).as_posix())) for path in paths)
        return [Found(path, **fields) for path, fields in matches if fields is not None]

    def _compile(self, shapes: dict[str, str], anything: str) -> re.Pattern[str]:
        seen: set[str] = set()

        def translate(token: str) -> str:
            if token == "*":
                return "[^/]*"
            if not token.startswith("{"):
                return re.escape(token)
            field, digits = _field(token)
            if field in seen:
                # S1/S01R2.edf names one subject twice.
                return f"0*(?P={field})"
            seen.add(field)
            return f"(?P<{field}>{digits or shapes.get(field, anything)})"

        regex = "".join(
            "(?:[^/]+/)*"
            if part == _ANY_FOLDERS
            else "".join(map(translate, _TOKEN.split(part))) + "/"
            for part in self._parts
        )
        return re.compile(regex.removesuffix("/"), re.IGNORECASE)


def _field(token: str) -> tuple[str, str | None]:
    name, _, form = token[1:-1].strip().lower().partition(":")
    if name not in FIELDS:
        hint = did_you_mean(name, FIELDS) or f" The fields are: {', '.join(FIELDS)}."
        raise InputError(f"files has the unknown field {token}.{hint}")
    if form and not re.fullmatch("[0-9]{0,2}d", form):
        raise InputError(f"files has {token}; the only formats are like {{{name}:02d}} and :d.")
    return name, f"[0-9]{{{max(int(form[:-1] or 1), 1)},}}" if form else None


def _candidates(folder: Path, parts: Sequence[str], above: tuple[Path, ...] = ()) -> Iterator[Path]:
    if not parts:
        yield folder
        return
    # A link may lead back up the tree.
    if not folder.is_dir() or folder.resolve() in above:
        return
    if parts[0] == _ANY_FOLDERS:
        yield from _candidates(folder, parts[1:], above)
    shape = re.compile(".*".join(map(re.escape, _TOKEN.split(parts[0])[::2])), re.IGNORECASE)
    rest = parts if parts[0] == _ANY_FOLDERS else parts[1:]
    for child in folder.iterdir():
        if not child.name.startswith((".", "~$")) and shape.fullmatch(composed(child.name)):
            yield from _candidates(child, rest, (*above, folder.resolve()))
