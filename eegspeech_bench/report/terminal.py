"""The leaderboard in the terminal: one screen of it, or all."""

import os
import sys
from collections.abc import Iterator, Sequence

from rich.console import Console, Group, RenderableType

from eegspeech_bench.errors import notice
from eegspeech_bench.report import terminal_parts as parts
from eegspeech_bench.report import wording
from eegspeech_bench.report.columns import LEADERBOARD, OVERALL, TERMINAL
from eegspeech_bench.report.headline import headline
from eegspeech_bench.report.screen import one_screen
from eegspeech_bench.report.tables import remarks
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.summary import Summary, curves
from eegspeech_bench.report.terminal_parts import text
from eegspeech_bench.results.model import FAILED

# A pipe, a log or a notebook has no size. In the long form this width keeps each method on one
# line, where grep finds it.
_PIPED_SCREEN, _PIPED_LONG_FORM = (80, 24), (120, 24)


def print_leaderboard(summary: Summary, console: Console | None = None) -> None:
    """Print the verdict, and as much of the rest as fits one screen."""
    console = console or _console(_PIPED_SCREEN)
    console.print(one_screen(summary, console))


def print_everything(summary: Summary, console: Console | None = None) -> None:
    """Print each task's leaderboard, the overall ranking, then skips, failures and notes."""
    (console or _console(_PIPED_LONG_FORM)).print(Group(*_everything(summary)))


def warn_of_doubts(summary: Summary) -> None:
    """Give as notices what stands under a printed leaderboard, for a caller who prints none."""
    for board in summary.boards:
        cut = list(board.table["pipeline"][board.table["undertrained"]])
        undertrained = [f"Undertrained: {wording.listing(cut)}."] if cut else []
        for sentence in wording.warnings(board) + wording.notes(board) + undertrained:
            notice(f"{board.title}: {sentence}")
    for kind, heading in remarks.HEADINGS.items():
        for topic in remarks.grouped(summary.remarks, kind):
            for remark in topic.variants:
                notice(f"{heading}: {wording.scope(remark, summary.results)}: {remark.text}")


def _console(piped_size: tuple[int, int]) -> Console:
    # In a notebook, rich would make an output cell of each print.
    console = Console(force_jupyter=False)
    if not sys.stdout.isatty():
        width, height = piped_size
        console.size = (console.width if "COLUMNS" in os.environ else width, height)
    return console


def _everything(summary: Summary) -> Iterator[RenderableType]:
    results = summary.results
    for board in summary.boards:
        if board.task.curve is None:
            yield from _heading(board.title)
            yield from (text(wording.facts(board)), parts.table_of(LEADERBOARD, board.table))
            yield from (text(note, "dim") for note in wording.footnotes(board, TERMINAL))
            yield text(" ".join(wording.answer(board) + wording.notes(board)))
            yield from parts.views(results, board).values()
            yield from map(parts.warning, wording.warnings(board))
    for title, points in curves(summary.boards).items():
        yield from _heading(title)
        yield from _curve(points)
    if summary.boards:
        yield from (text(""), text(wording.LEGEND, "dim"))
    if len(overall := summary.overall):
        yield from _heading(wording.overall_title(summary.boards))
        yield from (parts.table_of(OVERALL, overall), text(wording.OVERALL_LEGEND, "dim"))
    for kind, heading in remarks.HEADINGS.items():
        if topics := remarks.grouped(summary.remarks, kind):
            yield from _heading(heading, "bold red" if kind == FAILED else "bold")
            yield from (parts.remark(topic, results) for topic in topics)
    yield from _heading(headline(summary))


def _curve(points: Sequence[Leaderboard]) -> Iterator[RenderableType]:
    names = dict.fromkeys(name for point in reversed(points) for name in point.table["pipeline"])
    yield from (text(wording.facts(points[-1])), parts.curve_table(points, names))
    notes = wording.undertrained_note(*(p.table for p in points)) + wording.notes(points[-1])
    yield from map(text, notes)
    yield from map(parts.warning, next(filter(None, map(wording.warnings, reversed(points))), []))


def _heading(words: str, style: str = "bold") -> Iterator[RenderableType]:
    yield from (text(""), text(words, style))
