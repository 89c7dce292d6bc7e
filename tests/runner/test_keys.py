"""What is recomputed after a change, and what is not."""

import shutil
from functools import partial

import mne
import numpy as np
import pytest
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

from eegspeech_bench.datasets import Recordings
from eegspeech_bench.errors import InputError
from eegspeech_bench.runner.fingerprint import fingerprint
from tests.project import moabb


@pytest.fixture
def ran(project):
    project.method("a")
    project.method("b", shrinkage=0.1)
    project.run(quick=True)
    assert project.fitted() == {"a", "b"}
    return project


def test_a_new_file_fits_only_that_method(ran):
    ran.method("c", shrinkage=0.9)
    assert set(ran.run(quick=True)["pipeline"]) == {"a", "b", "c"}
    assert ran.fitted() == {"c"}


def test_comments_key_order_and_names_recompute_nothing(ran):
    ran.write(
        "pipelines/a.yml",
        """
        # A comment.
        pipeline:
          - {from: steps.py, name: Features}
          - {parameters: {shrinkage: 0.5, tag: a}, name: Probe, from: steps.py}
        name: renamed
        description: New words.
        """,
    )
    steps = ran.pipelines / "steps.py"
    steps.write_text("# A comment.\n" + steps.read_text())
    assert set(ran.run(quick=True)["pipeline"]) == {"renamed", "b"}
    assert ran.fitted() == set()
    assert set(ran.stored().pipelines) == {"renamed", "b"}


@pytest.mark.parametrize("change", [{"shrinkage": 0.2}, {"grid": {"probe__shrinkage": [0.1, 0.2]}}])
def test_a_parameter_or_grid_recomputes_its_method(ran, change):
    ran.method("a", **change)
    ran.run(quick=True)
    assert ran.fitted() == {"a"}
    assert len(ran.stored().units) == 2 * 3


@pytest.mark.slow
def test_the_seed_folds_paradigm_budget_and_step_source_recompute_everything(ran):
    two = ran.entry("evaluation", "within-subject", "WithinSubject", n_splits=2)
    band = ran.entry("paradigm", "words", "ImaginedSpeech", fmax=30)
    for change in ({"seed": 1}, {"evaluations": two}, {"paradigms": band}, {"quick": False}):
        ran.run(**{"quick": True} | change)
        assert ran.fitted() == {"a", "b"}
    ran.run(quick=True)
    assert ran.fitted() == set()
    steps = ran.pipelines / "steps.py"
    steps.write_text(steps.read_text().replace("X.var(", "X.std("))
    ran.run(quick=True)
    assert ran.fitted() == {"a", "b"}


def test_a_subset_reports_just_that_subset(ran):
    other = ran.dataset("other", seed=1)
    both = ran.run(datasets=[other, ran.data], subjects=[2, 1], quick=True)
    ran.calls()
    assert both.equals(ran.run(datasets=[ran.data, other], subjects=[1, 2], quick=True))
    subset = ran.run(subjects=["002"], quick=True)
    assert ran.fitted() == set()
    assert set(zip(subset["dataset"], subset["subject"], strict=True)) == {("sim", "2")}


def test_quick_and_full_results_never_share_a_table(ran):
    ran.run(ran.pipelines / "a.yml")
    assert set(ran.stored().pipelines) == {"a"} and not ran.stored().quick
    assert set(ran.stored(quick=True).units["n_folds"]) == {3}


def test_cross_subject_results_of_other_cohorts_never_share_a_table(project):
    project.method("a")
    project.data = project.dataset(n_subjects=3)
    project.run(evaluations="cross-subject")
    project.run(evaluations="CrossSubject", subjects=[1, 2])
    assert set(project.stored().units["part"]) == {"1", "2"}
    with pytest.raises(InputError, match="two subjects"):
        project.run(evaluations="cross-subject", subjects=[1])
    assert set(project.stored().units["part"]) == {"1", "2"}


def record(path, seed):
    data = np.random.default_rng(seed).normal(scale=1e-5, size=(3, 2000))
    raw = mne.io.RawArray(data, mne.create_info(["C3", "Cz", "C4"], 100, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations(np.arange(1, 17, 2), 0, ["1", "2"] * 4))
    path.parent.mkdir(exist_ok=True)
    raw.save(path, overwrite=True, verbose="error")


def test_a_changed_recording_recomputes_its_subject_and_a_moved_one_nothing(project, monkeypatch):
    def describe(root):
        layout = {"files": "s{subject}_raw.fif", "events": {"1": "a", "2": "b"}, "interval": [0, 1]}
        project.data = project.entry("dataset", "lab", "Recordings", root=root, **layout)

    project.method("a")
    for subject in (1, 2):
        record(project.folder / "eeg" / f"s{subject}_raw.fif", subject)
    describe("eeg")
    project.run(quick=True)
    project.calls()
    record(project.folder / "eeg" / "s2_raw.fif", 3)
    project.run(quick=True)
    assert sum(call[0] == "a" for call in project.calls()) == 3

    shutil.move(project.folder / "eeg", project.folder / "moved")
    describe("moved")
    monkeypatch.setattr(Recordings, "read_runs", None)
    project.method("b", shrinkage=0.1)
    assert len(project.run(quick=True)) == 4, "the new method takes its trials from the cache"
    assert moabb("cache", "clear", "-r", project.results) == 0
    project.calls()
    assert len(project.run(quick=True)) == 4, "with nothing to compute, no recording is loaded"
    assert project.calls() == []


def test_force_update_replaces_only_what_it_recomputes(ran):
    before = ran.predictions()
    ran.run(ran.pipelines / "a.yml", subjects=[1], quick=True, force_update=True)
    assert sum(call[0] in "ab" for call in ran.calls()) == 3 + 3, "the folds, and their refit"
    assert ran.predictions() == before


def test_keys_follow_content_and_not_repr():
    long, other = np.zeros(5000), np.zeros(5000)
    other[2500] = 1
    assert fingerprint(SVC()) == fingerprint(SVC(C=1.0))
    different = [
        SVC(),
        SVC(C=2.0),
        SVC(class_weight={0: 1}),
        FunctionTransformer(np.log),
        FunctionTransformer(np.exp),
        FunctionTransformer(lambda X: X + 1),
        FunctionTransformer(lambda X: X + 2),
        FunctionTransformer(partial(np.add, long)),
        FunctionTransformer(partial(np.add, other)),
    ]
    assert len(set(map(fingerprint, different))) == len(different)


def test_a_file_that_a_step_imports_is_part_of_the_key(project):
    project.write("pipelines/power.py", "EXPONENT = 2\n")
    steps = project.pipelines / "steps.py"
    source = steps.read_text().replace("X.var(axis=-1)", "(abs(X) ** EXPONENT).mean(axis=-1)")
    steps.write_text("from power import EXPONENT\n" + source)
    project.method("a")
    project.run(quick=True)
    scores = project.stored().scores
    project.write("pipelines/power.py", "EXPONENT = 4\n")
    project.run(quick=True)
    assert not np.allclose(project.stored().scores, scores)
