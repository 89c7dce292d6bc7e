"""Results with known skills, made without fitting anything."""

from functools import cache

import numpy as np
import pandas as pd

from eegspeech_bench.checks.base import all_checks
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.evaluations import Fold
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.results.model import ORDER_ONLY, PREDICTION_COLUMNS, TASK, Results, Task
from eegspeech_bench.runner.measurement import Samples
from eegspeech_bench.runner.outcome import DESIGN_COLUMNS, Outcome

BASELINE = "Tangent space + LR"
ARABIC = ("اختر", "اسفل", "ايقاف تشغيل", "نعم")
HOSTILE = (
    "<img src=x onerror=alert(1)></script>",
    "=SUM(A1:A2)",
    "[bold red]a[/] | *b* `c`",
    r"_50% & $x^2$ \input{y} ../z",
)
UNIT_COLUMNS = [
    *TASK, "pipeline", "part", "status", "reason", "notes", "n_folds", "fit_seconds", "n_train",
    "seconds", "channels", "revision", "adapts",
]  # fmt: skip


def task(dataset="lab", paradigm="words", evaluation="within-subject", **changes):
    names = dict(zip(TASK, (dataset, paradigm, evaluation), strict=True))
    settings = {
        "classes": ("down", "up"),
        "simulated": False,
        "order_known": True,
        "seed": 42,
        "protocol": "WithinSubject",
        "fingerprints": {"1": "0123abcd"},
        "documents": {kind: {"name": name, "stem": name} for kind, name in names.items()},
    }
    return Task(**names, **settings | changes)


def made_up(skills, subjects=4, trials=40, folds=5, lacking=(), documents=None, quick=False):
    """Make results from ``[(task, {pipeline: share of trials it knows})]``; it guesses the rest.

    ``lacking`` holds the (pipeline, subject) pairs that fail.
    """
    rng = np.random.default_rng(0)
    width = max(len(own.classes) for own, _ in skills)
    frames, units, scores = [], [], []
    places = {str(s): np.random.default_rng(s).permutation(trials) for s in range(1, subjects + 1)}
    for own, methods in skills:
        classes = np.array(own.classes)
        truth = np.arange(trials) % len(classes)
        for number, (name, skill) in enumerate(methods.items()):
            for subject in map(str, range(1, subjects + 1)):
                where = (*own.names, name, subject)
                if (name, subject) in lacking:
                    reason = f"ValueError: subject {subject} is singular"
                    units.append((*where, "failed", reason, [], 0, *[np.nan] * 4, 0, None))
                    continue
                knows = rng.random(trials) < skill
                values = np.full((trials, width), np.nan, dtype=np.float32)
                values[:, : len(classes)] = rng.random((trials, len(classes)))
                values[knows, truth[knows]] += 1
                scores.append(values)
                index = np.arange(trials)
                columns = (
                    *where, "0", "0", places[subject], "0", 0, index // len(classes) % folds,
                    classes[truth], classes[np.nanargmax(values, axis=1)],
                )  # fmt: skip
                frame = pd.DataFrame(dict(zip(PREDICTION_COLUMNS, columns, strict=True)))
                frames.append(frame.assign(part=subject, group=places[subject]))
                seconds = 0.01 * 3 ** (number % 9) * rng.uniform(0.5, 2)
                units.append(
                    (*where, "done", "", [], folds, seconds, 32.0, seconds * folds, 14, 1, False)
                )
    predictions = pd.concat(frames, ignore_index=True)
    text = predictions.columns.difference(["trial", "repeat", "fold", "group"])
    names = {name for _, methods in skills for name in methods} - {ORDER_ONLY}
    run = {"command": "moabb run", "started": "2026-01-01", "seed": 42, "versions": {"mne": "1"}}
    designs = {names: _design(rows) for names, rows in predictions.groupby(TASK)}
    return Results(
        tasks={own.names: own for own, _ in skills},
        pipelines={name: _document(name) | (documents or {}).get(name, {}) for name in names},
        units=pd.DataFrame(units, columns=UNIT_COLUMNS),
        predictions=predictions.astype(dict.fromkeys(text, "category")),
        scores=np.concatenate(scores),
        runs=[run],
        quick=quick,
        designs={names: rows[list(DESIGN_COLUMNS)] for names, rows in designs.items()},
        measurements={
            (*names, name): {subject: _measured(subject) for subject in places}
            for names in designs
            for name in _measured("1").measured
        },
        folds={names: _folds(rows) for names, rows in designs.items()},
    )


def _design(predictions):
    trials = predictions.drop_duplicates(["subject", "trial"]).sort_values(["subject", "trial"])
    labels = trials["y_true"]
    trials = trials.assign(source=0, recording=0, word=labels, label=labels, ordered=True)
    return trials.reset_index(drop=True)


@cache
def _measured(subject):
    """Return what the checks of the signal find in a subject's noise."""
    X = np.random.default_rng(int(subject)).normal(scale=10, size=(12, 2, 128))
    data = Epoched.from_arrays(X, ["down", "up"] * 6, sfreq=128, channels=["C3", "C4"])
    samples = Samples(ImaginedSpeech(notch=False).trials(data, 1), np.full(2, "eeg"))
    found = {c.measurement for c in all_checks() if c.every_run and c.measurement}
    return Outcome("done", measured={own.name: own.measure(samples) for own in found})


def _folds(trials):
    own = trials.groupby("subject").indices
    tests = trials.groupby(["subject", "fold"]).indices.items()
    return [Fold(np.setdiff1d(own[subject], test), test, fold) for (subject, fold), test in tests]


def _document(name):
    return {
        "name": name,
        "stem": "tangent-lr" if name == BASELINE else name,
        "fidelity": "baseline" if name == BASELINE else "reconstructed",
        "pipeline": [{"name": "DummyClassifier", "from": "sklearn.dummy"}],
    }
