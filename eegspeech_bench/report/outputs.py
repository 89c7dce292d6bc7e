"""Write everything that a run or a report leaves in its output folder."""

from pathlib import Path

from eegspeech_bench.files import write_text
from eegspeech_bench.report import markup
from eegspeech_bench.report.figures import draw_figures
from eegspeech_bench.report.latex import latex
from eegspeech_bench.report.moabb_output import remove_moabb_output, write_moabb_output
from eegspeech_bench.report.page import render_report
from eegspeech_bench.report.spreadsheet import write_csv, write_or_remove
from eegspeech_bench.report.tables.summary import Summary
from eegspeech_bench.report.tables.views import views_table
from eegspeech_bench.results.model import ORDER_ONLY, PREDICTION_COLUMNS, Results


def write_outputs(
    summary: Summary, folder: Path, moabb_plots: bool = False, n_processes: int = 1
) -> None:
    """Write the tables, figures and report.

    What an earlier call wrote into ``folder`` is replaced or removed. Other files stay.

    Parameters
    ----------
    moabb_plots : bool
        Also write what ``moabb.analysis.analyze`` makes, into ``folder/moabb``.
    n_processes : int
        How many may draw figures at once.
    """
    results = summary.results
    if results.partial:
        write_text(f"{results.partial}\n", folder / "partial.txt")
    write_csv(summary.table, folder / "results.csv")
    write_predictions(results, folder)
    write_csv(summary.leaderboards(), folder / "leaderboard.csv")
    write_csv(summary.checks(), folder / "checks.csv")
    occasional = {
        "pairwise.csv": summary.pairs(),
        "overall.csv": summary.overall,
        "published.csv": summary.published,
        "views.csv": views_table(results, summary.boards),
        "notes.csv": summary.remarks,
    }
    for name, table in occasional.items():
        write_or_remove(table, folder / name)
    write_text(markup.markdown(summary), folder / "leaderboard.md")
    write_text(latex(summary.boards, results.partial), folder / "leaderboard.tex")
    write_text(markup.bibtex(results, summary.boards), folder / "references.bib")
    figures = draw_figures(summary, folder / "figures", n_processes)
    write_text(render_report(summary, figures), folder / "index.html")
    if not results.partial:
        (folder / "partial.txt").unlink(missing_ok=True)
    remove_moabb_output(folder)
    if moabb_plots:
        write_moabb_output(summary.table, folder)


def write_predictions(results: Results, folder: Path) -> None:
    """Write ``predictions.csv``, and ``order_only.csv`` where that control ran."""
    columns = [*PREDICTION_COLUMNS, "group"]
    control = results.predictions["pipeline"] == ORDER_ONLY
    write_csv(results.predictions.loc[~control, columns], folder / "predictions.csv")
    write_or_remove(results.predictions.loc[control, columns], folder / "order_only.csv")
