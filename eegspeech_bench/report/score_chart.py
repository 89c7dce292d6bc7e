"""What a score plot shows, for the page and the figure to draw alike. Scores are in per cent."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from eegspeech_bench.catalog.fidelity import SKETCH
from eegspeech_bench.checks.verdict import CHANCE, CONFOUNDED, SUPPORTED, UNCHECKED
from eegspeech_bench.report import wording
from eegspeech_bench.report.families import GREY, family_colours, family_of
from eegspeech_bench.report.formatting import percent, score_marks
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.results.model import FAILED, PASSED, Results
from eegspeech_bench.stats.ranking import CONTROL, INCOMPLETE, RANKED

#: What a marker's shape says. Colour is left to the family.
KINDS = {
    SUPPORTED: "* Supported",
    UNCHECKED: "? Beats chance, unchecked",
    CONFOUNDED: "! Confounded",
    CHANCE: "Not shown to beat chance",
    INCOMPLETE: "Lacks subjects",
    CONTROL: "No EEG",
    PASSED: "Audit control, passed",
    FAILED: "Audit control, failed",
}
# The audit's controls whose scores should lie at chance.
_AUDITS = {
    "noise": "white noise",
    "permutation": "shuffled labels",
    "reference": "reference segments",
    "surroundings": "surroundings",
    "non-eeg": "eye and muscle channels",
}
_AXIS_ENDS = (20, 40, 60, 80, 100)


@dataclass(frozen=True)
class Mark:
    """The score of one of the audit's controls. ``kind`` is ``PASSED`` or ``FAILED``."""

    control: str
    score: float
    kind: str


@dataclass(frozen=True)
class Row:
    """A method or a control. ``kind`` is a key of ``KINDS``, and ``text`` its score as printed.

    A control has no ``family``. An audit's row has no interval, and marks for all its methods.
    """

    name: str
    kind: str
    score: float
    text: str
    family: str = ""
    colour: str = GREY
    interval: tuple[float, float] | None = None
    subjects: Sequence[float] = ()
    audits: Sequence[Mark] = ()
    is_sketch: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ({SKETCH})" if self.is_sketch else self.name


@dataclass(frozen=True)
class Chart:
    """One task's rows, its two reference lines, and the end of its axis, which starts at 0."""

    methods: list[Row]
    controls: list[Row]
    chance: float
    order: float | None
    end: int

    @property
    def rows(self) -> list[Row]:
        return self.methods + self.controls

    @property
    def ticks(self) -> range:
        return range(0, self.end + 1, self.end // 4)

    @property
    def kinds(self) -> set[str]:
        marks = {mark.kind for row in self.rows for mark in row.audits}
        return {row.kind for row in self.rows} | marks


def score_chart(results: Results, board: Leaderboard) -> Chart:
    """Lay out a leaderboard, with the order-only control and the stored audits."""
    colours = family_colours(results.pipelines)
    methods: list[Row] = []
    controls: list[Row] = []
    for row in board.table.itertuples():
        is_control = row.status == CONTROL
        family = "" if is_control else family_of(results.pipelines.get(row.pipeline, {}))
        drawn = Row(
            name=row.pipeline,
            kind=row.verdict if row.status == RANKED else row.status,
            score=100 * row.score,
            text=percent(row.score) + score_marks(row),
            family=family,
            colour=colours.get(family, GREY),
            interval=(100 * row.ci_low, 100 * row.ci_high),
            subjects=list(100 * board.subject_scores[row.pipeline].dropna()),
            audits=_marks(board, row.pipeline),
            is_sketch=row.fidelity == SKETCH,
        )
        (controls if is_control else methods).append(drawn)
    order = controls[0].score if controls else None
    controls += _audit_rows(methods)
    reach = [(r.score, *(r.interval or ()), *r.subjects) for r in methods + controls]
    highest = pd.Series([200 * board.chance, *(x for values in reach for x in values)]).max()
    end = next((end for end in _AXIS_ENDS if end >= highest), _AXIS_ENDS[-1])
    return Chart(methods, controls, 100 * board.chance, order, end)


def _marks(board: Leaderboard, pipeline: str) -> list[Mark]:
    return [
        Mark(_AUDITS[result.check], 100 * result.score, result.status)
        for result in board.checks
        if result.pipeline == pipeline and result.check in _AUDITS and result.score is not None
    ]


def _audit_rows(methods: Sequence[Row]) -> list[Row]:
    """Give each control a row that shows its worst outcome over the audited methods."""
    rows = []
    for control in _AUDITS.values():
        if marks := [mark for row in methods for mark in row.audits if mark.control == control]:
            worst = max(marks, key=lambda mark: (mark.kind == FAILED, mark.score))
            name = f"audit: {control} ({worst.kind}; {wording.count(len(marks), 'method')})"
            rows.append(Row(name, worst.kind, worst.score, f"{worst.score:.1f}", audits=marks))
    return rows
