"""MOABB's own analysis of our results, for ``--plot``."""

from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from eegspeech_bench.errors import notice
from eegspeech_bench.report.spreadsheet import without_formulas
from eegspeech_bench.report.style import figure_style
from eegspeech_bench.report.tables.leaderboard import marks
from eegspeech_bench.stats.sessions import to_moabb

_FOLDER = "moabb"
_FIGURES = ("scores.pdf", "ordering.pdf")
_FILES = ("info.txt", "info.txt.lock", "data.csv", "stats.csv", *_FIGURES)


def remove_moabb_output(folder: Path) -> None:
    """Remove what ``write_moabb_output`` wrote, which would describe other results."""
    own = folder / _FOLDER
    if own.is_dir():
        for name in _FILES:
            (own / name).unlink(missing_ok=True)
        if not any(own.iterdir()):
            own.rmdir()


def write_moabb_output(table: pd.DataFrame, folder: Path) -> None:
    """Run ``moabb.analysis.analyze`` on the rows of ``results.csv``."""
    rows = to_moabb(table)
    if rows.empty:
        notice("MOABB's plots are left out: no method finished every task and subject.")
        return
    mark = marks(rows["simulated"].any(), rows["quick"].any())
    # Importing MOABB's plots restyles Matplotlib, so that too happens inside the context.
    with figure_style(), mpl.rc_context({"text.parse_math": False}):
        from matplotlib import pyplot
        from moabb.analysis import analyze

        open_before = set(pyplot.get_fignums())
        try:
            with pyplot.ioff():
                analyze(without_formulas(rows), str(folder), name=_FOLDER, plot=True)
            numbers = sorted(set(pyplot.get_fignums()) - open_before)
            for number, name in zip(numbers, _FIGURES, strict=True):
                _save_legibly(pyplot.figure(number), mark, folder / _FOLDER / name)
        finally:
            for number in set(pyplot.get_fignums()) - open_before:
                pyplot.close(number)


def _save_legibly(figure: Figure, mark: str, path: Path) -> None:
    """Save one of MOABB's figures again, with room for our long names and with its mark."""
    for text in figure.axes[0].get_xticklabels():
        text.set(rotation=45, ha="right", rotation_mode="anchor")
    figure.text(0.92, 0.9, mark, ha="right")
    figure.savefig(path, bbox_inches="tight")
