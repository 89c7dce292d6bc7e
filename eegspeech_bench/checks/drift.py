"""Whether shuffled folds beat both chance and contiguous folds, trial for trial."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from scipy.stats import binomtest

from eegspeech_bench.checks.base import Check, Evidence, status_of
from eegspeech_bench.checks.controls import ALPHA, arms_of, not_applicable
from eegspeech_bench.checks.design import DESIGN, leak_and_advice
from eegspeech_bench.checks.order import ORDER
from eegspeech_bench.evaluations.protocol import USUAL_FOLDS, Evaluation
from eegspeech_bench.evaluations.within import ContiguousFolds, WithinSubject
from eegspeech_bench.results.model import PASSED, CheckResult
from eegspeech_bench.stats.significance import above_chance

if TYPE_CHECKING:
    from eegspeech_bench.runner.plan import Request

# Contiguous folds cost a little even without drift, since they unbalance the training classes.
_LEAST_DRIFT = 0.05
_TRIAL = ["subject", "session", "trial", "segment"]


def under(request: Request, name: str, protocol: Evaluation) -> Request:
    """Return a request with another protocol."""
    evaluation = replace(request.evaluation, name=f"audit: {name}", value=protocol, data={})
    return replace(request, evaluation=evaluation, train_on=None)


def arms(request: Request, seed: int) -> list[Request]:
    if request.evaluation.value.keeps_neighbours_apart:
        return []
    return [
        under(request, "shuffled", WithinSubject(USUAL_FOLDS)),
        under(request, "contiguous", ContiguousFolds(USUAL_FOLDS)),
    ]


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    """``score`` is that of shuffled folds, and ``chance`` that of contiguous ones."""
    if not evidence.arms:
        yield not_applicable("this protocol does not shuffle neighbouring trials apart")
        return
    for method in evidence.audited:
        found = arms_of(evidence.results, evidence.arms, method)
        yield found if isinstance(found, CheckResult) else _compare(evidence, method, *found)


DRIFT = Check(
    "drift", judge, 59, "the audit's drift control", every_run=False, in_audit=True, arms=arms
)


def _compare(evidence: Evidence, method: str, shuffled: Evidence, apart: Evidence) -> CheckResult:
    rows = shuffled.predictions[shuffled.predictions["subject"].isin(apart.predictions["subject"])]
    score, _, p_chance = above_chance(rows, shuffled.dependence, control=True)
    contiguous, _, _ = above_chance(apart.predictions, apart.dependence)
    first, second = (
        own.astype(dict.fromkeys((*_TRIAL, "y_true", "y_pred"), str)).set_index(_TRIAL)
        for own in (rows, apart.predictions)
    )
    gains = (
        (first["y_true"] == first["y_pred"]).astype(int) - (second["y_true"] == second["y_pred"])
    ).dropna()
    wins, n_differing = int((gains > 0).sum()), int((gains != 0).sum())
    p_paired = binomtest(wins, n_differing, alternative="greater").pvalue if n_differing else 1.0
    p = max(p_chance, float(p_paired))
    passed = p >= ALPHA / len(evidence.audited) or score - contiguous < _LEAST_DRIFT
    reason = f"Shuffled folds score {score:.1%} and contiguous ones {contiguous:.1%}, "
    if passed:
        reason += "which shows no gain from neighbouring trials."
    elif leak := leak_and_advice(evidence):
        reason += f"so part of the score comes from when a trial was recorded. {leak[1]}"
    elif passed := all(r.status == PASSED for c in (DESIGN, ORDER) for r in c.judge(evidence)):
        reason += "but the order of the words is random. So the effect itself changes with time."
    else:
        reason += "so part of the score comes from when a trial was recorded."
    return CheckResult(status_of(passed), reason, method, score, contiguous, p)
