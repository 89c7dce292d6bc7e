"""Whether it is known if a method's answer for one test trial depends on the others.

The runner finds that out. A method for which it does is ranked apart, in a task whose name says
that it uses unlabelled test trials.
"""

from collections.abc import Iterator

from eegspeech_bench.checks.base import Check, Evidence
from eegspeech_bench.results.model import NOT_RUN, PASSED, CheckResult, of_task


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    units = of_task(evidence.results.units, evidence.task.names)
    for method in evidence.methods:
        found = units["adapts"][units["pipeline"] == method].dropna()
        if found.any():
            reason = (
                "Its answer for a trial depends on the other test trials, so it is ranked apart."
            )
            yield CheckResult(PASSED, reason, method)
        elif method in evidence.above_chance and len(found):
            yield CheckResult(PASSED, "It judges each test trial alone.", method)
        elif method in evidence.above_chance:
            reason = "It is not known whether it adapts to the test trials; run it again for that."
            yield CheckResult(NOT_RUN, reason, method)


ADAPTATION = Check("adaptation", judge, 75, "adaptation to the test trials")
