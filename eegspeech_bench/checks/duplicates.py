"""Find trials that are equal, or that share samples although they pass for different trials."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegspeech_bench.checks.base import Check, Evidence, status_of
from eegspeech_bench.checks.controls import not_applicable
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.results.model import FAILED, CheckResult
from eegspeech_bench.runner.fingerprint import array_digest
from eegspeech_bench.runner.measurement import Measurement, Samples

_CODE_SAMPLES = 32
_LEAST_CORRELATION = 0.9999
_MOST_CANDIDATES = 50


def measure(samples: Samples) -> list[tuple[str, bool]]:
    """Compare trials as they were recorded, since filtering them apart would hide a likeness."""
    trials = samples.trials
    return list(zip(map(array_digest, trials.X), overlapping(trials).tolist(), strict=True))


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    """A result's ``score`` is the share of the trials that equal or overlap another."""
    outcomes = list(
        evidence.results.measurements.get((*evidence.task.names, "duplicates"), {}).values()
    )
    if failed := [outcome.reason for outcome in outcomes if outcome.status == FAILED]:
        yield CheckResult(FAILED, f"It could not be run: {failed[0]}")
        return
    rows = [row for one in outcomes for row in one.measured.get("duplicates", ())]
    if not rows:
        yield not_applicable(outcomes[0].reason if outcomes else "the task has no trials")
        return
    copies = Counter(digest for digest, _ in rows)
    n_affected = sum(overlaps or copies[digest] > 1 for digest, overlaps in rows)
    reason = (
        f"{n_affected} of {len(rows)} trials equal or overlap another, so folds share samples."
        if n_affected
        else f"None of the {len(rows)} trials equals or overlaps another."
    )
    yield CheckResult(status_of(not n_affected), reason, "", n_affected / len(rows), 0.0)


DUPLICATES = Check(
    "duplicates",
    judge,
    20,
    every_run=False,
    in_audit=True,
    measurement=Measurement("duplicates", measure),
)


def overlapping(trials: Trials) -> np.ndarray:
    """Return which of one subject's unfiltered rows share samples with another trial's."""
    groups = trial_groups(trials.table)
    return _by_place(trials, groups) | _by_content(trials.X, groups)


def _by_place(trials: Trials, groups: np.ndarray) -> np.ndarray:
    found = np.zeros(len(groups), dtype=bool)
    for rows in trials.table.groupby("recording").indices.values():
        start, stop = (trials.table[name].to_numpy()[rows, None] for name in ("start", "stop"))
        meets = (start < stop.T) & (stop > start.T) & (groups[rows, None] != groups[rows])
        found[rows] = meets.any(axis=1)
    return found


def _by_content(X: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Look for stretches of each row inside the others, whatever their offset and scale.

    The ups and downs of a stretch make its code. Equal codes are then confirmed on all channels.
    """
    found = np.zeros(len(X), dtype=bool)
    length = min(_CODE_SAMPLES, X.shape[-1] // 2)
    weights = np.random.default_rng(0).normal(size=X.shape[1])
    rises = np.array([np.diff(weights @ row.astype(np.float64)) > 0 for row in X])
    codes = np.array([sliding_window_view(row, length) @ (1 << np.arange(length)) for row in rises])
    order = np.argsort(codes, axis=None)
    ordered = codes.ravel()[order]
    for row in range(len(X)):
        # Of two rows that overlap, one starts inside the other.
        for start in range(0, min(3 * length, codes.shape[1]), length):
            first, last = (
                np.searchsorted(ordered, codes[row, start], side) for side in ("left", "right")
            )
            stretch = np.diff(X[row, :, start : start + length + 1]).ravel()
            for other, place in zip(
                *np.unravel_index(order[first:last][:_MOST_CANDIDATES], codes.shape), strict=True
            ):
                if groups[other] != groups[row]:
                    twin = np.diff(X[other, :, place : place + length + 1]).ravel()
                    if stretch @ twin > _LEAST_CORRELATION * np.linalg.norm(
                        stretch
                    ) * np.linalg.norm(twin):
                        found[[row, other]] = True
    return found
