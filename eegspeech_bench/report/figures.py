"""Choose, draw and save the figures, and keep their number bounded."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from eegspeech_bench.files import write_text
from eegspeech_bench.report import overview_plots, task_plots
from eegspeech_bench.report.confusion import confusion_counts, confusion_plot
from eegspeech_bench.report.loss_plots import loss_curves, loss_plot
from eegspeech_bench.report.parallel import run_all
from eegspeech_bench.report.score_plot import scores_plot
from eegspeech_bench.report.style import choose_fonts, figure_style, file_stem, save_figure
from eegspeech_bench.report.tables.curves import point_of
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.summary import Summary, curves
from eegspeech_bench.results.model import TASK, Results

MOST_TASKS = 8
MOST_DETAILED_TASKS = 2
MOST_CURVES = 3
MOST_HEAT_MAP_TASKS = 40
MOST_PUBLISHED = 60
#: The place of the figures of curves.
CURVES = "curves"
# Lists what was drawn, so that the next call removes those files and nobody else's.
_MANIFEST = ".drawn"

# For each figure: what draws it, its stem and its caption.
Plan = Iterable[tuple[Callable[[], Figure], str, str]]


@dataclass(frozen=True)
class Drawn:
    """A saved figure, and its place on the page: a task's names, a section, or None."""

    png: Path
    caption: str
    place: Hashable


def figure_choices(summary: Summary) -> Iterator[tuple[str, str, Callable[[], Figure]]]:
    """List the figures that a report can have, for any number of tasks.

    Each comes as its kind, such as ``scores``, the title of its task, and what draws it.
    """
    tasks = by_interest(board for board in summary.boards if board.task.curve is None)
    plans = [("", _overview(summary, tasks))]
    plans += [(title, _curve(title, points)) for title, points in curves(summary.boards).items()]
    plans += [(board.title, _of_task(summary.results, board, detailed=True)) for board in tasks]
    for title, plan in plans:
        for draw, stem, _ in plan:
            yield stem.partition("_")[0], title, partial(_styled, draw)


def draw_figures(summary: Summary, folder: Path, n_processes: int = 1) -> list[Drawn]:
    """Draw and save the figures of a run's report."""
    return draw_plans(_plans(summary), folder, n_processes)


def by_interest(boards: Iterable[Leaderboard]) -> list[Leaderboard]:
    """Order tasks for when not all fit: real ones, and those with the most results, first."""
    return sorted(boards, key=lambda b: (b.task.simulated, -len(b.ranked) * b.n_subjects))


def _plans(summary: Summary) -> Iterator[tuple[Plan, Hashable]]:
    tasks = by_interest(board for board in summary.boards if board.task.curve is None)
    yield _overview(summary, tasks), None
    found = curves(summary.boards)
    for title, points in list(found.items())[:MOST_CURVES]:
        yield _curve(title, points, _cut(MOST_CURVES, len(found), "curves")), CURVES
    for place, board in enumerate(tasks[:MOST_TASKS]):
        yield _of_task(summary.results, board, place < MOST_DETAILED_TASKS), board.task.names


def draw_plans(
    plans: Iterable[tuple[Plan, Hashable]], folder: Path, n_processes: int = 1
) -> list[Drawn]:
    """Replace the figures of an earlier call with these. Each plan comes with its place."""
    _remove_earlier(folder)
    drawn: list[Drawn] = []
    jobs = []
    for plan, place in plans:
        for draw, stem, caption in plan:
            drawn.append(Drawn(folder / f"{file_stem(stem)}.png", caption, place))
            jobs.append(partial(_save, draw, folder, stem))
    if drawn:
        write_text("".join(f"{one.png.stem}\n" for one in drawn), folder / _MANIFEST)
    with figure_style():
        run_all(jobs, n_processes)
    return drawn


def _styled(draw: Callable[[], Figure]) -> Figure:
    with figure_style():
        return choose_fonts(draw())


def _save(draw: Callable[[], Figure], folder: Path, stem: str) -> None:
    save_figure(draw(), folder, stem)


def _remove_earlier(folder: Path) -> None:
    manifest = folder / _MANIFEST
    if manifest.is_file():
        stems = set(manifest.read_text("utf-8", "replace").split())
        for path in list(folder.iterdir()):
            if path.stem in stems and path.suffix in (".png", ".pdf"):
                path.unlink()
        manifest.unlink()


def _overview(summary: Summary, tasks: list[Leaderboard]) -> Plan:
    tasks = [board for board in tasks if not board.task.uses_test_trials]
    chosen = {board.task.names for board in tasks[:MOST_HEAT_MAP_TASKS] if len(board.ranked)}
    if len(chosen) > 1:
        boards = [board for board in summary.boards if board.task.names in chosen]
        draw = partial(overview_plots.heat_map, boards, list(summary.overall["pipeline"]))
        yield draw, "heat-map", "Methods by task." + _cut(len(boards), len(tasks), "tasks")
    if len(published := _one_row_a_figure(summary.published)):
        draw = partial(overview_plots.published_plot, published[:MOST_PUBLISHED])
        cut = _cut(MOST_PUBLISHED, len(published), "published figures")
        yield draw, "published", f"Published against obtained.{cut}"


def _curve(title: str, points: list[Leaderboard], cut: str = "") -> Plan:
    task = points[0].task
    kind = point_of(task).kind
    stem = f"{kind}-curve_{task.dataset}_{task.paradigm}_{task.curve}"
    caption = f"{kind.capitalize()} curves of {title}.{cut}"
    yield partial(overview_plots.curve_plot, points, title), stem, caption


def _of_task(results: Results, board: Leaderboard, detailed: bool) -> Plan:
    # Underscores may stand inside names too, so those are set apart to keep stems distinct.
    stem = "_".join(name.replace("_", "\\_") for name in board.task.names)
    yield partial(scores_plot, results, board), f"scores_{stem}", "Scores by method and subject."
    if not detailed:
        return
    fits = {name: loss_curves(results, board.task.names, name) for name in board.table["pipeline"]}
    if fits := {name: own for name, own in fits.items() if own}:
        draw = partial(loss_plot, fits, board.title)
        yield draw, f"losses_{stem}", "The networks' losses in training."
    if not (names := list(board.ranked["pipeline"])):
        return
    if len(names) > 1 and board.n_subjects > 1:
        draw = partial(task_plots.differences_plot, board)
        yield draw, f"differences_{stem}", "Critical differences."
        other = next((name for name in names[1:] if name == board.baseline), names[1])
        draw = partial(task_plots.pair_plot, board, names[0], other)
        yield draw, f"pair_{stem}", f"{names[0]} against {other}, subject by subject."
    rows = results.predictions["pipeline"] == names[0]
    for column, name in zip(TASK, board.task.names, strict=True):
        rows &= results.predictions[column] == name
    counts = confusion_counts(results.predictions[rows], board.task.classes)
    draw = partial(confusion_plot, counts, board.title, names[0])
    yield draw, f"confusion_{stem}", f"Confusions of {names[0]}, over all subjects."
    if len(names) > 1:
        yield partial(task_plots.time_plot, board), f"time_{stem}", "Score against compute time."


def _one_row_a_figure(published: pd.DataFrame) -> pd.DataFrame:
    """Keep each published figure once, under its own protocol where that was run."""
    figure = [
        "pipeline", "dataset", "paradigm", "metric", "published", "published_protocol",
        "conditions",
    ]  # fmt: skip
    preferred = published.sort_values("same_protocol", ascending=False, kind="stable")
    return preferred.drop_duplicates(figure).sort_index()


def _cut(shown: int, total: int, noun: str) -> str:
    return f" Only {shown} of the {total} {noun} are drawn." if shown < total else ""
