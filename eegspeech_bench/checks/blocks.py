"""Where classes were recorded in blocks, whether a score stands with each block counted once."""

from collections.abc import Iterator

import pandas as pd

from eegspeech_bench.checks.base import Check, Evidence, counted_once
from eegspeech_bench.results.model import CheckResult
from eegspeech_bench.stats.ranking import subject_scores
from eegspeech_bench.stats.significance import p_value


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    # The test over subjects allows for blocks already.
    by_subjects = evidence.dependence.subjects_must_agree and len(evidence.subjects) > 1
    if by_subjects or not evidence.above_chance or evidence.design is None:
        return
    if (blocks := evidence.design.blocks()) is None:
        return
    rows = evidence.predictions
    trials = rows[["subject", "session", "group"]].astype({"subject": str, "session": str})
    scores = subject_scores(rows.assign(group=blocks[pd.MultiIndex.from_frame(trials)].to_numpy()))
    alone = [p_value(list(scores[m].values()), evidence.dependence) for m in evidence.methods]
    opening = (
        "The classes were recorded in blocks, whose trials resemble each other. With each block"
    )
    yield from counted_once(evidence, alone, opening)


BLOCKS = Check("blocks", judge, 60, "blocks")
