"""Compare the classes' rhythms: power at each electrode, and phase locking between electrodes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.fft import rfft, rfftfreq
from scipy.signal import hilbert

from eegspeech_bench.bands import Band
from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.pipelines.features.emd import emd
from eegspeech_bench.report.style import label, short_labels
from eegspeech_bench.signals import drawing, head, scalp
from eegspeech_bench.signals.analysis import (
    SignalAnalysis,
    by_class,
    for_each_subject,
    long_table,
    mean_over_subjects,
    passed_bands,
    with_subjects,
)

_MATRICES_IN_A_ROW = 4
_MOST_NAMED = 32


def band_power(trials: Trials, passband: Band) -> SignalAnalysis:
    """Average each electrode's theta and alpha power by class, in decibels against 1 µV²."""
    bands, channels = _bands(trials, passband), trials.info.ch_names
    table, subjects = scalp.band_power_tables(trials, bands)
    places = head.electrode_places(trials.info)
    width, height = scalp.maps_size(table) if places else (0, 0)
    heights = ([height] if places else []) + [0.6 + 1.8 * len(bands)]
    figure = drawing.new_figure(max(7, width, 2 + 0.13 * len(channels)), sum(heights) + 0.4)
    parts: Any = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)
    if places:
        scalp.draw_maps(parts[0, 0], table, bands, places)
    colours = drawing.class_colours(list(table["class"].unique()))
    rows = drawing.panels(parts[-1, 0], len(bands), 1)
    for axes, (band, edges) in zip(rows, bands.items(), strict=True):
        for name, colour in colours.items():
            power = table[(table["band"] == band) & (table["class"] == name)]["decibels"]
            axes.plot(power.to_numpy(), "o", color=colour, markersize=4, label=label(name))
        axes.set(title=drawing.band_title(band, edges), ylabel=scalp.POWER_LABEL)
        axes.set_xticks(range(len(channels)), map(label, channels), rotation=90, size=8)
        axes.set_xlim(-1, len(channels))
        axes.grid(axis="x")
    drawing.class_legend(rows[0])
    return SignalAnalysis(figure, table, {"subjects": subjects})


def phase_locking(trials: Trials, passband: Band) -> SignalAnalysis:
    """Average, by class, each trial's phase-locking value between every two electrodes."""
    bands = _bands(trials, passband)
    channels = trials.info.ch_names
    if len(channels) < 2:
        raise NotApplicable("needs two electrodes")
    first, second = np.triu_indices(len(channels), 1)

    def measure(own: Trials) -> pd.DataFrame:
        locking = np.array([_locking(x, own.info.sfreq, bands)[:, first, second] for x in own.X])
        means = by_class(own, locking)
        axes = {"class": list(means), "band": list(bands), "pair": range(len(first))}
        table = long_table("plv", np.array(list(means.values())), axes)
        pair, names = table.pop("pair"), np.array(channels)
        table.insert(2, "channel_a", names[first[pair]])
        table.insert(3, "channel_b", names[second[pair]])
        return table

    subjects = with_subjects(for_each_subject(trials, measure))
    table = mean_over_subjects(subjects, ["band", "class", "channel_a", "channel_b"], "plv")
    return SignalAnalysis(_locking_figure(table, bands, channels), table, {"subjects": subjects})


def _locking_figure(table: pd.DataFrame, bands: scalp.Bands, channels: Sequence[str]) -> Figure:
    """Draw a matrix for each band and class, and with two classes their difference."""
    classes = list(table["class"].unique())
    names, paired = short_labels(classes, 20), len(classes) == 2
    n_columns = min(len(classes), _MATRICES_IN_A_ROW)
    height = len(bands) * (0.3 + 3.3 * -(-len(classes) // n_columns))
    figure = drawing.new_figure(1 + 3.3 * n_columns + 4.3 * paired, 0.5 + height)
    parts: Any = figure.subfigures(len(bands), squeeze=False)
    first, second = np.triu_indices(len(channels), 1)

    def draw(part: Any, plvs: np.ndarray, titles: list[str], colours: Any, meaning: str) -> None:
        grid = drawing.panels(part, len(plvs), min(len(plvs), n_columns))
        for axes, plv, title in zip(grid, plvs, titles, strict=True):
            matrix = np.full((len(channels), len(channels)), np.nan)
            matrix[first, second] = matrix[second, first] = plv
            axes.imshow(matrix, cmap=colours.cmap, norm=colours.norm, interpolation="nearest")
            axes.set_title(title)
            _name_channels(axes, channels)
        part.colorbar(colours, ax=grid, label=meaning, shrink=0.7)

    for part, (band, edges) in zip(parts.flat, bands.items(), strict=True):
        own = table[table["band"] == band]
        plvs = np.array([own[own["class"] == name]["plv"] for name in classes])
        part.suptitle(drawing.band_title(band, edges), weight="bold")
        levels, *contrast = part.subfigures(1, 2, width_ratios=[7.6, 4.3]) if paired else [part]
        draw(
            levels, plvs, names, head.sequential(np.array([0, 1]), "viridis"), "Phase-locking value"
        )
        if paired:
            change, title = plvs[:1] - plvs[1:], " \N{MINUS SIGN} ".join(names)
            draw(contrast[0], change, [title], head.diverging(change), "Difference")
    return figure


def _locking(trial: np.ndarray, sfreq: float, bands: scalp.Bands) -> np.ndarray:
    """Turn (n_channels, n_times) into (n_bands, n_channels, n_channels).

    In each channel, the intrinsic mode with the most power inside a band stands for that band.
    """
    # Each mode is about an octave slower than the last, so these reach well below theta.
    modes = emd(trial, n_imfs=int(np.log2(sfreq)) + 1)
    power, freqs = np.abs(rfft(modes)) ** 2, rfftfreq(trial.shape[-1], 1 / sfreq)
    matrices = []
    for low, high in bands.values():
        strongest = power[..., (freqs >= low) & (freqs < high)].sum(axis=-1).argmax(axis=-1)
        analytic = hilbert(modes[np.arange(len(trial)), strongest])
        # A flat channel has no phase, and locks to nothing.
        phasors = analytic / np.where(analytic == 0, 1, np.abs(analytic))
        matrices.append(np.abs(phasors @ phasors.conj().T) / trial.shape[-1])
    return np.array(matrices)


def _bands(trials: Trials, passband: Band) -> scalp.Bands:
    if not (bands := passed_bands(scalp.BANDS, passband)):
        raise NotApplicable("needs theta or alpha, and the paradigm filters both away")
    scalp.require_bands(trials, bands)
    return bands


def _name_channels(axes: Axes, channels: Sequence[str]) -> None:
    ticks = range(0, len(channels), -(-len(channels) // _MOST_NAMED))
    names = [label(channels[tick]) for tick in ticks]
    axes.set_xticks(ticks, names, rotation=90, size=6)
    axes.set_yticks(ticks, names, size=6)
