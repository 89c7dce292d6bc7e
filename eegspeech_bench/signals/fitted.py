"""Show what a method learned: the electrodes that it chose, and the times that it attends to."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from sklearn.metrics import balanced_accuracy_score
from sklearn.pipeline import make_pipeline

from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.pipelines.binding import bind, needs_reference
from eegspeech_bench.pipelines.fitting import fit, steps_of
from eegspeech_bench.pipelines.preprocessing.channel_selection import ElectrodeSelector
from eegspeech_bench.report.style import label
from eegspeech_bench.signals import drawing, head
from eegspeech_bench.signals.analysis import (
    SignalAnalysis,
    by_class,
    folds,
    for_each_subject,
    long_table,
    mean_over_subjects,
    with_subjects,
)


def selected_electrodes(trials: Trials, estimator: Any, n_folds: int, seed: int) -> SignalAnalysis:
    """Count the share of training folds in which a method's selector keeps each electrode."""
    steps = steps_of(estimator)
    position = next((i for i, s in enumerate(steps) if isinstance(s, ElectrodeSelector)), None)
    if position is None:
        raise NotApplicable("needs a method that selects electrodes from the data")
    info = offered = trials.info
    for step in steps[:position]:
        offered = step.output_info(offered) if hasattr(step, "output_info") else offered

    def measure(own: Trials) -> pd.DataFrame:
        kept = [
            np.isin(info.ch_names, np.array(offered.ch_names)[fitted[-1].selected_])
            for fitted, _, _ in _fits(own, steps[: position + 1], n_folds, seed)
        ]
        return pd.DataFrame({"channel": info.ch_names, "share": np.mean(kept, axis=0)})

    subjects = with_subjects(for_each_subject(trials, measure))
    table = mean_over_subjects(subjects, ["channel"], "share")
    figure = drawing.new_figure(6.5, 5.8)
    axes, meaning = figure.subplots(), "Share of training folds that keep the electrode"
    if places := head.electrode_places(info):
        # The darkest shades would hide the names.
        shades = ListedColormap(colormaps["Oranges"](np.linspace(0, 0.7, 256)))
        colours = ScalarMappable(Normalize(0, 1), shades)
        head.electrode_discs(axes, table["share"].to_numpy(), places, info, colours)
        figure.colorbar(colours, ax=axes, label=meaning, shrink=0.7)
    else:
        axes.barh(table["channel"].map(label), table["share"])
        axes.set_xlabel(meaning)
    return SignalAnalysis(figure, table, {"subjects": subjects})


def attention_weights(trials: Trials, estimator: Any, n_folds: int, seed: int) -> SignalAnalysis:
    """Average, by class, the weight that a network gives each frame of the held-out trials."""
    steps = steps_of(estimator)
    module = getattr(steps[-1], "module", None)
    if not hasattr(getattr(module, "func", module), "attention_weights"):
        raise NotApplicable("needs a network with attention over time")

    def measure(own: Trials) -> tuple[pd.DataFrame, pd.DataFrame]:
        tested: list[int] = []
        parts, predicted = [], []
        for fitted, rows, X in _fits(own, steps, n_folds, seed):
            network = fitted[-1]
            for step in fitted[:-1]:
                X = step.transform(X)
            for batch in network.scaled(X).split(network.batch_size):
                weights = network.module_.eval().attention_weights(batch.to(network.device))
                parts.append(weights.detach().cpu().numpy())
            tested.extend(rows)
            predicted.extend(network.predict(X))
        means = by_class(own, np.concatenate(parts)[np.argsort(tested)])
        times = network.info.tmin + np.arange(parts[0].shape[1]) / network.info.sfreq
        axes = {"class": list(means), "time": times.round(6)}
        score = balanced_accuracy_score(own.y[tested], predicted)
        held_out = pd.DataFrame({"score": [score], "chance": 1 / len(means)})
        return long_table("weight", np.array(list(means.values())), axes), held_out

    measured = for_each_subject(trials, measure)
    subjects = with_subjects({subject: own for subject, (own, _) in measured.items()})
    scores = with_subjects({subject: own for subject, (_, own) in measured.items()})
    table = mean_over_subjects(subjects, ["class", "time"], "weight")
    figure = drawing.new_figure(8, 3.6)
    axes = figure.subplots()
    for name, colour in drawing.class_colours(list(table["class"].unique())).items():
        course = table[table["class"] == name]
        axes.plot(course["time"], course["weight"], color=colour, label=label(name))
    axes.axhline(1 / table["time"].nunique(), color="grey", linestyle="--", linewidth=0.8)
    score, chance = scores[["score", "chance"]].mean()
    key = f"Dashed: equal weights. Held-out balanced accuracy: {score:.2f} (chance {chance:.2f})."
    axes.set(xlabel=f"{drawing.TIME_LABEL}\n{key}", ylabel="Attention weight", ylim=(0, None))
    drawing.class_legend(axes)
    return SignalAnalysis(figure, table, {"subjects": subjects, "scores": scores})


def _fits(
    trials: Trials, steps: list[Any], n_folds: int, seed: int
) -> Iterator[tuple[list[Any], np.ndarray, np.ndarray]]:
    """Yield, for each fold, the steps as fitted on it, and the held-out rows with their input."""
    pipeline, groups = make_pipeline(*steps), trial_groups(trials.table)
    reference = needs_reference(pipeline)
    for train, test in folds(trials, n_folds, seed):
        bound = bind(pipeline, trials.input_info(reference))
        fit(bound, trials.inputs(train, reference), trials.y[train], groups[train])
        yield steps_of(bound), test, trials.inputs(test, reference)
