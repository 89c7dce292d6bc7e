"""The store's SQLite file: its schema, its version, and clear errors when it cannot be used."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from eegspeech_bench.errors import InputError

FILE_NAME = "results.sqlite"
FORMAT_VERSION = 5
_APPLICATION_ID = 0x45454753
_WAIT_SECONDS = 120
_LISTING = """(
    task TEXT NOT NULL, pipeline TEXT NOT NULL, part TEXT NOT NULL, outcome TEXT NOT NULL,
    method TEXT NOT NULL, data TEXT NOT NULL, document TEXT NOT NULL, subjects TEXT NOT NULL,
    listed REAL NOT NULL, PRIMARY KEY (task, pipeline, part, outcome))"""
_SCHEMA = (
    "CREATE TABLE runs (id TEXT PRIMARY KEY, description TEXT NOT NULL)",
    "CREATE TABLE tasks (key TEXT PRIMARY KEY, description TEXT NOT NULL)",
    "CREATE TABLE documents (key TEXT PRIMARY KEY, content TEXT NOT NULL)",
    """CREATE TABLE outcomes (
        key TEXT PRIMARY KEY, status TEXT NOT NULL, final INTEGER NOT NULL, seconds REAL NOT NULL,
        details TEXT NOT NULL, predictions BLOB, scores BLOB, run TEXT NOT NULL)""",
    f"CREATE TABLE listings {_LISTING}",
)
# The tables that later formats add. A reader of an earlier one makes them as temporary tables.
_ADDED = {
    2: (
        "designs (key TEXT PRIMARY KEY, trials BLOB NOT NULL)",
        "audits (key TEXT PRIMARY KEY, description TEXT NOT NULL)",
        "departed (dataset TEXT NOT NULL, subject TEXT NOT NULL, PRIMARY KEY (dataset, subject))",
    ),
    3: ("curves (key TEXT PRIMARY KEY, fits BLOB NOT NULL)",),
    4: ("views (key TEXT PRIMARY KEY, folds BLOB NOT NULL)",),
    5: (
        "folds (key TEXT PRIMARY KEY, bits BLOB NOT NULL)",
        "checks (key TEXT PRIMARY KEY, description TEXT NOT NULL)",
        f"check_listings {_LISTING}",
    ),
}


def store_path(folder: Path) -> Path:
    """Return the store's file, given either it or its folder."""
    return folder if folder.suffix == ".sqlite" else folder / FILE_NAME


def connect(path: Path, write: bool) -> sqlite3.Connection:
    """Open a store, creating it if ``write``. One that cannot be trusted is left untouched."""
    if not path.is_file() and not write:
        raise InputError(
            f"{path}: there are no stored results. Run `moabb run`, or name them with -r."
        )
    with explained(path):
        if write:
            path.parent.mkdir(parents=True, exist_ok=True)
        # No URI, since SQLite refuses one with a host, as a Windows network path has. Even a
        # reader may write: it must be able to roll back what a killed run left half done.
        connection = sqlite3.connect(path.absolute(), timeout=_WAIT_SECONDS, isolation_level=None)
        try:
            _check(connection, path, write)
        except BaseException:
            connection.close()
            raise
    return connection


def _check(connection: sqlite3.Connection, path: Path, write: bool) -> None:
    with transaction(connection, write):
        application, version, n_tables = connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if not n_tables and not version:
            if not write:
                raise InputError(f"{path}: there are no stored results yet.")
            for statement in _SCHEMA:
                connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        elif version > FORMAT_VERSION:
            raise InputError(
                f"{path}: has format {version}, from a newer eegspeech-bench; this one reads "
                f"format {FORMAT_VERSION}. It was left untouched. Upgrade, or use another -r."
            )
        elif application != _APPLICATION_ID:
            raise InputError(f"{path}: is another program's database. Use another folder with -r.")
        elif connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("its pages do not add up")
        if version < FORMAT_VERSION:
            _upgrade(connection, version, write)


def _upgrade(connection: sqlite3.Connection, version: int, write: bool) -> None:
    for table in (table for since, tables in _ADDED.items() if since > version for table in tables):
        connection.execute(f"CREATE {'' if write else 'TEMP'} TABLE {table}")
    if write:
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


@contextmanager
def transaction(connection: sqlite3.Connection, write: bool = True) -> Iterator[None]:
    """Commit all or nothing. A writer takes its lock first, so that two runs queue up."""
    connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
    try:
        yield
        connection.execute("COMMIT")
    finally:
        if connection.in_transaction:
            connection.execute("ROLLBACK")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's and the system's errors into one that says what to do."""
    try:
        yield
    except (sqlite3.DatabaseError, OSError) as error:
        if isinstance(error, OSError | sqlite3.OperationalError) and "no such" not in str(error):
            cause = getattr(error, "strerror", None) or error
            raise InputError(
                f"{path}: cannot be used: {cause}. Is the disk full or read-only? What was stored "
                "is kept; mend that and run again, or use another folder with -r."
            ) from error
        raise damaged(path, error) from error


def damaged(path: Path, cause: object) -> InputError:
    return InputError(
        f"{path}: is damaged ({cause}) and was left untouched. Restore a copy, try "
        "`sqlite3 FILE .recover`, or move it away to start anew."
    )
