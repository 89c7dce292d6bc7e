"""Join stores from several machines."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from eegspeech_bench.errors import InputError
from eegspeech_bench.results.audits import record_audits, stored_audits
from eegspeech_bench.results.database import store_path
from eegspeech_bench.results.store import CHECK_LISTINGS, LISTINGS, Store
from eegspeech_bench.runner.outcome import DONE


@dataclass
class Merged:
    """How many finished units were new or already there, and a sentence for each conflict."""

    added: int = 0
    same: int = 0
    conflicts: list[str] = field(default_factory=list)


def merge_stores(sources: Sequence[Path], target: Path) -> Merged:
    """Copy outcomes into ``target``. In a conflict its own are kept; the sources never change."""
    for source in sources:
        if store_path(source).resolve() == store_path(target).resolve():
            raise InputError(f"{source}: is the store that is merged into. Name only the others.")
        Store(source).connection.close()
    merged = Merged()
    with Store(target, write=True) as ours:
        for source in sources:
            with Store(source) as theirs:
                merged.conflicts += _different_settings(ours, theirs)
                _copy(ours, theirs, merged)
                record_audits(ours, stored_audits(theirs))
    return merged


def _different_settings(ours: Store, theirs: Store) -> list[str]:
    """Find equal names for unequal things. Both are kept, and reports show the later one."""

    def versions(store: Store) -> dict[str, str]:
        tasks, found = store.tasks(), {}
        for row in store.listings():
            task, quick = tasks[row.task]
            name = " / ".join(task.names) + (" (quick)" if quick else "")
            found[f"{name} has other settings, subjects or seed"] = row.task
            found[f"{name}: {row.pipeline} has another recipe"] = row.method
            found[f"{name}: subject {row.part} has other trials"] = row.data
        return found

    mine = versions(ours)
    return [
        f"{theirs.path}: {what}. Both are kept; reports show the later one."
        for what, version in versions(theirs).items()
        if mine.get(what, version) != version
    ]


def _copy(ours: Store, theirs: Store, merged: Merged) -> None:
    tasks = theirs.tasks()
    names = {
        row.outcome: f"{' / '.join(tasks[row.task][0].names)}: {row.pipeline}, subject {row.part}"
        for row in theirs.listings()
    }
    departed = [row for row in theirs.departed() if row[1] not in ours.subjects(row[0])]
    with ours.writing() as db:
        db.executemany("INSERT OR IGNORE INTO departed VALUES (?, ?)", departed)
        for table in ("runs", "tasks", "documents", "designs", "folds", "curves", "views"):
            rows = theirs.query(f"SELECT * FROM {table}")
            db.executemany(f"INSERT OR IGNORE INTO {table} VALUES (?, ?)", rows)
        for table in (LISTINGS, CHECK_LISTINGS):
            db.executemany(
                f"INSERT INTO {table} VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"
                " ON CONFLICT DO UPDATE SET listed = max(listed, excluded.listed)",
                theirs.query(f"SELECT * FROM {table}"),
            )
        statuses = dict(db.execute("SELECT key, status FROM outcomes"))
        for key, status in theirs.query("SELECT key, status FROM outcomes"):
            predictions = theirs.outcome(key)[0].predictions
            if key not in statuses or (status == DONE and statuses[key] != DONE):
                (row,) = theirs.query("SELECT * FROM outcomes WHERE key = ?", key)
                db.execute("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
                merged.added += key in names and bool(predictions)
            elif status == DONE and predictions == ours.outcome(key)[0].predictions:
                merged.same += key in names and bool(predictions)
            elif status == DONE:
                merged.conflicts.append(
                    f"{theirs.path}: {names.get(key, key)} has other predictions from the same "
                    "inputs. The first is kept."
                )
