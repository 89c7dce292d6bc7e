"""A scikit-learn splitter as a protocol."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.evaluations.protocol import ALL, Evaluation, Fold, PartSize, Split
from eegspeech_bench.paradigms.trials import trial_groups

_GROUPS = {
    "trial": ["subject", "session", "group"],
    "run": ["subject", "session", "run"],
    "session": ["subject", "session"],
    "subject": ["subject"],
    "word": ["word"],
}


@dataclass(frozen=True)
class Splitter(Evaluation):
    """Split with a scikit-learn splitter. It gets one sample a trial, so trials stay whole.

    Parameters
    ----------
    cv : splitter
        Such as ``StratifiedKFold(5, shuffle=True)``. Without a ``random_state`` of its own, it
        gets the run's seed.
    groups : {"trial", "run", "session", "subject", "word"}
        What a splitter of groups, such as ``GroupKFold``, keeps together.
    pooled : bool
        Split all subjects' trials together, and not each subject's alone. That is always so
        where the groups are subjects.

    Examples
    --------
    >>> from sklearn.model_selection import GroupKFold
    >>> Splitter(GroupKFold(4), groups="subject").parts(["1", "2"])
    {'all': ['1', '2']}
    """

    cv: Any
    groups: str = "trial"
    pooled: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not is_splitter(self.cv):
            raise InputError(
                f"cv must be a scikit-learn splitter, as KFold(5) is; got {self.cv!r}."
            )
        if not isinstance(self.groups, str) or self.groups not in _GROUPS:
            raise InputError(f"groups must be one of {', '.join(_GROUPS)}; got {self.groups!r}.")

    def parts(self, subjects: list[str]) -> dict[str, list[str]]:
        together = self.pooled or self.groups == "subject"
        return {ALL: subjects} if together else super().parts(subjects)

    def workload(self, size: PartSize) -> tuple[float, float]:
        try:
            return size.k_fold(self.cv.get_n_splits(np.empty(int(size.n_trials))))
        except (TypeError, ValueError):  # It must see the groups.
            return super().workload(size)

    def split(self, split: Split) -> Iterable[Fold]:
        trial = trial_groups(split.table)
        trials = split.table.iloc[np.unique(trial, return_index=True)[1]]
        groups = trials.groupby(_GROUPS[self.groups], sort=False).ngroup().to_numpy()
        cv = copy.deepcopy(self.cv)
        if getattr(cv, "random_state", 0) is None:
            cv.random_state = split.seed
        try:
            pairs = list(
                cv.split(np.zeros((len(trials), 1)), trials["label"].to_numpy(str), groups)
            )
        except (IndexError, ValueError) as error:
            raise NotApplicable(f"{type(cv).__name__} cannot split the trials: {error}") from error
        if split.at_most(len(pairs)) < len(pairs):
            notice("A quick run takes only the first folds of a scikit-learn splitter.")
        tested: set[int] = set()
        number = repeat = 0
        for train, test in pairs[: split.at_most(len(pairs))]:
            if not tested.isdisjoint(test):
                tested, number, repeat = set(), 0, repeat + 1
            yield Fold(np.isin(trial, train), np.isin(trial, test), number, repeat)
            tested.update(test)
            number += 1


def is_splitter(value: Any) -> bool:
    """Whether it splits as scikit-learn's do. MOABB's take a table of metadata instead."""
    has_methods = all(hasattr(type(value), name) for name in ("split", "get_n_splits"))
    return has_methods and not type(value).__module__.startswith("moabb.")
