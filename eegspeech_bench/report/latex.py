"""Leaderboards as LaTeX that any engine compiles, whatever the names hold."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from eegspeech_bench.report import wording
from eegspeech_bench.report.columns import LATEX, LEADERBOARD, Column, layout
from eegspeech_bench.report.headline import task_headline
from eegspeech_bench.report.tables.leaderboard import Leaderboard

_SPELLED = {
    **{character: f"\\{character}" for character in "&%$#_"},
    # Spelled out, because BibTeX counts even escaped braces.
    "{": r"\textbraceleft{}", "}": r"\textbraceright{}", "\\": r"\textbackslash{}",
    "~": r"$\sim$", "^": r"\textasciicircum{}", "<": r"\textless{}", ">": r"\textgreater{}",
    "|": r"\textbar{}", "`": r"\textasciigrave{}", "†": r"\dag{}", "‡": r"\ddag{}",
    "α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$", "δ": r"$\delta$", "θ": r"$\theta$",
    "μ": r"$\mu$",
}  # fmt: skip
# What pdfLaTeX's default fonts have: these, and Latin letters with these accents.
_KNOWN = "øØßæÆœŒłŁı–—‘’“”…±×µ°"
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
_END_OF_LATIN = "\u0180"
_LONGEST_WORD = 16
_PREAMBLE = r"""% Needs \usepackage{booktabs,longtable}
% A character that the engine or its font lacks is printed as its code.
\providecommand{\eegchar}[2]{%
  \ifnum0\ifdefined\Umathcode\iffontchar\font"#1 1\fi\fi>0 #2\else[U+#1]\allowbreak\fi}"""
_EMS_A_CHARACTER, _PADDING_EMS = 0.5, 0.8


def latex(boards: Sequence[Leaderboard], partial: str = "") -> str:
    """Return ``leaderboard.tex``: one table for each task."""
    tables = ("\n".join(_table(board, partial)) for board in boards)
    return "\n\n".join([_PREAMBLE, *tables]) + "\n"


def escaped(value: object, any_engine: bool = True) -> str:
    r"""Return text that LaTeX prints as it is written, and can break where a word is too long.

    Without ``any_engine``, letters of other scripts are left for the document to deal with.

    >>> print(escaped("50% --all"), escaped("é是"))
    50\% -{}-all é\eegchar{662F}{是}
    """
    line = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", unicodedata.normalize("NFC", str(value)))
    words = (
        (r"\allowbreak{}" if len(word) > _LONGEST_WORD else "").join(
            "".join(_character(character, any_engine) for character in piece)
            for piece in re.findall(r"[^\W_]{0,8}[\W_]+|.{1,8}", word)
        )
        for word in line.split(" ")
    )
    return re.sub("-(?=-)", "-{}", " ".join(words))


def _character(character: str, any_engine: bool) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    is_accented = _ACCENTED.fullmatch(unicodedata.normalize("NFD", character))
    is_known = character in _KNOWN or (is_accented and character < _END_OF_LATIN)
    if character.isascii() or is_known or not any_engine:
        return character
    return rf"\eegchar{{{ord(character):04X}}}{{{character}}}"


def _table(board: Leaderboard, partial: str) -> Iterator[str]:
    title = escaped(board.title)
    caption = f"{title}. {_prose([task_headline(board, bool(partial)), wording.facts(board)])}"
    notes = [partial, *wording.warnings(board), *wording.notes(board), wording.LEGEND]
    columns, rows = layout(LEADERBOARD, board.table, LATEX)
    head = r"\toprule", _row(escaped(column.heading) for column in columns), r"\midrule"
    # The list of tables is read before the macro is defined.
    listed = re.sub(r"\\eegchar\{(\w+)\}\{.\}", r"[U+\1]\\allowbreak{}", title)
    yield r"\begingroup\footnotesize\sloppy\setlength{\tabcolsep}{0.4em}"
    yield r"\setlength{\LTcapwidth}{\linewidth}\setlength{\LTpost}{1ex}"
    yield rf"\begin{{longtable}}{{{_specification(columns, rows)}}}"
    yield rf"\caption[{{{listed}}}]{{{caption}}} \\"
    yield from (*head, r"\endfirsthead", *head, r"\endhead")
    yield from (_row(_cell(column, row) for column in columns) for row in rows)
    yield from (r"\bottomrule", r"\end{longtable}")
    yield rf"\noindent {_prose(notes + wording.footnotes(board, LATEX))}"
    yield r"\par\endgroup\bigskip"


def _specification(columns: Sequence[Column], rows: Sequence[Any]) -> str:
    """Give the columns that wrap the width that the others leave."""
    taken = sum(column.width or _width(column, rows) for column in columns if not column.wraps)
    rest, n_wrapping = rf"\linewidth-{taken:g}em", sum(column.wraps for column in columns)
    share = rf"p{{\dimexpr{rest if n_wrapping == 1 else f'({rest})/{n_wrapping}'}\relax}}"
    kinds = (share if c.wraps else "l" if c.align == "left" else "r" for c in columns)
    return f"@{{}}{''.join(kinds)}@{{}}"


def _width(column: Column, rows: Sequence[Any]) -> float:
    texts = [column.heading, *map(column.cell, rows)]
    return _EMS_A_CHARACTER * max(map(len, texts)) + _PADDING_EMS


def _cell(column: Column, row: Any) -> str:
    text, mark = escaped(column.body(row) or column.blank), escaped(column.mark(row))
    if column.align != "left":
        text = re.sub(r"(?<=\d)-(?=\d)", "--", text)
    if column.mark_width:
        # Marks hang beside the numbers, so that digits stay in line.
        mark = rf"\makebox[{column.mark_width:g}em][l]{{{mark}}}"
    return rf"\raggedright {text}{mark}" if column.wraps else text + mark


def _prose(sentences: Iterable[str]) -> str:
    return escaped(" ".join(filter(None, sentences)).replace("`", ""))


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
