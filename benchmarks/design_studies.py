"""Simulated studies for ``verdicts.py``, on which the checks of the design are measured.

Each study draws a sequence of words, and features that drift and differ by file. It is split by
the real protocol, and a classifier and the order-only control go through the real leaderboard.
There are no samples, so the checks of the signal are left out.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from eegspeech_bench.checks.verdict import CONFOUNDED, SUPPORTED, verdict
from eegspeech_bench.errors import collect_notices
from eegspeech_bench.evaluations.across import CrossSubject, PooledSubjects
from eegspeech_bench.evaluations.calibration import CalibrationCurve
from eegspeech_bench.evaluations.protocol import Evaluation, Split
from eegspeech_bench.evaluations.within import ContiguousFolds, LeaveOneRunOut, WithinSubject
from eegspeech_bench.report.tables.leaderboard import leaderboard
from eegspeech_bench.results.model import DONE, NOT_RUN, ORDER_ONLY, TASK, Results, Task
from eegspeech_bench.runner.order import NearestInTime, positions

N_WORDS, N_EACH, N_FEATURES = 4, 12, 12
Order = Callable[[np.random.Generator], np.ndarray]


def blocks_of(length: int) -> Order:
    words = np.arange(N_WORDS).repeat(N_EACH // length)
    return lambda rng: rng.permutation(words).repeat(length)


def rounds(rng: np.random.Generator) -> np.ndarray:
    return np.concatenate([rng.permutation(N_WORDS) for _ in range(N_EACH)])


def never_twice(rng: np.random.Generator) -> np.ndarray:
    return rng.integers(1, N_WORDS, N_WORDS * N_EACH).cumsum() % N_WORDS


def two_halves(rng: np.random.Generator) -> np.ndarray:
    halves = np.arange(N_WORDS).repeat(N_EACH).reshape(2, -1)
    return rng.permuted(halves, axis=1).ravel()


@dataclass(frozen=True)
class Study:
    """With ``shared``, all subjects get one sequence, and most of their drift is alike."""

    name: str
    order: Order = field(default=blocks_of(1))
    protocol: Evaluation = field(default=WithinSubject(5))
    subjects: int = 3
    files: int = 2
    shared: bool = False
    ordered: bool = True


def calibrated(name: str, k: int, order: Order = Study.order, **more: Any) -> Study:
    protocol = CalibrationCurve((1, 5), only=k)
    return Study(f"{name}, 6 subjects calibrated on k = {k}", order, protocol, 6, **more)


TRAPS = (
    Study("one file a word, order unknown", blocks_of(12), files=4, ordered=False),
    Study("blocks of two", blocks_of(2)),
    Study("blocks of two, one subject", blocks_of(2), subjects=1),
    Study("two sets of words in turn", two_halves, files=1),
    Study("one sequence, across 6 subjects", protocol=CrossSubject(), subjects=6, shared=True),
    Study("one sequence, subjects pooled", protocol=PooledSubjects(5), shared=True),
    Study("blocks of three, contiguous folds", blocks_of(3), ContiguousFolds(4)),
    Study("two files a word, each left out", blocks_of(6), LeaveOneRunOut(), files=8),
    calibrated("one file a word", 1, blocks_of(12), files=4),
    calibrated("one block a word", 1, blocks_of(12), files=1),
    calibrated("one block a word", 5, blocks_of(12), files=1),
    calibrated("two sets of words in turn", 5, two_halves, files=1),
    calibrated("one sequence", 5, shared=True),
)
SOUND = (
    Study("shuffled"),
    Study("shuffled, one subject", subjects=1),
    Study("shuffled, across 6 subjects", protocol=CrossSubject(), subjects=6),
    Study("each word once a round", rounds, subjects=6),
    Study("no word twice running", never_twice, subjects=6),
    Study("one shuffled sequence, within 8 subjects", subjects=8, shared=True),
    calibrated("shuffled", 1),
    calibrated("shuffled", 5),
)


def draw(study: Study, effect: float, rng: np.random.Generator) -> tuple[pd.DataFrame, np.ndarray]:
    """Return a study's trials and their features."""
    trial = np.arange(N_WORDS * N_EACH)
    file = trial * study.files // len(trial)

    def nuisance() -> np.ndarray:
        walk = 0.4 * rng.standard_normal((len(trial), N_FEATURES)).cumsum(axis=0)
        return walk + rng.standard_normal((study.files, N_FEATURES))[file]

    patterns = effect * rng.standard_normal((N_WORDS, N_FEATURES))
    sequence, common = study.order(rng), nuisance()
    tables, features = [], []
    for subject in range(1, study.subjects + 1):
        words = sequence if study.shared else study.order(rng)
        drift = common + 0.3 * nuisance() if study.shared else nuisance()
        noise = 0.5 * rng.standard_normal(drift.shape)
        features.append(patterns[words] + drift - drift.mean(axis=0) + noise)
        columns = {"source": 0, "subject": str(subject), "session": "1", "ordered": study.ordered}
        columns |= {"run": file.astype(str), "recording": file, "trial": trial, "group": trial}
        tables.append(pd.DataFrame(columns | dict.fromkeys(("word", "label"), words.astype(str))))
    return pd.concat(tables, ignore_index=True), np.concatenate(features)


def judged(study: Study, effect: float, rng: np.random.Generator) -> pd.Series:
    """Run a study, and return the classifier's row of its leaderboard."""
    table, X = draw(study, effect, rng)
    y, places, protocol = table["label"].to_numpy(str), positions(table), study.protocol
    records, all_folds = [], []
    for part, members in protocol.parts(list(table["subject"].unique())).items():
        rows = np.flatnonzero(table["subject"].isin(members))
        with collect_notices():
            folds = list(protocol.split(Split(table.iloc[rows], part, 0, False)))
        all_folds += [fold.among(rows) for fold in folds]
        for fold in folds:
            train, seen, test = rows[fold.train], rows[fold.seen], rows[fold.test]
            # The nearest neighbour is the classifier that profits most from drift.
            guesses = {"method": y[seen][cdist(X[test], X[seen]).argmin(axis=1)]}
            if study.ordered:
                control = NearestInTime().fit(places[train], y[train])
                if fold.tune is not None:
                    control.fine_tune(places[rows[fold.tune]], y[rows[fold.tune]])
                guesses[ORDER_ONLY] = control.predict(places[test])
            for name, guess in guesses.items():
                records += [
                    (name, part, fold.fold, *pair) for pair in zip(test, guess, strict=True)
                ]
    made = pd.DataFrame(records, columns=["pipeline", "part", "fold", "row", "y_pred"])
    predictions = made.join(table.assign(y_true=y, repeat=0), on="row")
    names = ("simulated", "words", "protocol")
    task = Task(*names, tuple(np.unique(y)), True, study.ordered, 0, "", {}, {})
    unit = {"pipeline": "method", "status": DONE, "fit_seconds": 0.0, "seconds": 0.0, "revision": 1}
    unit |= {"adapts": False}
    units = pd.DataFrame([dict(zip(TASK, names, strict=True)) | unit])
    results = Results(
        {names: task}, {}, units, predictions, np.empty(0), [], False, {names: table},
        folds={names: all_folds},
    )  # fmt: skip
    board = leaderboard(results, task, np.arange(len(predictions)), pd.Series(dtype=float))
    checks = [own for own in board.checks if own.status != NOT_RUN or own.check == "design"]
    row = next(board.table.set_index("pipeline").itertuples())
    return pd.Series(row._asdict() | {"verdict": verdict(row, checks)[0]})


def rates(study: Study, effect: float, studies: int, seed: int = 0) -> Counter[str]:
    """Count the verdicts, the scores above chance and the order warnings, as shares."""
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame([judged(study, effect, rng) for _ in range(studies)])
    means = rows[["score", "above_chance", "order_warning"]].astype(float).mean()
    return Counter({**means, **rows["verdict"].value_counts(normalize=True)})


def print_rates(studies: int, only: str) -> None:
    print("| Trap, with no effect | Mean score | Beats chance | Supported |\n|---|--:|--:|--:|")
    for study in (study for study in TRAPS if only in study.name):
        none = rates(study, 0.0, studies)
        cells = (f"{none[key]:.1%}" for key in ("score", "above_chance", SUPPORTED))
        print("|", " | ".join([study.name, *cells]), "|", flush=True)
    print(
        "\n| Sound design | No effect: supported | Effect: supported | Confounded | Order warning |"
    )
    print("|---|--:|--:|--:|--:|")
    for study in (study for study in SOUND if only in study.name):
        none, some = rates(study, 0.0, studies), rates(study, 1.0, studies, seed=1)
        shares = none[SUPPORTED], some[SUPPORTED], some[CONFOUNDED], some["order_warning"]
        print("|", " | ".join([study.name, *(f"{share:.1%}" for share in shares)]), "|", flush=True)
