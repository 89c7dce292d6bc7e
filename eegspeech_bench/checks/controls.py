"""The audit's controls: a method is fitted again on altered trials, and must stay at chance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from eegspeech_bench.checks.base import Check, Evidence, status_of
from eegspeech_bench.paradigms import controls
from eegspeech_bench.results.model import FAILED, NOT_RUN, CheckResult, Results, of_task
from eegspeech_bench.stats.significance import above_chance

if TYPE_CHECKING:
    from eegspeech_bench.runner.plan import Request

#: A control fails below this p-value, divided by the number of methods that are audited.
ALPHA = 0.01


def altered(request: Request, what: str, control: controls.Control) -> Request:
    """Return a request with a control in place of its paradigm."""
    paradigm = request.paradigm
    return replace(
        request, paradigm=replace(paradigm, name=f"{paradigm.name}: {what}", value=control)
    )


def not_applicable(reason: str, pipeline: str = "") -> CheckResult:
    return CheckResult(NOT_RUN, f"Does not apply: {reason.rstrip('.')}.", pipeline)


def arms_of(
    results: Results, arms: Sequence[tuple[str, str, str]], pipeline: str
) -> list[Evidence] | CheckResult:
    """Return what a method gave on each altered task, or why there is nothing."""
    found = []
    for names in arms:
        tables = of_task(results.units, names), of_task(results.predictions, names)
        units, predictions = (rows[rows["pipeline"].isin([pipeline, ""])] for rows in tables)
        if len(failed := units["reason"][units["status"] == FAILED]):
            return CheckResult(FAILED, f"It could not be run: {failed.iloc[0]}", pipeline)
        if predictions.empty:
            return not_applicable(units["reason"].iloc[0], pipeline)
        found.append(Evidence(results, results.tasks[names], predictions))
    return found


def _control(name: str, alteration: type[controls.Control], fitted_on: str, meaning: str) -> Check:
    def arms(request: Request, seed: int) -> list[Request]:
        return [altered(request, name, alteration(request.paradigm.value, seed))]

    def judge(evidence: Evidence) -> Iterator[CheckResult]:
        for method in evidence.audited:
            if isinstance(found := arms_of(evidence.results, evidence.arms, method), CheckResult):
                yield found
                continue
            score, chance, p = above_chance(found[0].predictions, found[0].dependence, control=True)
            passed = p >= ALPHA / len(evidence.audited)
            ending = ", which is no better than chance" if passed else f": {meaning}"
            reason = f"With {fitted_on} the score is {score:.1%} (chance {chance:.1%}){ending}."
            yield CheckResult(status_of(passed), reason, method, score, chance, p)

    return Check(
        name, judge, 50, f"the audit's {name} control", every_run=False, in_audit=True, arms=arms
    )


NOISE = _control(
    "noise",
    controls.Noise,
    "white noise in place of the signals",
    "the method, the split or the preprocessing lets labels reach the test trials",
)
PERMUTATION = _control(
    "permutation",
    controls.Permutation,
    "shuffled labels",
    "the method or the split lets test labels in",
)
REFERENCE = _control(
    "reference",
    controls.ReferenceAlone,
    "the reference segments alone",
    "the label can be read outside the trial, from drift or from the neighbouring phase",
)
NON_EEG = _control(
    "non-eeg",
    controls.NonEeg,
    "the eye and muscle channels alone",
    "movements carry the label, and reach the EEG too",
)
SURROUNDINGS = _control(
    "surroundings",
    controls.Surroundings,
    "noise inside each window and the recording around it",
    "the filter carries in what comes before or after a trial; use `filtering: trial`",
)
