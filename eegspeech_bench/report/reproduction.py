"""Write everything that ``moabb reproduce`` leaves in its output folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from eegspeech_bench.files import write_text
from eegspeech_bench.report.figures import Plan, draw_plans
from eegspeech_bench.report.page import render
from eegspeech_bench.report.reproduction_plots import confusion_plan, details_plan, means_plan
from eegspeech_bench.report.spreadsheet import write_csv, write_or_remove
from eegspeech_bench.report.tables.claims import Compared, Pair
from eegspeech_bench.report.tables.comparison import INVALID_REASON, Comparison
from eegspeech_bench.report.tables.leaderboard import marks
from eegspeech_bench.report.tables.remarks import remarks_table
from eegspeech_bench.results.model import TASK

_COLUMNS = [
    "experiment", "section", *TASK, "pipeline", "metric", "subject", "subjects", "published",
    "obtained", "difference", "chance", "simulated", "quick", "remark", "undertrained", "verdict",
    "verdict_reason", "published_std", "obtained_std", "published_protocol", "source", "table",
    "conditions", "case_of", "invalid",
]  # fmt: skip
_CLASS_COLUMNS = [
    "experiment", "section", "metric", "class", "published", "obtained", "difference", "chance",
    "obtained_std", "published_protocol", "source", "table", "conditions", "simulated", "quick",
    "undertrained", "invalid",
]  # fmt: skip
_CONFUSION_COLUMNS = ["experiment", "y_true", "y_pred", "count", "simulated"]
# The thesis has a hundred tasks with long names. notes.csv lists them all.
_MOST_LISTED = 3


def write_reproduction(
    comparison: Comparison,
    paper: Any,
    warnings: Sequence[str],
    notes: Sequence[str],
    folder: Path,
    maps: Sequence[tuple[Plan, str]] = (),
    n_processes: int = 1,
) -> None:
    """Write the tables, the figures and the page. ``maps`` are more figures for some sections."""
    omitted = [] if comparison.same_data else ["difference"]
    table = pd.DataFrame(_subject_rows(comparison), columns=_COLUMNS)
    write_csv(table.drop(columns=omitted), folder / "reproduction.csv")
    confusions = pd.DataFrame(_confusion_rows(comparison), columns=_CONFUSION_COLUMNS)
    write_csv(confusions, folder / "confusion.csv")
    classes = pd.DataFrame(_class_rows(comparison), columns=_CLASS_COLUMNS).drop(columns=omitted)
    remarks = remarks_table(comparison.results.units)
    write_or_remove(classes, folder / "classes.csv")
    write_or_remove(remarks, folder / "notes.csv")

    # Earlier releases kept no list of what they drew.
    for stale in (folder / "figures").glob("confusion*"):
        stale.unlink()
    plans: list[tuple[Plan, Any]] = [
        *((means_plan(comparison, name), (name, "means")) for name in comparison.sections),
        *((details_plan(comparison, name), name) for name in comparison.sections),
        *maps,
        (confusion_plan(comparison), None),
    ]
    figures = draw_plans(plans, folder / "figures", n_processes)
    everything = comparison.everything
    page = render(
        "reproduction.html",
        comparison.results,
        remarks,
        comparison=comparison,
        paper=paper,
        title=f"{paper.name}: published against obtained",
        warnings=warnings,
        notes=notes,
        figures=figures,
        marks=marks(all(one.simulated for one in everything), comparison.results.quick),
        invalid_reason=INVALID_REASON if any(one.claim.invalid for one in everything) else "",
        most_listed=_MOST_LISTED,
    )
    write_text(page, folder / "index.html")


def _subject_rows(comparison: Comparison) -> Iterator[dict[str, Any]]:
    for found in comparison.everything:
        for metric, mean in found.means.items():
            yield _row(comparison, found, metric, mean) | {
                "subject": "mean",
                "subjects": found.n_subjects,
                "remark": found.remark,
                "verdict": found.verdict,
                "verdict_reason": found.verdict_reason,
            }
            for subject, pair in found.subjects[metric].items():
                yield _row(comparison, found, metric, pair) | {"subject": subject, "subjects": 1}


def _class_rows(comparison: Comparison) -> Iterator[dict[str, Any]]:
    for found in comparison.everything:
        for metric, classes in found.classes.items():
            for name, pair in classes.items():
                yield _row(comparison, found, metric, pair) | {"class": name}


def _confusion_rows(comparison: Comparison) -> Iterator[tuple]:
    for found in comparison.everything:
        if found.counts is not None:
            for (truth, guess), count in found.counts.stack().items():
                yield found.claim.name, truth, guess, count, found.simulated


def _row(comparison: Comparison, found: Compared, metric: str, pair: Pair) -> dict[str, Any]:
    claim, figure = found.claim, found.claim.figures.get(metric)
    row = {
        "experiment": claim.name,
        "section": claim.section,
        **dict(zip(TASK, (claim.dataset, *claim.task[1:]), strict=True)),
        "pipeline": claim.pipeline,
        "metric": metric,
        **vars(pair),
        "difference": pair.difference,
        "simulated": found.simulated,
        "quick": comparison.results.quick,
        "undertrained": found.undertrained,
        "case_of": claim.case_of,
        "invalid": claim.invalid,
    }
    if figure is None or pd.isna(pair.published):
        return row
    where = figure.model_dump(include={"source", "table", "conditions"})
    return row | where | {"published_protocol": figure.protocol}
