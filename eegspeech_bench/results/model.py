"""Stored results in memory: all that a leaderboard or report is made from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.runner.outcome import DONE as DONE
from eegspeech_bench.runner.outcome import FAILED as FAILED
from eegspeech_bench.runner.outcome import INVALID as INVALID
from eegspeech_bench.runner.outcome import ORDER_ONLY as ORDER_ONLY
from eegspeech_bench.runner.outcome import SKIPPED as SKIPPED
from eegspeech_bench.runner.outcome import UNLABELLED as UNLABELLED
from eegspeech_bench.runner.outcome import Outcome

TASK = ["dataset", "paradigm", "evaluation"]
PREDICTION_COLUMNS = [
    *TASK, "pipeline", "subject", "session", "run", "trial", "segment", "repeat", "fold",
    "y_true", "y_pred",
]  # fmt: skip
VIEW_COLUMNS = [*TASK, "pipeline", "part", "repeat", "fold", "view", "share", "inner_score"]
FollowUps = Mapping[tuple[str, str], Mapping[str, Outcome]]
#: The statuses of a check, with ``FAILED``.
PASSED, NOT_RUN = "passed", "not-run"


def of_task(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Return the rows of one task."""
    return table[(table[TASK] == list(names)).all(axis=1)]


@dataclass(frozen=True)
class Task:
    """One question on one dataset under one protocol.

    Parameters
    ----------
    classes : tuple of str
        Sorted; the columns of ``Results.scores``. A subject may lack some.
    order_known : bool
        Whether ``trial`` is the order of recording for every subject. Those for whom it is have
        ``ORDER_ONLY`` rows.
    protocol : str
        The evaluation's class, such as ``WithinSubject``.
    curve, point
        For a point of a curve: the curve's name, and its kind with the place on it.
    fingerprints : mapping
        Subject to the hash of their files.
    documents : mapping
        ``dataset``, ``paradigm`` and ``evaluation`` to the content of that YAML file, with
        the file's stem under ``stem``.
    protocol_settings : mapping, optional
        The arguments of a shipped ``protocol``, which rebuild folds that were not stored.
    protocol_key, keeps_neighbours_apart
        The hash of the protocol's content, and what it declares.
    leaks_surroundings : bool
        Whether a filter ran over whole recordings.
    expected_sources : tuple of str
        As the paradigm declares them.
    band : (float or None, float or None)
        The paradigm's pass band.
    """

    dataset: str
    paradigm: str
    evaluation: str
    classes: tuple[str, ...]
    simulated: bool
    order_known: bool
    seed: int
    protocol: str
    fingerprints: Mapping[str, str]
    documents: Mapping[str, Mapping[str, Any]]
    curve: str | None = None
    point: tuple[str, float] | None = None
    protocol_settings: Mapping[str, Any] | None = None
    leaks_surroundings: bool = False
    protocol_key: str = ""
    keeps_neighbours_apart: bool = False
    expected_sources: tuple[str, ...] = ()
    band: Sequence[float | None] = (None, None)

    @property
    def names(self) -> tuple[str, str, str]:
        return self.dataset, self.paradigm, self.evaluation

    @property
    def uses_test_trials(self) -> bool:
        """Whether subjects were aligned, test trials included. Such a task is ranked alone."""
        return self.evaluation.endswith(UNLABELLED)

    @property
    def is_invalid(self) -> bool:
        """Whether test labels were used on purpose. Such a task has no leaderboard."""
        return self.paradigm.endswith(INVALID)


@dataclass(frozen=True)
class CheckResult:
    """What one check found: a row of ``checks.csv``.

    Parameters
    ----------
    status : {"passed", "failed", "not-run"}
    reason : str
        Whole sentences. Those of a failure say what was seen, and what to do.
    pipeline : str
        The method that it concerns. Empty where it holds for every method.
    score, chance, p_value : float, optional
        The balanced accuracy that the check obtained, and its test, where it has them.
    check : str
        The check's name, which is filled in for it.
    limit : str
        What a check that passed could not see, to follow "Not checked:".
    """

    status: str
    reason: str
    pipeline: str = ""
    score: float | None = None
    chance: float | None = None
    p_value: float | None = None
    check: str = ""
    limit: str = ""


@dataclass(frozen=True)
class Try:
    """One method's predictions under one task: each one's trial, and its gain over chance."""

    trials: np.ndarray
    gains: np.ndarray


@dataclass(frozen=True)
class Results:
    """Results of one budget: quick and full ones are never in the same object.

    Parameters
    ----------
    tasks : mapping
        ``(dataset, paradigm, evaluation)`` to its task.
    pipelines : mapping
        Name to the content of its YAML file, with the file's stem under ``stem``.
    units : DataFrame
        One row for each task, ``pipeline`` and ``part`` (the tested subject, or ``all``), with
        ``status`` (done, skipped or failed), ``reason``, ``notes`` (a list of sentences),
        ``n_folds``, ``fit_seconds`` and ``n_train`` (means over folds), ``seconds`` (all its
        work), ``channels``, ``revision`` and ``adapts``. A task that is skipped whole has one row
        whose ``pipeline`` and ``part`` are empty.
    predictions : DataFrame
        ``PREDICTION_COLUMNS``, then ``part``, and ``group``: predictions of one subject and
        session that share it come from one trial or cue, and are not independent. ``trial``,
        ``repeat``, ``fold`` and ``group`` are integers and the rest categorical text. The index
        is the row of ``scores``.
    scores : ndarray, shape (n_predictions, most classes)
        Class scores in the order of the task's classes; NaN where a method gives none.
    runs : list of mapping
        The runs that made these results: ``command``, ``started``, ``seed`` and ``versions``.
    designs : mapping
        A task's names to the rows that it was split from, with ``DESIGN_COLUMNS``.
    curves : mapping
        A task's names and a pipeline's, to the loss curves of its networks in every fold.
    partial : str
        Where a run had not ended, the sentences that say so.
    views : DataFrame
        ``VIEW_COLUMNS``: for the methods that combine views, each view's ``share`` of a fold's
        weight, and its balanced accuracy alone on inner folds of the training trials.
    audits : mapping
        A task's names, to the stored results of the audits that concern it.
    folds : mapping
        A task's names to its folds, in rows of its design. Absent where they are not known.
    measurements : mapping
        A task's names and a measurement's, to each subject's outcome.
    follow_ups : mapping
        A task's names, then a follow-up's name and a pipeline's, to each part's outcome. These
        are the refits and the permutations.
    tries : mapping
        A task's names to all tries on its trials, where the store has some beside the task's own.
    """

    tasks: Mapping[tuple[str, str, str], Task]
    pipelines: Mapping[str, Mapping[str, Any]]
    units: pd.DataFrame
    predictions: pd.DataFrame
    scores: np.ndarray
    runs: list[Mapping[str, Any]]
    quick: bool
    designs: Mapping[tuple[str, str, str], pd.DataFrame] = field(default_factory=dict)
    curves: Mapping[tuple[str, ...], list[Curve]] = field(default_factory=dict)
    partial: str = ""
    views: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=VIEW_COLUMNS))
    audits: Mapping[tuple[str, str, str], list[CheckResult]] = field(default_factory=dict)
    folds: Mapping[tuple[str, str, str], Iterable[Fold]] = field(default_factory=dict)
    measurements: Mapping[tuple[str, ...], Mapping[str, Outcome]] = field(default_factory=dict)
    follow_ups: Mapping[tuple[str, str, str], FollowUps] = field(default_factory=dict)
    tries: Mapping[tuple[str, str, str], Sequence[Try]] = field(default_factory=dict)

    def is_undertrained(self, task: Sequence[str], pipeline: str) -> bool:
        """Whether a budget stopped any of a pipeline's networks while it was still learning."""
        return any(curve.undertrained for curve in self.curves.get((*task, pipeline), ()))
