"""``benchmark``, ``leaderboard`` and ``plot``, given objects."""

import re
import threading

import mne
import numpy as np
import pytest
from moabb import evaluations as moabb_evaluations
from moabb import paradigms as moabb_paradigms
from moabb.datasets.fake import FakeDataset
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from eegspeech_bench import InputError, leaderboard, plot
from eegspeech_bench.datasets import Epoched, Simulated
from eegspeech_bench.errors import Notice
from eegspeech_bench.evaluations import CrossSubject, LearningCurve, WithinSession, WithinSubject
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.pipelines import LogVariance
from eegspeech_bench.results.loading import load_results
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.workflows.benchmark import plan_run
from eegspeech_bench.workflows.execution import make_plans
from eegspeech_bench.workflows.selection import Selection, select_methods
from tests.session import arrays, trials

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


def power(classifier=None):
    return make_pipeline(LogVariance(), LDA() if classifier is None else classifier)


def planned(pipelines="chance", datasets="simulated", *more):
    return plan_run(Selection(pipelines, datasets, *more), Settings()).requests


def test_an_object_gives_the_predictions_of_its_file(session, project):
    steps = [
        {"name": "LogVariance", "from": "eegspeech_bench.pipelines"},
        {"name": "LinearDiscriminantAnalysis", "from": "sklearn.discriminant_analysis"},
    ]
    file = project.write("file.yml", {"name": "file", "pipeline": steps})
    session.run(file, trials(*arrays(1.15)), results="other")
    session.run({"mine": power()}, trials(*arrays(1.15)))
    ours, files = (load_results(folder) for folder in ("results", "other"))
    np.testing.assert_array_equal(ours.scores, files.scores)
    assert ours.pipelines["mine"]["pipeline"] == steps


def test_every_form_in_one_call_and_its_report(session, tmp_path):
    grid = {"lineardiscriminantanalysis__shrinkage": np.array([0.1, 0.9])}
    theirs = {"name": "theirs", "paradigms": ["MotorImagery"], "param_grid": grid}
    theirs["pipeline"] = power(LDA(solver="lsqr"))
    pipelines = ["chance", {"<b>mine": power(), "base": "tangent-lr"}, theirs, power()]
    datasets = {"lab": trials(*arrays())}
    table = session.run(pipelines, datasets, ImaginedSpeech(fmax=30), output="out")
    scores = table.set_index("pipeline")["score"]
    names = ["<b>mine", "base", "theirs", "LogVariance + LinearDiscriminantAnalysis"]
    assert len(scores) == 5 and (scores[names] > 0.85).all()
    task = table[["dataset", "paradigm", "evaluation"]].drop_duplicates().to_numpy().tolist()
    assert task == [["lab", "ImaginedSpeech(fmax=30)", "within-subject"]]
    page = (tmp_path / "out" / "index.html").read_text()
    assert "solver: lsqr" in page and "<b>mine" not in page
    board = leaderboard([theirs, "base"], datasets, ImaginedSpeech(fmax=30))
    assert dict(board[["pipeline", "verdict"]].to_numpy()) == dict.fromkeys(names[1:3], "unchecked")


def test_names_of_objects():
    def names(*more):
        return [request.names for request in planned("chance", *more)]

    small = Simulated(n_subjects=2)
    assert names(small, ImaginedSpeech(), [WithinSubject(), WithinSubject(3)]) == [
        ("Simulated", "words", "within-subject"),
        ("Simulated", "words", "WithinSubject(n_splits=3)"),
    ]
    curve = names({"a": small}, {"b": ImaginedSpeech()}, {"c": LearningCurve([0.5, 1])})
    assert curve == [("a", "b", "c (50%)"), ("a", "b", "c (100%)")]
    assert "unlabelled" in names(small, None, {"plain": CrossSubject("zscore")})[0][2]
    wide = [ImaginedSpeech(channels=[f"E{i}" for i in range(n)]) for n in (100, 101)]
    assert [len(task[1]) < 100 for task in names(small, wide)] == [True, True]
    # An ensemble can be iterated over, and "pipeline" and "name" may be plain names.
    assert len(select_methods(RandomForestClassifier())) == 1
    assert len(select_methods({"pipeline": power(), "name": power()})) == 2


def test_moabbs_own_objects(session):
    fake = FakeDataset(["left_hand", "right_hand", "feet"], n_subjects=1, n_sessions=1, n_runs=1)
    paradigm = moabb_paradigms.LeftRightImagery(fmax=30, tmax=1, resample=64)
    evaluation = moabb_evaluations.WithinSessionEvaluation(
        paradigm, [fake], n_splits=4, hdf5_path="moabb"
    )
    (request,) = planned("chance", None, None, evaluation)
    ours = ImaginedSpeech(8, 30, tmax=1, resample=64, classes=["left_hand", "right_hand"])
    assert request.paradigm.value.settings == ours.settings
    assert request.evaluation.value == WithinSession(4)
    with pytest.warns(Notice, match="The call's datasets are used"):
        planned("chance", "simulated", None, evaluation)
    table = session.run({"mine": power()}, [], None, evaluation)
    assert table[["dataset", "n_classes"]].to_numpy().tolist() == [["FakeDataset", 2]]
    bank = moabb_paradigms.FilterBankLeftRightImagery(filters=[[8, 12]])
    (request,) = planned("chance", fake, bank, moabb_evaluations.CrossSubjectEvaluation)
    assert request.paradigm.value.settings["filters"] == [[8, 12]]
    assert request.evaluation.name == "cross-subject"
    evaluation.cv_class = KFold
    with pytest.raises(InputError, match="cv_class has no equal"):
        planned("chance", None, None, evaluation)


class Changes(LDA):
    def __init__(self, bands=()):
        self.bands = list(bands)


class Plain:
    def fit(self, X, y):
        return self


def entry(**more):
    return {"name": "a", "pipeline": power()} | more


WRONG = {
    "mapping is empty": lambda: ({},),
    "name must be text": lambda: ({1: power()},),
    "'a': LinearDiscriminantAnalysis is a class": lambda: ({"a": LDA},),
    "LogVariance is a class": lambda: ({"a": make_pipeline(LogVariance, LDA())},),
    "expected a scikit-learn estimator": lambda: ({"a": lambda X: X},),
    "got None": lambda: ({"name": "a"},),
    "Plain must subclass": lambda: (Plain(),),
    "LogVariance has no predict": lambda: (LogVariance(),),
    "is a regressor": lambda: (power(LinearRegression()),),
    "cannot be copied for each fold": lambda: (Changes(),),
    "cannot be sent to a worker": lambda: (
        make_pipeline(FunctionTransformer(lambda X, lock=threading.Lock(): X), LDA()),  # noqa: B008
    ),
    "two are called 'a'": lambda: ([{"a": power()}, entry()],),
    "built-in control": lambda: ({"order only (no EEG)": power()},),
    "Did you mean 'param_grid'": lambda: (entry(param_gird={}),),
    "Did you mean 'MotorImagery'": lambda: (entry(paradigms=["MotorImagry"]),),
    "no step has this parameter": lambda: (entry(param_grid={"svc__C": [1]}),),
    "needs to be a list": lambda: (entry(param_grid={"svc__C": 1}),),
    "use Epoched.from_arrays": lambda: ("chance", arrays()),
    "Simulated is a class": lambda: ("chance", Simulated),
    "two are called 'Epoched'": lambda: ("chance", [trials(*arrays(1)), trials(*arrays(2))]),
    "It belongs in evaluations=": lambda: ("chance", "simulated", WithinSubject()),
    "P300 is not one of": lambda: ("chance", "simulated", moabb_paradigms.P300()),
    "before the split leak": lambda: (
        "chance",
        "simulated",
        moabb_paradigms.LeftRightImagery(overlap=50),
    ),
    "a protocol from eegspeech_bench.evaluations": lambda: ("chance", "simulated", None, KFold),
}


@pytest.mark.parametrize("message", WRONG)
def test_a_wrong_object_gets_one_error(message):
    with pytest.raises(InputError, match=re.escape(message)):
        planned(*WRONG[message]())


CELL = """
import functools
POWER, TABLE = 2, np.array([10.0])

@functools.cache
def floor():
    return 11

def helper(X, by=12):
    return abs(X) ** POWER * by + floor() + TABLE[0]

def scaled(gain):
    return lambda X: gain * X + 13

class Base(TransformerMixin, BaseEstimator):
    OFFSET = 14

    def fit(self, X, y=None):
        self.mean_ = X.mean() + 15
        return self

class Power(Base):
    def __init__(self, shift=16):
        self.shift = shift

    def transform(self, X):
        return np.log(helper(X).mean(-1) + 17) + self.OFFSET + self.shift

mine = make_pipeline(Power(), FunctionTransformer(scaled(18)), LDA(tol=19e-5))
"""


@pytest.mark.parametrize("old", ["2,", *map(str, range(10, 20))])
def test_each_edit_of_a_cell_changes_its_key(session, old):
    def key(source):
        return fingerprint(select_methods({"mine": session.cell(source)})[0].estimator)

    before = key(CELL)
    assert key(CELL.replace(old, f"3{old}")) != before
    assert key(f"# A comment.\n{CELL}") == before


def test_a_fitted_estimator_is_fitted_anew_and_left_as_it_was(session):
    X, y = arrays(gain=1)
    mine = session.cell(
        """
        from sklearn.ensemble import RandomForestClassifier
        forest = RandomForestClassifier(10, bootstrap=False, warm_start=True)
        mine = make_pipeline(FunctionTransformer(lambda X: X.reshape(len(X), -1)), forest)
        """
    )
    assert mine.fit(X, y).score(X, y) == 1
    trees = list(mine[-1].estimators_)
    assert session.run({"mine": mine}, trials(X, y))["score"].item() < 0.7
    assert mine[-1].estimators_ == trees


@pytest.mark.parametrize(
    "step",
    [
        "FrozenEstimator(scaler)",
        "FunctionTransformer(scaler.transform)",
        "FunctionTransformer(lambda X: scaler.transform(X))",
    ],
)
def test_a_fit_that_cloning_keeps_is_refused(session, step):
    session.cell("from sklearn.frozen import FrozenEstimator\nscaler = StandardScaler()")
    mine = session.cell(f"mine = make_pipeline({step}, LDA())")
    assert select_methods(mine)
    session.main.scaler.fit([[0], [1]])
    with pytest.raises(InputError, match="uses a fitted StandardScaler"):
        select_methods(mine)


def test_a_default_that_was_fitted_in_place_is_no_leak(session):
    mine = session.cell(
        """
        class Mine(ClassifierMixin, BaseEstimator):
            def __init__(self, inner=LDA()):
                self.inner = inner

            def fit(self, X, y):
                self.inner.fit(X.var(-1), y)
                return self

            def predict(self, X):
                return self.inner.predict(X.var(-1))

        mine = Mine()
        """
    )
    (method,) = select_methods(mine.fit(*arrays()))
    assert hasattr(mine.inner, "coef_") and not hasattr(method.estimator.inner, "coef_")


def test_a_network_that_was_trained_in_place_is_refused():
    import skorch
    from torch import nn

    X, y = arrays()
    module = nn.Sequential(nn.Flatten(), nn.Linear(X[0].size, 2))
    net = skorch.NeuralNetClassifier(module, criterion=nn.CrossEntropyLoss, max_epochs=1, verbose=0)
    assert select_methods(net)
    with pytest.raises(InputError, match="trained by NeuralClassifier"):
        select_methods(module)
    net.fit(X.astype("float32"), y)
    with pytest.raises(InputError, match="may have been trained"):
        select_methods(skorch.NeuralNetClassifier(module))
    module.zero_grad()
    with pytest.raises(InputError, match="may have been trained"):
        select_methods(net)


def epochs(X, y):
    events = np.column_stack([np.arange(len(y)), 0 * y, y + 1])
    info = mne.create_info(["C3", "C4", "F3", "F4"], 64, "eeg")
    given = mne.EpochsArray(X * 1e-6, info, events, event_id={"no": 1, "yes": 2}, verbose="error")
    return Epoched.from_mne({"ann": given})


MOABB_DATASET = """
import mne
from moabb.datasets.base import BaseDataset

class Lab(BaseDataset):
    def __init__(self, X, y):
        super().__init__([1], 1, {"no": 1, "yes": 2}, "Lab", [0, 1], "imagery")
        self.held = X, y

    def data_path(self, subject):
        return []

    def _get_single_subject_data(self, subject):
        X, y = self.held
        info = mne.create_info(["C3", "C4", "F3", "F4"], 64, "eeg")
        raw = mne.io.RawArray(1e-6 * np.hstack(X), info)
        raw.set_annotations(mne.Annotations(range(len(y)), 0, np.where(y, "yes", "no")))
        return {"0": {"0": raw}}

mine = Lab
"""


@pytest.mark.parametrize("kind", ["arrays", "epochs", "own class"])
def test_changed_trials_are_recomputed_and_equal_ones_are_not(session, kind):
    make = {"arrays": trials, "epochs": epochs, "own class": session.cell(MOABB_DATASET)}[kind]

    def score(gain):
        return session.run({"mine": power()}, make(*arrays(gain)))["score"].item()

    assert score(2) == 1
    assert score(1) < 0.7 and session.computed
    assert score(2) == 1 and not session.computed


def test_trials_in_memory_are_sized_as_they_are(tmp_path):
    X, y = arrays()
    dataset = Epoched.from_arrays(X, y, 64, subjects=[1] * 30 + [2] * 10)
    (plan,) = make_plans(planned("chance", dataset), Settings(tmp_path))
    assert [Sizes().of(unit).n_bytes for unit in plan.units] == [4 * X[:30].size, 4 * X[30:].size]


def test_figures_are_chosen_by_kind_and_task(session, tmp_path):
    datasets = {"one": trials(*arrays(2)), "two": trials(*arrays(1))}
    session.run({"mine": power()}, datasets)
    with pytest.raises(InputError, match=r"each of 2 tasks.*datasets="):
        plot()
    with pytest.raises(InputError, match="Did you mean 'confusion'"):
        plot("confusions")
    for kind in ("scores", "confusion"):
        figure = plot(kind, datasets="two")
        assert "two / words" in figure.get_suptitle() and figure.canvas.manager is None
    plot("heat-map").savefig(tmp_path / "all.png")
    assert list(leaderboard()["verdict"]) == ["unchecked", "chance"]
