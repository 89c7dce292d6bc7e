"""Compute each stateless step once for a trial or window, whatever the folds and pipelines.

A row is found again by its content, so the cache cannot carry anything from one row to another.
"""

import os
from collections import OrderedDict, deque
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pyriemann.estimation import Covariances
from sklearn.pipeline import Pipeline

from eegspeech_bench.errors import collect_notices, notice
from eegspeech_bench.pipelines.binding import walk
from eegspeech_bench.pipelines.features.covariance import covariances
from eegspeech_bench.pipelines.stateless import Compute, Stateless
from eegspeech_bench.runner import array_file, changes, disk_cache
from eegspeech_bench.runner.fingerprint import PACKAGE_FINGERPRINT, Known, array_digest, fingerprint

_MEMORY_BYTES = 500_000_000
_KNOWN_STATELESS = (Covariances,)

Row = tuple[np.ndarray, list[str]]


class LRUCache:
    """The most recently used values, up to a number of bytes."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.n_bytes = 0
        self.items: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()

    def get(self, key: Hashable) -> Any:
        if key not in self.items:
            return None
        self.items.move_to_end(key)
        return self.items[key][0]

    def put(self, key: Hashable, value: Any, n_bytes: int) -> None:
        if key not in self.items:
            self.items[key] = value, n_bytes
            self.n_bytes += n_bytes
        while self.n_bytes > self.limit:
            self.n_bytes -= self.items.popitem(last=False)[1][1]


class RowCache:
    """Keeps rows in memory, and those of costly steps on disk too, for other workers and runs.

    Parameters
    ----------
    folder : Path
        The cache folder.
    scope : str
        Names the recordings, so that their features are removed together.
    force_token : str, optional
        Marks the rows of a forced run, which trusts no others.
    """

    def __init__(self, folder: Path, scope: str, force_token: str = "") -> None:
        self.folder = folder
        self.scope = scope
        self.force_token = force_token
        self.code: Known = {}
        self.memory = LRUCache(_MEMORY_BYTES)
        #: How many workers are on these recordings at once. They share out the costly rows.
        self.n_sharing = 1

    def transform(self, step: Any, compute: Compute, X: np.ndarray) -> np.ndarray:
        if X.dtype == object or not len(X):
            return compute(X)
        step_key = fingerprint(step, known=self.code)
        keys = [array_digest(row) for row in X]
        rows: dict[str, Row] = {k: row for k in keys if (row := self.memory.get((step_key, k)))}
        missing = {key: i for i, key in enumerate(keys) if key not in rows}
        if missing:
            if step.costly:
                found = self._load_or_compute(step_key, compute, X, missing)
            else:
                found = _compute_rows(compute, X, missing)
            for key, row in found.items():
                self.memory.put((step_key, key), row, row[0].nbytes)
            rows |= found
        for note in dict.fromkeys(note for _, notes in rows.values() for note in notes):
            notice(note)
        return np.stack([rows[key][0] for key in keys])

    def _load_or_compute(
        self, step_key: str, compute: Compute, X: np.ndarray, missing: dict[str, int]
    ) -> dict[str, Row]:
        entry = self.folder / "features" / fingerprint(step_key, self.scope, PACKAGE_FINGERPRINT)
        found: dict[str, Row] = {}
        n_shares = 1 if self.n_sharing == 1 else 2 * self.n_sharing
        # A share that another worker holds is put off once, and then waited for.
        shares = deque((share, False) for share in range(n_shares))
        while shares:
            share, wait = shares.popleft()
            mine = {key: i for key, i in missing.items() if int(key[:8], 16) % n_shares == share}
            with disk_cache.claim(entry / f"{share}.lock", wait) as ahead:
                if not ahead:
                    shares.append((share, True))
                    continue
                for key in mine:
                    stored = array_file.load(entry / key)
                    if stored and self.force_token in ("", stored[0]["force_token"]):
                        found[key] = np.array(stored[1]["row"]), stored[0]["notes"]
                new = _compute_rows(compute, X, {k: i for k, i in mine.items() if k not in found})
                changes.check_now()
                for key, (row, notes) in new.items():
                    details = {"notes": notes, "force_token": self.force_token}
                    array_file.save(entry / key, details, {"row": row})
                found |= new
        with suppress(OSError):
            os.utime(entry)
        return found


def _compute_rows(compute: Compute, X: np.ndarray, missing: dict[str, int]) -> dict[str, Row]:
    if not missing:
        return {}
    with collect_notices() as notes:
        output = np.asarray(compute(X if len(missing) == len(X) else X[list(missing.values())]))
    if len(output) != len(missing):
        raise ValueError(f"A stateless step returned {len(output)} rows for {len(missing)} trials.")
    # Copies, so that forgetting a row frees it.
    return {key: (np.array(row), notes) for key, row in zip(missing, output, strict=True)}


class _StatelessCovariances(Stateless):
    """pyRiemann's ``Covariances``, which is known to learn nothing."""

    def __init__(self, step: Any) -> None:
        self.step = step

    def compute(self, X: np.ndarray) -> np.ndarray:
        return covariances(self.step, X)


def share_known_steps(estimator: Any) -> Any:
    """Mark, in place, the steps of other libraries that are known to be stateless."""
    for inner in list(walk(estimator)):
        if isinstance(inner, Pipeline):
            inner.steps = [
                (name, _StatelessCovariances(step) if type(step) in _KNOWN_STATELESS else step)
                for name, step in inner.steps
            ]
    return estimator
