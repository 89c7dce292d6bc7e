"""The coherence and ResNet50 method as a whole, and the file of its paper's experiments."""

import sys
from collections import Counter

import numpy as np
import pytest
import yaml
from scipy.stats import binom
from sklearn.base import clone

from eegspeech_bench import benchmark
from eegspeech_bench.catalog.build import build_method
from eegspeech_bench.catalog.entries import load, shipped_folder
from eegspeech_bench.catalog.schema import PaperFile
from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines import bind
from eegspeech_bench.pipelines.binding import configure
from eegspeech_bench.pipelines.features.backbone import FrozenBackbone
from eegspeech_bench.pipelines.features.connectivity import CoherenceImage
from eegspeech_bench.pipelines.fitting import fit
from eegspeech_bench.pipelines.training import neural

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

STEM = "panachakel-2021-resnet50"
PAPER = shipped_folder("evaluations") / "panachakel-2021.yml"
EXPERIMENTS = PaperFile(**yaml.safe_load(PAPER.read_text(encoding="utf-8"))).experiments


def entry(stem):
    return load(shipped_folder("pipelines") / f"{stem}.yml", "pipelines")


def without_backbone(overrides):
    skipped = {"slidingwindows__estimator__frozenbackbone": "passthrough"}
    estimator = build_method(entry(STEM), skipped | overrides).estimator
    return bind(configure(estimator, seed=0, quick=True), TrialInfo(256, ("C3", "Cz", "C4")))


@pytest.fixture
def run(tmp_path):
    """Return a function that scores a shipped method on one simulated subject."""
    try:
        FrozenBackbone().prepare()
    except NotApplicable as skip:
        pytest.skip(str(skip))

    def write(kind, name, **parameters):
        component = {"name": name, "from": f"eegspeech_bench.{kind}s", "parameters": parameters}
        (tmp_path / f"{kind}.yml").write_text(yaml.safe_dump({"name": kind, kind: component}))
        return tmp_path / f"{kind}.yml"

    def score(stem, n_splits, quick=False, **simulation):
        return benchmark(
            pipelines=stem,
            datasets=write("dataset", "Simulated", n_subjects=1, phases=[], **simulation),
            evaluations=write("evaluation", "WithinSubject", n_splits=n_splits),
            results=tmp_path / "results",
            output=None,
            quick=quick,
            threads=1,
        )["accuracy"].item()

    return score


def test_finds_phase_coupling_that_log_variance_cannot(run):
    coupling = {"n_trials": 80, "power": 0, "evoked": 0, "connectivity": 2}
    bound = binom.ppf(0.999, 80, 1 / 4) / 80
    assert run(STEM, 2, **coupling) > bound
    assert run("logvar-lda", 2, **coupling) <= bound


@pytest.mark.skipif(sys.platform != "linux", reason="only forked workers inherit the counters")
@pytest.mark.parametrize("n_splits", [2, 3])
def test_each_window_is_computed_once_whatever_the_folds(run, monkeypatch, tmp_path, n_splits):
    log = tmp_path / "rows.txt"
    for step in (CoherenceImage, FrozenBackbone):

        def counted(self, X, compute=step.compute):
            with log.open("a") as file:
                file.write(f"{type(self).__name__}\n" * len(X))
            return compute(self, X)

        monkeypatch.setattr(step, "compute", counted)
    run(STEM, n_splits, quick=True, n_trials=12, classes=["in", "up"])
    # A 2 s trial has five windows in training, and is taken whole in testing.
    assert Counter(log.read_text().split()) == {"CoherenceImage": 12 * 6, "FrozenBackbone": 12 * 6}


def test_validation_holds_out_trials_rather_than_windows(monkeypatch):
    splits, split = [], neural.validation_split
    monkeypatch.setattr(
        neural, "validation_split", lambda *a: splits.append(split(*a)) or splits[0]
    )
    X = np.random.default_rng(0).normal(size=(40, 3, 512))
    fit(without_backbone({}), X, np.arange(40) % 2)
    trained, held = ({window // 5 for window in windows} for windows in splits[0])
    assert (len(trained), len(held)) == (34, 6)
    assert trained.isdisjoint(held)


def test_the_averaged_variant_differs_in_its_test_trials_only():
    papers, averaged = (entry(stem).content for stem in (STEM, f"{STEM}-averaged"))
    steps = [[step.model_dump() for step in content.pipeline] for content in (papers, averaged)]
    assert [recipe[-1]["parameters"].pop("test") for recipe in steps] == ["whole", "average"]
    assert steps[0] == steps[1]
    assert not averaged.published


def test_every_variant_runs_and_changes_the_predictions():
    X, y = np.random.default_rng(0).normal(size=(8, 3, 768)), np.arange(8) % 2
    variants = [{}, *(e.pipeline.set for e in EXPERIMENTS if e.pipeline.set)]
    scores = [fit(clone(without_backbone(v)), X, y).predict_proba(X).tobytes() for v in variants]
    assert len(set(scores)) == len(variants) == 12


def test_experiments_and_method_files_agree_on_the_published_figures():
    def figure(published):
        return published.dataset, published.metric, published.score, published.subjects

    for experiment in (e for e in EXPERIMENTS if e.published):
        listed = entry(experiment.pipeline.use).content.published
        assert figure(experiment.published) in map(figure, listed)
        if scores := list(experiment.published.subjects.values()):
            assert experiment.published.score == pytest.approx(np.mean(scores), abs=5.1e-4)
