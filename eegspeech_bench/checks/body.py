"""Whether a score rests on the eyes, the muscles or the response to the cue.

A probe that finds the label does not show that a method used it. So the method is fitted again
without that source, and must still beat chance.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from eegspeech_bench.checks import probes
from eegspeech_bench.checks.base import Check, Evidence
from eegspeech_bench.checks.controls import altered
from eegspeech_bench.paradigms import without_sources as cut
from eegspeech_bench.results.model import DONE, FAILED, NOT_RUN, PASSED, SKIPPED, CheckResult, Task
from eegspeech_bench.runner.measurement import Measurement
from eegspeech_bench.stats.association import over_subjects
from eegspeech_bench.stats.paired import holm
from eegspeech_bench.stats.significance import ALPHA, above_chance

if TYPE_CHECKING:
    from eegspeech_bench.runner.plan import Request

_CORTEX_ALPHA = 0.001
_WORDS = {"eyes": "the eyes", "muscle": "muscle", "cue": "the response to the cue"}
_WITHOUT, _AND = "without ", "; "
_MEASUREMENT = Measurement("body", probes.measure)


@dataclass(frozen=True)
class _Probe:
    """A probe's tests in all subjects. ``p`` is 1 where it could be made in none."""

    p: float
    z: float
    is_complete: bool
    tests: list[Mapping[str, Any]]

    @property
    def finds(self) -> bool:
        return self.p < probes.PROBE_ALPHA


@dataclass(frozen=True)
class _Source:
    """``left_out`` is empty where the source does not carry the label into the paradigm's band."""

    probe: _Probe
    left_out: tuple[str, ...]


def _probe(found: Mapping[str, Any], name: str) -> _Probe:
    tests = [own["probes"][name] for own in found.values() if own["probes"][name]]
    z = sum(test["z"] for test in tests)
    return _Probe(over_subjects(test["p"] for test in tests), z, len(tests) == len(found), tests)


def _sources(found: Mapping[str, Any], task: Task) -> dict[str, _Source]:
    probe, (low, high) = partial(_probe, found), task.band

    def source(usual: _Probe, others: list[_Probe], is_outside: bool, *left_out: str) -> _Source:
        best = min([usual, *others], key=lambda own: (own.p, not own.tests))
        # What cannot be probed is taken to be there.
        reaches = best.finds and (not is_outside or probe("spill").finds)
        is_there = reaches or not usual.is_complete
        return _Source(best, tuple(filter(None, left_out)) if is_there else ())

    # The eyes' slow waves reach every electrode, but are largest beside the eyes.
    beside, away = np.sum([own["slow energy"] for own in found.values()], axis=0)
    elsewhere = probe("slow")
    is_cortical = elsewhere.finds and (
        away > 4 * beside or elsewhere.p < min(probe("eyes").p, probe("eog").p) ** 5
    )
    slow = "" if is_cortical or "cue" in task.expected_sources else cut.SLOW
    # Below 50 Hz the cortex has rhythms too. Muscle is the plainer at the rim.
    lower, inner, neck = probe("lower rim"), probe("lower inner"), probe("neck")
    at_rim = [lower] if inner.tests and lower.z > 2 * inner.z else []
    behind = cut.NECK if neck.finds or not probe("jaw").finds else ""
    start = cut.LONG_START if probe("cue tail").finds else cut.START
    return {
        "eyes": source(probe("eyes"), [probe("eog")], (low or 0) >= cut.LOWEST_HZ, cut.FRONT, slow),
        "muscle": source(
            probe("jaw"),
            [probe("emg"), neck, *at_rim],
            (high or np.inf) <= cut.HIGHEST_HZ,
            cut.JAW,
            behind,
            cut.FAST,
        ),
        "cue": source(probe("cue"), [], False, start),
    }


def _to_remove(evidence: Evidence) -> dict[str, _Source]:
    if isinstance(found := evidence.measured("body"), CheckResult):
        return {}
    expected = evidence.task.expected_sources
    sources = _sources(found, evidence.task).items()
    return {name: own for name, own in sources if own.left_out and name not in expected}


def _refit_name(sources: Mapping[str, _Source]) -> str:
    return _WITHOUT + _AND.join(part for own in sources.values() for part in own.left_out)


def _probe_check(name: str) -> Check:
    def judge(evidence: Evidence) -> Iterator[CheckResult]:
        if isinstance(found := evidence.measured("body"), CheckResult):
            yield found
            return
        source, words = _sources(found, evidence.task)[name], _WORDS[name]
        probe, limit = source.probe, ""
        if probe.finds:
            channels = probe.tests[0]["channels"]
            where = ", ".join(channels) if len(channels) <= 8 else f"{len(channels)} channels"
            reason = f"The label can be read from {words}, at {where}."
        elif source.left_out:
            reason = f"There are too few trials or frequencies to probe {words}."
        else:
            reason = f"A probe of {words} does not find the label."
        if name in evidence.task.expected_sources:
            reason += " The paradigm declares this source as expected."
            limit = f"{words}, which the paradigm declares as expected"
        elif source.left_out:
            reason += " A score must stand without it."
        elif probe.finds:
            reason += " It does not reach the paradigm's band."
        numbers = [[test["score"], test["chance"]] for test in probe.tests]
        score, chance = np.mean(numbers, axis=0).tolist() if numbers else (None, None)
        yield CheckResult(
            PASSED, reason, "", score, chance, probe.p if numbers else None, limit=limit
        )

    return Check(name, judge, 44, _WORDS[name], measurement=_MEASUREMENT)


EYES, MUSCLE, CUE = map(_probe_check, _WORDS)


def refit(evidence: Evidence, request: Request) -> tuple[str, Request] | None:
    """Ask for the methods that may beat chance to be fitted again, if a source was found."""
    if not (sources := _to_remove(evidence)):
        return None
    # Before correction, since a report may show fewer methods than this run has.
    p_values = evidence.ranking.table["p_value"]
    if not (methods := [m for m in request.methods if p_values.get(m.name, 1) < ALPHA]):
        return None
    name = _refit_name(sources)
    left_out = tuple(name.removeprefix(_WITHOUT).split(_AND))
    control = cut.WithoutSources(request.paradigm.value, left_out=left_out)
    return name, replace(altered(request, name, control), methods=methods)


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if not evidence.above_chance or not (sources := _to_remove(evidence)):
        return
    words, tests = _listed([_WORDS[name] for name in sources]), {}
    for method in evidence.above_chance:
        name, rows = _stored_refit(evidence, method, _refit_name(sources))
        if isinstance(rows, str):
            yield CheckResult(NOT_RUN, f"It may rest on {words}. {rows}.", method)
        else:
            tests[method] = _listed(name.split(_AND)), *above_chance(rows, evidence.dependence)
    corrected = holm([p for *_, p in tests.values()])
    is_spill = _is_spill(evidence, sources)
    for (method, (name, score, chance, _)), p in zip(tests.items(), corrected, strict=True):
        seen = f"fitted {name}, it scores {score:.1%} (chance {chance:.1%})"
        if p < ALPHA and not is_spill:
            yield CheckResult(
                PASSED, f"The score stands without {words}: {seen}.", method, score, chance, p
            )
            continue
        why = (
            "but what is left is that source's spill"
            if p < ALPHA
            else "which is not shown to beat chance"
        )
        advice = f"If the study is about that, declare `expected_sources: [{', '.join(sources)}]`."
        reason = f"The score may come from {words}: {seen}, {why}. {advice}"
        yield CheckResult(FAILED, reason, method, score, chance, p)


REFIT = Check("refit", judge, 45, follow_up=refit)


def _is_spill(evidence: Evidence, sources: Mapping[str, _Source]) -> bool:
    """Whether a source tells the label in the kept band too, and nothing else there does."""
    found = evidence.measured("body")
    keeps_slow_waves = "eyes" in sources and cut.SLOW not in sources["eyes"].left_out
    if isinstance(found, CheckResult) or evidence.task.expected_sources or keeps_slow_waves:
        return False
    return _probe(found, "spill").finds and _probe(found, "cortex").p >= _CORTEX_ALPHA


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _stored_refit(evidence: Evidence, method: str, needed: str) -> tuple[str, pd.DataFrame | str]:
    """Return the name and predictions of a refit that leaves out enough, or why there is none."""

    def parts(name: str) -> set[str]:
        own = set(name.removeprefix(_WITHOUT).split(_AND))
        return own | {cut.START} if cut.LONG_START in own else own

    names = {name for name, _ in evidence.results.follow_ups.get(evidence.task.names, {})}
    why = "It was not fitted again without that; repeat the run, with refits"
    for name in sorted(names, key=lambda name: (name != needed, name)):
        if not parts(needed) <= parts(name) or not (outcomes := evidence.follow_up(name, method)):
            continue
        if stopped := next((own for own in outcomes if own.status != DONE), None):
            verb = "cannot be fitted" if stopped.status == SKIPPED else "failed"
            why = f"It {verb} {_listed(name.split(_AND))}: {stopped.reason.rstrip('.')}"
            continue
        rows = pd.concat(pd.DataFrame(own.predictions) for own in outcomes)
        tested = evidence.ranking.subject_scores[method].dropna().index
        if set(tested) <= set(rows["subject"]):
            return name, rows[rows["subject"].isin(tested)]
    return needed, why
