"""Assemble stored outcomes into tables."""

import os
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.results.choosing import Filters, Names, choose
from eegspeech_bench.results.model import (
    PREDICTION_COLUMNS,
    TASK,
    VIEW_COLUMNS,
    Audit,
    Results,
    Task,
)
from eegspeech_bench.results.store import ResultIndexRow, Store
from eegspeech_bench.runner.outcome import COLUMNS, ORDER_ONLY, Outcome
from eegspeech_bench.subjects import natural_key, subject_key

_INTEGERS = ("trial", "repeat", "fold", "group")
_UNIT_COLUMNS = [
    *TASK, "pipeline", "part", "status", "reason", "notes", "n_folds", "fit_seconds", "n_train",
    "seconds", "channels",
]  # fmt: skip


def load_results(folder: str | os.PathLike[str], **filters: Any) -> Results:
    """Load the latest results of each task that match some ``Filters``."""
    with Store(Path(folder).expanduser()) as store:
        return assemble(store, choose(store, Filters(**filters)), {}, filters.get("subjects"))


def assemble(
    store: Store,
    listings: Sequence[ResultIndexRow],
    unstored: Mapping[str, Outcome],
    subjects: Names = None,
) -> Results:
    """Build the results of some listings. ``unstored`` outcomes stand in for stored ones."""
    stored_tasks = store.tasks()
    listings = sorted(
        listings, key=lambda r: (stored_tasks[r.task][0].names, r.pipeline, natural_key(r.part))
    )
    wanted = {subject_key(subject) for subject in subjects or ()}
    columns = _Columns()
    units, scores, run_ids = [], [], set()
    tasks: dict[tuple[str, str, str], Task] = {}
    data: dict[tuple[str, str, str], dict[str, str]] = {}
    curves: dict[tuple[str, ...], list[Curve]] = {}
    views: list[dict[str, Any]] = []
    for row in listings:
        task = stored_tasks[row.task][0]
        task = tasks.get(task.names, task)
        tasks[task.names] = replace(task, fingerprints={**task.fingerprints, **row.subjects})
        outcome, run_id = store.outcome(row.outcome)
        outcome = unstored.get(row.outcome, outcome)
        run_ids.add(run_id)
        units.append((*task.names, row.pipeline, row.part, *_summary(outcome)))
        for fit in outcome.curves:
            loss, validation = array("f", fit["loss"]), array("f", fit["validation"])
            curve = Curve(fit["network"], loss, validation, fit["undertrained"])
            curves.setdefault((*task.names, row.pipeline), []).append(curve)
        if outcome.predictions:
            data.setdefault(task.names, {})[row.part] = row.data
            tested = outcome.predictions["subject"]
            keep = (
                np.array([subject_key(s) in wanted for s in tested])
                if wanted
                else np.ones(len(tested), bool)
            )
            constants = dict(
                zip([*TASK, "pipeline", "part"], (*task.names, row.pipeline, row.part), strict=True)
            )
            views += [constants | view for view in outcome.views]
            columns.add(outcome.predictions, constants, keep)
            scores.append(
                np.empty((keep.sum(), 0)) if outcome.scores is None else outcome.scores[keep]
            )
    stored_audits = store.audits()
    methods = {(stored_tasks[row.task][0].names, row.pipeline): row.method for row in listings}
    audits: dict[tuple[str, ...], list[Audit]] = {
        (*names, pipeline): [a for a in stored_audits if a.is_about(names[2], key, data[names])]
        for (names, pipeline), key in methods.items()
        if names in data
    }
    return Results(
        tasks=tasks,
        pipelines={r.pipeline: r.document for r in listings if r.pipeline not in (ORDER_ONLY, "")},
        units=pd.DataFrame(units, columns=_UNIT_COLUMNS),
        predictions=columns.frame(),
        scores=_padded(scores, max((len(task.classes) for task in tasks.values()), default=0)),
        runs=store.runs(run_ids),
        quick=any(stored_tasks[row.task][1] for row in listings),
        curves=curves,
        views=pd.DataFrame(views, columns=VIEW_COLUMNS),
        designs={n: d for n, keys in data.items() if (d := _design(store, keys)) is not None},
        audits=audits,
    )


def _design(store: Store, data: Mapping[str, str]) -> pd.DataFrame | None:
    designs = [store.design(key) for key in dict.fromkeys(data.values())]
    return pd.concat(map(pd.DataFrame, designs), ignore_index=True) if all(designs) else None


def _summary(outcome: Outcome) -> tuple:
    means = [float(np.mean(values or [0])) for values in (outcome.fit_seconds, outcome.n_train)]
    n_folds = len(outcome.fit_seconds)
    return (
        outcome.status,
        outcome.reason,
        outcome.notes,
        n_folds,
        *means,
        outcome.seconds,
        outcome.channels,
    )


def _padded(blocks: Iterable[np.ndarray], width: int) -> np.ndarray:
    padded = [
        np.pad(b.astype(np.float32), ((0, 0), (0, width - b.shape[1])), constant_values=np.nan)
        for b in blocks
    ]
    return np.concatenate([np.empty((0, width), np.float32), *padded])


class _Columns:
    """Collects predictions as integer codes, so that a million of them stay small."""

    def __init__(self) -> None:
        self.blocks: dict[str, list[np.ndarray]] = {
            n: [] for n in (*PREDICTION_COLUMNS, "part", "group")
        }
        self.codes: dict[str, dict[str, int]] = {n: {} for n in self.blocks if n not in _INTEGERS}

    def add(
        self, predictions: Mapping[str, list], constants: Mapping[str, str], keep: np.ndarray
    ) -> None:
        for name in COLUMNS:
            values = predictions[name]
            if name in self.codes:
                codes = self.codes[name]
                values = [codes.setdefault(value, len(codes)) for value in values]
            self.blocks[name].append(np.array(values, np.int32)[keep])
        for name, value in constants.items():
            code = self.codes[name].setdefault(value, len(self.codes[name]))
            self.blocks[name].append(np.full(keep.sum(), code, np.int32))

    def frame(self) -> pd.DataFrame:
        data: dict[str, Any] = {}
        for name, blocks in self.blocks.items():
            data[name] = np.concatenate([np.empty(0, np.int64), *blocks])
            if name in self.codes:
                text = pd.Categorical.from_codes(data[name], list(self.codes[name]))
                data[name] = text.reorder_categories(sorted(text.categories, key=natural_key))
        return pd.DataFrame(data)
