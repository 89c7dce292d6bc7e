"""Choose what of a report the terminal shows, so that it fits one screen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import pandas as pd
from rich.console import Console, Group, RenderableType

from eegspeech_bench.catalog.fidelity import SKETCH
from eegspeech_bench.checks.verdict import CONFOUNDED
from eegspeech_bench.report import terminal_parts as parts
from eegspeech_bench.report import wording
from eegspeech_bench.report.columns import LEADERBOARD, OVERALL, TASK_LIST, Column
from eegspeech_bench.report.formatting import interval_mark, marks_key, percent, score_marks
from eegspeech_bench.report.headline import headline, task_groups, task_verdict
from eegspeech_bench.report.tables import remarks
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.remarks import NOTE
from eegspeech_bench.report.tables.summary import Summary, curves
from eegspeech_bench.report.terminal_parts import text
from eegspeech_bench.results.model import FAILED, SKIPPED
from eegspeech_bench.stats.ranking import CONTROL, INCOMPLETE

# The report's path and the prompt follow, and after a demo its advice too.
_LINES_AFTER, _LINES_AFTER_DEMO = 2, 5
_TASK = Column("task_name", "Task", outputs=[TASK_LIST], align="left", wraps=True)
_CHANCE = Column("task_chance", "Chance", percent, [TASK_LIST])
_ORDER = Column("task_order", "Order", outputs=[TASK_LIST], align="left")
_COUNTED = {FAILED: "failure", SKIPPED: "skip", NOTE: "note"}


@dataclass(frozen=True)
class _Counts:
    """How many of each thing are shown. ``methods`` is for each task."""

    tasks: int = 1
    methods: int = 1
    warnings: int = 0
    views: int = 0
    overall: int = 0
    answer: int = 0
    failed: int = 0
    skipped: int = 0
    note: int = 0


_ANY = 1000
# The order in which things get room, and up to how many.
_PRIORITIES = (
    (FAILED, 1), ("tasks", 6), ("methods", 2), ("warnings", 1), (SKIPPED, 2), ("views", 1),
    ("tasks", _ANY), ("overall", 3), ("methods", 5), (FAILED, 3), ("warnings", _ANY),
    ("methods", 10), (FAILED, _ANY), (SKIPPED, _ANY), (NOTE, 2), ("answer", 1), (NOTE, _ANY),
    ("views", _ANY), ("methods", _ANY), ("overall", _ANY),
)  # fmt: skip


def one_screen(summary: Summary, console: Console) -> Group:
    """Return the verdict, with all that there is room for. What is left out is counted."""
    screen = _Screen(summary)
    is_demo = summary.results.quick and all(board.task.simulated for board in summary.boards)
    room = console.height - (_LINES_AFTER_DEMO if is_demo else _LINES_AFTER)
    shown = _Counts()
    for name, most in _PRIORITIES:
        fitting, highest = getattr(shown, name), min(most, room, getattr(screen.available, name))
        # The highest comes first, since showing all of something can also save a line.
        number = highest
        while fitting < highest:
            more = replace(shown, **{name: number})
            if len(console.render_lines(screen.render(more), pad=False)) <= room:
                shown, fitting = more, number
            else:
                highest = number - 1
            number = (fitting + highest + 1) // 2
    return screen.render(shown)


class _Screen:
    def __init__(self, summary: Summary) -> None:
        self.summary = summary
        self.headline = headline(summary)
        self.groups = task_groups(summary.boards)
        self.boards = [board for boards in self.groups.values() for board in boards]
        self.topics = {kind: remarks.grouped(summary.remarks, kind) for kind in _COUNTED}
        warned: dict[str, list[str]] = {}
        self.views = []
        is_alone = len(self.boards) == 1
        # A high score that is confounded is the likeliest to mislead.
        for board in sorted(self.boards, key=lambda board: task_verdict(board) != CONFOUNDED):
            where = "" if is_alone else f"{board.name}: "
            for warning in wording.warnings(board) + ([] if is_alone else wording.notes(board)):
                warned.setdefault(warning, []).append(where)
            self.views += [text(where) + v for v in parts.views(summary.results, board).values()]
        self.warnings = [summary.results.partial] if summary.results.partial else []
        for warning, places in warned.items():
            where = places[0] if len(places) == 1 else f"{len(places)} tasks: "
            self.warnings.append(where + warning)
        self.available = _Counts(
            tasks=len(self.boards),
            methods=max(map(_n_methods, self.boards), default=0),
            warnings=len(self.warnings),
            views=len(self.views),
            overall=len(summary.overall),
            answer=int(is_alone and len(self.boards[0].ranked) > 1),
            **{kind: len(topics) for kind, topics in self.topics.items()},
        )

    def render(self, shown: _Counts) -> Group:
        return Group(*self._blocks(shown))

    def _blocks(self, shown: _Counts) -> Iterator[RenderableType]:
        yield text(self.headline, "bold")
        boards = self.boards[: shown.tasks]
        rows = [parts.leading(board, shown.methods) for board in boards]
        if len(self.boards) == 1:
            yield from self._one_task(boards[0], rows[0])
        else:
            yield from self._several_tasks(boards, rows)
        overall = self.summary.overall[: shown.overall]
        if len(overall):
            yield text(wording.overall_title(self.summary.boards), "bold")
            yield parts.table_of(OVERALL, overall)
        if rows:
            yield text(self._key(pd.concat(rows), overall), "dim")
        if shown.answer:
            yield text(" ".join(wording.answer(boards[0]) + wording.notes(boards[0])))
        yield from self.views[: shown.views]
        yield from map(parts.warning, self.warnings[: shown.warnings])
        for kind, topics in self.topics.items():
            if chosen := topics[: getattr(shown, kind)]:
                yield text(remarks.HEADINGS[kind], "bold red" if kind == FAILED else "bold")
                yield from (parts.remark(topic, self.summary.results) for topic in chosen)
        if omitted := self._omitted(shown):
            style = "bold red" if shown.failed < self.available.failed else ""
            yield text(f"Not shown: {omitted}. See the report, or `moabb report --all`.", style)

    def _one_task(self, board: Leaderboard, rows: pd.DataFrame) -> Iterator[RenderableType]:
        if board.task.curve is None:
            yield from (text(board.title), text(wording.facts(board)))
            yield parts.table_of(LEADERBOARD, rows)
        else:
            ((title, points),) = curves(self.summary.boards).items()
            yield from (text(title), text(wording.facts(board)))
            yield parts.curve_table(points, rows["pipeline"])

    def _several_tasks(
        self, boards: Sequence[Leaderboard], rows: Sequence[pd.DataFrame]
    ) -> Iterator[RenderableType]:
        leading = {board.task.names: own for board, own in zip(boards, rows, strict=True)}
        for heading, members in self.groups.items():
            # What every task under a heading shares is said once, in the heading.
            varies = [len({board.task.names[k] for board in members}) > 1 for k in range(3)]
            varies[0] |= not any(varies)
            frames = [
                _task_rows(" / ".join(compress(board.task.names, varies)), board, own)
                for board in members
                if (own := leading.get(board.task.names)) is not None
            ]
            if frames:
                shared = [n for n, v in zip(members[0].task.names, varies, strict=True) if not v]
                yield text(": ".join(filter(None, [heading, " / ".join(shared)])), "bold")
                columns = [_TASK, *LEADERBOARD, _CHANCE, _ORDER]
                yield parts.table_of(columns, pd.concat(frames), TASK_LIST)

    def _key(self, rows: pd.DataFrame, overall: pd.DataFrame) -> str:
        """Explain the marks that are on the screen."""
        scored = rows
        if self.boards[0].task.curve is not None and len(self.boards) == 1:
            scored = pd.concat(board.table for board in self.summary.boards)
            scored = scored[scored["pipeline"].isin(rows["pipeline"])]
        used = "".join(map(score_marks, scored.itertuples()))
        key = ["Balanced accuracy in %", *marks_key(used)]
        if "~" in used or overall["undertrained"].any():
            key.append("~ undertrained: a budget stopped it")
        signs = " ".join(sorted(set(map(interval_mark, rows.itertuples())) - {""}))
        if len(self.boards) > 1:
            key.append("Order: the score of the trials' order, with no EEG")
        elif signs and self.boards[0].task.curve is None:
            key.append(f"{signs} the interval and the verdict ask different questions")
        if SKETCH in {*rows["fidelity"], *overall["fidelity"]}:
            key.append("a sketch says little about the paper's method")
        return "; ".join(key) + "."

    def _omitted(self, shown: _Counts) -> str:
        available = self.available
        hidden = {
            "task": available.tasks - shown.tasks,
            "method": available.methods - shown.methods,
            "warning": available.warnings - shown.warnings,
            **{
                noun: getattr(available, kind) - getattr(shown, kind)
                for kind, noun in _COUNTED.items()
            },
        }
        words = [wording.count(number, noun) for noun, number in hidden.items() if number > 0]
        if len(self.boards) > 1 and len(self.summary.boards) > len(self.boards):
            words.append("the curves")
        if available.overall and not shown.overall:
            words.append("the overall ranking")
        return ", ".join(words)


def _n_methods(board: Leaderboard) -> int:
    return int((board.table["status"] != CONTROL).sum())


def _task_rows(name: str, board: Leaderboard, rows: pd.DataFrame) -> pd.DataFrame:
    """Name each method with its caveats, and put what holds for the task in the first row."""
    is_control = rows["status"] == CONTROL
    order = "".join(map(parts.aligned_score, rows[is_control].itertuples())) or "    -"
    methods = rows[~is_control].reset_index(drop=True)
    for row in methods.itertuples():
        if caveats := [word for word in (row.fidelity, row.status) if word in (SKETCH, INCOMPLETE)]:
            methods.loc[row.Index, "pipeline"] += f" ({', '.join(caveats)})"
    about = {"task_name": name, "task_chance": board.chance, "task_order": order}
    return methods.join(pd.DataFrame([about]))
