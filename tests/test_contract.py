"""What every file in pipelines/ must do. All methods meet the same fixtures."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.stats import binom
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from eegspeech_bench.catalog.build import Method, build_method
from eegspeech_bench.catalog.entries import load, shipped_folder
from eegspeech_bench.channels import standard_positions
from eegspeech_bench.datasets import Simulated
from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines import LogVariance
from eegspeech_bench.pipelines.binding import bind, configure, needed_phase, needs_reference, walk
from eegspeech_bench.pipelines.fitting import class_scores, fit
from eegspeech_bench.pipelines.search import best_candidate, candidates
from tests.effects import BLIND, EFFECTS, HUNGRY, plant

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

FILES = sorted(shipped_folder("pipelines").glob("*.y*ml"))
NOISE = "noise"
N_TEST, N_CLASSES = 120, 4
# Noise needs no long training. A planted effect must be found within the budget of --quick.
N_TRAIN = {NOISE: 24, **dict.fromkeys(EFFECTS, 80)}
HUNGRY_TRIALS = 400
BOUND = binom.ppf(0.999, N_TEST, 1 / N_CLASSES)

every_pipeline = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


@cache
def fixture(effect, n_train):
    """Return each phase's trials, their labels and info; training trials come first."""
    phases, words = {}, []
    for n_trials, seed_session in ((n_train, 0), (N_TEST, 1)):
        dataset = Simulated(1, n_trials, effect=0, phases=["overt"], n_sessions=2, n_runs=1)
        run = list(dataset.read_runs(1))[seed_session]
        data, sfreq = run.raw.get_data(units="uV"), run.raw.info["sfreq"]
        for segment in run.segments:
            start, stop = (segment.onset + round(t * sfreq) for t in dataset.phases[segment.phase])
            phases.setdefault(segment.phase, []).append(data[:, start:stop])
        words += [segment.word for segment in run.segments if segment.phase == "imagery"]
    classes, y = np.unique(words, return_inverse=True)
    info = TrialInfo(
        sfreq,
        tuple(run.raw.ch_names),
        classes=tuple(classes.tolist()),
        class_groups=dataset.class_groups,
        positions={name: standard_positions()[name] for name in run.raw.ch_names},
        reference_tmin=dataset.phases["baseline"][0],
    )
    phases = {phase: np.array(trials) for phase, trials in phases.items()}
    if effect != NOISE:
        rng = np.random.default_rng(0)
        phases |= {p: plant(effect, phases[p], y, info, rng) for p in ("imagery", "overt")}
    return phases, y, info


def train(method, effect, spoil=lambda X: X, hungry=False):
    """Fit as the runner does, and return the model with the test trials and their labels."""
    n_train = HUNGRY_TRIALS if hungry else N_TRAIN[effect]
    phases, y, info = fixture(effect, n_train)
    X, companion = phases["imagery"], phases.get(needed_phase(method.estimator))
    if needs_reference(method.estimator):
        X = np.concatenate([phases["baseline"], X], axis=-1)
        info = replace(info, n_reference=phases["baseline"].shape[-1])
    X = spoil(X.copy())
    options = []
    for option in candidates(method.estimator, method.param_grid, quick=True):
        option = configure(option, seed=0, quick=not hungry)
        for step in walk(option):
            if effect == NOISE and "max_epochs" in step.get_params(deep=False):
                step.set_params(max_epochs=3)
        options.append(bind(option, info))

    def rows(index):
        return X[index], None if companion is None else companion[index]

    groups = np.arange(n_train)
    try:
        model = best_candidate(options, rows, y[:n_train], groups, seed=0)
        fit(model, X[groups], y[:n_train], groups, rows(groups)[1])
    except NotApplicable as skip:
        if "weights" in str(skip):
            pytest.skip(str(skip))
        raise
    return model, X[n_train:], y[n_train:]


def outputs(model, X):
    scores = class_scores(model, X.copy())
    return model.predict(X.copy()) if scores is None else scores


def assert_same(actual, expected, message=""):
    np.testing.assert_allclose(actual, expected, rtol=1e-3, atol=1e-4, err_msg=message)


def assert_trials_are_judged_alone(model, X):
    expected = outputs(model, X[:8])
    beside_strangers = np.concatenate([3 * X[8:13] + 5, X[:3]])
    assert_same(outputs(model, beside_strangers)[5:], expected[:3], "depends on other test trials")
    assert_same(outputs(model, X[3:4]), expected[3:4], "depends on other test trials")


@every_pipeline
def test_is_honest_on_noise(path):
    method = build_method(load(path, "pipelines"))
    pickle.loads(pickle.dumps(clone(method.estimator)))
    model, X, y = train(method, NOISE)
    assert len(y) == N_TEST
    assert np.sum(model.predict(X.copy()) == y) <= BOUND
    assert_trials_are_judged_alone(model, X)
    expected = outputs(model, X[:8])
    assert np.isfinite(expected).all()
    assert_same(outputs(pickle.loads(pickle.dumps(model)), X[:8]), expected, "changed by pickling")
    np.testing.assert_array_equal(outputs(train(method, NOISE)[0], X[:8]), expected)


def n_correct(stem, effect):
    path = shipped_folder("pipelines") / f"{stem}.yml"
    method = build_method(load(path, "pipelines"))
    model, X, y = train(method, effect, hungry=stem in HUNGRY.get(effect, ()))
    return np.sum(model.predict(X) == y)


@pytest.mark.parametrize(
    ("stem", "effect"),
    [(p.stem, effect) for p in FILES for effect in EFFECTS if effect not in BLIND.get(p.stem, ())],
)
def test_finds_each_effect_that_its_features_can_express(stem, effect):
    assert n_correct(stem, effect) > BOUND


@pytest.mark.parametrize(
    ("stem", "effect"),
    [(s, e) for s in ("chance", "logvar-lda", "mdm", "bandpower-svm") for e in sorted(BLIND[s])],
)
def test_each_effect_differs_in_one_way_only(stem, effect):
    assert n_correct(stem, effect) <= BOUND


def test_only_chance_is_excused_from_every_effect():
    assert set(BLIND) <= {path.stem for path in FILES}
    assert [stem for stem, effects in BLIND.items() if effects == set(EFFECTS)] == ["chance"]


@every_pipeline
def test_survives_flat_duplicated_and_average_referenced_channels(path):
    def spoil(X):
        X[:, 1] = X[:, 2]
        X[:, 1:] -= X[:, 1:].mean(axis=1, keepdims=True)
        X[:, 0] = 0
        return X

    model, X, _ = train(build_method(load(path, "pipelines")), NOISE, spoil)
    assert np.isfinite(outputs(model, X[:8])).all()


@every_pipeline
def test_says_where_it_comes_from(path):
    content = load(path, "pipelines").content
    assert content.description and content.family and content.fidelity
    assert content.source or content.fidelity == "baseline"
    assert content.assumptions or content.fidelity in ("specified", "baseline")


class NormaliseOverBatch(TransformerMixin, BaseEstimator):
    def fit(self, X, y=None):
        return self

    def transform(self, X):
        return X - X.mean(axis=0)


def test_contract_catches_normalising_over_the_test_batch():
    leaky = make_pipeline(LogVariance(), NormaliseOverBatch(), LinearDiscriminantAnalysis())
    model, X, _ = train(Method("leaky", leaky), NOISE)
    with pytest.raises(AssertionError, match="depends on other test trials"):
        assert_trials_are_judged_alone(model, X)
