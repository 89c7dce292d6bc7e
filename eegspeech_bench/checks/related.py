"""Whether trials are copies, overlapping windows, averages or mixtures of each other."""

from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from itertools import chain, combinations
from typing import Any

import numpy as np
from scipy import special

from eegspeech_bench.checks.base import Check, Evidence, at_fault
from eegspeech_bench.results.model import FAILED, PASSED, CheckResult
from eegspeech_bench.runner.measurement import Measurement, Samples
from eegspeech_bench.stats import likeness
from eegspeech_bench.stats.association import over_subjects

_ALPHA = 0.01
# A stray copy moves no score. Pairs whose classes agree only by chance give nothing away.
_LEAST_SHARE, _LEAST_AGREEMENT = 0.04, 0.25
_SHORTEST = 16


def measure(samples: Samples) -> dict[str, Any] | None:
    table, y, groups = samples.trials.table, samples.y, samples.groups
    if samples.trials.X.shape[-1] < _SHORTEST:
        return None
    by_name = samples.eeg[np.argsort(samples.names(samples.eeg))]
    signals, detail = likeness.whitened(samples.trials.X, by_name, samples.trials.info.sfreq)
    bits = likeness.sketch(detail)
    # The sketches also find copies whose phases were reversed or randomised.
    blocks = chain(likeness.correlated_pairs(signals), [likeness.sketched_pairs(bits, bits)])
    # One bit a pair, and only for trials that have a relative.
    relatives: dict[int, int] = {}
    for first, second in chain(blocks, _sharing_samples(samples)):
        apart = groups[first] != groups[second]
        for low, high in np.sort([first[apart], second[apart]], axis=0).T.tolist():
            relatives[low] = relatives.get(low, 0) | 1 << high
    pairs = _Tally(len(y))
    for low, mask in relatives.items():
        packed = np.frombuffer(mask.to_bytes(len(y) // 8 + 1, "little"), np.uint8)
        high = np.flatnonzero(np.unpackbits(packed, bitorder="little"))
        pairs.add(np.full_like(high, low), high, y, y)
    names = [f"{session}/{trial}" for session, trial in table[["session", "trial"]].to_numpy()]
    return pairs.summary(y, y) | {
        "labels": table["label"].tolist(),
        "trials": names if samples.sessions.any() else table["trial"].tolist(),
        "sketch": b64encode(bits.tobytes()).decode(),
    }


def _sharing_samples(samples: Samples) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Pair the windows that overlap in their recording."""
    table = samples.trials.table
    for rows in table.groupby("recording").indices.values():
        rows = rows[np.argsort(table["start"].to_numpy()[rows])]
        start, stop = table[["start", "stop"]].to_numpy()[rows].T
        for lag in range(1, len(rows)):
            if not (meets := start[lag:] < stop[:-lag]).any():
                break
            yield rows[:-lag][meets], rows[lag:][meets]


class _Tally:
    """Counts related pairs, and the trials that have a relative of their own class."""

    def __init__(self, n_trials: int, one_subject: bool = True) -> None:
        self.n_pairs = self.n_agree = 0
        self.affected, self.one_subject = np.zeros(n_trials, bool), one_subject
        self.example: list[int] = []

    def add(self, first: np.ndarray, second: np.ndarray, y: np.ndarray, other: np.ndarray) -> None:
        agree = y[first] == other[second]
        self.n_pairs, self.n_agree = self.n_pairs + len(agree), self.n_agree + int(agree.sum())
        self.affected[second[agree]] = True
        self.affected[first[agree] if self.one_subject else []] = True
        if agree.any() and not self.example:
            self.example = [int(first[agree][0]), int(second[agree][0])]

    def summary(self, y: np.ndarray, other: np.ndarray) -> dict[str, Any]:
        chance = float(sum(np.mean(y == label) * np.mean(other == label) for label in set(y)))
        excess = self.n_agree - self.n_pairs * (chance + _LEAST_AGREEMENT * (1 - chance))
        matters = excess > 0 and self.affected.mean() >= _LEAST_SHARE
        p = special.bdtrc(self.n_agree - 1, self.n_pairs, chance) if self.n_agree else 1.0
        found = {"p": float(p), "matters": bool(matters), "pairs": self.n_pairs}
        return found | {"affected": int(self.affected.sum()), "example": self.example}


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if isinstance(found := evidence.measured("related", with_trainers=True), CheckResult):
        yield found
        return
    within = {(subject, subject): own for subject, own in found.items()}
    for pairs in (within, dict(_between(found))):
        related = {who: own for who, own in pairs.items() if own["pairs"]}
        plain = {who: own for who, own in related.items() if own["matters"]}
        p = min(
            over_subjects(own["p"] for own in related.values()),
            min((len(related) * own["p"] for own in plain.values()), default=1),
        )
        if plain and p < _ALPHA:
            yield CheckResult(FAILED, _reason(plain, found), p_value=p)
            return
    reason = "No trial is a copy, an overlapping window or a mixture of others."
    if n_pairs := sum(own["pairs"] for own in within.values()):
        reason = f"{n_pairs} pairs of trials share samples, but too few also share their class."
    yield CheckResult(PASSED, reason)


RELATED = Check("related", judge, 20, "related trials", measurement=Measurement("related", measure))


def _between(found: Mapping[str, Any]) -> Iterator[tuple[tuple[str, str], dict[str, Any]]]:
    labels = {subject: np.array(own["labels"]) for subject, own in found.items()}
    bits = {
        subject: np.frombuffer(b64decode(own["sketch"]), np.uint8).reshape(len(own["labels"]), -1)
        for subject, own in found.items()
    }
    for one, other in combinations(found, 2):
        if len((pairs := likeness.sketched_pairs(bits[one], bits[other]))[0]):
            tally = _Tally(len(labels[other]), one_subject=False)
            tally.add(*pairs, labels[one], labels[other])
            yield (one, other), tally.summary(labels[one], labels[other])


def _reason(plain: Mapping[tuple[str, str], Any], found: Mapping[str, Any]) -> str:
    (one, other), worst = max(plain.items(), key=lambda item: item[1]["affected"])
    first, second = (
        found[s]["trials"][i] for s, i in zip((one, other), worst["example"], strict=True)
    )
    n_trials = len(found[other]["labels"])
    whose = "another trial of their class" if one == other else f"a trial of subject {one}"
    who = at_fault({subject: 0 for _, subject in plain})
    more = f" It concerns {who}." if who != f"subject {other}" else ""
    return (
        f"Trials are related: {worst['affected']} of subject {other}'s {n_trials} share samples "
        f"with {whose}, as copies, overlapping windows or averages do; for example trial {second} "
        f"with trial {first}.{more} Give each original trial once, and cut windows or augment "
        "inside the pipeline."
    )
