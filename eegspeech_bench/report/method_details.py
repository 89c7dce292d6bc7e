"""What opens under a method's row on the page, kept to a size that a browser opens at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report.loss_plots import loss_ceiling, loss_curves
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.views import ViewShares, view_shares
from eegspeech_bench.results.model import TASK, CheckResult, Results
from eegspeech_bench.stats.confusions import count_matrices

#: Details stop being added to a page at about this many bytes.
MOST_BYTES = 2_000_000
_BYTES_A_METHOD, _BYTES_A_CELL = 1500, 12
_MOST_FITS, _MOST_POINTS = 10, 40
# The size of a loss plot, in the units of its paths.
LOSS_WIDTH, LOSS_HEIGHT = 300, 120


@dataclass(frozen=True)
class Confusions:
    """Each true class's predictions, as whole percentages of ``totals``, and shades from 0 to 5."""

    classes: list[str]
    percent: list[list[int]]
    shades: list[list[int]]
    totals: list[int]


@dataclass(frozen=True)
class Losses:
    """The loss by epoch in ``n_shown`` of a method's fits, as SVG paths."""

    training: str
    validation: str
    ceiling: float
    n_epochs: int
    n_shown: int
    n_fits: int
    n_undertrained: int


@dataclass(frozen=True)
class Details:
    """All that is shown of one method on one task. ``anchor`` is its id on the page."""

    anchor: str
    confusions: Confusions
    losses: Losses | None
    views: ViewShares | None
    checks: Sequence[CheckResult]


def method_details(
    results: Results, boards: Sequence[Leaderboard]
) -> dict[tuple[str, str, str], dict[str, Details]]:
    """Return the details by task and method, in the order of ``boards`` until the page is full."""
    found: dict[tuple[str, str, str], dict[str, Details]] = {b.task.names: {} for b in boards}
    size = 0
    for board, name, details in _all_details(results, boards):
        size += _BYTES_A_METHOD + _BYTES_A_CELL * len(details.confusions.classes) ** 2
        size += len(details.losses.training + details.losses.validation) if details.losses else 0
        if size > MOST_BYTES:
            break
        found[board.task.names][name] = details
    return found


def _all_details(
    results: Results, boards: Sequence[Leaderboard]
) -> Iterator[tuple[Leaderboard, str, Details]]:
    rows = results.predictions.groupby(TASK, observed=True).indices if boards else {}
    for number, board in enumerate(boards):
        predictions = results.predictions.iloc[rows[board.task.names]]
        classes = _classes(board, predictions)
        counts = count_matrices(predictions, classes, by=("pipeline",))
        views = view_shares(results, board)
        for place, name in enumerate(board.table["pipeline"]):
            fits = loss_curves(results, board.task.names, name)
            details = Details(
                anchor=f"row-{number}-{place}",
                confusions=_confusions(counts[(name,)], classes),
                losses=_losses(fits) if fits else None,
                views=views.get(name),
                checks=[result for result in board.checks if result.pipeline == name],
            )
            yield board, name, details


def _classes(board: Leaderboard, predictions: pd.DataFrame) -> list[str]:
    """A user's estimator can predict a label that the task lacks."""
    return list(dict.fromkeys([*board.task.classes, *map(str, predictions["y_pred"].unique())]))


def _confusions(counts: np.ndarray, classes: list[str]) -> Confusions:
    totals = counts.sum(axis=1)
    percent = 100 * counts / np.maximum(totals, 1)[:, None]
    # The darkest shade lies well above chance, so that noise stays pale.
    darkest = max(percent.max(), np.clip(300 / len(classes), 50, 100))
    shades = np.rint(5 * percent / darkest).astype(int)
    return Confusions(
        classes, np.rint(percent).astype(int).tolist(), shades.tolist(), totals.tolist()
    )


def _losses(fits: Sequence[Curve]) -> Losses:
    shown = fits[:: -(-len(fits) // _MOST_FITS)]
    ceiling, n_epochs = loss_ceiling(fits), max(2, *(len(fit.loss) for fit in shown))
    return Losses(
        training="".join(_path(fit.loss, n_epochs, ceiling) for fit in shown),
        validation="".join(_path(fit.validation, n_epochs, ceiling) for fit in shown),
        ceiling=ceiling,
        n_epochs=n_epochs,
        n_shown=len(shown),
        n_fits=len(fits),
        n_undertrained=sum(fit.undertrained for fit in fits),
    )


def _path(values: Sequence[float], n_epochs: int, ceiling: float) -> str:
    """Return a line that leaves the plot by its top where the loss is too high, or is no number."""
    if not len(values):
        return ""
    epochs = np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).round().astype(int))
    heights = np.nan_to_num(np.asarray(values, float)[epochs] / ceiling, nan=2).clip(0, 2)
    x, y = LOSS_WIDTH * epochs / (n_epochs - 1), LOSS_HEIGHT * (1 - heights)
    return "M" + " ".join(f"{a:.0f},{b:.0f}" for a, b in zip(x, y, strict=True)) + "h0"
