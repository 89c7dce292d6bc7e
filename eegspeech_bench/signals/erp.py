"""Each class's mean waveform with its standard error, and its scalp map where they differ most."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from eegspeech_bench.bands import Band
from eegspeech_bench.paradigms.trials import Trials, trial_groups
from eegspeech_bench.report.style import label, short_labels
from eegspeech_bench.signals import drawing, head
from eegspeech_bench.signals.analysis import SignalAnalysis, by_class, for_each_subject, long_table

# More error bands than this hide each other, so each class then has a panel.
_MOST_OVERLAID = 4
_WAVES_IN_A_ROW = 4
# From this many hertz, a filter carries so much of a response to before the marker that
# subtracting the mean there would part the classes for the whole trial.
_STRONG_HIGH_PASS = 0.5


def class_erps(trials: Trials, start: float, passband: Band, baseline: object) -> SignalAnalysis:
    """Average each class within each subject, then over the subjects.

    The peak is the time at which the classes' maps differ most, and its channel the one that
    differs most then.

    Parameters
    ----------
    trials : Trials
        From before the marker, if the recordings allow it.
    start, passband, baseline
        The paradigm's own: the time from which the peak is sought, its band, and its baseline.
    """
    info = trials.info
    times = np.round(info.tmin + np.arange(trials.X.shape[-1]) / info.sfreq, 6)
    before = times < 0
    unit, samples = _independent_waves(trials)
    high_pass = passband[0] or 0
    centred = before.any() and (start < 0 or (high_pass < _STRONG_HIGH_PASS and not baseline))
    if centred:
        samples = {c: w - w[..., before].mean(axis=-1, keepdims=True) for c, w in samples.items()}
    classes = list(samples)
    erps = np.array([waves.mean(axis=0) for waves in samples.values()])
    errors = np.array([_standard_error(waves) for waves in samples.values()])
    spread = np.sqrt(erps.var(axis=0).mean(axis=0))
    first = int(np.abs(times - start).argmin())
    peak = first + int(spread[first:].argmax())
    channel = int(erps[..., peak].var(axis=0).argmax())

    places, overlaid = head.electrode_places(info), len(classes) <= _MOST_OVERLAID
    heights = [4.6 if overlaid else 2.2 + 1.3 * -(-len(classes) // _WAVES_IN_A_ROW)]
    if places:
        heights.append(drawing.map_row_height(len(classes)))
    figure = drawing.new_figure(9 if overlaid else 11, sum(heights) + 0.4)
    parts: Any = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)
    course, waves = _wave_axes(parts[0, 0], len(classes), f"{label(info.ch_names[channel])} (µV)")
    _draw_waves(waves, classes, times, erps[:, channel], errors[:, channel])
    course.plot(times, spread, color="black", linewidth=1)
    key = f"Shade: ±1 standard error over {unit}. Dashed: where the classes differ most"
    key += f" from {start:g} s on.\n" if start > 0 else ".\n"
    key += _baseline_key(bool(before.any()), bool(centred), high_pass)
    course.set(xlabel=f"{drawing.TIME_LABEL}\n{key}", ylabel="Spread between\nclasses (µV)")
    course.set_ylim(bottom=0)
    for axes in (course, *waves):
        axes.axvline(times[peak], color="grey", linestyle="--", linewidth=0.8)
        axes.margins(x=0)
        if before.any():
            axes.axvspan(times[0], min(0, times[-1]), color="0.92", zorder=0)
    if places:
        maps, meaning = erps[..., peak], f"µV at {times[peak]:.3f} s"
        colours = head.diverging(maps[:, list(places)])
        drawing.map_row(parts[1, 0], maps, short_labels(classes, 20), places, colours, meaning)

    table = long_table(
        "microvolts", erps, {"class": classes, "channel": info.ch_names, "time": times}
    )
    table["subjects"] = table["class"].map(trials.table.groupby("label")["subject"].nunique())
    table = table.assign(standard_error=errors.ravel(), error_over=unit)
    found = {"time": times[peak], "channel": info.ch_names[channel], "spread": spread[peak]}
    return SignalAnalysis(figure, table, {"peak": pd.DataFrame([found])})


def _independent_waves(trials: Trials) -> tuple[str, dict[str, np.ndarray]]:
    """Return what the error is taken over, and for each class one waveform of each of those."""
    if trials.table["subject"].nunique() > 1:
        unit = "subjects"
        means = list(for_each_subject(trials, lambda own: by_class(own, own.X)).values())
    else:
        # Repeats after one cue are not independent, so they count as one trial.
        unit, groups = "trials", trial_groups(trials.table)
        cues = (trials.take(np.flatnonzero(groups == group)) for group in np.unique(groups))
        means = [by_class(cue, cue.X) for cue in cues]
    waves = {name: [own[name] for own in means if name in own] for name in trials.info.classes}
    return unit, {name: np.array(own) for name, own in waves.items() if own}


def _standard_error(waves: np.ndarray) -> np.ndarray:
    if len(waves) < 2:
        return np.full(waves.shape[1:], np.nan)
    return waves.std(axis=0, ddof=1) / np.sqrt(len(waves))


def _baseline_key(shown: bool, centred: bool, high_pass: float) -> str:
    key = "Grey: before the marker" if shown else "No samples from before the marker"
    key += "; its mean is subtracted." if centred else "."
    if high_pass >= _STRONG_HIGH_PASS:
        key += f" The {high_pass:g} Hz high-pass spreads responses, also to earlier times."
    return key


def _wave_axes(part: Any, n_classes: int, meaning: str) -> tuple[Axes, list[Axes]]:
    """Return the panel of the spread, and the one of all classes or those of each."""
    if n_classes <= _MOST_OVERLAID:
        waves, course = part.subplots(2, sharex=True, height_ratios=[2, 1])
        waves.set_ylabel(meaning)
        return course, [waves]
    upper, lower = part.subfigures(2, height_ratios=[1.3 * -(-n_classes // _WAVES_IN_A_ROW), 2])
    upper.supylabel(meaning, size=9)
    return lower.subplots(), drawing.panels(upper, n_classes, _WAVES_IN_A_ROW, shared=True)


def _draw_waves(
    panels: list[Axes],
    classes: Sequence[str],
    times: np.ndarray,
    erps: np.ndarray,
    errors: np.ndarray,
) -> None:
    colours = drawing.class_colours(classes)
    for i, name in enumerate(short_labels(classes, 28)):
        axes, colour = (panels[i], "C0") if len(panels) > 1 else (panels[0], colours[classes[i]])
        low, high = erps[i] - errors[i], erps[i] + errors[i]
        axes.fill_between(times, low, high, color=colour, alpha=0.25, linewidth=0)
        axes.plot(times, erps[i], color=colour, linewidth=0.9, label=name)
        if len(panels) > 1:
            axes.set_title(name)
    for axes in panels:
        axes.axhline(0, color="0.6", linewidth=0.5, zorder=1)
    if len(panels) == 1:
        drawing.class_legend(panels[0])
