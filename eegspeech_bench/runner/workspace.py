"""What a worker does with a job, and what it keeps from one job to the next."""

import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from eegspeech_bench.errors import InputError, NotApplicable, collect_notices
from eegspeech_bench.evaluations.packing import pack
from eegspeech_bench.evaluations.protocol import Fold, Split
from eegspeech_bench.paradigms.alignment import Map, recentred
from eegspeech_bench.paradigms.controls import shuffled
from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.pipelines.binding import needed_phase
from eegspeech_bench.pipelines.learning import NAN_LOSS
from eegspeech_bench.pipelines.stateless import sharing
from eegspeech_bench.runner.device import found_device
from eegspeech_bench.runner.fold_fit import FoldFitter
from eegspeech_bench.runner.measurement import Permutations, Samples
from eegspeech_bench.runner.order import where_order_is_known
from eegspeech_bench.runner.outcome import (
    COLUMNS,
    DESIGN_COLUMNS,
    DONE,
    FAILED,
    ORDER_ONLY,
    SKIPPED,
    Outcome,
)
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.row_cache import LRUCache, RowCache
from eegspeech_bench.runner.trial_cache import load_trials

_STAGE_BYTES = 300_000_000
_LONGEST_REASON = 600


@dataclass(frozen=True)
class Job:
    """A unit, or one of ``n_shards`` consecutive shares of its folds.

    ``run`` tells one run from the next. With ``renew``, only that run's cached files are used.
    """

    unit: Unit
    cache: Path
    device: str = "cpu"
    shard: int = 0
    n_shards: int = 1
    run: str = ""
    renew: bool = False


class WorkerCache:
    """The recordings that a worker is on, and all that it has derived from them."""

    def __init__(self, job: Job) -> None:
        self.key = job.run, job.unit.data_key
        self.force_token = job.run if job.renew else ""
        self.rows = RowCache(job.cache, job.unit.data_key, self.force_token)
        self.stages: dict[bool, LRUCache] = {}
        self.trials: dict[tuple[bool, str | None], Trials | Exception] = {}
        self.maps: dict[int, dict[bytes, Map]] = {}

    def load(self, job: Job) -> Trials:
        method, alignment = job.unit.method, job.unit.evaluation.alignment
        variant = method.filter_bank, needed_phase(method.estimator)
        if variant not in self.trials:
            try:
                self.trials[variant] = load_trials(
                    job.cache, job.unit.sources, *variant, self.force_token, alignment
                )
            except Exception as error:
                self.trials[variant] = error
        if isinstance(found := self.trials[variant], Exception):
            raise found
        return found


class Workspace:
    """Runs jobs one after another. Moving to other recordings frees all that it held."""

    def __init__(self) -> None:
        self.held: WorkerCache | None = None

    def run(self, job: Job, loaded: Callable[[], None] = lambda: None) -> Outcome:
        """Return a job's outcome; ``loaded`` is called when fitting begins. Nothing is raised."""
        unit = job.unit
        if self.held is None or self.held.key != (job.run, unit.data_key):
            self.held = WorkerCache(job)
        if unit.measurements:
            return _measured(job, self.held)
        plain = not unit.method.filter_bank and not needed_phase(unit.method.estimator)
        with collect_notices() as notes:
            try:
                trials = self.held.load(job)
                folds = unit.evaluation.folds(Split(trials.table, unit.part, unit.seed, unit.quick))
                packed = pack(folds, len(trials.table))
                if unit.method.name == ORDER_ONLY:
                    folds = where_order_is_known(folds, trials.table)
            except Exception as error:
                return replace(_stopped(error), of_data=plain or isinstance(error, InputError))
            loaded()
            started = perf_counter()
            try:
                share = np.array_split(np.arange(len(folds)), job.n_shards)[job.shard]
                if unit.permutations:
                    outcome = _permuted(job, self.held, trials, unit.permutations)
                else:
                    outcome = _fitted(job, self.held, trials, [folds[i] for i in share])
            except (Exception, SystemExit) as error:
                outcome = _stopped(error)
        seconds, notes = perf_counter() - started, [*trials.notes, *notes]
        return replace(outcome, notes=notes, seconds=seconds, folds=packed, revision=unit.revision)


def _measured(job: Job, held: WorkerCache) -> Outcome:
    unit, started = job.unit, perf_counter()
    # The methods' units already say what was dropped or adapted in these trials.
    with collect_notices():
        try:
            samples, in_memory = Samples.read(unit.sources[0])
            found = {own.name: own.measure(samples) for own in unit.measurements}
            outcome = Outcome(DONE, measured=found, final=True)
        except Exception as error:
            outcome, in_memory = _stopped(error), None
        seconds = perf_counter() - started
        # That spares the methods a second reading. They meet any error again, and report it.
        with suppress(Exception):
            if in_memory:
                load_trials(job.cache, [in_memory], False, None, held.force_token)
    return replace(outcome, seconds=seconds)


def _permuted(job: Job, held: WorkerCache, trials: Trials, plan: Permutations) -> Outcome:
    """Shuffle the labels, split by them, and fit every fold, just as with the true labels."""
    unit, scores = replace(job.unit, shared_depths=frozenset()), []
    rng = np.random.default_rng([unit.seed, *unit.part.encode()])
    for _ in range(plan.number):
        own = replace(trials, table=shuffled(trials.table, rng))
        folds = unit.evaluation.folds(Split(own.table, unit.part, unit.seed, unit.quick))
        outcome = _fitted(replace(job, unit=unit), held, own, folds)
        scores.append(plan.score(pd.DataFrame(outcome.predictions)))
    return Outcome(DONE, measured={"scores": scores}, final=True)


def _fitted(job: Job, held: WorkerCache, trials: Trials, folds: list[Fold]) -> Outcome:
    if not folds:
        return Outcome(DONE)
    held.rows.n_sharing = job.n_shards
    if (kind := job.unit.evaluation.recentring) and job.unit.method.name != ORDER_ONLY:
        (fold,) = folds
        trials = recentred(trials, kind, fold.seen, held.maps.setdefault(id(trials), {}))
    stages = held.stages.setdefault(job.unit.method.filter_bank, LRUCache(_STAGE_BYTES))
    with sharing(held.rows):
        fitter = FoldFitter(job.unit, trials, found_device(job.device), stages)
        first = fitter.fit(folds[0])
        made = [fitter.classify(first, folds[0].test)]
        is_probed = not (job.shard or job.unit.permutations or job.unit.method.name == ORDER_ONLY)
        adapts = fitter.adapts(first, folds[0]) if is_probed else None
        del first
        made += map(fitter.predict, folds[1:])
    sizes = [len(fold.test) for fold in folds]
    if [len(prediction.labels) for prediction in made] != sizes:
        raise ValueError("The pipeline did not return one prediction for each test trial.")
    tested = trials.table.iloc[np.concatenate([fold.test for fold in folds])]
    tested = tested.assign(
        repeat=np.repeat([fold.repeat for fold in folds], sizes),
        fold=np.repeat([fold.fold for fold in folds], sizes),
        y_true=tested["label"],
        y_pred=[trials.info.classes[label] for p in made for label in p.labels],
    )
    scores = [prediction.scores for prediction in made if prediction.scores is not None]
    return Outcome(
        DONE,
        predictions={name: tested[name].tolist() for name in COLUMNS},
        scores=np.concatenate(scores) if len(scores) == len(made) else None,
        fit_seconds=[prediction.fit_seconds for prediction in made],
        n_train=[len(fold.seen) for fold in folds],
        channels=len(trials.info.ch_names),
        design=_design(trials),
        curves=[
            {"fold": fold.fold, "repeat": fold.repeat, **asdict(curve)}
            for fold, prediction in zip(folds, made, strict=True)
            for curve in prediction.curves
        ],
        views=[
            {"fold": fold.fold, "repeat": fold.repeat, **view}
            for fold, prediction in zip(folds, made, strict=True)
            for view in prediction.views
        ],
        final=True,
        adapts=adapts,
    )


def _design(trials: Trials) -> dict[str, list]:
    table = trials.table.assign(source=trials.table.get("source", 0))
    return {name: table[name].tolist() for name in DESIGN_COLUMNS}


def _stopped(error: BaseException) -> Outcome:
    if isinstance(error, NotApplicable):
        return Outcome(SKIPPED, str(error), final=True)
    text = " ".join(str(error).split())
    if isinstance(error, MemoryError):
        reason = f"It ran out of memory. {text}".strip()
    elif isinstance(error, InputError) or text == NAN_LOSS:
        reason = str(error)
    else:
        reason = f"{type(error).__name__}: {text}"[:_LONGEST_REASON]
    return Outcome(FAILED, reason, traceback="".join(traceback.format_exception(error)))
