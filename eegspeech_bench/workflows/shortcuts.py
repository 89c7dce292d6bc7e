"""What two published shortcuts would add to a score."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from mne.decoding import Vectorizer
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from eegspeech_bench.catalog.build import Method
from eegspeech_bench.checks.controls import altered, arms_of
from eegspeech_bench.checks.drift import under
from eegspeech_bench.evaluations.across import PooledSubjects
from eegspeech_bench.evaluations.protocol import USUAL_FOLDS
from eegspeech_bench.evaluations.within import WithinSubject
from eegspeech_bench.paradigms.controls import Windows
from eegspeech_bench.pipelines.features.spectrogram import Baseline, Spectrogram
from eegspeech_bench.results.model import CheckResult, Results
from eegspeech_bench.runner.plan import Request
from eegspeech_bench.stats.significance import above_chance
from eegspeech_bench.workflows.invalid import with_word_baseline

_COLUMNS = ("honest", "with_shortcut", "gain", "chance", "explanation")


def arms(request: Request) -> dict[str, list[Request]]:
    """Return each shortcut's honest run, and the run that takes it."""
    paradigm, protocol = request.paradigm, request.evaluation.value
    # Only a protocol that pools subjects, and shuffles them, has its windows pooled too.
    pools = not protocol.keeps_neighbours_apart and len(protocol.parts(["1", "2"])) == 1
    align = protocol.alignment
    mixed = (
        under(request, f"pooled, {align or 'plain'}", PooledSubjects(USUAL_FOLDS, align))
        if pools
        else under(request, "shuffled", WithinSubject(USUAL_FOLDS))
    )
    spectra = replace(paradigm, name=f"{paradigm.name}: spectra")
    simple = replace(request, paradigm=spectra, methods=[_mean_spectrogram()])
    return {
        "windows before the split": [
            altered(request, "windows", Windows(paradigm.value)),
            altered(mixed, "leaking windows", Windows(paradigm.value, leak=True)),
        ],
        "per-word baseline": [simple, with_word_baseline(simple)],
    }


def _mean_spectrogram() -> Method:
    steps = make_pipeline(
        Spectrogram(hop=0.128, fmin=1.0, fmax=100.0),
        Baseline(),
        FunctionTransformer(np.mean, kw_args={"axis": -1}),
        Vectorizer(),
        StandardScaler(),
        RidgeClassifier(class_weight="balanced"),
    )
    return Method("Mean spectrogram + ridge", steps)


def gains(request: Request, results: Results) -> Iterator[dict[str, object]]:
    """Yield a request's rows of ``shortcuts.csv``."""
    for shortcut, pair in arms(request).items():
        for method in pair[0].methods:
            found = arms_of(results, [arm.names for arm in pair], method.name)
            if isinstance(found, CheckResult):
                values: tuple = None, None, None, None, found.reason
            else:
                (honest, chance, _), (leaking, _, _) = (
                    above_chance(arm.predictions, arm.dependence) for arm in found
                )
                sentence = f"It turns {honest:.1%} into {leaking:.1%} (chance {chance:.1%})."
                values = honest, leaking, leaking - honest, chance, sentence
            yield dict(
                zip(
                    ("pipeline", "shortcut", *_COLUMNS),
                    (method.name, shortcut, *values),
                    strict=True,
                )
            )
