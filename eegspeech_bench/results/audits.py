"""Stored results of audits, and the methods and trials that each concerns.

Nothing here goes by a name. A result is never replaced by one from other inputs, so a failure
stands beside any later pass.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace

from eegspeech_bench.results.model import FAILED, PASSED, CheckResult, Task
from eegspeech_bench.results.store import STEPS_KEY, ResultIndexRow, Store
from eegspeech_bench.runner.fingerprint import fingerprint


@dataclass(frozen=True)
class Audit:
    """A check's result, with the content that it depends on.

    Parameters
    ----------
    data : mapping
        Each audited part, and the key of its trials.
    method : tuple of str
        The method's key, and that of its steps without their names. Empty for every method.
    protocol, keeps_neighbours_apart
        As in :class:`Task`.
    """

    result: CheckResult
    data: Mapping[str, str]
    method: Sequence[str] = ()
    protocol: str = ""
    keeps_neighbours_apart: bool = True
    seed: int | None = None
    quick: bool = False

    def key(self, status: str) -> str:
        return fingerprint(asdict(self) | {"result": [self.result.check, status]})

    def concerns(self, task: Task, data: Mapping[str, str], quick: bool) -> bool:
        """Whether it saw some of these trials, none has changed since, and the protocol is like."""
        same = [self.data[part] == key for part, key in data.items() if part in self.data]
        if not (same and all(same)):
            return False
        if self.result.status == PASSED:
            return self.protocol == task.protocol_key and self.quick <= quick
        # Only a stricter kind of protocol can mend what made a method fail.
        return not self.method or self.keeps_neighbours_apart >= task.keeps_neighbours_apart


def record_audits(store: Store, audits: Iterable[Audit], forced: bool = False) -> None:
    """Add results. A ``forced`` one clears a failure that came from the very same inputs."""
    with store.writing() as db:
        for audit in audits:
            if forced:
                db.execute("DELETE FROM checks WHERE key = ?", (audit.key(FAILED),))
            row = audit.key(audit.result.status), json.dumps(asdict(audit))
            db.execute("REPLACE INTO checks VALUES (?, ?)", row)


def stored_audits(store: Store) -> list[Audit]:
    """List every result, the oldest first."""
    rows = (json.loads(text) for _, text in store.query("SELECT * FROM checks ORDER BY rowid"))
    audits = [Audit(**row | {"result": CheckResult(**row["result"])}) for row in rows]
    return [*_before_format_5(store), *audits]


def _before_format_5(store: Store) -> Iterator[Audit]:
    """These knew their protocol by name alone."""
    tasks = {task.evaluation: task for task, _ in store.tasks().values()}
    for _, text in store.query("SELECT * FROM audits"):
        old = json.loads(text)
        status = PASSED if old["passed"] else FAILED
        result = CheckResult(status, old["explanation"], "", old.get("score"), check=old["control"])
        audit = Audit(result, old["data"], [old["method"]] if old["method"] else [])
        if task := tasks.get(old["evaluation"]):
            apart = task.keeps_neighbours_apart
            audit = replace(audit, protocol=task.protocol_key, keeps_neighbours_apart=apart)
        yield audit


def audits_of(
    store: Store, audits: Sequence[Audit], task: Task, rows: Sequence[ResultIndexRow], quick: bool
) -> list[CheckResult]:
    """Return the worst result of each check on each method of a task's finished ``rows``."""
    data = {row.part: row.data for row in rows}
    audits = [audit for audit in audits if audit.concerns(task, data, quick)]
    aliases = _aliases(store, rows) if any(audit.method for audit in audits) else {}
    worst = {}
    for audit in sorted(audits, key=lambda audit: (audit.result.status == FAILED, not audit.quick)):
        named = [name for name, keys in aliases.items() if not keys.isdisjoint(audit.method)]
        for name in named if audit.method else [""]:
            worst[audit.result.check, name] = replace(audit.result, pipeline=name)
    return list(worst.values())


def _aliases(store: Store, rows: Sequence[ResultIndexRow]) -> dict[str, set[str]]:
    """Map each method to its keys, and those of methods that gave all the very same answers."""
    twins: dict[str, set[str]] = {}
    for row in rows:
        same = store.query(
            "SELECT method FROM listings JOIN outcomes AS other ON outcome = other.key"
            " JOIN outcomes AS own USING (predictions) WHERE own.key = ? AND data = ?"
            " AND own.scores = other.scores",
            row.outcome,
            row.data,
        )
        keys = {key for (key,) in same}
        twins[row.pipeline] = twins.get(row.pipeline, keys) & keys
    return {r.pipeline: twins[r.pipeline] | {r.method, r.document.get(STEPS_KEY, "")} for r in rows}
