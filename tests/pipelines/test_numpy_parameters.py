"""A NumPy number has the key of Python's own, so a step must treat the two alike."""

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegressionCV
from sklearn.model_selection import RandomizedSearchCV
from sklearn.svm import SVC

from eegspeech_bench.pipelines import WaveletStatistics
from eegspeech_bench.pipelines.binding import configure
from eegspeech_bench.pipelines.networks import MLP
from eegspeech_bench.pipelines.trial_folds import folds_of_trials

X = np.random.default_rng(0).normal(size=(8, 2, 64))


def configured(step, name):
    return configure(step, seed=0, quick=True).get_params()[name]


def held_out(cv):
    return folds_of_trials(cv, X, np.arange(8) % 2, np.arange(8))[0][1].tolist()


CASES = {
    "cv": (np.int64(10), lambda n: configured(LogisticRegressionCV(cv=n), "cv")),
    "Cs": (np.int64(10), lambda n: configured(LogisticRegressionCV(Cs=n), "Cs")),
    "n_jobs": (np.int64(-1), lambda n: configured(LogisticRegressionCV(n_jobs=n), "n_jobs")),
    "n_iter": (
        np.int64(1),
        lambda n: configured(RandomizedSearchCV(SVC(), {}, n_iter=n), "n_iter"),
    ),
    "cv as a share": (np.float32(0.5), held_out),
    "dropout": (np.float32(0.5), lambda share: repr(MLP((4,), 2, dropout=share))),
    "relative": (np.True_, lambda flag: WaveletStatistics(relative=flag).transform(X).tolist()),
}


@pytest.mark.parametrize(("value", "result"), CASES.values(), ids=CASES)
def test_a_numpy_number_acts_as_pythons_own(value, result):
    assert result(value) == result(value.item())
