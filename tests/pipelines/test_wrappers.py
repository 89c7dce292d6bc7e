"""Inside other libraries' wrappers, no fold parts a trial, and a quick run is short."""

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV

from eegspeech_bench.pipelines.fitting import fit

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")

PARTS = '''
import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.calibration import CalibratedClassifierCV as Calibrated
from sklearn.ensemble import *
from sklearn.experimental import enable_halving_search_cv
from sklearn.feature_selection import RFECV, SequentialFeatureSelector
from sklearn.linear_model import *
from sklearn.model_selection import *
from sklearn.model_selection import HalvingGridSearchCV
from sklearn.multiclass import *
from sklearn.pipeline import make_pipeline as chain, make_union
from sklearn.preprocessing import FunctionTransformer

from eegspeech_bench.pipelines import ChannelVote, SlidingWindows
from steps import Probe, log


def mark(X):
    """Give each trial three channels, whose first feature is the trial's own."""
    power = np.log(X.var(axis=-1))
    return np.stack([power[:, [0, 0, 0]], power[:, :3], power[:, 3:]], axis=-1)


def check(X):
    log("whole" if set(np.unique(X[:, 0], return_counts=True)[1]) == {3} else "parted")


def score(estimator, X, y):
    check(X)
    return 0.0


class Spy(Probe):
    def fit(self, X, y):
        check(X)
        return super().fit(X, y)


class Grouped(Probe):
    def fit(self, X, y, groups=None):
        whole = groups is not None and set(np.unique(groups, return_counts=True)[1]) == {3}
        log("whole" if whole else "parted")
        return super().fit(X, y)


class ToldSearch(GridSearchCV):
    def fit(self, X, y, groups=None):
        return super().fit(X, y, groups=groups)


def search(estimator, name="shrinkage", kind=GridSearchCV, **more):
    return kind(estimator, {name: [0.1, 0.2, 0.3, 0.4, 0.5]}, **more)


def voted(*steps):
    return chain(FunctionTransformer(mark), ChannelVote(chain(*steps)))


SHUFFLED = KFold(3, shuffle=True, random_state=0)
double = FunctionTransformer(lambda X: 2 * X)
'''

WRAPPED = [
    "search(Spy(), cv=SHUFFLED)",
    "search(Spy(), cv=GroupKFold(2))",
    "search(Spy(), kind=RandomizedSearchCV, cv=ShuffleSplit(2))",
    "search(Spy(), kind=HalvingGridSearchCV, resource='tag', max_resources=1, cv=SHUFFLED)",
    "Calibrated(Spy(), cv=SHUFFLED)",
    "StackingClassifier([('a', Spy())], Grouped(), cv=SHUFFLED)",
    "RFECV(Grouped(), cv=SHUFFLED), Probe()",
    "SequentialFeatureSelector(Grouped(), n_features_to_select=1, cv=SHUFFLED), Probe()",
    "LogisticRegressionCV(cv=SHUFFLED, scoring=score)",
    "RidgeClassifierCV(scoring=score)",
    "search(chain(double, Calibrated(Spy())), 'calibratedclassifiercv__estimator__shrinkage')",
    "GridSearchCV(chain(double, Probe()), {'probe': [Grouped()]}, cv=SHUFFLED)",
    "make_union(chain(double, RFECV(Grouped()))), Probe()",
    "VotingClassifier([('a', chain(double, Grouped()))], voting='soft')",
    "OneVsRestClassifier(search(Spy(), cv=SHUFFLED))",
    "OneVsOneClassifier(Grouped())",
    "ToldSearch(Spy(), {'shrinkage': [0.1]}, cv=SHUFFLED)",
]


def run(project, pipeline, **options):
    project.write("pipelines/parts.py", PARTS)
    file = project.write(
        "pipelines/method.py", f"from parts import *\nPIPELINE = {{'pipeline': {pipeline}}}"
    )
    assert len(project.run(file, subjects=[1], **{"quick": True} | options)) == 1
    return [call[0] for call in project.calls()]


def notes(project):
    return " ".join(map(str, project.stored().units["notes"]))


@pytest.mark.parametrize("steps", WRAPPED)
def test_no_inner_fold_parts_a_trial(project, steps):
    calls = run(project, f"voted({steps})")
    assert "whole" in calls and "parted" not in calls
    assert "one trial" not in notes(project)


def test_a_search_around_windows_and_one_inside_them(project):
    inner = "chain(FunctionTransformer(lambda X: X.var(axis=-1)), Calibrated(Grouped()))"
    windows = f"SlidingWindows({inner}, window=0.5, stride=0.25)"
    calls = run(project, f"GridSearchCV({windows}, {{'test': ['average']}})")
    assert "whole" in calls and "parted" not in calls


def test_a_split_that_cannot_be_reached_is_noted_where_rows_share_trials(project):
    stopping = "SGDClassifier(early_stopping=True, validation_fraction=0.3)"
    run(project, f"chain(FunctionTransformer(lambda X: X.var(axis=-1)), {stopping})")
    assert "one trial" not in notes(project)
    run(project, f"voted(OneVsRestClassifier({stopping}))")
    assert "SGDClassifier" in notes(project) and "one trial" in notes(project)


@pytest.mark.parametrize(
    "step",
    [
        "search(Probe())",
        "search(Probe(), kind=RandomizedSearchCV, cv=RepeatedStratifiedKFold())",
        "search(Probe(), cv=LeaveOneOut())",
    ],
)
def test_a_quick_search_has_two_candidates_and_three_folds(project, step):
    calls = run(project, f"chain(FunctionTransformer(lambda X: X.var(axis=-1)), {step})")
    assert calls.count("probe") == 2 * 3 * (2 * 3 + 1), "with the cue, and again without it"


def test_rows_that_are_trials_are_fitted_as_the_library_fits_them():
    X, y = np.random.default_rng(0).normal(size=(60, 3)), np.arange(60) // 2 % 2
    model = GridSearchCV(CalibratedClassifierCV(LogisticRegression()), {"estimator__C": [0.1, 1]})
    expected = clone(model).fit(X, y).predict_proba(X)
    assert (fit(clone(model), X, y, np.arange(60)).predict_proba(X) == expected).all()
    grouped = fit(clone(model), X, y, np.arange(60) // 2)
    assert grouped.cv is None and type(grouped.estimator) is CalibratedClassifierCV
