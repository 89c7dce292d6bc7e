"""Whether a score can be believed: the worst status of its checks wins."""

import math
import re
from collections.abc import Sequence
from typing import Any

from eegspeech_bench.checks.base import all_checks
from eegspeech_bench.checks.body import REFIT
from eegspeech_bench.results.model import FAILED, NOT_RUN, CheckResult

CHANCE, CONFOUNDED, UNCHECKED, SUPPORTED = "chance", "confounded", "unchecked", "supported"
_UNSEEN = ("choices made outside this store", "a stimulus that lasts through the window")
_BUT = "The score beats chance, but "


def verdict(row: Any, checks: Sequence[CheckResult]) -> tuple[str, str]:
    """Return the verdict on a row of the ranking, and its reason."""
    if not row.above_chance:
        return (
            CHANCE,
            f"The score is not shown to beat chance, and is not above {upper_bound(row)}.",
        )
    own = [result for result in checks if result.pipeline in ("", row.Index)]
    if failed := [result.reason for result in own if result.status == FAILED]:
        return CONFOUNDED, failed[0]
    if reasons := " ".join(dict.fromkeys(r.reason for r in own if r.status == NOT_RUN)):
        return UNCHECKED, _BUT + reasons[0].lower() + reasons[1:]
    covers = {check.name: check.covers for check in all_checks()}
    checked = dict.fromkeys(covers[r.check] for r in own if covers.get(r.check) and not r.limit)
    refit = [f"{result.reason} " for result in own if result.check == REFIT.name]
    limits = [*dict.fromkeys(result.limit for result in own if result.limit), *_UNSEEN]
    return SUPPORTED, (
        f"The score beats chance. {''.join(refit)}Checked: {', '.join(checked)}. "
        f"Not checked: {'; '.join(limits)}."
    )


def upper_bound(row: Any) -> str:
    """Return the upper end of a score's 95% interval, rounded up, and never under chance."""
    return f"{math.ceil(round(100 * max(row.ci_high, row.chance), 6))}%"


def cause(reason: str) -> str:
    """Return the opening clause of a check's or a verdict's reason, to follow "since".

    >>> cause("The design gives the label away: each word has one file. Record anew.")
    'the design gives the label away'
    """
    clause = re.split(r"\.(?: |$)|[:;] ", reason.removeprefix(_BUT))[0]
    return clause[0].lower() + clause[1:]
