"""No change that decides a result leaves the old one on show."""

import importlib
import os
import re
import shutil
import subprocess
import sys
import textwrap

import numpy as np
import pytest
from scipy import ndimage, signal, special
from sklearn.frozen import FrozenEstimator
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from eegspeech_bench.catalog.build import build_object
from eegspeech_bench.catalog.entries import load
from eegspeech_bench.datasets import MoabbDataset, Simulated
from eegspeech_bench.runner import backends, worker
from eegspeech_bench.runner.fingerprint import fingerprint

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")

STEP = """
import numpy as np
from eegspeech_bench.pipelines import Stateless
{top}

class Power(Stateless):
    costly = True

    def __init__(self, lambda_=1):
        self.lambda_ = lambda_

    def compute(self, X):
        {inside}
        return np.log((abs(X) ** (self.lambda_ * {exponent})).mean(axis=-1))
"""


def method(project, source="own.py", file="pipelines/own.py", parameters=None, **code):
    project.write(file, STEP.format(**{"top": "", "inside": "", "exponent": 2} | code))
    steps = [
        {"name": "Power", "from": source, "parameters": parameters or {}},
        {"name": "Probe", "from": "steps.py"},
    ]
    project.write("pipelines/own.yml", {"name": "own", "pipeline": steps})


def scores(project, **options):
    table = project.run(project.pipelines / "own.yml", subjects=[1], quick=True, **options)
    assert len(table) == 1
    return project.stored().scores.tolist()


@pytest.fixture
def on_the_path(project, monkeypatch):
    """A folder like one in PYTHONPATH, for the package `mylab`."""
    project.write("site/mylab/__init__.py", "")
    monkeypatch.syspath_prepend(project.folder / "site")
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] == "mylab"]:
        del sys.modules[name]


def test_a_parameter_whose_name_ends_in_an_underscore(project):
    method(project, parameters={"lambda_": 1})
    before = scores(project)
    method(project, parameters={"lambda_": 2})
    assert scores(project) != before


LAYOUTS = {
    "sub-folder": ("pipelines/lib/k.py", {"top": "from lib.k import K"}),
    "dotted": ("pipelines/lib/k.py", {"top": "import lib.k", "exponent": "lib.k.K"}),
    "sibling": ("pipelines/k.py", {"top": "from . import k", "exponent": "k.K"}),
    "parent": (
        "pipelines/k.py",
        {"source": "lib.own", "file": "pipelines/lib/own.py", "top": "from ..k import K"},
    ),
    "in a function": ("pipelines/k.py", {"inside": "from k import K"}),
    "by name": (
        "pipelines/k.py",
        {"top": "import importlib\nK = importlib.import_module('.k', __package__).K"},
    ),
    "on the path": ("site/mylab/k.py", {"top": "from mylab.k import K"}),
    "named on the path": (
        "site/mylab/k.py",
        {"source": "mylab.own", "file": "site/mylab/own.py", "inside": "from .k import K"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.usefixtures("on_the_path")
def test_an_edit_to_an_imported_file_runs_in_the_same_session(project, layout):
    file, code = LAYOUTS[layout]
    project.write(file, "K = 2\n")
    method(project, **{"exponent": "K"} | code)
    before = scores(project)
    project.write(file, "K = 2  # A comment.\n")
    project.calls()
    assert scores(project) == before and not project.fitted()
    project.write(file, "K = 4\n")
    after = scores(project)
    method(project, exponent=4)
    assert before != after == scores(project)


@pytest.mark.usefixtures("on_the_path")
def test_an_edit_to_a_module_that_the_script_had_imported(project):
    method(project, "mylab.own", "site/mylab/own.py")
    importlib.import_module("mylab.own")
    method(project, "mylab.own", "site/mylab/own.py", exponent=4)
    edited = scores(project)
    method(project, exponent=4)
    assert edited == scores(project)


@pytest.mark.parametrize(
    ("layout", "start"),
    [
        ("sub-folder", "fork"),
        ("in a function", "fork"),
        ("named on the path", "fork"),
        pytest.param("named on the path", "spawn", marks=pytest.mark.slow),
    ],
)
@pytest.mark.usefixtures("on_the_path")
def test_a_file_saved_during_a_run_counts_from_the_next(project, monkeypatch, layout, start):
    method(project)
    expected = scores(project)
    file, code = LAYOUTS[layout]
    project.write(file, "K = 2\n")
    method(project, **{"exponent": "K"} | code)

    def save_and_start(_, *arguments):
        project.write(file, "K = 4\n")
        return worker.Worker(start, *arguments)

    with monkeypatch.context() as during:
        during.setattr(backends, "Worker", save_and_start)
        assert scores(project) == expected
    assert scores(project) != expected


@pytest.mark.parametrize(
    "code",
    [
        {"top": "K = np.load(__file__.replace('own.py', 'k.npy'))", "exponent": "K"},
        {"top": "FILE = __file__.replace('own.py', 'k.npy')", "exponent": "np.load(FILE)"},
    ],
)
def test_data_that_a_step_loads_counts_and_its_folder_does_not(project, code):
    method(project, **code)
    np.save(project.pipelines / "k.npy", 2)
    before = scores(project)
    project.pipelines = shutil.move(project.pipelines, project.folder / "moved")
    project.calls()
    assert scores(project) == before and not project.fitted()
    np.save(project.pipelines / "k.npy", 4)
    assert scores(project) != before


def test_force_update_renews_features_and_trials_and_workers_share_them(project, monkeypatch):
    project.method("own", before=["CostlyFeatures"])
    before = scores(project)
    project.calls()
    read = Simulated.read_runs

    def changed(self, subject):
        with (project.folder / "calls.log").open("a") as log:
            print("read", file=log)
        return read(self, subject + 1)

    scores(project, force_update=True, threads=2, refits=False)
    assert project.calls().count(["row"]) == 24
    with monkeypatch.context() as upgraded:
        upgraded.setattr(Simulated, "read_runs", changed)
        renewed = scores(project, force_update=True, threads=2, refits=False)
    assert renewed != before
    assert project.calls().count(["read"]) in (1, 2), "a method may start before the checks end"
    project.method("own", before=["CostlyFeatures"], tag="other")
    assert scores(project, refits=False) == renewed and ["row"] not in project.calls()


SCRIPT = """
import functools, logging, threading
import numpy as np
from sklearn.base import BaseEstimator

LIMIT, LOCK, LOG, NAMES = 1, threading.Lock(), logging.getLogger("x"), {"a", "b", "c"}

@functools.cache
def helper(x, by=2, *, power=3):
    return [x * by ** power * LIMIT for _ in NAMES if _ in {"d", "e", "f"}]

class Step(BaseEstimator):
    BANDS = [(4, 8)]
    _hidden = 5

    def fit(self, X, y=None, rounds=6):
        with LOCK:
            LOG.info(Step)
        return helper(X)

    @staticmethod
    def fixed():
        return 7

    @property
    def size(self):
        try:
            return 9
        except KeyError:
            return 0
"""


def key_of_script(source):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return fingerprint(namespace["Step"]())


@pytest.mark.parametrize("old", ["= 1", "=2", "=3", "(4", "= 5", "=6", "return 7", "return 9"])
def test_all_that_a_scripts_class_uses_is_in_its_key(old):
    assert key_of_script(SCRIPT) == key_of_script("# A comment.\n" + SCRIPT)
    assert key_of_script(SCRIPT) != key_of_script(SCRIPT.replace(old, old + "0"))


@pytest.mark.slow
def test_keys_are_equal_between_processes(project):
    project.write("helpers.py", SCRIPT)
    end = """
        import helpers
        from scipy.stats import loguniform
        from eegspeech_bench.runner.fingerprint import fingerprint
        print(fingerprint(Step(), helpers.Step(), loguniform(1, 2)))
    """
    script = project.write("script.py", SCRIPT + textwrap.dedent(end))
    keys = {
        subprocess.check_output([sys.executable, script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(keys) == 1


def test_the_code_of_a_users_moabb_dataset_counts_and_its_folder_does_not(project):
    def key(folder, constant):
        source = f"from moabb.datasets.fake import *\nclass Mine(FakeDataset): K = {constant}"
        project.write(f"{folder}/mine.py", source)
        content = {"name": "mine", "dataset": {"name": "Mine", "from": "mine.py"}}
        content["dataset"]["parameters"] = {"seed": 1, "n_subjects": 1}
        return fingerprint(
            MoabbDataset(build_object(load(project.write(f"{folder}/d.yml", content))))
        )

    assert key("a", 1) == key("b", 1) != key("a", 2)


class Key:
    def __init__(self, value):
        self.value = value

    def __repr__(self):
        return "Key"


def test_values_that_look_alike_have_different_keys():
    def deep(value):
        for _ in range(80):
            value = [value]
        return value

    def closure(kind):
        return lambda X: kind(X)

    def given(**arguments):
        return FunctionTransformer(kw_args=arguments)

    fitted = [StandardScaler().fit([[0], [n]]) for n in (1, 2)]
    pairs = [
        ({Key(1): 0}, {Key(2): 0}),
        (deep(1), deep(2)),
        (signal.convolve, ndimage.convolve),
        (closure(int), closure(float)),
        (np.add.reduce, np.multiply.reduce),
        (np.ma.array([1, 2], mask=[0, 1]), np.ma.array([1, 2], mask=[1, 0])),
        (given(a=1, b=2), given(b=2, a=1)),
        (b"a", "b'a'"),
        tuple(map(FrozenEstimator, fitted)),
        tuple(FunctionTransformer(scaler.transform) for scaler in fitted),
    ]
    assert [i for i, (a, b) in enumerate(pairs) if fingerprint(a) == fingerprint(b)] == []
    steady = [
        *pairs,
        np.log,
        special.expit,
        re.compile("a"),
        1j,
        slice(2),
        range(2),
        ...,
        str.lower,
    ]
    assert [value for value in steady if fingerprint(value) != fingerprint(value)] == []
