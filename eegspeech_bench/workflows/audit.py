"""Run the audit's controls through the runner, in a store of their own."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
from mne.decoding import Vectorizer
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from eegspeech_bench.catalog.build import Method
from eegspeech_bench.checks import audit
from eegspeech_bench.checks.audit import Verdict
from eegspeech_bench.checks.confounds import Confounds, check_design
from eegspeech_bench.checks.duplicates import overlapping
from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.evaluations.across import CrossDataset, CrossSubject, PooledSubjects
from eegspeech_bench.evaluations.calibration import CalibrationCurve
from eegspeech_bench.evaluations.within import (
    ContiguousFolds,
    CrossSession,
    LeaveOneRunOut,
    WithinSubject,
)
from eegspeech_bench.paradigms import controls
from eegspeech_bench.pipelines.features.spectrogram import Baseline, Spectrogram
from eegspeech_bench.results.model import TASK, Audit, Results
from eegspeech_bench.results.store import Store
from eegspeech_bench.runner.fingerprint import array_digest
from eegspeech_bench.runner.outcome import FAILED, ORDER_ONLY
from eegspeech_bench.runner.plan import CatalogItem, Request
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.stats.significance import above_chance
from eegspeech_bench.workflows.execution import execute, make_plans
from eegspeech_bench.workflows.invalid import with_word_baseline

_ALTERED = {
    "noise": controls.Noise,
    "permutation": controls.Permutation,
    "reference": controls.ReferenceAlone,
    "non-eeg": controls.NonEeg,
    "surroundings": controls.Surroundings,
}
_WINDOWS, _BASELINE = "windows before the split", "per-word baseline"
_N_FOLDS = 5
_GUESS = Method("guess", DummyClassifier(), takes_any_input=True)
_KEEP_NEIGHBOURS_APART = (
    CalibrationCurve, ContiguousFolds, CrossDataset, CrossSession, CrossSubject, LeaveOneRunOut,
)  # fmt: skip

Arms = dict[str, list[Request]]


def run_audit(
    requests: Sequence[Request], chosen: Sequence[str], shortcuts: bool, settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of ``audit.csv`` and of ``shortcuts.csv``."""
    # The design's advice serves `drift` too.
    wanted = [
        *chosen,
        *(["design"] if "drift" in chosen else []),
        *((_WINDOWS, _BASELINE) if shortcuts else ()),
    ]
    arms = [
        {name: a for name, a in _arms(r, settings.seed).items() if name in wanted} for r in requests
    ]
    work = {arm.names: arm for each in arms for pair in each.values() for arm in pair}
    results = execute(list(work.values()), replace(settings, section="audit")).results
    verdicts, gains, audits = [], [], []
    for plan, its_arms in zip(make_plans(requests, settings), arms, strict=True):
        request, data = plan.request, {unit.part: unit.data_key for unit in plan.units}
        keys = {unit.method.name: unit.method_key for unit in plan.units}
        confounds = _confounds(request, results) if "design" in its_arms else Confounds()
        task = dict(zip(TASK, request.names, strict=True))
        marks = {"simulated": request.dataset.value.simulated, "quick": settings.quick}
        shared = {"duplicates": _duplicates(request)} if "duplicates" in chosen else {}
        shared["design"] = audit.design(confounds)
        for method in request.methods:
            for control in chosen:
                verdict = shared.get(control) or _judge(
                    control, request, its_arms, method, results, confounds.advice
                )
                # Without a score it could not be run, or is a check that every run makes.
                if verdict.score is not None and control != "order" and data:
                    whose = "" if control in shared else keys[method.name]
                    found = (control, bool(verdict.passed), verdict.explanation)
                    score = verdict.score if control in audit.MEANINGS else None
                    audits.append(Audit(request.evaluation.name, whose, data, *found, score))
                about = {"pipeline": method.name, "control": control}
                verdicts.append(task | about | asdict(verdict) | marks)
        if shortcuts:
            gains += [{**task, **row, **marks} for row in _shortcuts(its_arms, results)]
    with Store(settings.store, write=True) as store:
        store.record_audits(audits)
    return pd.DataFrame(verdicts), pd.DataFrame(gains)


def _arms(request: Request, seed: int) -> Arms:
    """Return the runs that each control compares."""
    request = replace(request, with_order_control=False)
    paradigm, protocol = request.paradigm, request.evaluation.value

    def altered(what: str, value: controls.Control, base: Request = request) -> Request:
        return replace(base, paradigm=CatalogItem(f"{paradigm.name}: {what}", value, paradigm.data))

    def under(name: str, evaluation: object) -> Request:
        return replace(request, evaluation=CatalogItem(f"audit: {name}", evaluation), train_on=None)

    arms = {name: [altered(name, kind(paradigm.value, seed))] for name, kind in _ALTERED.items()}
    # Any fitted method makes the store keep the design, where the order-only control cannot run.
    arms["order"] = arms["design"] = [replace(request, methods=[_GUESS], with_order_control=True)]
    shuffled = under("shuffled", WithinSubject(_N_FOLDS))
    if not isinstance(protocol, _KEEP_NEIGHBOURS_APART):
        arms["drift"] = [shuffled, under("contiguous", ContiguousFolds(_N_FOLDS))]
    mixed = (
        under(f"pooled, {protocol.align or 'plain'}", PooledSubjects(_N_FOLDS, protocol.align))
        if isinstance(protocol, PooledSubjects)
        else shuffled
    )
    arms[_WINDOWS] = [
        altered("windows", controls.Windows(paradigm.value)),
        altered("leaking windows", controls.Windows(paradigm.value, leak=True), mixed),
    ]
    simple = replace(
        request,
        paradigm=replace(paradigm, name=f"{paradigm.name}: spectra"),
        methods=[_mean_spectrogram()],
    )
    arms[_BASELINE] = [simple, with_word_baseline(simple)]
    return arms


def _mean_spectrogram() -> Method:
    steps = make_pipeline(
        Spectrogram(hop=0.128, fmin=1.0, fmax=100.0),
        Baseline(),
        FunctionTransformer(np.mean, kw_args={"axis": -1}),
        Vectorizer(),
        StandardScaler(),
        RidgeClassifier(class_weight="balanced"),
    )
    return Method("Mean spectrogram + ridge", steps)


def _predictions(
    arms: Sequence[Request], pipeline: str, results: Results
) -> list[pd.DataFrame] | Verdict:
    """Return each arm's predictions, or the verdict on a control that could not be run."""

    def rows(frame: pd.DataFrame, arm: Request, names: list[str]) -> pd.DataFrame:
        in_task = pd.concat(
            [frame[k] == name for k, name in zip(TASK, arm.names, strict=True)], axis=1
        )
        return frame[in_task.all(axis=1) & frame["pipeline"].isin(names)]

    found = []
    for arm in arms:
        units = rows(results.units, arm, [pipeline, ""])
        if len(failed := units[units["status"] == FAILED]):
            return Verdict(
                passed=False, explanation=f"It could not be run: {failed['reason'].iloc[0]}"
            )
        found.append(rows(results.predictions, arm, [pipeline]))
        if found[-1].empty:
            return audit.not_applicable(
                next(iter(units["reason"]), "the order of recording is unknown")
            )
    return found


def _confounds(request: Request, results: Results) -> Confounds:
    if request.names not in results.designs:
        return Confounds(unchecked="the task has no trials that this protocol can split")
    subjects = list(map(str, request.subjects))
    task = results.tasks[request.names]
    return check_design(task, results.designs[request.names], subjects, results.quick)


def _judge(
    control: str, request: Request, arms: Arms, method: Method, results: Results, advice: str
) -> Verdict:
    if control not in arms:
        return audit.not_applicable("this protocol does not shuffle neighbouring trials apart")
    found = _predictions(arms[control], ORDER_ONLY if control == "order" else method.name, results)
    if isinstance(found, Verdict):
        return found
    alpha = audit.ALPHA / (1 if control == "order" else len(request.methods))
    if control == "drift":
        return audit.drift(found[0], found[1], alpha, advice)
    return audit.at_chance(control, found[0], alpha)


def _duplicates(request: Request) -> Verdict:
    """Compare trials as they were recorded, since filtering them apart would hide a likeness."""
    off = dict.fromkeys(("fmin", "fmax", "filters", "resample", "reject", "artefacts", "baseline"))
    paradigm = request.paradigm.value.changed(**off, notch=False, eog=False)
    rows: list[tuple[str, bool]] = []
    reason = ""
    for subject in request.subjects:
        try:
            trials = paradigm.trials(request.dataset.value, subject)
        except NotApplicable as skip:
            reason = str(skip)
        else:
            rows += zip(map(array_digest, trials.X), overlapping(trials), strict=True)
    if not rows:
        return audit.not_applicable(reason)
    copies = Counter(digest for digest, _ in rows)
    return audit.duplicates(sum(bool(overlaps or copies[d] > 1) for d, overlaps in rows), len(rows))


def _shortcuts(arms: Arms, results: Results) -> Iterator[dict[str, object]]:
    for shortcut in (_WINDOWS, _BASELINE):
        for method in arms[shortcut][0].methods:
            found = _predictions(arms[shortcut], method.name, results)
            row = dict.fromkeys(("honest", "with_shortcut", "gain", "chance")) | {"explanation": ""}
            if isinstance(found, Verdict):
                row["explanation"] = found.explanation
            else:
                (honest, chance, _), (leaking, _, _) = map(above_chance, found)
                sentence = f"It turns {honest:.1%} into {leaking:.1%} (chance {chance:.1%})."
                row = dict(
                    zip(row, (honest, leaking, leaking - honest, chance, sentence), strict=True)
                )
            yield {"pipeline": method.name, "shortcut": shortcut, **row}
