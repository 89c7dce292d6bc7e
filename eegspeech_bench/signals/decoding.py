"""Decode the class from single time points: in each band, and from one time to another."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from mne.decoding import GeneralizingEstimator, SlidingEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegspeech_bench.bands import Band, bands_below_nyquist
from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.pipelines.preprocessing.signal import band_pass
from eegspeech_bench.signals.analysis import (
    SignalAnalysis,
    folds,
    for_each_subject,
    long_table,
    passed_bands,
    with_subjects,
)
from eegspeech_bench.signals.clusters import ALPHA, cluster_p_values
from eegspeech_bench.signals.drawing import TIME_LABEL, band_title, new_figure, panels

#: From Datta 2022, section 4.4.1.
BANDS = {
    "delta": (0.5, 3.5),
    "theta": (4, 7),
    "alpha": (8, 12),
    "beta": (13, 30),
    "gamma": (31, 80),
    "high gamma": (81, 120),
    "ripple": (121, 250),
}
_UNFILTERED = "all frequencies"
_SCORE = "Balanced accuracy"

# A subject's scores, and its chance level.
Scored = tuple[np.ndarray, float]


def temporal_decoding(
    trials: Trials, step: float, n_folds: int, seed: int, passband: Band
) -> SignalAnalysis:
    """Score a logistic regression on the electrodes' values at every ``step`` seconds, by band."""
    samples, times = _time_points(trials, step)
    usable = bands_below_nyquist(BANDS.values(), trials.info.sfreq)
    bands: dict[str, Any] = {_UNFILTERED: (None, None)}
    bands |= passed_bands({name: band for name, band in BANDS.items() if band in usable}, passband)

    def measure(own: Trials) -> dict[str, Scored]:
        filtered = (
            band_pass(own.X, own.info.sfreq, *band)[..., samples] for band in bands.values()
        )
        scored = (_decode(SlidingEstimator, X, own, n_folds, seed) for X in filtered)
        return dict(zip(bands, scored, strict=True))

    scores = for_each_subject(trials, measure)
    summaries = [
        _summarise(
            {s: own[name] for s, own in scores.items()}, {"band": [name], "time": times}, seed
        )
        for name in bands
    ]
    table, subjects = (pd.concat(part, ignore_index=True) for part in zip(*summaries, strict=True))
    figure = new_figure(9, 1.2 + 1.7 * -(-len(bands) // 2))
    grid = panels(figure, len(bands), min(2, len(bands)), shared=True)
    lowest, highest = passband[0] or 0, min(passband[1] or np.inf, trials.info.sfreq / 2)
    for axes, (name, band) in zip(grid, bands.items(), strict=True):
        _draw_course(axes, table[table["band"] == name])
        edges = (lowest, highest) if name == _UNFILTERED else np.clip(band, lowest, highest)
        axes.set_title(band_title(name, list(edges)))
    shade = " Shade: ±1 standard error over subjects." if len(scores) > 1 else ""
    figure.supxlabel(f"{TIME_LABEL}\nDashed: chance.{shade} {_key(table, 'Dots')}", size=9)
    figure.supylabel(_SCORE, size=9)
    return SignalAnalysis(figure, table, {"subjects": subjects})


def temporal_generalisation(trials: Trials, step: float, n_folds: int, seed: int) -> SignalAnalysis:
    """Score the classifier of each time point at every other, on held-out trials."""
    samples, times = _time_points(trials, step)
    scores = for_each_subject(
        trials, lambda own: _decode(GeneralizingEstimator, own.X[..., samples], own, n_folds, seed)
    )
    table, subjects = _summarise(scores, {"train_time": times, "test_time": times}, seed)
    matrix, p_values = (table[c].to_numpy().reshape(len(times), -1) for c in ("score", "p_value"))
    chance = table["chance"].iloc[0]
    reach = max(np.abs(matrix - chance).max(), 0.01)
    figure = new_figure(6, 5.4)
    axes = figure.subplots()
    mesh = axes.pcolormesh(
        times, times, matrix, cmap="RdBu_r", vmin=chance - reach, vmax=chance + reach
    )
    mesh.set_rasterized(True)
    if (p_values < ALPHA).any():
        axes.contour(times, times, p_values < ALPHA, [0.5], colors="black", linewidths=0.8)
    axes.axline((times[0], times[0]), slope=1, color="grey", linewidth=0.5)
    axes.set(xlabel=f"Testing time (s)\n{_key(table, 'Outline')}", ylabel="Training time (s)")
    axes.set_aspect("equal")
    bar = figure.colorbar(mesh, label=f"{_SCORE} (chance {chance:.2f})", shrink=0.8)
    bar.ax.set_ylim(max(0, chance - reach), min(1, chance + reach))
    return SignalAnalysis(figure, table, {"subjects": subjects})


def _time_points(trials: Trials, step: float) -> tuple[np.ndarray, np.ndarray]:
    samples = np.arange(0, trials.X.shape[-1], max(1, round(step * trials.info.sfreq)))
    if len(samples) < 2:
        raise NotApplicable(f"needs trials longer than the step of {step:g} s")
    return samples, np.round(trials.info.tmin + samples / trials.info.sfreq, 6)


def _decode(over_time: Any, X: np.ndarray, trials: Trials, n_folds: int, seed: int) -> Scored:
    """Return the balanced accuracy of the folds' pooled predictions, and its chance level."""
    classifier = make_pipeline(StandardScaler(), LogisticRegression(class_weight="balanced"))
    estimator = over_time(classifier, verbose="error")
    y = np.unique(trials.y, return_inverse=True)[1]
    counts = np.bincount(y)
    score = np.zeros(1)
    for train, test in folds(trials, n_folds, seed):
        predicted = estimator.fit(X[train], y[train]).predict(X[test])
        correct = np.moveaxis(predicted, 0, -1) == y[test]
        score = score + correct @ (1 / (len(counts) * counts[y[test]]))
    return score, 1 / len(counts)


def _summarise(
    scores: Mapping[str, Scored], axes: Mapping[str, Any], seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the table of means over the subjects, and that of each subject's scores."""
    stacked = np.array([score for score, _ in scores.values()])
    excess = np.array([score - chance for score, chance in scores.values()])
    spread = excess.std(axis=0, ddof=1).ravel() if len(scores) > 1 else np.nan
    table = long_table("score", stacked.mean(axis=0), axes).assign(
        standard_error=spread / np.sqrt(len(scores)),
        chance=np.mean([chance for _, chance in scores.values()]),
        p_value=cluster_p_values(excess, seed).ravel(),
        subjects=len(scores),
    )
    own = {s: long_table("score", score, axes).assign(chance=c) for s, (score, c) in scores.items()}
    return table, with_subjects(own)


def _draw_course(axes: Any, course: pd.DataFrame) -> None:
    time, score, error = course["time"], course["score"], course["standard_error"]
    axes.axhline(course["chance"].iloc[0], color="grey", linestyle="--", linewidth=0.8)
    axes.fill_between(time, score - error, score + error, alpha=0.25, linewidth=0)
    axes.plot(time, score, linewidth=1.2)
    above = course[course["p_value"] < ALPHA]
    axes.plot(above["time"], above["score"], "k.", markersize=4)


def _key(table: pd.DataFrame, mark: str) -> str:
    untested = table["p_value"].isna().all()
    return "Too few subjects for a test." if untested else f"{mark}: clusters with p < {ALPHA:g}."
