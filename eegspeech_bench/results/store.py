"""Write outcomes to the store, each in a commit of its own, and read them back."""

import json
import sqlite3
import time
import uuid
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import numpy as np

from eegspeech_bench.results import database
from eegspeech_bench.results.migration import read_task
from eegspeech_bench.results.model import Task
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.outcome import DONE, Outcome

_OWN_COLUMNS = ("status", "final", "seconds", "predictions", "scores", "design", "curves", "views")
#: The tables that list the units of methods, and those of checks.
LISTINGS, CHECK_LISTINGS = "listings", "check_listings"
#: Where a listing's document holds the hash of its method's steps, without their names.
STEPS_KEY = "steps_key"
#: Where a check's listing names its follow-up. That of a measurement has none.
FOLLOW_UP = "follow_up"
_SCORE_TYPE = "<f4"


@dataclass(frozen=True)
class ResultIndexRow:
    """Where an outcome stands in a leaderboard.

    Outcomes are keyed by content alone, so a renamed file is listed anew and fits nothing.
    ``method`` and ``data`` are the keys of the pipeline and of the trials; ``document`` is the
    pipeline's file; ``subjects`` maps the tested subjects to the hashes of their files.
    """

    task: str
    pipeline: str
    part: str
    outcome: str
    method: str
    data: str
    document: Mapping[str, Any]
    subjects: Mapping[str, str]


class Store:
    """The results of all runs in one folder. Only the driver writes, and two runs may share it."""

    def __init__(self, folder: Path, write: bool = False) -> None:
        self.path = database.store_path(folder)
        self.connection = database.connect(self.path, write)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.connection.close()

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        with database.explained(self.path), database.transaction(self.connection):
            yield self.connection

    def query(self, statement: str, *values: Any) -> list[tuple]:
        with database.explained(self.path):
            return self.connection.execute(statement, values).fetchall()

    def begin_run(
        self,
        run: Mapping[str, Any],
        tasks: Mapping[str, tuple[Task, bool]],
        listings: Sequence[ResultIndexRow],
    ) -> str:
        """Record a run and its plan, and return its id. ``tasks`` also says which are quick.

        An invalid task gets no listing. Its outcomes are reused, but no report or merge lists them.
        """
        run_id = uuid.uuid4().hex
        with self.writing() as db:
            db.execute("INSERT INTO runs VALUES (?, ?)", (run_id, _json(run)))
            db.executemany(
                "INSERT OR REPLACE INTO tasks VALUES (?, ?)",
                [
                    (key, _json(asdict(task) | {"quick": quick}))
                    for key, (task, quick) in tasks.items()
                ],
            )
            _list(db, LISTINGS, [row for row in listings if not tasks[row.task][0].is_invalid])
        return run_id

    def list_checks(self, rows: Sequence[ResultIndexRow]) -> None:
        """Record where checks use some outcomes."""
        with self.writing() as db:
            _list(db, CHECK_LISTINGS, rows)

    def commit(self, key: str, outcome: Outcome, run_id: str, data: str = "") -> None:
        """Store an outcome on the trials ``data``. A failure never replaces finished work."""
        details = {
            f.name: getattr(outcome, f.name) for f in fields(outcome) if f.name not in _OWN_COLUMNS
        }
        details["folds"] = fingerprint(outcome.folds) if outcome.folds else ""
        predictions = _packed(outcome.predictions)
        scores = None if outcome.scores is None else outcome.scores.astype(_SCORE_TYPE).tobytes()
        row = (
            key,
            outcome.status,
            outcome.final,
            outcome.seconds,
            _json(details),
            predictions,
            scores,
            run_id,
        )
        with self.writing() as db:
            kept = db.execute("SELECT status FROM outcomes WHERE key = ?", (key,)).fetchone()
            if outcome.status == DONE or kept != (DONE,):
                db.execute("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
            if outcome.design:
                db.execute("REPLACE INTO designs VALUES (?, ?)", (data, _packed(outcome.design)))
            if outcome.folds:
                db.execute("REPLACE INTO folds VALUES (?, ?)", (details["folds"], outcome.folds))
            if outcome.curves:
                db.execute("REPLACE INTO curves VALUES (?, ?)", (key, _packed(outcome.curves)))
            if outcome.views:
                db.execute("REPLACE INTO views VALUES (?, ?)", (key, _packed(outcome.views)))

    def record_subjects(self, dataset: str, present: Iterable[str]) -> None:
        """Note which of the subjects that were ever listed for a dataset it no longer has."""
        departed = self.subjects(dataset) - set(present)
        with self.writing() as db:
            db.execute("DELETE FROM departed WHERE dataset = ?", (dataset,))
            db.executemany("INSERT INTO departed VALUES (?, ?)", [(dataset, s) for s in departed])

    def subjects(self, dataset: str) -> set[str]:
        """Return the subjects that were ever listed for a dataset."""
        keys = {key for key, (task, _) in self.tasks().items() if task.dataset == dataset}
        rows = self.query("SELECT DISTINCT task, subjects FROM listings")
        return {subject for task, text in rows if task in keys for subject in json.loads(text)}

    def departed(self) -> set[tuple[str, str]]:
        """Return the dataset and id of each subject that was gone when it was last run."""
        return set(self.query("SELECT dataset, subject FROM departed"))

    def design(self, data: str) -> dict[str, list] | None:
        """Return the columns of the trials ``data``. Format 1 did not keep them."""
        return self._unpacked("SELECT trials FROM designs WHERE key = ?", data)

    def _unpacked(self, statement: str, key: str) -> Any:
        for (packed,) in self.query(statement, key):
            try:
                return json.loads(zlib.decompress(packed))
            except (zlib.error, ValueError, TypeError) as error:
                raise database.damaged(self.path, f"an entry cannot be read: {error}") from error
        return None

    def settled(self) -> set[str]:
        """Return the keys that need no work: finished, or skipped for a reason that stays."""
        return {key for (key,) in self.query("SELECT key FROM outcomes WHERE final")}

    def lacking(self, detail: str) -> set[str]:
        """Return the keys of the finished work that was stored before this detail was."""
        rows = self.query("SELECT key, details FROM outcomes WHERE status = ?", DONE)
        return {key for key, details in rows if detail not in json.loads(details)}

    def done(self) -> set[str]:
        """Return the keys that have predictions."""
        return {key for (key,) in self.query("SELECT key FROM outcomes WHERE status = ?", DONE)}

    def outcome(self, key: str) -> tuple[Outcome, str]:
        """Return a stored outcome and the id of the run that made it."""
        ((status, final, seconds, details, packed, scores, run_id),) = self.query(
            "SELECT status, final, seconds, details, predictions, scores, run"
            " FROM outcomes WHERE key = ?",
            key,
        )
        try:
            predictions = json.loads(zlib.decompress(packed))
            if scores is not None:
                scores = np.frombuffer(scores, _SCORE_TYPE).reshape(len(predictions["trial"]), -1)
            rest = json.loads(details)
            if folds_key := rest.pop("folds", ""):
                ((rest["folds"],),) = self.query("SELECT bits FROM folds WHERE key = ?", folds_key)
                zlib.decompress(rest["folds"])
        except (zlib.error, ValueError, TypeError) as error:
            raise database.damaged(self.path, f"an outcome cannot be read: {error}") from error
        outcome = Outcome(
            status,
            predictions=predictions,
            scores=scores,
            seconds=seconds,
            final=bool(final),
            curves=self._unpacked("SELECT fits FROM curves WHERE key = ?", key) or [],
            views=self._unpacked("SELECT folds FROM views WHERE key = ?", key) or [],
            **rest,
        )
        return outcome, run_id

    def listings(self, table: str = LISTINGS) -> list[ResultIndexRow]:
        """List every listing that has an outcome, the oldest first."""
        documents = {key: json.loads(text) for key, text in self.query("SELECT * FROM documents")}
        rows = self.query(
            f"SELECT task, pipeline, part, outcome, method, data, document, subjects FROM {table}"
            " WHERE outcome IN (SELECT key FROM outcomes) ORDER BY listed, rowid"
        )
        return [ResultIndexRow(*row[:6], documents[row[6]], json.loads(row[7])) for row in rows]  # type: ignore[call-arg]

    def tasks(self) -> dict[str, tuple[Task, bool]]:
        """Return each task, and whether it is quick."""
        tasks = {}
        for key, text in self.query("SELECT * FROM tasks"):
            data = json.loads(text)
            quick = data.pop("quick")
            tasks[key] = read_task(data), quick
        return tasks

    def runs(self, ids: Iterable[str]) -> list[Mapping[str, Any]]:
        """Describe some runs, the oldest first."""
        wanted = set(ids)
        found = [
            json.loads(text) for key, text in self.query("SELECT * FROM runs") if key in wanted
        ]
        return sorted(found, key=lambda run: run["started"])

    def timings(self) -> list[tuple[str, str, float]]:
        """List the task, pipeline name and seconds of each finished unit."""
        return self.query(
            "SELECT task, pipeline, seconds FROM listings JOIN outcomes ON outcome = key"
            " WHERE status = ?",
            DONE,
        )


def _list(db: sqlite3.Connection, table: str, rows: Sequence[ResultIndexRow]) -> None:
    documents = {id(row.document): row.document for row in rows}
    keys = {identity: fingerprint(document) for identity, document in documents.items()}
    db.executemany(
        "INSERT OR IGNORE INTO documents VALUES (?, ?)",
        [(keys[identity], _json(document)) for identity, document in documents.items()],
    )
    now = time.time()
    db.executemany(
        f"REPLACE INTO {table} VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [
            (r.task, r.pipeline, r.part, r.outcome, r.method, r.data, keys[id(r.document)],
             _json(r.subjects), now)
            for r in rows
        ],
    )  # fmt: skip


def _json(value: Any) -> str:
    return json.dumps(value, default=str)


def _packed(value: Any) -> bytes:
    return zlib.compress(_json(value).encode())
