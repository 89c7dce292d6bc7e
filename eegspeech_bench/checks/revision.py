"""Whether a table's results were all computed by one revision of this package."""

from collections.abc import Iterator

from eegspeech_bench.checks.base import Check, Evidence
from eegspeech_bench.results.model import DONE, NOT_RUN, CheckResult, of_task


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    units = of_task(evidence.results.units, evidence.task.names)
    units = units[units["status"] == DONE]
    newest = units["revision"].max()
    for name in units.loc[units["revision"] < newest, "pipeline"].unique():
        reason = (
            "An older revision of this package computed it than others in its table. "
            "Run it again to compare them."
        )
        yield CheckResult(NOT_RUN, reason, name)


REVISION = Check("revision", judge, priority=80)
