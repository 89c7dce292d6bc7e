"""Steps that adapt to the test set, losses that are not numbers, many tries, and permutations."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
import torch
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from scipy import special
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import NearestCentroid
from sklearn.pipeline import make_pipeline

from benchmarks import signal_studies
from eegspeech_bench import leaderboard
from eegspeech_bench.checks.tries import _luckiest
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.pipelines import LogVariance, NeuralClassifier
from eegspeech_bench.results.model import ORDER_ONLY, UNLABELLED, Try
from tests.checks.studies import arrays, judged

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


class BatchMean(TransformerMixin, BaseEstimator):
    def fit(self, X, y=None):
        return self

    def transform(self, X):
        return X - X.mean(axis=0)


class RunningMean(BatchMean):
    def transform(self, X):
        return X - X.cumsum(axis=0) / np.arange(1, len(X) + 1)[:, None]


class Diverges(torch.nn.Module):
    """Its loss is a number at first, so there are best weights to go back to."""

    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.layer, self.n_updates = torch.nn.Linear(n_chans, n_outputs), 0

    def forward(self, X):
        self.n_updates += self.training
        return self.layer(X.std(dim=-1)) * (np.nan if self.training and self.n_updates > 5 else 1)


@pytest.mark.slow
def test_methods_that_adapt_are_ranked_apart_and_one_that_guesses_is_not(project):
    def tangent(update):
        return make_pipeline(
            Covariances("oas"), TangentSpace(tsupdate=update), LogisticRegression()
        )

    adapting = {
        "update": tangent(True),
        "batch": make_pipeline(LogVariance(), BatchMean(), NearestCentroid()),
        "running": make_pipeline(LogVariance(), RunningMean(), LogisticRegression()),
    }
    alone = {"plain": tangent(False), "guess": DummyClassifier(strategy="uniform")}
    data = Epoched.from_arrays(**arrays("rhythm"))
    rows = project.run(adapting | alone, data, quick=True, output=project.output)
    assert set(rows["pipeline"][rows["evaluation"].str.endswith(UNLABELLED)]) == set(adapting)
    tables = leaderboard(results=project.results).groupby("evaluation")["pipeline"].agg(set)
    assert tables.to_dict() == {
        "within-subject": {*alone, ORDER_ONLY},
        f"within-subject{UNLABELLED}": {*adapting, ORDER_ONLY},
    }


@pytest.mark.slow
def test_an_earlier_releases_result_costs_one_unit_to_check(project, capsys):
    assert judged(project, arrays("rhythm"))[0].verdict == "supported"
    with closing(sqlite3.connect(project.results / "results.sqlite")) as store, store:
        store.execute("UPDATE outcomes SET details = json_remove(details, '$.adapts', '$.folds')")
    assert "adapts to the test trials" in leaderboard(results=project.results)["verdict_reason"][0]
    capsys.readouterr()
    assert judged(project, arrays("rhythm"))[0].verdict == "supported"
    assert "1 units to compute, 3 stored" in capsys.readouterr().err


@pytest.mark.slow
def test_a_loss_that_is_nan_is_a_failure(project):
    assert project.run({"net": NeuralClassifier(Diverges)}, quick=True).empty
    units = project.stored().units.query("pipeline == 'net'")
    assert set(units["status"]) == {"failed"} and "loss became NaN" in units["reason"].iloc[0]


def faint(size):
    return arrays(signal_studies.study(signal_studies.cortex(size)), n_subjects=1)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["paradigms", "arrays"])
def test_other_tries_take_a_narrow_star_and_leave_a_plain_one(project, way):
    bands = [(low, low + 4) for low in range(26, 74, 4)]
    for size, expected in ((3.5, "unchecked"), (12, "supported")):
        data, store = faint(size), {"results": project.folder / str(size), "permutations": 0}
        first = {"first": Epoched.from_arrays(**data)}
        assert set(project.run("logvar-lda", first, **store)["verdict"]) == {"supported"}
        if way == "paradigms":
            project.run("logvar-lda", first, paradigms=[ImaginedSpeech(*b) for b in bands], **store)
        else:
            noise = np.random.default_rng(0).normal(0, 10, (len(bands), *data["X"].shape))
            others = {str(i): Epoched.from_arrays(**data | {"X": X}) for i, X in enumerate(noise)}
            project.run("logvar-lda", others, **store)
        row = leaderboard(datasets="first", paradigms="words", results=store["results"]).iloc[0]
        assert row.verdict == expected
        assert ("best of 13 tries" in row.verdict_reason) == (expected == "unchecked")


@pytest.mark.parametrize(("n_distinct", "expected"), [(1, 1), (4, 4), (20, 20)])
def test_tries_that_give_the_same_answers_count_once(n_distinct, expected):
    gains = np.random.default_rng(0).normal(size=(n_distinct, 2000))
    gains -= gains.mean(axis=1, keepdims=True)
    tries = [Try(np.arange(2000), gains[i % n_distinct]) for i in range(20)]
    threshold = np.quantile(_luckiest(tries), 0.95)
    assert threshold == pytest.approx(special.ndtri(0.95 ** (1 / expected)), abs=0.08)


@pytest.mark.slow
def test_a_score_near_the_threshold_is_settled_by_permutation(project, capsys):
    without, _ = judged(project, faint(3.35), permutations=0)
    row, _ = judged(project, faint(3.35))
    assert (without.verdict, row.verdict, row.permutations) == ("chance", "supported", 99)
    assert row.score == without.score and "Permutations: 1 more units" in capsys.readouterr().err


@pytest.mark.slow
def test_permutations_refit_every_fold_and_score_chance(project):
    project.method("a")
    project.run(
        project.pipelines, project.dataset(effect=3), quick=True, permutations=20, refits=False
    )
    assert sum(call[0] == "a" for call in project.calls()) == 2 * 3 * 21
    (parts,) = next(iter(project.stored().follow_ups.values())).values()
    scores = [own[part] for part, outcome in parts.items() for own in outcome.measured["scores"]]
    assert len(set(scores)) > 5 and np.mean(scores) == pytest.approx(0.5, abs=0.06)
