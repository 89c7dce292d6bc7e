"""What a paper claims for an experiment, and what came of it here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import nan

import pandas as pd

from eegspeech_bench.catalog.schema import PaperFigure


@dataclass(frozen=True)
class Claim:
    """An experiment, its published figures by metric, and where its results are.

    A mean has ``cases``, and its ``task`` and ``pipeline`` only describe them. A case is called
    ``case`` under the mean ``case_of``. ``invalid`` names a flaw that is there on purpose.
    """

    name: str
    section: str
    dataset: str
    task: tuple[str, str, str]
    pipeline: str
    figures: Mapping[str, PaperFigure] = field(default_factory=dict)
    case: str = ""
    case_of: str = ""
    cases: Sequence["Claim"] = ()
    invalid: str = ""
    invalid_variant: "Claim | None" = None


@dataclass(frozen=True)
class Pair:
    """One figure as published and as obtained. What is not known is NaN."""

    published: float = nan
    published_std: float = nan
    obtained: float = nan
    obtained_std: float = nan
    chance: float = nan

    @property
    def difference(self) -> float:
        return self.obtained - self.published


@dataclass(frozen=True)
class Compared:
    """A claim, and what came of it.

    Parameters
    ----------
    means : mapping
        Each metric's mean over subjects, with the deviation between them.
    subjects, classes : mapping
        A metric, to its figures for each subject (with the deviation between folds) or class.
    headlines : sequence of str
        The metrics that the paper reports here, or else its first one.
    counts : DataFrame, optional
        The confusions of all subjects together. A mean has none.
    """

    claim: Claim
    means: Mapping[str, Pair]
    subjects: Mapping[str, Mapping[str, Pair]]
    headlines: Sequence[str]
    n_subjects: int
    simulated: bool
    verdict: str
    verdict_reason: str
    undertrained: bool
    remark: str
    classes: Mapping[str, Mapping[str, Pair]] = field(default_factory=dict)
    counts: pd.DataFrame | None = None
    cases: Sequence["Compared"] = ()
    invalid_variant: "Compared | None" = None

    def family(self) -> Iterator["Compared"]:
        """Yield itself and its cases, each followed by its invalid variant."""
        for member in (self, *self.cases):
            yield member
            if member.invalid_variant:
                yield member.invalid_variant
