"""Run one analysis of the signals on each chosen task, and write its figure and numbers."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from eegspeech_bench.catalog.build import Method
from eegspeech_bench.datasets.base import Subject
from eegspeech_bench.errors import InputError, NotApplicable, collect_notices, did_you_mean, notice
from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech
from eegspeech_bench.paradigms.trials import Trials, stack
from eegspeech_bench.pipelines.binding import configure
from eegspeech_bench.report.spreadsheet import write_csv
from eegspeech_bench.report.style import figure_style, file_stem, label, save_figure
from eegspeech_bench.runner.plan import CatalogItem
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.signals import decoding, erp, fitted, rhythms
from eegspeech_bench.signals.analysis import SignalAnalysis
from eegspeech_bench.workflows import selection
from eegspeech_bench.workflows.arguments import Sources
from eegspeech_bench.workflows.selection import Selection

_FOLDS, _QUICK_FOLDS = 5, 3
_PRESTIMULUS_SECONDS = 0.2
# That period is not worth having if a subject keeps a smaller share of a class's trials.
_LEAST_KEPT = 0.8


@dataclass(frozen=True)
class _Analysis:
    """A function of the trials, the settings that it takes, and its default task and methods."""

    title: str
    function: Callable[..., SignalAnalysis]
    settings: tuple[str, ...] = ()
    paradigm: str = "words"
    pipelines: tuple[str, ...] = ()
    prestimulus: bool = False


_OVER_TIME, _OF_METHOD = ("step", "n_folds", "seed"), ("estimator", "n_folds", "seed")
_SELECTORS = ("kmeans-cbam", "cnn-attention", "ga-selection", "pso-selection")
ANALYSES = {
    "temporal-decoding": _Analysis(
        "Temporal decoding", decoding.temporal_decoding, (*_OVER_TIME, "passband")
    ),
    "temporal-generalisation": _Analysis(
        "Temporal generalisation", decoding.temporal_generalisation, _OVER_TIME
    ),
    "erp": _Analysis(
        "Event-related potentials",
        erp.class_erps,
        ("start", "passband", "baseline"),
        prestimulus=True,
    ),
    "electrodes": _Analysis(
        "Selected electrodes",
        fitted.selected_electrodes,
        _OF_METHOD,
        pipelines=tuple(f"datta-2022-{stem}" for stem in _SELECTORS),
    ),
    "attention": _Analysis(
        "Attention", fitted.attention_weights, _OF_METHOD, pipelines=("datta-2022-cnn-attention",)
    ),
    "phase-locking": _Analysis(
        "Phase locking", rhythms.phase_locking, ("passband",), "speech-rest"
    ),
    "band-power": _Analysis("Band power", rhythms.band_power, ("passband",), "speech-rest"),
}


def analyse(name: str, choice: Selection, run: Settings, output: Path, step: float) -> list[Path]:
    """Run an analysis for each dataset, paradigm and method, and return the files written.

    A combination that does not fit is skipped with a notice. If none fits, the reasons are
    raised as :class:`NotApplicable`.
    """
    analysis = _checked(name, choice.pipelines, step)
    seed, quick = run.seed, run.quick
    methods: Sequence[Method | None] = [None]
    if analysis.pipelines:
        methods = selection.select_methods(choice.pipelines or analysis.pipelines)
    sources = selection.select_datasets(choice.datasets) or selection.select_datasets("simulated")
    paradigms = selection.select_paradigms(choice.paradigms or analysis.paradigm)
    chosen = selection.select_subjects(sources, choice.subjects)
    settings: dict[str, object] = {"step": step, "seed": seed}
    settings["n_folds"] = _QUICK_FOLDS if quick else _FOLDS
    quickly = quick and "n_folds" in analysis.settings
    written, skipped = [], []
    for dataset, paradigm in product([d for d in sources if chosen[d.name]], paradigms):
        try:
            trials = _load(dataset, paradigm.value, chosen[dataset.name])
        except NotApplicable as reason:
            hint = "" if choice.paradigms else ". Choose another question with --paradigms"
            skipped.append(f"{dataset.name}, {paradigm.name}: {str(reason).rstrip('.')}{hint}.")
            continue
        settings["start"], settings["baseline"] = trials.info.tmin, paradigm.value.baseline
        settings["passband"] = paradigm.value.settings["fmin"], paradigm.value.settings["fmax"]
        if analysis.prestimulus:
            trials = _with_prestimulus(trials, dataset, paradigm, chosen[dataset.name])
        for method in methods:
            names = [dataset.name, paradigm.name, *([method.name] if method else [])]
            if method:
                settings["estimator"] = configure(method.estimator, seed=seed, quick=quick)
                if method.param_grid:
                    notice(f"{method.name} is analysed as written, without its param_grid.")
            try:
                with figure_style():
                    result = analysis.function(trials, *(settings[s] for s in analysis.settings))
                    _add_title(result, analysis.title, names, dataset, quickly)
            except NotApplicable as reason:
                skipped.append(f"{', '.join(names)}: {reason}")
                continue
            parts = [*names[:2], *([method.data.get("stem", method.name)] if method else [])]
            stem = "_".join([name, *parts, *(["quick"] if quickly else [])])
            written += _write(result, output, stem, dataset.value.simulated)
    if not written:
        raise NotApplicable("Nothing could be analysed. " + "\n".join(skipped))
    for reason_text in skipped:
        notice(f"Skipped {reason_text}")
    return written


def _checked(name: str, pipelines: Sources, step: float) -> _Analysis:
    if name not in ANALYSES:
        raise InputError(f"There is no analysis {name!r}.{did_you_mean(name, ANALYSES)}")
    if pipelines and not ANALYSES[name].pipelines:
        takers = " and ".join(key for key, analysis in ANALYSES.items() if analysis.pipelines)
        raise InputError(f"{name} uses no pipeline; only {takers} do.")
    if not 0 < step < math.inf:
        raise InputError(f"step must be a positive number of seconds, got {step}.")
    return ANALYSES[name]


def _load(dataset: CatalogItem, paradigm: ImaginedSpeech, subjects: Sequence[Subject]) -> Trials:
    """Join the subjects on their common channels, rate and length, so that they can be averaged."""
    paradigm.epoch_spec(dataset.value)
    if paradigm.settings["filters"]:
        raise NotApplicable("needs trials of one band, not a filter bank")
    pieces, skips = [], []
    for subject in subjects:
        try:
            pieces.append(paradigm.trials(dataset.value, subject))
        except NotApplicable as reason:
            skips.append(f"subject {subject}: {reason}")
    if not pieces:
        raise NotApplicable("; ".join(skips))
    trials = stack(pieces)
    for note in (*trials.notes, *(f"Left out {dataset.name}'s {text}" for text in skips)):
        notice(note)
    return trials


def _with_prestimulus(
    trials: Trials, dataset: CatalogItem, paradigm: CatalogItem, subjects: Sequence[Subject]
) -> Trials:
    """Cut the trials again from before their markers, where the recordings reach that far.

    Both parts must be one window: filtered apart, they would not meet at the marker.
    """
    if trials.info.tmin < 0:
        return trials
    sfreq = trials.info.sfreq
    lead = trials.info.tmin + math.ceil(_PRESTIMULUS_SECONDS * sfreq) / sfreq
    earlier = paradigm.value.changed(tmin=paradigm.value.settings["tmin"] - lead)
    keys, period = ["subject", "label"], f"the {_PRESTIMULUS_SECONDS:g} s before the marker"
    with suppress(NotApplicable):
        # The first reading has given the notices about these recordings.
        with collect_notices():
            longer = _load(dataset, earlier, subjects)
        had = trials.table.value_counts(keys)
        kept = longer.table.value_counts(keys).reindex(had.index, fill_value=0)
        if (kept >= _LEAST_KEPT * had).all():
            if lost := int(had.sum() - kept.sum()):
                notice(
                    f"{dataset.name}'s ERPs leave out {lost} of {had.sum()} trials that are "
                    f"cut off, marked bad or rejected once they include {period}."
                )
            return longer
    notice(f"{dataset.name}'s ERPs have no pre-stimulus period: too many trials lack {period}.")
    return trials


def _add_title(
    result: SignalAnalysis, title: str, names: list[str], dataset: CatalogItem, quick: bool
) -> None:
    count = int(result.table["subjects"].max())
    marks = [f"{count} subjects" if count > 1 else f"{count} subject"]
    if dataset.value.simulated:
        marks.append("simulated")
    if quick:
        marks.append("quick")
    result.figure.suptitle(label(f"{title} ({', '.join(marks)})\n{', '.join(names)}"))


def _write(result: SignalAnalysis, folder: Path, stem: str, simulated: bool) -> list[Path]:
    paths = save_figure(result.figure, folder, stem)
    tables = {"": result.table} | {f"_{key}": table for key, table in result.details.items()}
    for suffix, table in tables.items():
        paths.append(folder / f"{file_stem(stem)}{suffix}.csv")
        # Columns that follow the count of subjects are newer than this one, and stay last.
        place = [*table, "subjects"].index("subjects") + ("subjects" in table)
        marked = table.copy(deep=False)
        marked.insert(place, "data", "simulated" if simulated else "recorded")
        write_csv(marked, paths[-1])
    return paths
