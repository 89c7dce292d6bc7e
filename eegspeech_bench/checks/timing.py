"""Whether the time before or after a trial depends on its class.

What precedes a trial then reaches into it for some classes more than for others, and so does
what follows.
"""

from typing import Any

import numpy as np

from eegspeech_bench.checks.base import subject_test
from eegspeech_bench.runner.measurement import Samples
from eegspeech_bench.stats.association import association, class_means

_LEAST_SECONDS = 0.03


def measure(samples: Samples) -> dict[str, Any] | None:
    table = samples.trials.table.assign(y=samples.y, stratum=samples.sessions)
    if table["segment"].nunique() > 1:
        return {"p": 1.0, "limit": "timing, since phases are compared"}
    cues = table.groupby(samples.groups).agg(
        y=("y", "first"), stratum=("stratum", "first"), recording=("recording", "first"),
        start=("start", "min"), stop=("stop", "max"), first=("trial", "min"), last=("trial", "max"),
    )  # fmt: skip
    earlier, later = cues.iloc[:-1].reset_index(), cues.iloc[1:].reset_index()
    follows = (later["recording"] == earlier["recording"]) & (later["first"] == earlier["last"] + 1)
    gaps = (later["start"] - earlier["stop"])[follows].to_numpy() / samples.trials.info.sfreq
    best: dict[str, Any] = {"p": 1.0}
    if not gaps.any():
        return best | {"limit": "timing, since the gaps between trials are unknown"}
    for side, cue in (("before", later[follows]), ("after", earlier[follows])):
        classes, y = np.unique(cue["y"], return_inverse=True)
        if len(classes) < 2:
            continue
        found = association(gaps, y, np.arange(len(y)), cue["stratum"].to_numpy())
        means = class_means(np.clip(gaps, *np.quantile(gaps, [0.05, 0.95])), y)
        if found and 2 * found.p < best["p"] and np.ptp(means) >= _LEAST_SECONDS:
            most, least = (samples.class_name(classes[k]) for k in (means.argmax(), means.argmin()))
            seen = f"the gap {side} {most} is {means.max():.2f} s"
            seen += f", and that {side} {least} is {means.min():.2f} s"
            best = {"p": 2 * found.p, "seen": seen}
    return best


TIMING = subject_test(
    "timing", measure, 41, "timing",
    passed="The gaps between trials, where they are known, do not depend on the word.",
    failed="The timing gives the word away",
    advice="It takes recordings in which every word has the same length and the same pauses.",
)  # fmt: skip
