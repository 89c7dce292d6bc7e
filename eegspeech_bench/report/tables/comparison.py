"""Set the figures of a paper's experiments beside those obtained."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import isnan, nan
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.checks.verdict import CHANCE, CONFOUNDED, SUPPORTED, UNCHECKED
from eegspeech_bench.errors import collect_notices
from eegspeech_bench.report.tables.claims import Claim, Compared, Pair
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import DONE, TASK, Results
from eegspeech_bench.runner.outcome import UNLABELLED
from eegspeech_bench.stats import confusions
from eegspeech_bench.stats.confusions import CLASS_METRICS, METRICS
from eegspeech_bench.subjects import natural_key, subject_key

#: In place of a verdict, for a score that was given the test trials' labels.
INVALID = "invalid"
INVALID_REASON = (
    "Each trial is normalised by the baseline of its own word, which hands a test trial's label "
    "to the classifier. The score says nothing about decoding."
)
_WEAKEST_FIRST = (INVALID, CONFOUNDED, CHANCE, UNCHECKED, SUPPORTED)


class Comparison:
    """All that a reproduction found.

    With ``same_data`` off, the results come from other recordings than the paper's, so its
    subjects and classes are not matched, and no difference is shown.
    """

    def __init__(
        self, claims: Sequence[Claim], metrics: Sequence[str], results: Results, same_data: bool
    ) -> None:
        self.results, self.same_data = results, same_data
        # Its notice, that no leaderboard shows the invalid variants, would only list them.
        with collect_notices():
            boards = summarise(results).boards
        self._metrics = metrics
        self._rows = self.results.predictions.groupby([*TASK, "pipeline"], observed=True).indices
        self._standings = {
            (*board.task.names, row.pipeline): row
            for board in boards
            for row in board.table.itertuples()
        }
        self.experiments = [self._with_variant(claim) for claim in claims]

    @property
    def sections(self) -> dict[str, list[Compared]]:
        """Experiments by table. Those that use unlabelled test trials get tables of their own."""
        plain = {e.claim.section for e in self.experiments if UNLABELLED not in e.claim.task[2]}
        sections: dict[str, list[Compared]] = {}
        for experiment in self.experiments:
            name = experiment.claim.section
            if name in plain and UNLABELLED in experiment.claim.task[2]:
                name = (name + UNLABELLED).strip()
            sections.setdefault(name, []).append(experiment)
        return sections

    @property
    def everything(self) -> list[Compared]:
        return [member for experiment in self.experiments for member in experiment.family()]

    def _with_variant(self, claim: Claim) -> Compared:
        reported = [metric for own in (claim, *claim.cases) for metric in own.figures]
        headlines = list(dict.fromkeys(reported or self._metrics[:1] or ["accuracy"]))
        valid = self._compare(claim, headlines)
        if claim.invalid_variant is None:
            return valid
        invalid = self._compare(claim.invalid_variant, headlines)
        pairs = zip(valid.cases, invalid.cases, strict=True)
        cases = [replace(case, invalid_variant=variant) for case, variant in pairs]
        return replace(valid, cases=cases, invalid_variant=invalid)

    def _compare(self, claim: Claim, headlines: Sequence[str]) -> Compared:
        metrics = list(dict.fromkeys([*headlines, *self._metrics]))
        if claim.cases:
            cases = [self._compare(case, headlines) for case in claim.cases]
            obtained = _mean_of(claim, cases)
        else:
            obtained = self._measure(claim, metrics, headlines)
        return _beside_published(obtained, self.same_data)

    def _measure(self, claim: Claim, metrics: Sequence[str], headlines: Sequence[str]) -> Compared:
        task = self.results.tasks[claim.task]
        key = (*claim.task, claim.pipeline)
        predictions = self.results.predictions.iloc[self._rows.get(key, [])]
        counts = confusions.count_matrices(predictions, task.classes)
        folds = confusions.count_matrices(predictions, task.classes, ("subject", "repeat", "fold"))
        subjects = {
            metric: {
                str(subject): Pair(
                    obtained=METRICS[metric](own),
                    obtained_std=_std(
                        METRICS[metric](c) for k, c in folds.items() if k[0] == subject
                    ),
                    chance=confusions.chance_level(metric, own),
                )
                for (subject,), own in sorted(counts.items(), key=lambda i: natural_key(i[0][0]))
            }
            for metric in metrics
        }
        classes = {
            metric: _by_class(metric, task.classes, list(counts.values()))
            for metric in metrics
            if metric in CLASS_METRICS and counts
        }
        standing: Any = self._standings.get(key)
        verdict = (standing.verdict, standing.verdict_reason) if standing else ("", "")
        if claim.invalid:
            verdict = INVALID, INVALID_REASON
        return Compared(
            claim=claim,
            means={metric: _average(own.values()) for metric, own in subjects.items()},
            subjects=subjects,
            headlines=headlines,
            n_subjects=len(counts),
            simulated=task.simulated,
            verdict=verdict[0],
            verdict_reason=verdict[1],
            undertrained=self.results.is_undertrained(claim.task, claim.pipeline),
            remark=self._failure_reasons(claim),
            classes=classes,
            counts=pd.DataFrame(sum(counts.values()), task.classes, task.classes)
            if counts
            else None,
        )

    def _failure_reasons(self, claim: Claim) -> str:
        units = self.results.units
        units = units[(units["status"] != DONE) & units["pipeline"].isin([claim.pipeline, ""])]
        own = units[(units[TASK] == list(claim.task)).all(axis=1)]
        return "; ".join(dict.fromkeys(f"{u.status}: {u.reason}" for u in own.itertuples()))


def _std(values: Iterable[float]) -> float:
    listed = list(values)
    return float(np.std(listed, ddof=1)) if len(listed) > 1 else nan


def _average(pairs: Iterable[Pair]) -> Pair:
    if not (pairs := list(pairs)):
        return Pair()
    obtained = [pair.obtained for pair in pairs]
    chance = fmean(pair.chance for pair in pairs)
    return Pair(obtained=fmean(obtained), obtained_std=_std(obtained), chance=chance)


def _by_class(metric: str, names: Sequence[str], subjects: list[np.ndarray]) -> dict[str, Pair]:
    obtained = np.array([confusions.by_class(metric, counts) for counts in subjects])
    trivial = (confusions.trivial_counts(metric, counts) for counts in subjects)
    chance = np.array([confusions.by_class(metric, counts) for counts in trivial])
    return {
        name: _average(
            Pair(obtained=o, chance=c) for o, c in zip(own, level, strict=True) if not isnan(o)
        )
        for name, own, level in zip(names, obtained.T, chance.T, strict=True)
    }


def _mean_of(claim: Claim, cases: Sequence[Compared]) -> Compared:
    """Average the cases. A mean of only some of them is not the paper's, so there is none."""
    first = cases[0]
    everywhere = [
        subject
        for subject in first.subjects[first.headlines[0]]
        if all(subject in case.subjects[first.headlines[0]] for case in cases)
    ]
    subjects = {
        metric: {
            subject: replace(_average(c.subjects[metric][subject] for c in cases), obtained_std=nan)
            for subject in everywhere
        }
        for metric in first.means
    }
    verdict = reason = remark = ""
    if lacking := any(case.n_subjects > len(everywhere) for case in cases):
        remark = "only the subjects who have every case are averaged"
    if empty := [case.claim.case for case in cases if not case.n_subjects]:
        remark = f"no mean, since there is no result for {', '.join(empty)}"
    if everywhere:
        weakest = min(cases, key=lambda case: _WEAKEST_FIRST.index(case.verdict))
        verdict, reason = weakest.verdict, weakest.verdict_reason
        if any(case.verdict != verdict for case in cases):
            reason = f"Its weakest case is {weakest.claim.case}. {reason}"
        elif lacking and verdict == SUPPORTED:
            verdict = UNCHECKED
            reason = "Each case beats chance, but on more subjects than this mean has."
    return Compared(
        claim=claim,
        means={metric: _average(own.values()) for metric, own in subjects.items()},
        subjects=subjects,
        headlines=first.headlines,
        n_subjects=len(everywhere),
        simulated=first.simulated,
        verdict=verdict,
        verdict_reason=reason,
        undertrained=any(case.undertrained for case in cases),
        remark=remark,
        cases=cases,
    )


def _beside_published(found: Compared, same_data: bool) -> Compared:
    means, subjects, classes = dict(found.means), dict(found.subjects), dict(found.classes)
    remarks = [found.remark]
    for metric, figure in found.claim.figures.items():
        means[metric] = replace(
            means[metric],
            published=nan if figure.mean is None else figure.mean,
            published_std=_std(figure.subjects.values()) if figure.std is None else figure.std,
        )
        if not same_data:
            continue
        theirs = {subject_key(name): name for name in figure.subjects}
        subjects[metric] = {
            subject: replace(
                pair,
                published=figure.subjects.get(name := theirs.get(subject_key(subject), ""), nan),
                published_std=figure.subjects_std.get(name, nan),
            )
            for subject, pair in subjects[metric].items()
        }
        if found.n_subjects and (absent := theirs.keys() - set(map(subject_key, subjects[metric]))):
            remarks.append(f"{len(absent)} of the paper's {len(theirs)} subjects were not tested")
        if figure.classes and found.n_subjects:
            ours = classes.get(metric, {})
            classes[metric] = {
                name: replace(ours.get(name, Pair()), published=figure.classes.get(name, nan))
                for name in dict.fromkeys([*figure.classes, *ours])
            }
    remark = "; ".join(filter(None, dict.fromkeys(remarks)))
    return replace(found, means=means, subjects=subjects, classes=classes, remark=remark)
