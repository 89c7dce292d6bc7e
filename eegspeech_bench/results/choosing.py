"""Choose the stored outcomes that belong in one table, and say what else the store holds."""

import os
import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eegspeech_bench.errors import InputError, did_you_mean, notice
from eegspeech_bench.results.model import ORDER_ONLY, TASK, UNLABELLED, Task
from eegspeech_bench.results.store import ResultIndexRow, Store
from eegspeech_bench.subjects import natural_key, subject_key

_KEY_LENGTH = 8
_MOST_NOTES = 8

Names = Sequence[str] | None


@dataclass(frozen=True)
class Filters:
    """The flags of ``moabb report``. Names may be stems or file names too."""

    datasets: Names = None
    paradigms: Names = None
    evaluations: Names = None
    pipelines: Names = None
    subjects: Names = None
    quick: bool | None = None
    seed: int | None = None
    stored: Names = None


def choose(store: Store, filters: Filters) -> list[ResultIndexRow]:
    """Return the latest listings that match. Notices name the finished ones that are left out."""
    return _Chooser(store, filters).choose()


class _Chooser:
    def __init__(self, store: Store, filters: Filters) -> None:
        self.store, self.filters = store, filters
        self.tasks, self.done = store.tasks(), store.done()
        self.departed = set() if filters.subjects else store.departed()

    def task(self, row: ResultIndexRow) -> Task:
        return self.tasks[row.task][0]

    def is_quick(self, row: ResultIndexRow) -> bool:
        return self.tasks[row.task][1]

    def is_finished(self, row: ResultIndexRow) -> bool:
        return row.outcome in self.done and row.pipeline != ORDER_ONLY

    def is_asked_for(self, row: ResultIndexRow) -> bool:
        keys = tuple(self.filters.stored or ())
        return any(key.startswith(keys) for key in (row.task, row.method, row.data))

    def gone(self, row: ResultIndexRow) -> list[str]:
        return [s for s in row.subjects if (self.task(row).dataset, s) in self.departed]

    def choose(self) -> list[ResultIndexRow]:
        matching = self._matching()
        for key in self.filters.stored or ():
            if not any(k.startswith(key) for r in matching for k in (r.task, r.method, r.data)):
                raise InputError(f"{self.store.path}: holds no such results with the key {key!r}.")
        rows = [row for row in matching if not self.gone(row)]
        if (quick := self.filters.quick) is None:
            asked = [*filter(self.is_asked_for, rows)] or rows
            tried = [*filter(self.is_finished, asked)] or [row for row in asked if row.part]
            quick = all(map(self.is_quick, tried))
        shown = self._latest([row for row in rows if self.is_quick(row) == quick])
        notes = list(dict.fromkeys(self._left_out(matching, shown, quick)))
        if not shown:
            problem = f"{self.store.path}: holds no such {'quick' if quick else 'full'} results."
            raise InputError(" ".join([problem, *notes[:_MOST_NOTES]]))
        for note in notes[:_MOST_NOTES]:
            notice(note)
        if more := len(notes[_MOST_NOTES:]):
            notice(f"{more} more results are not shown. Name a task or method to see which.")
        return shown

    def _matching(self) -> list[ResultIndexRow]:
        filters, rows = self.filters, self.store.listings()
        for kind in TASK:
            aliases = [_task_aliases(self.task(row), kind) for row in rows]
            rows = self._named(rows, aliases, getattr(filters, f"{kind}s"), kind)
        if filters.seed is not None:
            seeds = [{str(self.task(row).seed)} for row in rows]
            rows = self._named(rows, seeds, [str(filters.seed)], "seed")
        aliases = [{row.pipeline, row.document.get("stem", "")} for row in rows]
        methods = self._named(rows, aliases, filters.pipelines, "pipeline")
        # The control and whole-task skips stay, whichever methods were asked for.
        names, tasks = {r.pipeline for r in methods} | {ORDER_ONLY, ""}, {r.task for r in methods}
        rows = [row for row in rows if row.task in tasks and row.pipeline in names]
        subjects = [set(map(subject_key, row.subjects)) for row in rows]
        return self._named(rows, subjects, [*map(subject_key, filters.subjects or ())], "subject")

    def _named(
        self, rows: list[ResultIndexRow], aliases: list[set[str]], wanted: Names, kind: str
    ) -> list[ResultIndexRow]:
        if not wanted:
            return rows
        known = set().union(*aliases) - {""}
        accepted: set[str] = set()
        for name in map(os.fspath, wanted):
            files = Path(name).glob("*.*") if Path(name).is_dir() else [Path(name)]
            meant = known & ({name} if name in known else {file.stem for file in files})
            if not meant:
                hint = did_you_mean(name, known) or f" It holds: {', '.join(sorted(known))}."
                raise InputError(f"{self.store.path}: holds no {kind} {name!r}.{hint}")
            accepted |= meant
        return [row for row, names in zip(rows, aliases, strict=True) if names & accepted]

    def _latest(self, rows: list[ResultIndexRow]) -> list[ResultIndexRow]:
        """Keep each task's last settings, each method's last recipe and each part's last data."""

        def last_of(group: Callable[[ResultIndexRow], Any], version: str) -> list[ResultIndexRow]:
            # A call that got nowhere must not hide what an earlier one finished.
            by_merit = sorted(rows, key=lambda r: (self.is_asked_for(r), self.is_finished(r)))
            last = {group(row): getattr(row, version) for row in by_merit}
            return [row for row in rows if last[group(row)] == getattr(row, version)]

        rows = last_of(lambda r: self.task(r).names, "task")
        rows = last_of(lambda r: (r.task, r.pipeline), "method")
        rows = last_of(lambda r: (r.task, r.part), "data")
        # A file whose name alone changed would otherwise stand in the table twice.
        rows = last_of(lambda r: (r.task, r.method, r.document.get("stem")), "pipeline")
        return last_of(lambda r: (r.task, r.pipeline, r.part), "outcome")

    def _left_out(
        self, rows: list[ResultIndexRow], shown: list[ResultIndexRow], quick: bool
    ) -> Iterator[str]:
        """Describe what is not shown, the newest first, with the flags that show it."""
        settings = {self.task(row).names: row.task for row in shown}
        recipes = {(row.task, row.pipeline): row.method for row in shown}
        outcomes = {row.outcome for row in shown}
        budget = [row for row in rows if self.is_quick(row) == quick]
        newest = {(self.task(row).names, row.pipeline, row.part): row for row in budget}
        for row in reversed(rows):
            task = self.task(row)
            name, slot = " / ".join(task.names), (task.names, row.pipeline, row.part)
            if row.outcome in outcomes or row.pipeline == ORDER_ONLY:
                continue
            if not self.is_finished(row):
                if newest.get(slot) is row and not self.gone(row) and not self.filters.stored:
                    yield (
                        f"The last try of {row.pipeline or 'every method'} on {name} finished "
                        "nothing, so earlier results are shown."
                    )
                continue
            if self.gone(row):
                gone = sorted((s for d, s in self.departed if d == task.dataset), key=natural_key)
                what = f"subject {', '.join(gone)}, no longer in {task.dataset}"
                everyone = sorted(self.store.subjects(task.dataset), key=natural_key)
                flags = ["-D", task.dataset, "--subjects", *everyone]
            elif self.is_quick(row) != quick:
                what, flags = ("full results", []) if quick else ("quick results", ["--quick"])
            elif (current := settings.get(task.names, row.task)) != row.task:
                other_seed = task.seed != self.tasks[current][0].seed
                what = f"{name} with " + (f"seed {task.seed}" if other_seed else "other settings")
                flags = ["--seed", str(task.seed)] if other_seed else _by_key(row.task)
            elif recipes.get((row.task, row.pipeline), row.method) != row.method:
                what, flags = f"another recipe of {row.pipeline}", _by_key(row.method)
            elif any(r.data != row.data for r in shown if (r.task, r.part) == (row.task, row.part)):
                what = f"results on other recordings of {task.dataset}'s subject {row.part}"
                flags = _by_key(row.data)
            else:
                continue
            flags += ["--quick"] * (self.is_quick(row) and quick)
            yield f"The store also holds {what}: `{shlex.join(['moabb', 'report', *flags])}`."


def _by_key(key: str) -> list[str]:
    return ["--stored", key[:_KEY_LENGTH]]


def _task_aliases(task: Task, kind: str) -> set[str]:
    curve = [task.curve] if kind == "evaluation" and task.curve else []
    name = getattr(task, kind)
    stem = task.documents.get(kind, {}).get("stem", "")
    return {name, name.removesuffix(UNLABELLED), stem, *curve}
