"""Protocols that train on other subjects, or on other datasets."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.evaluations.protocol import (
    ALL,
    Evaluation,
    Fold,
    PartSize,
    Split,
    every_row,
    from_tests,
    stratified,
)
from eegspeech_bench.paradigms.alignment import Alignment, check_alignment


class _Aligning(Evaluation):
    """A protocol that joins subjects, and may align each of them first."""

    align: Alignment | None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_alignment("align", self.align)

    @property
    def alignment(self) -> str | None:
        return self.align


@dataclass(frozen=True)
class CrossSubject(_Aligning):
    """Test each subject after training on all the other chosen subjects, as in MOABB.

    Parameters
    ----------
    align : {"zscore", "euclidean"}, optional
        First give each subject's channels unit variance, or unit covariance. That uses the test
        trials, though not their labels, so the protocol's name says so and is ranked apart.
    """

    align: Alignment | None = None
    keeps_neighbours_apart: ClassVar[bool] = True

    def workload(self, size: PartSize) -> tuple[float, float]:
        return 1, size.n_trials * (1 - 1 / size.n_subjects)

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        if len(subjects) < 2:
            raise NotApplicable("it takes two subjects; use within-subject")
        return dict.fromkeys(subjects, subjects)

    def split(self, split: Split) -> Iterable[Fold]:
        tested = np.flatnonzero(split.table["subject"] == split.part)
        if not len(tested):
            raise NotApplicable(f"subject {split.part} has no usable trial")
        return from_tests(every_row(split), [tested])


@dataclass(frozen=True)
class PooledSubjects(_Aligning):
    """Stratified folds of all subjects' trials together. Every subject is on both sides.

    ``align`` is as in :class:`CrossSubject`.
    """

    n_splits: int = 10
    align: Alignment | None = None

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        return {ALL: subjects}

    def split(self, split: Split) -> Iterable[Fold]:
        return stratified(split, every_row(split), self.n_splits)


@dataclass(frozen=True)
class CrossDataset(Evaluation):
    """Test a dataset after training on the run's other datasets that have the same classes.

    All are brought to their common channels, lowest rate and shortest trial.

    Parameters
    ----------
    fine_tune : bool
        Split each target subject into ``n_splits`` folds, and go on training on the training
        folds. A method without ``fine_tune`` is fitted anew on both sets together.
    """

    fine_tune: bool = False
    n_splits: int = 5
    keeps_neighbours_apart: ClassVar[bool] = True
    trains_on_other_datasets: ClassVar[bool] = True

    def workload(self, size: PartSize) -> tuple[float, float]:
        return 1, size.n_trials * size.n_foreign / size.n_subjects

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        return {ALL: subjects}

    def split(self, split: Split) -> Iterable[Fold]:
        is_source = split.table["source"].to_numpy() > 0
        source, target = np.flatnonzero(is_source), np.flatnonzero(~is_source)
        if not self.fine_tune:
            yield Fold(source, target, 0)
            return
        for rows in split.table.iloc[target].groupby("subject", sort=False).indices.values():
            for fold in stratified(split, target[rows], self.n_splits):
                yield Fold(source, fold.test, fold.fold, tune=fold.train)
