"""Find all that a store has tried on the same trials as a task, under whatever names."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from eegspeech_bench.results.model import ORDER_ONLY, Try
from eegspeech_bench.results.store import ResultIndexRow, Store
from eegspeech_bench.runner.fingerprint import fingerprint

_Names = tuple[str, str, str]


def find_tries(
    store: Store, finished: Mapping[_Names, Sequence[ResultIndexRow]]
) -> dict[_Names, list[Try]]:
    """List the tries on each task's trials, its own too, if there are any beside its own.

    A try is one recipe under one task's settings. Trials are the same if they come from the same
    files, or have the same sequence of words, as arrays do that were filtered anew.
    """
    done = store.done()
    rows = [row for row in store.listings() if row.outcome in done and row.pipeline != ORDER_ONLY]
    numbers: dict[tuple, int] = {}

    @cache
    def sequences(data: str) -> dict[str, str]:
        table = pd.DataFrame(store.design(data) or {"source": [], "subject": []})
        own = table[table["source"] == 0].groupby("subject")
        return {subject: fingerprint(list(trials["word"])) for subject, trials in own}

    def marks(row: ResultIndexRow) -> set[tuple[str, str]]:
        words = sequences(row.data)
        return {*row.subjects.items(), *((s, words[s]) for s in row.subjects if s in words)}

    @cache
    def gains(outcomes: frozenset[str]) -> Try:
        trials, weighted = [], []
        for made in (store.outcome(key)[0].predictions for key in sorted(outcomes)):
            places = zip(made["subject"], made["session"], made["group"], strict=True)
            trials += [numbers.setdefault(place, len(numbers)) for place in places]
            _, truth, sizes = np.unique(made["y_true"], return_inverse=True, return_counts=True)
            hits = np.equal(made["y_true"], made["y_pred"])
            weighted.append((hits - 1 / len(sizes)) / sizes[truth] / len(sizes))
        return Try(np.array(trials, np.int32), np.concatenate(weighted, dtype=np.float32))

    marked = [(row, marks(row)) for row in rows]
    found = {}
    for names, own in finished.items():
        trials = set().union(*map(marks, own))
        shown = {row.outcome for row in own}
        tries = _as_tries([row for row, its in marked if not its.isdisjoint(trials)])
        if any(shown.isdisjoint(outcomes) for outcomes in tries):
            found[names] = [gains(outcomes) for outcomes in tries]
    return found


def _as_tries(rows: Sequence[ResultIndexRow]) -> list[frozenset[str]]:
    """Join the parts of each try. A part that was run on other samples begins another try."""
    versions: dict[tuple[str, str, str], list[str]] = {}
    tries: dict[tuple[str, str, int], dict[str, str]] = {}
    for row in rows:
        known = versions.setdefault((row.task, row.method, row.part), [])
        if row.data not in known:
            known.append(row.data)
        # A later revision's outcome takes the place of the earlier one.
        tries.setdefault((row.task, row.method, known.index(row.data)), {})[row.part] = row.outcome
    return list(dict.fromkeys(frozenset(parts.values()) for parts in tries.values()))
