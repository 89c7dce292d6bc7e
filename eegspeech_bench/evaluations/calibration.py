"""Train on other subjects, and on a new subject's first few trials."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median_high
from typing import ClassVar, Literal, get_args

import numpy as np
import pandas as pd

from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.evaluations.across import CrossSubject
from eegspeech_bench.evaluations.protocol import CALIBRATION, Evaluation, Fold, PartSize, Split
from eegspeech_bench.paradigms.alignment import Alignment, check_alignment
from eegspeech_bench.paradigms.trials import trial_groups

Weight = Literal["half", "plain", "all"]


@dataclass(frozen=True)
class CalibrationCurve(Evaluation):
    """Test each subject after training on the others, and on their own first trials of each class.

    Each number of trials becomes a task of its own. All test the same trials: those recorded
    after the last point's calibration. A network is trained on the others and then fine-tuned.

    Parameters
    ----------
    k : list of int
        How many trials of each class to calibrate on. As in MOABB, at most half of a subject's
        trials are given up. The curve ends where most subjects have no more to give, and a
        subject with fewer is only trained on.
    recentre : {"zscore", "euclidean"}, optional
        Align each subject as :class:`CrossSubject` can, but the tested one by their calibration
        trials alone. At ``k = 0`` there are none, and nobody is aligned.
    weight : {"half", "plain", "all"}
        What the calibration trials weigh in a method that cannot be fine-tuned. For ``half`` they
        are repeated until they are as many as the others' trials, since ``plain`` loses a few
        among many subjects. With ``all``, every method trains on them alone, where there are any.
    only : int, optional
        Run this one of ``k``, on the test trials of the whole curve.
    """

    k: Sequence[int] = (0, 1, 2, 5, 10)
    recentre: Alignment | None = None
    weight: Weight = "half"
    only: int | None = None
    keeps_neighbours_apart: ClassVar[bool] = True

    def __post_init__(self) -> None:
        super().__post_init__()
        counts = self.k if isinstance(self.k, list | tuple | range) else []
        if not all(map(_is_count, counts)) or not any(counts):
            raise InputError(
                "k must list whole numbers of trials a class, one of them above 0, as in "
                f"[0, 1, 2, 5]; got {self.k!r}."
            )
        object.__setattr__(self, "k", tuple(sorted(set(counts))))
        if self.only is not None and not (_is_count(self.only) and self.only in self.k):
            raise InputError(f"only must be one of k, {list(self.k)}; got {self.only!r}.")
        check_alignment("recentre", self.recentre)
        if self.weight not in get_args(Weight):
            raise InputError(f"weight must be half, plain or all; got {self.weight!r}.")

    @property
    def n_calibration(self) -> int:
        """The trials of each class at this point; for a whole curve, at its last."""
        return self.k[-1] if self.only is None else self.only

    @property
    def point(self) -> tuple[str, float]:
        return CALIBRATION, self.n_calibration

    @property
    def point_name(self) -> str:
        return f" ({self.n_calibration} trial{'' if self.n_calibration == 1 else 's'} a class)"

    @property
    def recentring(self) -> str | None:
        return self.recentre if self.n_calibration else None

    def curve(self) -> list[Evaluation]:
        return [replace(self, only=k) for k in self.k if self.only in (None, k)]

    def workload(self, size: PartSize) -> tuple[float, float]:
        others, own = CrossSubject().workload(size)[1], self.n_calibration * len(size.class_words)
        if own and self.weight == "all":
            return 1, own
        repeats = own and self.weight == "half" and not size.can_fine_tune
        return 1, others + (max(own, others) if repeats else own)

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        return CrossSubject().parts(subjects)

    def split(self, split: Split) -> Iterable[Fold]:
        (fold,) = CrossSubject().split(split)
        table = split.table.assign(group=trial_groups(split.table))
        reserved = self._reserved(table, split.part)
        own = table.iloc[fold.test]
        # Groups are numbered in the order of recording. One that holds several classes, as where
        # phases are compared, takes its earliest place in any.
        places = own.groupby("label")["group"].rank(method="dense")
        places = places.groupby(own["group"]).transform("min").to_numpy()
        if not own["ordered"].all():
            notice(
                "The order of recording is unknown, so the calibration trials are the first in "
                "the files, and may have been recorded among the test trials."
            )
        test = fold.test[_after_calibration(own, places <= reserved)]
        tune = fold.test[places <= self.n_calibration]
        if not len(tune):
            return [replace(fold, test=test)]
        if self.weight == "all":
            return [replace(fold, train=tune, test=test, calibrates=True)]
        copies = max(1, round(len(fold.train) / len(tune))) if self.weight == "half" else 1
        return [replace(fold, test=test, tune=tune, calibrates=True, copies=copies)]

    def _reserved(self, table: pd.DataFrame, subject: str) -> int:
        """Return how many trials of each class no point tests. It is the same for everyone."""
        fewest = table.groupby(["subject", "label"])["group"].nunique().groupby("subject").min()
        usual = median_high(fewest)
        reserved = max((k for k in self.k if 2 * k <= usual), default=0)
        if not reserved or self.n_calibration > reserved:
            asked = self.n_calibration if reserved else min(filter(None, self.k))
            raise NotApplicable(
                f"k = {asked} takes {2 * asked} trials of each class, as half are kept for "
                f"testing, and most subjects have no more than {usual} of their rarest; "
                + (f"the curve ends at k = {reserved}" if reserved else "use cross-subject")
            )
        if fewest[subject] < 2 * reserved:
            raise NotApplicable(
                f"a curve up to k = {reserved} takes {2 * reserved} trials of each class, and "
                f"this subject has {fewest[subject]} of their rarest; they are only trained on"
            )
        return reserved


def _after_calibration(own: pd.DataFrame, reserved: np.ndarray) -> np.ndarray:
    """Mark a subject's rows that follow the last of those ``reserved``.

    A class that completes its calibration early would else be early among the test trials too,
    and drift alone would beat chance. Classes that were recorded in turn are taken in turn.
    """
    spans = own.groupby("label")["group"].agg(["min", "max"]).sort_values("min")
    turn = own["label"].map((spans["min"] > spans["max"].cummax().shift()).cumsum())
    after = own["group"] > own["group"].where(reserved).groupby(turn).transform("max")
    tested = set(own["label"][after])
    if len(tested) < 2:
        raise NotApplicable("under two classes have a trial after the calibration; lower k")
    if untested := sorted(set(own["label"]) - tested):
        notice(f"No trial of {', '.join(untested)} follows the calibration, so none is tested.")
    return after.to_numpy()


def _is_count(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and value >= 0
