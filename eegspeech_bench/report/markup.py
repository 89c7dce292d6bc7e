"""Leaderboards as Markdown, and their sources as BibTeX. Names stay text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote, unquote

import pandas as pd

from eegspeech_bench.report import wording
from eegspeech_bench.report.columns import LEADERBOARD, MARKDOWN, OVERALL, Column, layout
from eegspeech_bench.report.headline import headline
from eegspeech_bench.report.latex import escaped
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.summary import Summary
from eegspeech_bench.results.model import Results

# An underscore inside a word means nothing to Markdown, so my_method stays readable.
_MARKDOWN = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")
_DOI = re.compile(r"(?:https?://(?:dx\.)?doi\.org/|doi:\s*)?(10\.\d{4,}/[^\s{}\\]+)", re.IGNORECASE)
_ENTRY_START = re.compile(r"^(?=\s*@\w+\s*\{)", re.MULTILINE)
_ENTRY_KEY = re.compile(r"\s*@\w+\s*\{\s*([^,\s]+)")


def markdown(summary: Summary) -> str:
    """Return ``leaderboard.md``."""
    blocks = ["# Leaderboard", _markdown(headline(summary))]
    if partial := summary.results.partial:
        blocks.append(f"> **Warning:** {_markdown(partial)}")
    for board in summary.boards:
        sentences = [wording.facts(board), *wording.answer(board), *wording.notes(board)]
        blocks += [f"## {_markdown(board.title)}", _markdown(" ".join(sentences))]
        blocks += [f"> **Warning:** {_markdown(text)}" for text in wording.warnings(board)]
        blocks.append(_markdown_table(LEADERBOARD, board.table))
        blocks += map(_markdown, wording.footnotes(board, MARKDOWN))
    if summary.boards:
        blocks.append(_markdown(wording.LEGEND))
    if len(overall := summary.overall):
        blocks += [
            "## " + wording.overall_title(summary.boards),
            _markdown_table(OVERALL, overall),
            wording.OVERALL_LEGEND,
            *map(_markdown, wording.method_notes(overall)),
        ]
    return "\n\n".join(blocks) + "\n"


def bibtex(results: Results, boards: Sequence[Leaderboard]) -> str:
    """Return ``references.bib``, for the files that gave results.

    A file's ``bibtex`` is copied. Its other citations become entries that hold the DOI, address
    or words given, and nothing that would have to be guessed.
    """
    documents = list(_used(results, boards))
    entries: dict[str, str] = {}
    for document in documents:
        for entry in _ENTRY_START.split(document.get("bibtex") or ""):
            if key := _ENTRY_KEY.match(entry):
                entries.setdefault(key[1].casefold(), entry.strip())
    copied = "\n".join(entries.values()).casefold()
    cited = set()
    for document in documents:
        for citation in texts(document.get("citations")):
            doi = _DOI.fullmatch(unquote(citation.strip()))
            identity = (doi[1] if doi else citation).casefold()
            if identity not in cited and not re.search(re.escape(identity) + r'[\s}"]', copied):
                cited.add(identity)
                name = _free_key(document.get("stem", ""), entries)
                fields = _fields(citation, doi[1] if doi else None)
                entries[name] = f"@misc{{{name},\n  key = {{{name}}},\n{fields}\n}}"
    return "".join(f"{entry}\n\n" for entry in entries.values())


def texts(value: Any) -> list[str]:
    """Return a key that a YAML file may give as one text or as several."""
    return [value] if isinstance(value, str) else [str(item) for item in value or []]


def _used(results: Results, boards: Sequence[Leaderboard]) -> Iterator[Mapping[str, Any]]:
    for board in boards:
        yield from board.task.documents.values()
    names = {name for board in boards for name in board.table["pipeline"]}
    yield from (results.pipelines[name] for name in sorted(names & set(results.pipelines)))


def _free_key(stem: str, taken: Mapping[str, str]) -> str:
    key = base = re.sub(r"[^a-z0-9]+", "-", stem.lower()).strip("-") or "source"
    number = 1
    while key in taken:
        number += 1
        key = f"{base}-{number}"
    return key


def _fields(citation: str, doi: str | None) -> str:
    address = f"https://doi.org/{doi}" if doi else citation.strip()
    if not re.fullmatch(r"https?://\S+", address):
        return f"  note = {{{escaped(citation, any_engine=False)}}}"
    address = quote(address, safe=":/?#&=%+,;@()~")
    # BibTeX's standard styles print neither doi nor url, and would leave the entry blank.
    url = f"  url = {{{address}}},\n  howpublished = {{{escaped(address)}}}"
    return f"  doi = {{{doi}}},\n{url}" if doi else url


def _markdown(value: object) -> str:
    text = _MARKDOWN.sub(r"\\\g<0>", re.sub(r"[\s\x00-\x1f\x7f]+", " ", str(value)))
    text = re.sub("<(?! )", "&lt;", re.sub("&(?! )", "&amp;", text))
    # The commands that the warnings name are our own words, and stay code.
    return re.sub(r"\\`(moabb [a-z -]+)\\`", r"`\1`", text)


def _markdown_table(columns: Sequence[Column], table: pd.DataFrame) -> str:
    columns, rows = layout(columns, table, MARKDOWN)
    lines = [
        [_markdown(column.heading) for column in columns],
        ["---" if column.align == "left" else "--:" for column in columns],
        *([_markdown(column.cell(row)) for column in columns] for row in rows),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
