"""Draw the scalp maps of band power that a paper's file asks for."""

from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure

from eegspeech_bench.datasets.base import Subject
from eegspeech_bench.errors import InputError, NotApplicable, collect_notices
from eegspeech_bench.paradigms.trials import stack
from eegspeech_bench.report.figures import Plan
from eegspeech_bench.report.style import figure_style, heading
from eegspeech_bench.report.tables.leaderboard import marks
from eegspeech_bench.report.wording import count
from eegspeech_bench.signals.scalp import band_power_maps
from eegspeech_bench.workflows.experiments import Maps


def draw_maps(
    requested: Sequence[tuple[Maps, Sequence[Subject]]],
) -> tuple[list[tuple[Plan, str]], list[str]]:
    """Return each figure with its section, and notes on what was adapted or could not be drawn."""
    plans: list[tuple[Plan, str]] = []
    notes = []
    for maps, subjects in requested:
        name = f"{maps.spec.name} ({maps.dataset.name})"
        with collect_notices() as adapted:
            try:
                figure = _draw(maps, subjects)
            except (InputError, NotApplicable) as reason:
                # A night's scores are reported even so.
                notes.append(f"The scalp maps of {name} were not drawn: {str(reason).rstrip('.')}.")
                continue
        notes += [f"Scalp maps of {name}: {note}" for note in adapted]
        caption = f"{maps.spec.name}: band power, as a mean over trials and subjects."
        drawn = partial(lambda ready: ready, figure), f"scalp_{name}", caption
        plans.append(([drawn], maps.spec.section))
    return plans, notes


def _draw(maps: Maps, subjects: Sequence[Subject]) -> Figure:
    dataset = maps.dataset.value
    if not subjects:
        raise NotApplicable(dataset.missing() or "it has none of the chosen subjects")
    trials = stack([maps.paradigm.value.trials(dataset, subject) for subject in subjects])
    figure = band_power_maps(trials, maps.spec.bands)
    where = f"{maps.dataset.name}, {count(len(subjects), 'subject')}"
    with figure_style():
        heading(figure, maps.spec.name, where + marks(dataset.simulated, quick=False))
    return figure
