"""Whether a score can be believed: the worst status of its checks wins."""

import re
from collections.abc import Sequence

from eegspeech_bench.results.model import FAILED, NOT_RUN, CheckResult

CHANCE, CONFOUNDED, UNCHECKED, SUPPORTED = "chance", "confounded", "unchecked", "supported"
_BUT = "The score beats chance, but "


def verdict(pipeline: str, above_chance: bool, checks: Sequence[CheckResult]) -> tuple[str, str]:
    """Return the verdict on a method's score, and its reason."""
    if not above_chance:
        return CHANCE, "The score is not shown to beat chance."
    own = [result for result in checks if result.pipeline in ("", pipeline)]
    if failed := [result.reason for result in own if result.status == FAILED]:
        return CONFOUNDED, failed[0]
    if reasons := " ".join(dict.fromkeys(r.reason for r in own if r.status == NOT_RUN)):
        return UNCHECKED, _BUT + reasons[0].lower() + reasons[1:]
    return SUPPORTED, "The score beats chance, and the design does not give the label away."


def cause(reason: str) -> str:
    """Return the opening clause of a check's or a verdict's reason, to follow "since".

    >>> cause("The design gives the label away: each word has one file. Record anew.")
    'the design gives the label away'
    """
    clause = re.split(r"\.(?: |$)|[:;] ", reason.removeprefix(_BUT))[0]
    return clause[0].lower() + clause[1:]
