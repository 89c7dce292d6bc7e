"""A leaderboard in words, for the terminal, Markdown, LaTeX and HTML alike."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from eegspeech_bench.catalog import fidelity
from eegspeech_bench.checks.order import ORDER
from eegspeech_bench.checks.verdict import CONFOUNDED, SUPPORTED, UNCHECKED
from eegspeech_bench.report.columns import LEADERBOARD, layout
from eegspeech_bench.report.formatting import interval_mark, p_text, percent
from eegspeech_bench.report.tables.leaderboard import Leaderboard, marks
from eegspeech_bench.report.tables.overall import counted_tasks
from eegspeech_bench.report.tables.remarks import Remark
from eegspeech_bench.results.model import FAILED, NOT_RUN, ORDER_ONLY, Results
from eegspeech_bench.stats.ranking import CONTROL, INCOMPLETE
from eegspeech_bench.stats.significance import ALPHA

UNDERTRAINED = "~ undertrained: a budget stopped its network while it was still learning."
MARKS_LEGEND = (
    "* supported: it beats chance, and passes the checks of design, signal and analysis; "
    "? unchecked: it beats chance, but not every check could be made; "
    "! confounded: it beats chance, but could do so without the task."
)
LEGEND = (
    f"Score: balanced accuracy in %, with its 95% interval. {MARKS_LEGEND} Subjects: above chance "
    "/ finished. Group A could be the best method, B the best of the rest, and so on."
)
_INTERVAL_NOTES = {
    "†": "The interval includes chance, but asks more than the verdict: it is two-sided, and also "
    "allows for how much subjects differ. The verdict is about these subjects' trials.",
    "‡": "The interval lies above chance, but is for this method alone. The verdict allows for "
    "the luck of the best of many, and for trials that are not independent.",
}
OVERALL_LEGEND = (
    "Win rate: how often a method should outscore another, judged on the tasks that both "
    "finished. It orders the methods, and is not a test."
)
_FEW_SUBJECTS = 3


def count(number: int, noun: str) -> str:
    """Return ``1 subject`` or ``2 subjects``."""
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def listing(names: Sequence[str], most: int = 3) -> str:
    """Join the first few names.

    >>> listing("abcde")
    'a, b, c and 2 more'
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def marked_names(table: pd.DataFrame) -> list[str]:
    """Name a table's methods, where their scores are drawn and cannot carry a mark."""
    return [
        ("~ " if row.undertrained else "")
        + row.pipeline
        + (f" ({fidelity.SKETCH})" if getattr(row, "fidelity", "") == fidelity.SKETCH else "")
        for row in table.itertuples()
    ]


def undertrained_note(*tables: pd.DataFrame) -> list[str]:
    """Explain the mark, if one of the tables has it."""
    return [UNDERTRAINED] if any(table["undertrained"].any() for table in tables) else []


def footnotes(board: Leaderboard, output: str) -> list[str]:
    """Explain an output's columns, intervals that seem to contradict their verdicts, and marks."""
    columns, rows = layout(LEADERBOARD, board.table, output)
    used = set(map(interval_mark, rows))
    notes = [column.note for column in columns if column.note]
    notes += [f"{mark} {note}" for mark, note in _INTERVAL_NOTES.items() if mark in used]
    return notes + method_notes(board.table)


def method_notes(table: pd.DataFrame) -> list[str]:
    """Explain ``~`` and sketches, where a table has them."""
    has_sketch = (table["fidelity"] == fidelity.SKETCH).any()
    return undertrained_note(table) + ([fidelity.SKETCH_NOTE] if has_sketch else [])


def overall_title(boards: Sequence[Leaderboard]) -> str:
    """Head the overall ranking with what weakens it."""
    counted = counted_tasks(boards)
    n_confounded = sum(board.is_confounded for board in counted)
    title = "Overall" + marks(counted[0].task.simulated, counted[0].quick)
    if n_confounded:
        title += f": in {n_confounded} of its {len(counted)} tasks a check failed for every method"
    return title


def is_every_method(names: Sequence[str], results: Results) -> bool:
    return len(results.pipelines) > 1 and set(results.pipelines) <= set(names)


def scope(remark: Remark, results: Results, most: int = 3) -> str:
    """Say to which methods, tasks and subjects a remark applies. Many are counted, not named."""
    methods, tasks, subjects = remark.pipelines, remark.tasks, remark.subjects
    if not methods or is_every_method(methods, results):
        words = ["Every method"]
    else:
        methods = [name for name in methods if name != ORDER_ONLY] or methods
        words = [", ".join(methods) if len(methods) <= most else count(len(methods), "method")]
    if len(results.tasks) > 1 or not methods:
        words.append(f"on {tasks[0] if len(tasks) == 1 else count(len(tasks), 'task')}")
    if len(subjects) > 3:
        words.append(f"({count(len(subjects), 'subject')})")
    elif subjects:
        words.append(f"({'subjects' if len(subjects) > 1 else 'subject'} {', '.join(subjects)})")
    return " ".join(words)


def facts(board: Leaderboard) -> str:
    """Return the task's size and chance level, and the sources that it declares."""
    declared = board.task.expected_sources
    return (
        f"{count(board.n_subjects, 'subject')}, {count(len(board.task.classes), 'class')}, "
        f"{count(board.table['trials'].max(), 'trial')}; chance is {percent(board.chance)}%."
        + (f" Declared as expected: {', '.join(declared)}." if declared else "")
    )


def answer(board: Leaderboard) -> list[str]:
    """Say which method is best, and whether it beats chance, the baseline and the others."""
    ranked = board.ranked
    if ranked.empty:
        return ["Not enough data to rank: no method finished every subject."]
    best = next((board.supported if len(board.supported) else ranked).itertuples())
    alike_scores = ranked[(ranked["rank"] == best.rank) & (ranked["verdict"] == best.verdict)]
    tied = list(alike_scores["pipeline"])[1:]
    opening = "Best" if best.rank == 1 else "Best supported score"
    opening = opening if best.verdict == SUPPORTED else "Highest score"
    caveat = f", but it is {best.verdict}" if best.verdict in (CONFOUNDED, UNCHECKED) else ""
    sentences = [
        f"{opening if len(ranked) > 1 else 'The only ranked method'}: {best.pipeline}, "
        f"{percent(best.score)}% (95% CI {percent(best.ci_low)} to {percent(best.ci_high)}"
        + ("; only a sketch of the paper's method" if best.fidelity == fidelity.SKETCH else "")
        + ("; undertrained)" if best.undertrained else ")")
        + (f", tied with {listing(tied)}" if tied else "")
        + f"{caveat}.",
        _against_chance(board, best),
    ]
    if len(ranked) == 1:
        return [*sentences, "Not enough data to compare methods."]
    if best.verdict == CONFOUNDED:
        return [*sentences, "That does not show that it decodes the task, nor does its rank."]
    return [*sentences, _against_baseline(board, best), _against_others(board, best)]


def warnings(board: Leaderboard) -> list[str]:
    """Say what could mislead a reader of this leaderboard."""
    table = board.table
    # The order's failure is told below, with its p-value.
    sentences = [
        result.reason for result in board.for_every_method(FAILED) if result.check != ORDER.name
    ]
    if control := board.order_control:
        luck = "" if board.is_confounded else " It may be luck: scores well above it stand."
        sentences.append(
            f"The order of the trials alone, with no EEG, scores {percent(control.score)}% "
            f"and beats chance ({_p(control.p_value)}). A method can score here by following "
            f"slow drift and not the task.{luck}"
        )
    if not board.is_confounded:
        doubted = table[(table["verdict"] == CONFOUNDED) & (table["status"] != CONTROL)]
        for reason, own in doubted.groupby("verdict_reason", sort=False):
            sentences.append(f"{listing(list(own['pipeline']))}: {reason}")
    not_run: dict[str, list[str]] = {}
    for result in board.checks:
        # Where a check failed for every method, the rest were not needed.
        if result.status == NOT_RUN and result.pipeline and not board.is_confounded:
            not_run.setdefault(result.reason, []).append(result.pipeline)
    sentences += [f"{listing(names)}: {reason}" for reason, names in not_run.items()]
    if incomplete := list(table.loc[table["status"] == INCOMPLETE, "pipeline"]):
        sentences.append(
            f"Not ranked, for lack of some of the {board.n_subjects} subjects: "
            f"{listing(incomplete)}. `moabb report --subjects` compares on those you name."
        )
    return sentences


def notes(board: Leaderboard) -> list[str]:
    """Say what was not checked."""
    reasons = " ".join(dict.fromkeys(result.reason for result in board.for_every_method(NOT_RUN)))
    return [f"No score here can get a star: {reasons[0].lower()}{reasons[1:]}"] if reasons else []


def _against_others(board: Leaderboard, best: Any) -> str:
    ranked = board.ranked
    if higher := list(ranked.loc[ranked["rank"] < best.rank, "pipeline"]):
        return f"Higher, but not supported: {listing(higher)}."
    alike = int((ranked["group"] == "A").sum()) - 1
    if not alike:
        beats_all = (board.p_different[best.pipeline].drop(best.pipeline) < ALPHA).all()
        return "It beats every other method." if beats_all else "No other is likely to be the best."
    which = "Any other" if alike == len(ranked) - 1 else f"{alike} of the other {len(ranked) - 1}"
    others = f"{which} could be the best too."
    if 1 < board.n_subjects <= _FEW_SUBJECTS:
        others += f" With {board.n_subjects} subjects, only a large difference can be shown."
    return others


def _p(p: float) -> str:
    return f"p {p_text(p)}" if p < 0.001 else f"p = {p_text(p)}"


def _against_chance(board: Leaderboard, best: Any) -> str:
    methods = board.table[board.table["status"] != CONTROL]
    correction = f", corrected for {len(methods)} methods" if len(methods) > 1 else ""
    test = "" if pd.isna(best.permutations) else " by permutation"
    evidence = f"({_p(best.p_corrected)}{test}{correction})"
    if best.above_chance:
        return f"It beats chance {evidence}."
    if len(methods) > 1 and not methods["above_chance"].any():
        return f"No method is shown to beat chance {evidence}."
    return f"It is not shown to beat chance {evidence}."


def _against_baseline(board: Leaderboard, best: Any) -> str:
    if board.baseline is None:
        return "The tangent-space baseline (tangent-lr) has no result to compare with."
    if best.pipeline == board.baseline:
        return "It is the tangent-space baseline."
    verb = "beats" if best.p_baseline < ALPHA else "is not shown to beat"
    baseline = percent(board.subject_scores[board.baseline].mean())
    tests = _p(best.p_baseline)
    if not pd.isna(best.p_wilcoxon):
        tests += f"; Wilcoxon signed-rank test over subjects, uncorrected, {_p(best.p_wilcoxon)}"
    return f"It {verb} the tangent-space baseline's {baseline}% ({tests})."
