"""Each class's power in some bands, at each electrode and as maps of the scalp."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure, FigureBase

from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.pipelines.features.spectral import POWER_FLOOR, BandPower
from eegspeech_bench.report.style import figure_style, short_labels
from eegspeech_bench.signals import drawing, head
from eegspeech_bench.signals.analysis import (
    for_each_subject,
    long_table,
    mean_over_subjects,
    with_subjects,
)
from eegspeech_bench.signals.drawing import MAP_INCHES, MAPS_IN_A_ROW, map_row

Bands = Mapping[str, Sequence[float]]

BANDS: Bands = {"theta": (4.0, 8.0), "alpha": (8.0, 13.0)}
POWER_LABEL = "Power (dB re 1 µV²)"


def band_power_maps(trials: Trials, bands: Bands = BANDS) -> Figure:
    """Draw each class's power in each band on the scalp, and how the classes differ.

    Each subject's trials are averaged in decibels, and then the subjects with equal weight.
    The figure has no title, so the caller names the data, and says if it is simulated.

    Parameters
    ----------
    trials : Trials
        Of one subject or several, and not a filter bank.
    bands : mapping
        Each band's name, and its edges in hertz.

    Raises
    ------
    NotApplicable
        If fewer than three electrodes have positions, or the trials cannot resolve a band.
    """
    places = head.electrode_places(trials.info)
    if not places:
        raise NotApplicable("needs three electrodes with known positions")
    table, _ = band_power_tables(trials, bands)
    with figure_style():
        width, height = maps_size(table)
        figure = drawing.new_figure(width, height + 0.4)
        draw_maps(figure, table, bands, places)
    return figure


def band_power_tables(trials: Trials, bands: Bands) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the mean ``decibels`` by band, class and channel, and the same for each subject."""
    require_bands(trials, bands)
    channels = trials.info.ch_names
    # Two cycles of the slowest band, where the trials are that long.
    window = max(1.0, *(2 / low for low, _ in bands.values()))

    def measure(own: Trials) -> pd.DataFrame:
        power = BandPower(list(bands.values()), window, log=False, info=own.info).compute(own.X)
        if power.shape[-1] < len(bands):
            raise NotApplicable("needs longer trials for such narrow bands")
        flat = np.ptp(own.X, axis=-1) ** 2 <= POWER_FLOOR
        if flat.any():
            names = ", ".join(np.array(channels)[flat.any(axis=0)])
            notice(f"Band power leaves out {names} in the trials where they are flat.")
        decibels = np.where(flat[..., None], np.nan, 10 * np.log10(power))
        means = pd.DataFrame(decibels.reshape(len(power), -1)).groupby(own.y).mean()
        classes = [own.info.classes[label] for label in means.index]
        axes = {"class": classes, "channel": channels, "band": list(bands)}
        return long_table("decibels", means.to_numpy(), axes)

    subjects = with_subjects(for_each_subject(trials, measure))
    return mean_over_subjects(subjects, ["band", "class", "channel"], "decibels"), subjects


def require_bands(trials: Trials, bands: Bands) -> None:
    """Refuse trials that are too short, or too slowly sampled, for any of the bands."""
    if not bands or not all(len(band) == 2 and 0 < band[0] < band[1] for band in bands.values()):
        raise InputError(f"bands must give each name a (low, high) above 0 Hz, got {bands!r}.")
    if trials.info.bands:
        raise NotApplicable("needs trials of one band, not a filter bank")
    slowest, fastest = min(b[0] for b in bands.values()), max(b[1] for b in bands.values())
    if trials.info.sfreq < 2 * fastest or trials.X.shape[-1] < trials.info.sfreq / slowest:
        raise NotApplicable(
            f"needs trials of {1 / slowest:g} s at {2 * fastest:g} Hz or more, "
            f"for {' and '.join(bands)}"
        )


def maps_size(table: pd.DataFrame) -> tuple[float, float]:
    """Return the width and height, in inches, that :func:`draw_maps` needs."""
    n_classes = table["class"].nunique()
    n_columns = min(n_classes, MAPS_IN_A_ROW)
    n_rows = -(-n_classes // n_columns)
    if n_classes == 2:
        width, height = 3 * MAP_INCHES + 2.2, MAP_INCHES + 0.3
    else:
        width = n_columns * MAP_INCHES + 1.2
        height = (MAP_INCHES + 0.2) * n_rows * min(n_classes, 2)
    return width, (height + 0.2) * table["band"].nunique()


def draw_maps(figure: FigureBase, table: pd.DataFrame, bands: Bands, places: head.Places) -> None:
    """Draw the means of :func:`band_power_tables`. The maps of one band share their colours."""
    classes = list(table["class"].unique())
    names = short_labels(classes, 20)
    parts: Any = figure.subfigures(len(bands), squeeze=False)
    for part, (band, edges) in zip(parts.flat, bands.items(), strict=True):
        own = table[table["band"] == band]
        power = np.array([own[own["class"] == name]["decibels"] for name in classes])
        part.suptitle(drawing.band_title(band, edges), weight="bold")
        levels = part
        if len(classes) == 2:
            levels, contrasts = part.subfigures(1, 2, width_ratios=[1.62, 1])
            change, titles = power[:1] - power[1:], [" \N{MINUS SIGN} ".join(names)]
            meaning = "Difference (dB)"
        elif len(classes) > 2:
            levels, contrasts = part.subfigures(2)
            change, titles = power - power.mean(axis=0), names
            meaning = "Less the mean of\nthe classes (dB)"
        shown = list(places)
        colours = head.sequential(power[:, shown], "RdYlBu_r")
        map_row(levels, power, names, places, colours, POWER_LABEL)
        if len(classes) > 1:
            map_row(contrasts, change, titles, places, head.diverging(change[:, shown]), meaning)
