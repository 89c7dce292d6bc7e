"""Whether the order of the trials alone, with no EEG, scores as well as a method."""

from collections.abc import Iterator

from eegspeech_bench.checks.base import Check, Evidence, status_of
from eegspeech_bench.checks.design import GIVES_AWAY
from eegspeech_bench.results.model import ORDER_ONLY, CheckResult

# One sound design in twenty lets the order beat chance by luck. Below this, luck is ruled out.
_ALPHA = 0.005


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    table = evidence.ranking.table
    if ORDER_ONLY not in table.index:
        return
    control = table.loc[ORDER_ONLY]
    passed = bool(control.p_value >= _ALPHA)
    scores = f"{control.score:.1%} (chance {control.chance:.1%})"
    fact = f"order of the trials alone, with no EEG, scores {scores}"
    reason = (
        f"The {fact}, which can be luck."
        if passed
        else f"{GIVES_AWAY}: the {fact}, so anything that drifts can pass for speech."
    )
    yield CheckResult(status_of(passed), reason, "", control.score, control.chance, control.p_value)
    if passed and control.above_chance:
        for row in table[table["above_chance"]].itertuples():
            clear = row.ci_low > control.ci_high
            reason = f"The score is {'' if clear else 'not '}clearly above that of the order alone."
            yield CheckResult(status_of(clear), reason, row.Index, row.score, control.score)


ORDER = Check("order", judge, 11, "the order alone", in_audit=True)
