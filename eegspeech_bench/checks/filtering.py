"""Whether samples from outside a trial's window can reach a method through a filter."""

from collections.abc import Iterator

from eegspeech_bench.checks.base import Check, Evidence
from eegspeech_bench.results.model import NOT_RUN, PASSED, CheckResult


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if evidence.task.leaks_surroundings:
        reason = "The filter ran over whole recordings, so what surrounds a trial can reach it."
        yield CheckResult(NOT_RUN, reason)
    else:
        yield CheckResult(PASSED, "No filter of the paradigm reaches beyond a trial's window.")


FILTERING = Check("filtering", judge, 70, "the filter's reach")
