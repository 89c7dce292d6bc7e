"""Assemble stored outcomes into tables."""

import os
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.evaluations.packing import TaskFolds, count_rows
from eegspeech_bench.pipelines.learning import NAN_LOSS, Curve
from eegspeech_bench.results.audits import audits_of, stored_audits
from eegspeech_bench.results.choosing import Filters, Names, choose
from eegspeech_bench.results.migration import rebuilt_folds, revision_of
from eegspeech_bench.results.model import (
    PREDICTION_COLUMNS,
    TASK,
    VIEW_COLUMNS,
    FollowUps,
    Results,
    Task,
)
from eegspeech_bench.results.store import (
    CHECK_LISTINGS,
    FOLLOW_UP,
    STEPS_KEY,
    ResultIndexRow,
    Store,
)
from eegspeech_bench.results.tries import find_tries
from eegspeech_bench.runner.outcome import COLUMNS, FAILED, ORDER_ONLY, Outcome
from eegspeech_bench.subjects import natural_key, subject_key

_INTEGERS = ("trial", "repeat", "fold", "group")
_UNIT_COLUMNS = [
    *TASK, "pipeline", "part", "status", "reason", "notes", "n_folds", "fit_seconds", "n_train",
    "seconds", "channels", "revision", "adapts",
]  # fmt: skip
_TRIAL = ["source", "subject", "session", "trial", "label"]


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
    finished: dict[tuple[str, str, str], _Finished] = {}
    curves: dict[tuple[str, ...], list[Curve]] = {}
    views: list[dict[str, Any]] = []
    for row in listings:
        task, quick = stored_tasks[row.task]
        task = tasks.get(task.names, task)
        tasks[task.names] = replace(task, fingerprints={**task.fingerprints, **row.subjects})
        outcome, run_id = store.outcome(row.outcome)
        outcome = _failed_if_nan(unstored.get(row.outcome, outcome))
        run_ids.add(run_id)
        revision = outcome.revision
        if outcome.predictions and not revision:
            revision = revision_of(task, row.outcome, row.data, row.part, row.method, quick)
        units.append(
            (*task.names, row.pipeline, row.part, *_summary(outcome), revision, outcome.adapts)
        )
        for fit in outcome.curves:
            loss, validation = array("f", fit["loss"]), array("f", fit["validation"])
            curve = Curve(fit["network"], loss, validation, fit["undertrained"])
            curves.setdefault((*task.names, row.pipeline), []).append(curve)
        if outcome.predictions:
            finished.setdefault(task.names, _Finished(store, task, quick)).add(row, outcome)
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
    audits, of_checks = stored_audits(store), store.listings(CHECK_LISTINGS)
    designs = {names: own.design() for names, own in finished.items()}
    return Results(
        tasks=tasks,
        pipelines={
            row.pipeline: {key: value for key, value in row.document.items() if key != STEPS_KEY}
            for row in listings
            if row.pipeline not in (ORDER_ONLY, "")
        },
        units=pd.DataFrame(units, columns=_UNIT_COLUMNS),
        predictions=columns.frame(),
        scores=_padded(scores, max((len(task.classes) for task in tasks.values()), default=0)),
        runs=store.runs(run_ids),
        quick=any(stored_tasks[row.task][1] for row in listings),
        curves=curves,
        views=pd.DataFrame(views, columns=VIEW_COLUMNS),
        designs={names: table for names, (table, _) in designs.items() if table is not None},
        folds={names: folds for names, (_, folds) in designs.items() if folds},
        audits={n: audits_of(store, audits, f.task, f.rows, f.quick) for n, f in finished.items()},
        measurements={
            (*names, name): found
            for names, own in finished.items()
            for name, found in own.measurements(of_checks).items()
        },
        follow_ups={names: own.follow_ups(of_checks) for names, own in finished.items()},
        tries=find_tries(store, {names: own.rows for names, own in finished.items()}),
    )


class _Finished:
    """Gathers what is stored of the trials and folds of one task's finished units."""

    def __init__(self, store: Store, task: Task, quick: bool) -> None:
        self.store, self.task, self.quick = store, task, quick
        self.rows: list[ResultIndexRow] = []
        self.tables: dict[str, pd.DataFrame | None] = {}
        self.folds: dict[tuple[str, str], bytes] = {}

    def add(self, row: ResultIndexRow, outcome: Outcome) -> None:
        self.rows.append(row)
        if row.data not in self.tables:
            columns = self.store.design(row.data)
            self.tables[row.data] = pd.DataFrame(columns) if columns else None
        table, part = self.tables[row.data], (row.part, row.data)
        if table is not None and not self.folds.get(part):
            packed = outcome.folds or rebuilt_folds(self.task, table, row.part, outcome, self.quick)
            self.folds[part] = packed if packed and count_rows(packed) == len(table) else b""

    def design(self) -> tuple[pd.DataFrame | None, TaskFolds | None]:
        """Return each trial once, though several parts hold it, and the folds in those rows."""
        tables = {key: table for key, table in self.tables.items() if table is not None}
        if len(tables) < len(self.tables):
            return None, None
        joined = pd.concat(tables, names=["data"]).reset_index("data")
        copy = joined.groupby(["data", *_TRIAL]).cumcount().to_numpy()
        rows = joined.groupby([*_TRIAL, copy], sort=False).ngroup().to_numpy()
        of_data = {key: rows[own] for key, own in joined.groupby("data").indices.items()}
        design = joined.iloc[np.unique(rows, return_index=True)[1]].drop(columns="data")
        folds = TaskFolds([(packed, of_data[data]) for (_, data), packed in self.folds.items()])
        return design.reset_index(drop=True), folds if all(self.folds.values()) else None

    def measurements(self, listed: Sequence[ResultIndexRow]) -> dict[str, dict[str, Outcome]]:
        """Return the latest of each measurement on these very recordings, and those who train."""
        hashes = {subject: key for row in self.rows for subject, key in row.subjects.items()}
        latest = {
            (row.pipeline, row.part): row.outcome
            for row in listed
            if row.task == self.rows[0].task and FOLLOW_UP not in row.document
            if row.subjects.items() <= hashes.items()
        }
        outcomes = {key: self.store.outcome(key)[0] for key in set(latest.values())}
        found: dict[str, dict[str, Outcome]] = {}
        for (name, part), key in latest.items():
            found.setdefault(name, {})[part] = outcomes[key]
        return found

    def follow_ups(self, listed: Sequence[ResultIndexRow]) -> FollowUps:
        """Return the latest of each follow-up of these very units."""
        of_unit: dict[str, dict[str, str]] = {}
        for row in listed:
            if FOLLOW_UP in row.document:
                of_unit.setdefault(row.data, {})[row.document[FOLLOW_UP]] = row.outcome
        found: dict[tuple[str, str], dict[str, Outcome]] = {}
        for row in self.rows:
            for name, key in of_unit.get(row.outcome, {}).items():
                found.setdefault((name, row.pipeline), {})[row.part] = self.store.outcome(key)[0]
        return found


def _failed_if_nan(outcome: Outcome) -> Outcome:
    """Earlier releases stored the guesses of a network whose loss was not a number."""
    losses = [value for fit in outcome.curves for value in (*fit["loss"], *fit["validation"])]
    return outcome if np.isfinite(losses).all() else Outcome(FAILED, NAN_LOSS)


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
