"""What a protocol is, and the splits of whole trials that protocols are made from."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, final

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold

from eegspeech_bench.arguments import plain
from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.paradigms.trials import trial_groups

QUICK_FOLDS = 3
USUAL_FOLDS = 5
ALL = "all"
LEARNING, CALIBRATION = "learning", "calibration"
_LEAST = {"n_splits": 2, "n_repeats": 1}


@dataclass(frozen=True)
class Fold:
    """The rows of a :class:`Split` that one model is trained on, and those that it predicts.

    Parameters
    ----------
    train, test : array-like
        Row numbers, counted from 0, or a boolean for each row.
    fold, repeat : int, optional
        As ``predictions.csv`` shows them. By default the folds are numbered in order.
    tune : array-like, optional
        Rows to fine-tune on after training. A method that cannot be fine-tuned trains on
        ``copies`` of each, among the others.
    calibrates : bool
        Whether it learns from the tested subject's first trials of each class.
    copies : int
    """

    train: np.ndarray
    test: np.ndarray
    fold: int = 0
    repeat: int = 0
    tune: np.ndarray | None = None
    calibrates: bool = False
    copies: int = 1

    @property
    def seen(self) -> np.ndarray:
        """All the rows that a method may learn from."""
        return self.train if self.tune is None else np.concatenate([self.train, self.tune])

    def pooled(self) -> "Fold":
        """Return the fold of a method that cannot be fine-tuned."""
        if self.tune is None:
            return self
        how = (
            ", the target's repeated to weigh as much as all the others" if self.copies > 1 else ""
        )
        notice(
            f"It cannot be fine-tuned, so it was fitted on source and target trials together{how}."
        )
        rows = np.concatenate([self.train, np.tile(self.tune, self.copies)])
        return Fold(rows, self.test, self.fold, self.repeat)

    def among(self, rows: np.ndarray) -> "Fold":
        """Return the same fold in another table, in which row ``i`` is ``rows[i]``, or -1."""

        def moved(own: np.ndarray) -> np.ndarray:
            return rows[own][rows[own] >= 0]

        tune = None if self.tune is None else moved(self.tune)
        return replace(self, train=moved(self.train), test=moved(self.test), tune=tune)


@dataclass(frozen=True)
class Split:
    """What a protocol is asked to split.

    Parameters
    ----------
    table : DataFrame
        The rows of one part of the work, each subject's in the order of recording where that is
        known: ``subject``, ``session``, ``run``, ``trial``, ``segment``, ``word``, ``label``
        and ``group``. A session's rows with one ``group`` come from one trial or cue.
    part : str
        A key of :meth:`Evaluation.parts`.
    seed : int
        The run's seed, from which every random choice must be drawn.
    quick : bool
        Whether the run asks for few folds.
    """

    table: pd.DataFrame
    part: str
    seed: int
    quick: bool

    def at_most(self, n_folds: int) -> int:
        """Apply the quick budget to a number of folds."""
        return min(n_folds, QUICK_FOLDS) if self.quick else n_folds


@dataclass(frozen=True)
class PartSize:
    """About how large a part of the work is, before any recording is read.

    ``n_foreign`` of the subjects are of other datasets. ``class_words`` counts each class's words.
    """

    n_trials: float
    n_subjects: int
    n_foreign: int
    n_sessions: int
    n_words: int
    class_words: tuple[int, ...]
    quick: bool
    can_fine_tune: bool

    def k_fold(self, n_folds: float, n_repeats: int = 1, share: float = 1) -> tuple[float, float]:
        """Return the workload of cross-validating a ``share`` of the trials."""
        n_folds = max(2, min(n_folds, QUICK_FOLDS) if self.quick else n_folds)
        return n_folds * n_repeats, self.n_trials * share * (1 - 1 / n_folds)


class Evaluation(ABC):
    """The base class of a protocol: how trials are split into folds.

    A subclass writes :meth:`split`. It may override :meth:`parts` and the attributes below. The
    statistics and the checks follow from the folds that it gives, which are stored.

    Attributes
    ----------
    needs_order : bool
        Whether a subject whose order of recording is unknown must be skipped.
    keeps_neighbours_apart : bool
        Whether trials that were recorded together stay on one side of a fold. If not, the audit
        compares shuffled folds with contiguous ones.
    trains_on_other_datasets : bool
        Whether the table also holds the run's other datasets, whose ``source`` is above 0.

    Examples
    --------
    >>> class FirstHalf(Evaluation):
    ...     def split(self, split):
    ...         early = split.table["trial"] < split.table["trial"].median()
    ...         yield Fold(train=early, test=~early)
    """

    needs_order: ClassVar[bool] = False
    keeps_neighbours_apart: ClassVar[bool] = False
    trains_on_other_datasets: ClassVar[bool] = False

    def __post_init__(self: Any) -> None:
        for field in fields(self):
            value, least = getattr(self, field.name), _LEAST.get(field.name)
            # A user's own parameter may be meant as an array.
            if least or type(self).__module__.startswith(__package__):
                object.__setattr__(self, field.name, value := plain(value))
            if least and (not isinstance(value, int) or value < least):
                raise InputError(
                    f"{field.name} must be a whole number from {least}, got {value!r}."
                )

    @abstractmethod
    def split(self, split: Split) -> Iterable[Fold]:
        """Yield the folds, or raise :class:`NotApplicable` and name a protocol that fits."""

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        """Name each part of the work, and the subjects whose trials it needs.

        By default each subject is a part, alone. A part that is named after a subject tests them.
        """
        return {subject: [subject] for subject in subjects}

    def workload(self, size: PartSize) -> tuple[float, float]:
        """Return about how many models a part fits, and how many trials each trains on."""
        n_repeats = 1 if size.quick else getattr(self, "n_repeats", 1)
        return size.k_fold(getattr(self, "n_splits", USUAL_FOLDS), n_repeats)

    @property
    def alignment(self) -> str | None:
        """How each subject is aligned before the split, which uses unlabelled test trials."""
        return None

    @property
    def recentring(self) -> str | None:
        """How each subject is aligned in each fold, by the rows that the fold learns from."""
        return None

    @property
    def point(self) -> tuple[str, float] | None:
        """The kind of curve that it is a point of, and its place there."""
        return None

    @property
    def point_name(self) -> str:
        """What follows the protocol's name at a point of a curve. Empty where it is no curve."""
        return ""

    def curve(self) -> list["Evaluation"]:
        """Return the protocol of each task that this one makes: itself, or a curve's points."""
        return [self]

    @final
    def folds(self, split: Split) -> list[Fold]:
        """Return the folds, checked: no trial is on both sides, and there is something to learn."""
        name, table = type(self).__name__, split.table
        folds, again = (
            [_in_rows(name, fold, len(table)) for fold in self.split(own)]
            for own in (replace(split, table=table.copy()) for _ in range(2))
        )
        if _rows_of(folds) != _rows_of(again):
            raise InputError(
                f"{name} gives other folds on each call, so methods could not be compared. "
                "Draw them with numpy.random.default_rng(split.seed)."
            )
        if not (folds := [fold for fold in folds if len(fold.test)]):
            raise NotApplicable("the protocol tests no trial")
        groups, labels = trial_groups(table), pd.factorize(table["label"])[0]
        for fold in folds:
            if np.isin(groups[fold.test], groups[fold.seen]).any():
                raise NotApplicable(
                    "one trial would be on both sides of a fold; use within-subject"
                )
            if len(np.unique(labels[fold.train])) < 2:
                raise NotApplicable("a fold would train on one class only; use within-subject")
            if len(unseen := fold.test[~np.isin(labels[fold.test], labels[fold.seen])]):
                names = ", ".join(sorted(set(table["label"].iloc[unseen])))
                notice(f"A fold tests {names}, which its training trials lack.")
        return _numbered(folds, table)


def _in_rows(protocol: str, fold: Any, n_rows: int) -> Fold:
    """Return a fold whose sides are arrays of row numbers."""
    if not isinstance(fold, Fold):
        raise InputError(f"{protocol}.split must yield Fold objects, got a {type(fold).__name__}.")
    sides: dict[str, Any] = {}
    for side in ("train", "test") if fold.tune is None else ("train", "test", "tune"):
        rows = np.asarray(getattr(fold, side))
        if rows.dtype == bool and rows.shape == (n_rows,):
            rows = np.flatnonzero(rows)
        numbers = rows.dtype.kind in "iu" and rows.size and rows.min() >= 0 and rows.max() < n_rows
        if rows.ndim != 1 or (rows.size and not numbers):
            raise InputError(
                f"{protocol}: a fold's {side} must be row numbers from 0 to {n_rows - 1}, "
                "or a boolean for each row."
            )
        sides[side] = rows.astype(np.int64, copy=False)
    return replace(fold, fold=int(fold.fold), repeat=int(fold.repeat), **sides)


def _rows_of(folds: list[Fold]) -> list[int]:
    return [hash((fold.seen.tobytes(), fold.test.tobytes())) for fold in folds]


def _numbered(folds: list[Fold], table: pd.DataFrame) -> list[Fold]:
    """Number folds anew where two models of one session would pass for one."""
    session = table.groupby(["subject", "session"], sort=False).ngroup().to_numpy()
    models = [(f.repeat, f.fold, s) for f in folds for s in np.unique(session[f.test])]
    if len(set(models)) == len(models):
        return folds
    return [replace(fold, fold=number) for number, fold in enumerate(folds)]


def from_tests(rows: np.ndarray, tests: Iterable[np.ndarray], repeat: int = 0) -> list[Fold]:
    """Make a fold of each test set, which trains on the rest of ``rows``."""
    return [Fold(np.setdiff1d(rows, test), test, i, repeat) for i, test in enumerate(tests)]


def stratified(split: Split, rows: np.ndarray, n_splits: int, repeat: int = 0) -> list[Fold]:
    """Split rows into shuffled, stratified folds of whole trials; fewer if a class is small."""
    table = split.table.iloc[rows]
    labels, groups = table["label"].to_numpy(), trial_groups(table)
    counts = pd.Series(groups).groupby(labels).nunique()
    if counts.min() < 2:
        raise NotApplicable(
            "a class has only one trial, and folds need two of each; use cross-subject"
        )
    n_splits = split.at_most(n_splits)
    if counts.min() < n_splits:
        notice(f"Used {counts.min()} folds, not {n_splits}: a class has only that many trials.")
        n_splits = int(counts.min())
    # Without repeats or shared trials, these are the folds of MOABB and scikit-learn.
    seed = np.random.RandomState([split.seed, repeat] if repeat else split.seed)
    if len(set(groups)) == len(groups):
        pairs = StratifiedKFold(n_splits, shuffle=True, random_state=seed).split(rows, labels)
    else:
        splitter = StratifiedGroupKFold(n_splits, shuffle=True, random_state=seed)
        pairs = splitter.split(rows, labels, groups)
    return from_tests(rows, (rows[test] for _, test in pairs if len(test)), repeat)


def leave_out(split: Split, rows: np.ndarray, held: np.ndarray) -> list[Fold]:
    """Test the rows of each value of ``held`` in turn. A quick run deals them into three folds."""
    codes, values = pd.factorize(held, sort=True)
    n_folds = split.at_most(len(values))
    return from_tests(rows, (rows[codes % n_folds == fold] for fold in range(n_folds)))


def every_row(split: Split) -> np.ndarray:
    return np.arange(len(split.table))
