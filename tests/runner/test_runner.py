from collections import Counter

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV, StratifiedGroupKFold, StratifiedKFold

from eegspeech_bench.datasets import Simulated
from eegspeech_bench.errors import Notice
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.pipelines import stateless
from eegspeech_bench.runner import row_cache
from tests.project import moabb

pytestmark = pytest.mark.slow

SPY = """
import numpy as np, threadpoolctl, torch
from sklearn.dummy import DummyClassifier
from steps import log

class Spy(DummyClassifier):
    def __init__(self, level=0, random_state=None):
        super().__init__(random_state=random_state)
        self.level = level

    def fit(self, X, y, groups=None):
        pools = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
        log("fit", self.random_state, max(*pools, torch.get_num_threads()), *groups)
        return super().fit(X, y)
"""


def counted(project):
    return Counter(call[0] for call in project.calls())


def test_stateless_steps_run_once_a_trial_and_common_steps_once_a_fold(project):
    project.method("a", before=["Features", "Centre"])
    project.method("b", before=["Features", "Centre"], shrinkage=0.1)
    project.run(subjects=[1])
    # The simulated transient is a response to the cue, so all is done once more without it.
    assert counted(project) == {"row": 2 * 24, "centre": 2 * 10, "a": 2 * 10, "b": 2 * 10}
    project.run(project.pipelines / "b.yml", subjects=[1], results=project.folder / "alone")
    together = project.stored(pipelines=["b"]).scores
    np.testing.assert_array_equal(project.stored(project.folder / "alone").scores, together)


@pytest.mark.parametrize("step", ["BandPass", "Spectrogram"])
def test_a_shared_steps_notice_reaches_every_method(project, step):
    first = {"name": step, "from": "eegspeech_bench.pipelines", "parameters": {"fmax": 100}}
    rest = [{"name": "Vectorizer", "from": "mne.decoding"}, {"name": "Centre", "from": "steps.py"}]
    for strategy in ("prior", "uniform"):
        last = {
            "name": "DummyClassifier",
            "from": "sklearn.dummy",
            "parameters": {"strategy": strategy},
        }
        project.write(
            f"pipelines/{strategy}.yml", {"name": strategy, "pipeline": [first, *rest, last]}
        )
    project.run(subjects=[1], quick=True)
    notes = project.stored().units.set_index("pipeline")["notes"]
    assert "Nyquist" in str(notes["prior"]) and "Nyquist" in str(notes["uniform"])


def test_workers_share_the_costly_rows_of_one_subject(project):
    project.method("a", before=["CostlyFeatures"], pause=0.05)
    project.run(subjects=[1], threads=2, refits=False)
    calls = project.calls()
    assert sum(call[0] == "row" for call in calls) == 24
    assert len({call[1] for call in calls if call[0] == "a"}) == 2
    project.run(subjects=[1], threads=1, results=project.folder / "one")
    assert project.predictions() == project.predictions(project.folder / "one")


def test_covariances_are_computed_once_a_trial(project, monkeypatch):
    transform, log = row_cache.covariances, project.folder / "calls.log"

    def logged(step, X):
        with log.open("a") as file:
            file.write("row\n" * len(X))
        return transform(step, X)

    monkeypatch.setattr(row_cache, "covariances", logged)
    project.run(["mdm", "tangent-lr", "csp-lda"], subjects=[1])
    assert counted(project) == {"row": 24 + 24}, "each trial, and each without the cue"


def test_chunking_changes_no_prediction(project, monkeypatch):
    steps = [{"name": name, "from": "steps.py"} for name in ("Features", "Probe")]
    windows = {"name": "SlidingWindows", "from": "eegspeech_bench.pipelines"}
    windows["parameters"] = {"window": 0.5, "estimator": steps}
    project.write("pipelines/windows.yml", {"name": "windows", "pipeline": [windows]})
    project.method("a")
    assert len(project.run(quick=True)) == 4
    monkeypatch.setattr(stateless, "_CHUNK_BYTES", 30_000)
    project.run(quick=True, results=project.folder / "chunked")
    np.testing.assert_array_equal(
        project.stored(project.folder / "chunked").scores, project.stored().scores
    )


def test_grid_search_equals_a_nested_search_in_scikit_learn(project):
    grid = [0.0, 0.3, 1.0]
    project.method("a", grid={"probe__shrinkage": grid})
    project.run(subjects=[1], seed=3)
    dataset = Simulated(2, 24, ["left", "right"], 6, duration=1.0, phases=[], n_runs=1, effect=0.4)
    X, y, _ = ImaginedSpeech().get_data(dataset, [1])
    X, expected = np.log(X.var(axis=-1)), []
    for train, test in StratifiedKFold(10, shuffle=True, random_state=3).split(X, y):
        search = GridSearchCV(
            LinearDiscriminantAnalysis(solver="lsqr"),
            {"shrinkage": grid},
            scoring="balanced_accuracy",
            cv=StratifiedGroupKFold(3, shuffle=True, random_state=3),
        )
        search.fit(X[train], y[train], groups=train)
        expected.append(search.predict_proba(X[test]))
    results = project.stored()
    ours = results.scores[results.predictions["pipeline"] == "a"]
    np.testing.assert_allclose(ours, np.concatenate(expected), atol=1e-5)


def test_a_search_sees_whole_training_trials_with_the_seed_on_one_thread(project):
    project.write("pipelines/spy.py", SPY)
    grid = {"spy__level": [1, 2, 3, 4, 5]}
    project.write(
        "pipelines/spy.yml",
        {"name": "spy", "pipeline": [{"name": "Spy", "from": "spy"}], "param_grid": grid},
    )
    project.data = project.dataset(phases=["rest"])
    project.run(paradigms="speech-rest", subjects=[1], seed=5, quick=True)
    calls = project.calls()
    assert len(calls) == 3 * (2 * 3 + 1)
    tested = project.stored().predictions.query("pipeline == 'spy'")
    for i, (_, seed, threads, *trials) in enumerate(calls):
        assert (seed, threads) == ("5", "1")
        assert set(Counter(trials).values()) == {2}
        assert not set(map(int, trials)) & set(tested["trial"][tested["fold"] == i // 7])


def test_cross_dataset_uses_common_channels_and_can_fine_tune(project):
    other = project.dataset("other", channels=8, sfreq=256, effect=3)
    project.data = project.dataset(effect=3)
    protocols = ["cross-dataset", "cross-dataset-fine-tuned"]
    table = project.run(
        ["logvar-lda", "eegnet"], [project.data, other], evaluations=protocols, quick=True
    )
    assert len(table) == 2 * 2 * 2 * 2 and set(table["channels"]) == {6}
    notes = project.stored().units.set_index(["dataset", "evaluation", "pipeline"])["notes"]
    assert "lowest" in str(notes["sim", "cross-dataset", "EEGNet"])
    assert "cannot be fine-tuned" in str(notes["sim", protocols[1], "Log-variance + LDA"])
    assert "cannot be fine-tuned" not in str(notes["sim", protocols[1], "EEGNet"])


def test_a_learning_curve_is_a_task_for_each_share(project):
    project.method("a")
    table = project.run(evaluations="learning-curve", subjects=[1])
    assert table.set_index("evaluation")["samples"].sort_values().index.tolist() == [
        f"learning-curve ({share}%)" for share in (25, 50, 75, 100)
    ]


def test_a_damaged_cache_entry_is_recomputed_and_the_cache_keeps_its_limit(
    project, monkeypatch, capsys
):
    project.method("a", before=["CostlyFeatures"])
    project.run(quick=True)
    before = project.stored().scores
    for file in (project.results / "cache").rglob("*"):
        if file.is_file():
            content = file.read_bytes()
            file.write_bytes(content[:-9] + bytes(9))
    project.calls()
    project.run(quick=True, force_update=True)
    assert counted(project)["row"] == 48 + 48, "each trial, and each without the cue"
    np.testing.assert_array_equal(project.stored().scores, before)
    moabb("cache", "-r", project.results)
    assert "trials: 4 entries" in capsys.readouterr().out
    monkeypatch.setenv("EEGSPEECH_CACHE_GB", "0")
    project.run(quick=True)
    moabb("cache", "-r", project.results)
    assert "trials: 0 entries" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("raise", "RuntimeError: deliberate"),
        ("memory", "out of memory"),
        ("crash", "SIGSEGV"),
        ("kill", "SIGKILL"),
        ("hang", "timeout of 3 s"),
        ("nan", "NaN"),
    ],
)
def test_a_faulty_pipeline_fails_alone_and_is_tried_again(project, fault, reason):
    project.method("bad", fault=fault)
    project.method("good")
    options = {"quick": True, "threads": 2, "timeout": 3 if fault == "hang" else None}
    project.run(results=project.folder / "undisturbed", **options | {"timeout": None})
    armed = project.write("armed", "")
    with pytest.warns(Notice, match="2 units of work failed"):
        assert set(project.run(**options)["pipeline"]) == {"good"}
    failed = project.stored().units.query("status == 'failed'")
    assert set(failed["pipeline"]) == {"bad"} and failed["reason"].str.contains(reason).all()
    armed.unlink()
    project.calls()
    project.run(quick=True)
    assert project.fitted() == {"bad"}
    assert project.predictions() == project.predictions(project.folder / "undisturbed")


def test_a_failed_forced_update_is_reported_and_keeps_the_finished_work(project):
    project.method("a", fault="raise")
    project.run(quick=True)
    before = project.predictions()
    project.write("armed", "")
    with pytest.warns(Notice, match="failed"):
        assert project.run(quick=True, force_update=True).empty
    assert project.predictions() == before
