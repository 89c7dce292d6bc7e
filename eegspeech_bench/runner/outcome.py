"""What comes of a unit of work."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

DONE, SKIPPED, FAILED = "done", "skipped", "failed"
#: The control that is fitted on each trial's position alone, on the same folds as the methods.
ORDER_ONLY = "order only (no EEG)"
#: These end the names of a protocol that aligns subjects, and of a paradigm that uses test labels.
UNLABELLED = " (uses unlabelled test trials)"
INVALID = " (INVALID: per-word baseline)"
COLUMNS = (
    "subject", "session", "run", "trial", "segment", "group", "repeat", "fold", "y_true", "y_pred",
)  # fmt: skip
#: What is kept of every trial, tested or not, to check the design by.
DESIGN_COLUMNS = (
    "source", "subject", "session", "run", "recording", "trial", "group", "word", "label",
    "ordered",
)  # fmt: skip


@dataclass(frozen=True)
class Outcome:
    """A unit's predictions, or why it has none.

    Parameters
    ----------
    predictions : mapping
        Each of ``COLUMNS`` to its values, one for each prediction.
    scores : ndarray, shape (n_predictions, n_classes), optional
    fit_seconds, n_train : list
        One value for each fold.
    design : mapping
        Each of ``DESIGN_COLUMNS`` to its values, one for each row of the unit's trials.
    folds : bytes
        All the folds of the unit's part, packed. They count the rows of ``design``.
    measured : mapping
        What each measurement found, or the permutations' scores. Such a unit has no predictions.
    adapts : bool, optional
        Whether the answer for a test trial depends on the others, where that was found out.
    revision : int
        The ``REVISION`` that computed it; 0 where the store did not keep that.
    curves : list of mapping
        For each network of each fold: ``fold``, ``repeat`` and the fields of a ``Curve``.
    views : list of mapping
        For each view of each fold: ``fold``, ``repeat``, ``view``, ``share`` and ``inner_score``.
    of_data : bool
        Whether the reason lies in the recordings or the protocol, and so holds for every method.
    final : bool
        Whether another try would end the same way.
    """

    status: str
    reason: str = ""
    notes: list[str] = field(default_factory=list)
    predictions: dict[str, list] = field(default_factory=dict)
    scores: np.ndarray | None = None
    fit_seconds: list[float] = field(default_factory=list)
    n_train: list[int] = field(default_factory=list)
    seconds: float = 0.0
    channels: int = 0
    of_data: bool = False
    final: bool = False
    traceback: str = ""
    design: dict[str, list] = field(default_factory=dict)
    curves: list[dict] = field(default_factory=list)
    views: list[dict] = field(default_factory=list)
    folds: bytes = b""
    measured: dict = field(default_factory=dict)
    revision: int = 0
    adapts: bool | None = None


def combine(shards: Sequence[Outcome]) -> Outcome:
    """Join the outcomes of consecutive shares of a unit's folds."""
    if len(shards) == 1:
        return shards[0]
    for status in (FAILED, SKIPPED):
        for shard in shards:
            if shard.status == status:
                return shard
    filled = [shard for shard in shards if shard.predictions]
    scores = [shard.scores for shard in filled if shard.scores is not None]
    return replace(
        filled[0],
        notes=list(dict.fromkeys(note for shard in shards for note in shard.notes)),
        predictions={name: [v for s in filled for v in s.predictions[name]] for name in COLUMNS},
        scores=np.concatenate(scores) if len(scores) == len(filled) else None,
        fit_seconds=[value for shard in filled for value in shard.fit_seconds],
        n_train=[value for shard in filled for value in shard.n_train],
        seconds=sum(shard.seconds for shard in shards),
        curves=[curve for shard in filled for curve in shard.curves],
        views=[view for shard in filled for view in shard.views],
    )
