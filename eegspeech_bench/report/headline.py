"""The verdict on a task, or on a whole report, in one sentence."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from eegspeech_bench.catalog.fidelity import SKETCH
from eegspeech_bench.checks.verdict import (
    CHANCE,
    CONFOUNDED,
    SUPPORTED,
    UNCHECKED,
    cause,
    upper_bound,
)
from eegspeech_bench.evaluations.protocol import CALIBRATION
from eegspeech_bench.report.formatting import percent
from eegspeech_bench.report.tables.curves import point_of
from eegspeech_bench.report.tables.leaderboard import Leaderboard, marks
from eegspeech_bench.report.tables.summary import Summary, curves
from eegspeech_bench.report.wording import count
from eegspeech_bench.stats.ranking import INCOMPLETE

UNRANKED = "unranked"
BY_LUCK = "Each task is tested by itself, so among many, one can pass by luck."
_BEST_FIRST = (SUPPORTED, UNCHECKED, CONFOUNDED, CHANCE)
_OTHER_TASKS = {
    UNCHECKED: "unchecked",
    CONFOUNDED: "confounded",
    CHANCE: "not shown to beat chance",
    UNRANKED: "unranked",
}
_UNLABELLED = "the test subjects' unlabelled trials"


def headline(summary: Summary) -> str:
    """Give the verdict on the first of ``task_groups``; the others are only counted."""
    groups = list(task_groups(summary.boards).values())
    if not groups:
        return "No method finished, so there is no verdict."
    boards, n_apart = groups[0], sum(map(len, groups[1:]))
    conditions = _conditions(boards, bool(summary.results.partial))
    if len(boards) > 1:
        body = _of_tasks(boards, summary)
    else:
        conditions += [f"on {boards[0].name}"] if n_apart else _point(boards[0])
        body = _of_task(boards[0])
    apart = f" ({count(n_apart, 'other task')} listed apart)" if n_apart else ""
    return _sentence(conditions, body + apart)


def task_headline(board: Leaderboard, partial: bool = False) -> str:
    """Give the verdict on one task. ``partial`` is whether its run had not ended."""
    return _sentence(_conditions([board], partial) + _point(board), _of_task(board))


def task_groups(boards: Sequence[Leaderboard]) -> dict[str, list[Leaderboard]]:
    """Sort tasks under headings that keep apart what may not be compared, real ones first.

    A curve is represented by its last point.
    """
    last_points = [points[-1] for points in curves(boards).values()]
    listed = [board for board in boards if board.task.curve is None] + last_points
    groups: dict[str, list[Leaderboard]] = {}
    for board in sorted(listed, key=lambda b: (b.task.simulated, b.task.uses_test_trials)):
        heading = "Simulated tasks" if board.task.simulated else "Tasks"
        if board.task.uses_test_trials:
            heading += f" that use {_UNLABELLED}"
        groups.setdefault(heading + marks(False, board.quick), []).append(board)
    return groups


def leader(board: Leaderboard) -> Any:
    """Return the row with the highest score among those with the best verdict, or ``None``."""
    rows = board.ranked.itertuples()
    return min(rows, key=lambda row: _BEST_FIRST.index(row.verdict), default=None)


def task_verdict(board: Leaderboard) -> str:
    """Return the best verdict of a ranked method, or ``UNRANKED``."""
    return best.verdict if (best := leader(board)) else UNRANKED


def _sentence(conditions: list[str], body: str) -> str:
    text = ", ".join([*conditions, body])
    return f"{text[0].upper()}{text[1:]}."


def _conditions(boards: Sequence[Leaderboard], partial: bool) -> list[str]:
    board, where = boards[0], []
    if partial:
        where.append("in a quick, unfinished run" if board.quick else "in an unfinished run")
    elif board.quick:
        where.append("in a quick run")
    if board.task.simulated:
        where.append("on simulated data")
    conditions = [" ".join(where)] if where else []
    if declared := dict.fromkeys(name for own in boards for name in own.task.expected_sources):
        some = "" if len({own.task.expected_sources for own in boards}) == 1 else " in some tasks"
        conditions.append(f"with {' and '.join(declared)} declared as expected{some}")
    return [*conditions, f"using {_UNLABELLED}"] if board.task.uses_test_trials else conditions


def _point(board: Leaderboard) -> list[str]:
    if board.task.curve is None:
        return []
    point = point_of(board.task)
    if point.kind == CALIBRATION:
        return [f"with {count(int(point.value), 'calibration trial')} a class"]
    return [f"with {point.label} of the training trials"]


def _of_task(board: Leaderboard) -> str:
    if (best := leader(board)) is None:
        return "no method finished every subject, so there is no verdict"
    noun = "ranked method" if (board.table["status"] == INCOMPLETE).any() else "method"
    chance = f"chance ({percent(board.chance)}%)"
    score = f"{_named(best.pipeline, best)} at {percent(best.score)}%"
    if best.verdict == SUPPORTED:
        if not pd.isna(best.score_controlled):
            score += f" ({percent(best.score_controlled)}% controlled)"
        return _supported(board, best, noun, chance, score) + _order_alone(board)
    if best.verdict == CHANCE:
        highest = "the highest is" if len(board.ranked) > 1 else "there is only"
        bound = f", and not above {upper_bound(best)}"
        return f"no {noun} is shown to beat {chance}: {highest} {score}{bound}{_order_alone(board)}"
    return (
        f"no score is supported: {score} beats {chance} but is {best.verdict}, since "
        f"{cause(best.verdict_reason)}{_order_alone(board)}"
    )


def _supported(board: Leaderboard, best: Any, noun: str, chance: str, score: str) -> str:
    n_ranked, n_supported = len(board.ranked), len(board.supported)
    if n_supported == 1:
        who = f"the only {noun}" if n_ranked == 1 else f"1 of {count(n_ranked, noun)}"
        return f"{who} beats {chance} and passes the checks: {score}"
    share = f"{n_supported} of" if n_supported < n_ranked else "all"
    who = f"both {noun}s" if n_ranked == 2 else f"{share} {count(n_ranked, noun)}"
    n_alike = int((board.supported["group"] == best.group).sum()) - 1
    alike = f", though {count(n_alike, 'other')} could be as good" if n_alike else ""
    return f"{who} beat {chance} and pass the checks, led by {score}{alike}"


def _named(name: str, row: Any) -> str:
    caveats = ["a sketch"] if row.fidelity == SKETCH else []
    if row.undertrained:
        caveats.append("undertrained")
    return f"{name} ({', '.join(caveats)})" if caveats else name


def _order_alone(board: Leaderboard) -> str:
    if not (control := board.order_control):
        return ""
    return f"; the order of the trials alone, with no EEG, scores {percent(control.score)}%"


def _of_tasks(boards: Sequence[Leaderboard], summary: Summary) -> str:
    verdicts = Counter(map(task_verdict, boards))
    rest = ", ".join(
        f"{n} {'is' if n == 1 else 'are'} {words}"
        for name, words in _OTHER_TASKS.items()
        if (n := verdicts[name])
    )
    n_tasks, n_supported = len(boards), verdicts[SUPPORTED]
    if not n_supported:
        return f"none of the {n_tasks} tasks has a supported score: {rest}"
    if n_supported == 1:
        board = next(board for board in boards if task_verdict(board) == SUPPORTED)
        best = leader(board)
        return (
            f"1 of {n_tasks} tasks has a supported score: {board.name}, with "
            f"{_named(best.pipeline, best)} at {percent(best.score)}% "
            f"(chance {percent(board.chance)}%); {rest}"
        )
    share = f"{n_supported} of {n_tasks}" if rest else f"all {n_tasks}"
    who = "both" if n_tasks == 2 else share
    clauses = f"{who} tasks have a supported score", rest, _overall_leader(boards[0], summary)
    return "; ".join(filter(None, clauses))


def _overall_leader(board: Leaderboard, summary: Summary) -> str:
    """Name the first of the overall ranking, if it is alone there and sound tasks put it there."""
    first = list(summary.overall[summary.overall["rank"] == 1].itertuples())
    if len(first) != 1 or board.task.uses_test_trials:
        return ""
    (best,) = first
    if best.tasks_supported < 2 or best.simulated != board.task.simulated:
        return ""
    return (
        f"{_named(best.pipeline, best)} has the highest win rate, "
        f"and is supported on {best.tasks_supported} tasks"
    )
