"""How a task's predictions depend on each other, which decides the tests that hold for them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegspeech_bench.evaluations.protocol import ALL, Fold


@dataclass(frozen=True)
class Dependence:
    """What a protocol's folds imply.

    Parameters
    ----------
    cross_validated : bool
        A subject's test trials also train the models that predict their other test trials.
    across_subjects : bool
        A subject's models are also trained on other people.
    """

    cross_validated: bool = True
    across_subjects: bool = False

    @property
    def subjects_must_agree(self) -> bool:
        """A model from other people can suit or miss a whole subject by luck."""
        return self.across_subjects and not self.cross_validated

    @classmethod
    def of_folds(cls, design: pd.DataFrame, folds: Iterable[Fold]) -> "Dependence":
        """Read it off folds that count the rows of ``design``."""
        person = design.groupby(["source", "subject"]).ngroup().to_numpy()
        tested, trains_own = np.zeros((2, len(design)), bool)
        across = False
        for fold in folds:
            people, seen = np.unique(person[fold.test]), fold.seen
            own = np.isin(person[seen], people)
            across |= len(people) > 1 or not own.all()
            tested[fold.test] = trains_own[seen[own]] = True
        return cls(bool((tested & trains_own).any()), across)

    @classmethod
    def of_predictions(cls, predictions: pd.DataFrame) -> "Dependence":
        """Assume the most that the predictions allow, where the folds are not known."""
        models = predictions.groupby(["repeat", "fold"], observed=True).ngroup()
        several = bool(models.groupby(predictions["subject"], observed=True).nunique().max() > 1)
        return cls(several, not several or ALL in set(predictions.get("part", ())))
