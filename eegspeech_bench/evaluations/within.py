"""Protocols that train and test on one subject."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.evaluations.protocol import (
    ALL,
    LEARNING,
    QUICK_FOLDS,
    USUAL_FOLDS,
    Evaluation,
    Fold,
    PartSize,
    Split,
    every_row,
    from_tests,
    leave_out,
    stratified,
)
from eegspeech_bench.paradigms.trials import trial_groups
from eegspeech_bench.subjects import subject_key


@dataclass(frozen=True)
class WithinSubject(Evaluation):
    """Stratified folds of a subject's whole trials, sessions pooled, drawn ``n_repeats`` times."""

    n_splits: int = 10
    n_repeats: int = 1

    def split(self, split: Split) -> Iterable[Fold]:
        for repeat in range(1 if split.quick else self.n_repeats):
            yield from stratified(split, every_row(split), self.n_splits, repeat)


@dataclass(frozen=True)
class WithinSession(Evaluation):
    """Stratified folds of each session by itself, as in MOABB."""

    n_splits: int = 5

    def workload(self, size: PartSize) -> tuple[float, float]:
        return size.k_fold(self.n_splits, size.n_sessions, 1 / size.n_sessions)

    def split(self, split: Split) -> Iterable[Fold]:
        for rows in split.table.groupby("session", sort=False).indices.values():
            yield from stratified(split, rows, self.n_splits)


@dataclass(frozen=True)
class HalfSplit(Evaluation):
    """Train on a stratified half and test on the other half, drawn ``n_repeats`` times."""

    n_repeats: int = 1

    def workload(self, size: PartSize) -> tuple[float, float]:
        return min(self.n_repeats, QUICK_FOLDS) if size.quick else self.n_repeats, size.n_trials / 2

    def split(self, split: Split) -> Iterable[Fold]:
        for repeat in range(split.at_most(self.n_repeats)):
            yield stratified(split, every_row(split), 2, repeat)[0]


@dataclass(frozen=True)
class LeaveOneTrialOut(Evaluation):
    """Test each trial, with all its segments, after training on the others."""

    def workload(self, size: PartSize) -> tuple[float, float]:
        return size.k_fold(size.n_trials)

    def split(self, split: Split) -> Iterable[Fold]:
        groups = trial_groups(split.table)
        # Also refuses a class with one trial, which could never be learned and tested.
        halves = stratified(split, every_row(split), 3 if split.quick else 2)
        return halves if split.quick else leave_out(split, every_row(split), groups)


@dataclass(frozen=True)
class LeaveOneRunOut(Evaluation):
    """Test each run after training on the subject's other runs."""

    keeps_neighbours_apart: ClassVar[bool] = True

    def split(self, split: Split) -> Iterable[Fold]:
        runs = split.table.groupby(["session", "run"], sort=False).ngroup().to_numpy()
        if not runs.any():
            raise NotApplicable("the subject has one run; use contiguous-folds or within-subject")
        return leave_out(split, every_row(split), runs)


@dataclass(frozen=True)
class OfficialSplit(Evaluation):
    """One fold, fixed by the names of a dataset's runs, as in a competition.

    Parameters
    ----------
    test : list of str
        The runs that are scored.
    train : list of str, optional
        The runs that a method gets. By default all others, a validation set too: a method
        makes its choices on splits of its own.
    pooled : bool
        Train one model on all subjects together.
    """

    test: Sequence[str] = ("test",)
    train: Sequence[str] | None = None
    pooled: bool = False
    keeps_neighbours_apart: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, runs in (("test", self.test), ("train", self.train)):
            if not (isinstance(runs, list | tuple) and runs) and (name, runs) != ("train", None):
                raise InputError(f"{name} must list runs by name, as in [{name}]; got {runs!r}.")
        if both := set(map(subject_key, self.test)) & set(map(subject_key, self.train or ())):
            raise InputError(f"The run {', '.join(sorted(both))} is under both train and test.")

    def workload(self, size: PartSize) -> tuple[float, float]:
        return 1, size.n_trials * (1 - 1 / USUAL_FOLDS)

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        return {ALL: subjects} if self.pooled else super().parts(subjects)

    def split(self, split: Split) -> Iterable[Fold]:
        runs = split.table["run"].map(subject_key)
        test, train = (list(map(subject_key, names)) for names in (self.test, self.train or ()))
        if absent := [name for name in (*test, *train) if not runs.eq(name).any()]:
            raise NotApplicable(f"there is no run named {', '.join(absent)}; use within-subject")
        tested = runs.isin(test)
        trained = runs.isin(train) if train else ~tested
        return [Fold(np.flatnonzero(trained), np.flatnonzero(tested), 0)]


@dataclass(frozen=True)
class CrossSession(Evaluation):
    """Test each session after training on the subject's other sessions, as in MOABB."""

    keeps_neighbours_apart: ClassVar[bool] = True

    def workload(self, size: PartSize) -> tuple[float, float]:
        return size.k_fold(size.n_sessions)

    def split(self, split: Split) -> Iterable[Fold]:
        sessions = split.table["session"].factorize()[0]
        if not sessions.any():
            raise NotApplicable(
                "the subject has one session; use leave-one-run-out or within-subject"
            )
        return leave_out(split, every_row(split), sessions)


@dataclass(frozen=True)
class ContiguousFolds(Evaluation):
    """Folds that are each one stretch of time, so that slow drift cannot stand in for the class."""

    n_splits: int = 10
    needs_order: ClassVar[bool] = True
    keeps_neighbours_apart: ClassVar[bool] = True

    def split(self, split: Split) -> Iterable[Fold]:
        groups = trial_groups(split.table)
        n_trials = groups.max() + 1
        stretches = np.array_split(np.arange(n_trials), min(split.at_most(self.n_splits), n_trials))
        return from_tests(every_row(split), (np.flatnonzero(np.isin(groups, s)) for s in stretches))


@dataclass(frozen=True)
class LeaveOneWordOut(Evaluation):
    """Test each word after training without it; with ``pooled``, on all subjects together.

    Parameters
    ----------
    per_class : bool
        Hold out one word of each class together, so that training keeps the classes' shares.
        The class with the fewest words sets the number of folds. Where phases are compared, one
        word is of every class already.
    """

    pooled: bool = False
    per_class: bool = False

    def workload(self, size: PartSize) -> tuple[float, float]:
        return size.k_fold(min(size.class_words) if self.per_class else size.n_words)

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        return {ALL: subjects} if self.pooled else super().parts(subjects)

    def split(self, split: Split) -> Iterable[Fold]:
        table = split.table
        if table.groupby("label")["word"].nunique().min() < 2:
            raise NotApplicable(
                "a class has only one word, so it would vanish from training; use within-subject, "
                "or a paradigm such as noun-verb"
            )
        if table.groupby("word")["label"].nunique().max() == 1:
            if self.per_class:
                words_of = table.groupby("label")["word"]
                places = words_of.transform(lambda own: own.factorize(sort=True)[0]).to_numpy(int)
                n_folds = split.at_most(words_of.nunique().min())
                return leave_out(split, every_row(split), places % n_folds)
            notice(
                "Holding out one word makes its class rarer in training, which lowers the score. "
                "Set per_class: true to hold out one word of each class together."
            )
        # In order of class, so that dealing words into quick folds leaves every class some.
        words = table.sort_values(["label", "word"])["word"].unique().tolist()
        return leave_out(split, every_row(split), table["word"].map(words.index).to_numpy())


@dataclass(frozen=True)
class LearningCurve(Evaluation):
    """Within-subject folds, trained on nested shares of each class's training trials.

    Each share becomes a task of its own, and all have the same test folds.
    """

    fractions: Sequence[float] = (0.25, 0.5, 0.75, 1.0)
    n_splits: int = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        shares = self.fractions if isinstance(self.fractions, list | tuple) else []
        if not shares or not all(isinstance(f, int | float) and 0 < f <= 1 for f in shares):
            raise InputError(
                f"fractions must list shares above 0, up to 1; got {self.fractions!r}."
            )

    def workload(self, size: PartSize) -> tuple[float, float]:
        return size.k_fold(self.n_splits, share=self.fractions[0])

    @property
    def point(self) -> tuple[str, float]:
        return LEARNING, 100 * max(self.fractions)

    @property
    def point_name(self) -> str:
        return f" ({100 * max(self.fractions):g}%)"

    def curve(self) -> list[Evaluation]:
        return [replace(self, fractions=(share,)) for share in sorted(set(self.fractions))]

    def split(self, split: Split) -> Iterable[Fold]:
        (share,) = self.fractions
        groups, labels = trial_groups(split.table), split.table["label"].to_numpy()
        for fold in stratified(split, every_row(split), self.n_splits):
            rng = np.random.default_rng([split.seed, fold.fold])
            trials, first_rows = np.unique(groups[fold.train], return_index=True)
            kept: list[int] = []
            for label in np.unique(labels[fold.train][first_rows]):
                members = rng.permutation(trials[labels[fold.train][first_rows] == label])
                kept.extend(members[: max(2, round(share * len(members)))])
            yield replace(fold, train=fold.train[np.isin(groups[fold.train], kept)])
