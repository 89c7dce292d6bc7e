"""What changes during a run is noticed, and nothing is stored under its old key."""

import json
import os
import shutil
import sqlite3
from contextlib import closing, suppress

import mne
import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from eegspeech_bench.datasets import Epoched
from eegspeech_bench.datasets.base import Run, Segment, SpeechDataset
from eegspeech_bench.errors import InputError
from eegspeech_bench.pipelines import LogVariance
from eegspeech_bench.runner import disk_cache
from eegspeech_bench.workflows import execution

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")

LABELS = np.arange(24) % 2


def samples(swapped=False):
    """Two channels, of which the class says which is the louder."""
    X = np.random.default_rng(0).normal(size=(24, 2, 64))
    X[np.arange(24), np.random.default_rng(1).permutation(LABELS) if swapped else LABELS] *= 5
    return X


def run_of(X, name="1"):
    raw = mne.io.RawArray(np.hstack(X) * 1e-6, mne.create_info(["C3", "C4"], 64, "eeg"))
    return Run("1", name, raw, [Segment(64 * i, "ab"[LABELS[i]], i) for i in range(len(X))])


class Folder(SpeechDataset):
    """Reads a subject's last file. While `during.npy` exists, it is in that file's place."""

    def __init__(self, root):
        super().__init__(subjects=[1, 2], words="ab", interval=(0, 1), settings={})
        self.root = root

    def files(self, subject):
        return sorted(self.root.glob(f"s{subject}*.npy"))

    def read_runs(self, subject):
        file, during = self.files(subject)[-1], self.root / "during.npy"
        if subject != 1 or not during.exists():
            yield run_of(np.load(file))
            return
        content, status = file.read_bytes(), file.stat()
        file.write_bytes(during.read_bytes())
        X = np.load(file)
        file.write_bytes(content)
        os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
        yield run_of(X)


class InMemory(SpeechDataset):
    def __init__(self, X):
        super().__init__(subjects=[1], words="ab", interval=(0, 1), settings={})
        self.X = X

    def files(self, subject):
        return []

    def read_runs(self, subject):
        yield run_of(self.X)


@pytest.fixture
def folder(project):
    root = project.folder / "data"
    root.mkdir()
    for name in ("s1a", "s1b", "s2a"):
        np.save(root / name, samples())
    return Folder(root)


@pytest.fixture
def after_planning(monkeypatch):
    """Holds functions, each of which is called once when the next plan is made."""
    waiting, make_plans = [], execution.make_plans

    def planned(*arguments):
        plans = make_plans(*arguments)
        while waiting:
            waiting.pop()()
        return plans

    monkeypatch.setattr(execution, "make_plans", planned)
    return waiting


def method(*first):
    return {"m": make_pipeline(*first, LogVariance(), LinearDiscriminantAnalysis())}


def failures(project, *arguments, **options):
    """Run, and return the distinct reasons of the store's failures."""
    with suppress(InputError):
        project.run(*arguments, quick=True, **options)
    with closing(sqlite3.connect(project.results / "results.sqlite")) as db:
        rows = db.execute("SELECT details FROM outcomes WHERE status = 'failed'").fetchall()
    return {json.loads(details)["reason"] for (details,) in rows}


def lowest_score(project, *arguments, **options):
    table = project.run(*arguments, quick=True, **options)
    return table[table["pipeline"] == "m"]["score"].min()


def rewrite(root):
    np.save(root / "s1b", samples(swapped=True))


def rewrite_keeping_size_and_time(root):
    status = (root / "s1b.npy").stat()
    rewrite(root)
    os.utime(root / "s1b.npy", ns=(status.st_atime_ns, status.st_mtime_ns))


CHANGES = {
    "rewritten": (rewrite, "s1b.npy changed"),
    "same size and time": (rewrite_keeping_size_and_time, "s1b.npy changed"),
    "too short to use": (lambda root: np.save(root / "s1b", samples()[:1]), "s1b.npy changed"),
    "unreadable": (lambda root: (root / "s1b.npy").write_text("x"), "s1b.npy changed"),
    "added": (lambda root: np.save(root / "s1c", samples(swapped=True)), "s1c.npy was added"),
    "removed": (lambda root: (root / "s1b.npy").unlink(), "s1b.npy was removed"),
    "put back": (lambda root: np.save(root / "during", samples(swapped=True)), "s1b.npy changed"),
}


@pytest.mark.parametrize(
    ("change", "protocol"),
    [*((change, "within-subject") for change in CHANGES), ("rewritten", "cross-subject")],
)
def test_a_data_file(project, folder, after_planning, change, protocol):
    make, words = CHANGES[change]
    shutil.copytree(folder.root, project.folder / "kept")
    after_planning.append(lambda: make(folder.root))
    (reason,) = failures(project, method(), folder, evaluations=protocol)
    assert f"{folder.root / words} during the run" in reason and "Run again" in reason
    shutil.rmtree(folder.root)
    shutil.copytree(project.folder / "kept", folder.root)
    assert lowest_score(project, method(), folder, evaluations=protocol) == 1


def test_another_copy_of_the_same_content_is_no_change(project, folder, after_planning):
    """That is also what a worker on another machine sees."""

    def copy():
        folder.root.rename(project.folder / "kept")
        shutil.copytree(project.folder / "kept", folder.root, copy_function=shutil.copyfile)

    after_planning.append(copy)
    assert failures(project, method(), folder) == set()


def test_a_hash_is_not_remembered_for_a_file_that_was_swapped_meanwhile(tmp_path, monkeypatch):
    file, digest = tmp_path / "data" / "file", disk_cache.file_digest
    for name in ("data", "other"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "file").write_text(name)
    truth = digest(file)

    def swapping(path):
        (tmp_path / "data").rename(tmp_path / "kept")
        (tmp_path / "other").rename(tmp_path / "data")
        return digest(path)

    monkeypatch.setattr(disk_cache, "_CLOCK_TICK_SECONDS", -1)
    with monkeypatch.context() as patch:
        patch.setattr(disk_cache, "file_digest", swapping)
        hashes = disk_cache.FileHashes(tmp_path)
        hashes.of(file)
        hashes.save()
    shutil.rmtree(tmp_path / "data")
    (tmp_path / "kept").rename(tmp_path / "data")
    assert disk_cache.FileHashes(tmp_path).of(file) == truth


def test_a_wrong_remembered_hash_costs_only_one_run(project, folder, monkeypatch):
    monkeypatch.setattr(disk_cache, "_CLOCK_TICK_SECONDS", -1)
    project.run(method(), folder, quick=True)
    path = project.results / "cache" / "files.json"
    path.write_text(json.dumps(dict.fromkeys(json.loads(path.read_text()), "wrong")))
    assert failures(project, method(), folder)
    assert lowest_score(project, method(), folder) == 1


def test_an_array_of_a_users_dataset(project, after_planning):
    X = samples()
    after_planning.append(lambda: np.copyto(X, samples(swapped=True)))
    (reason,) = failures(project, method(), InMemory(X))
    assert "An array of shape (24, 2, 64) in InMemory changed during the run" in reason
    assert lowest_score(project, method(), InMemory(samples())) == 1


def test_from_arrays_keeps_its_own_copy(project, after_planning):
    X = samples()
    after_planning.append(lambda: np.copyto(X, samples(swapped=True)))
    assert lowest_score(project, method(), Epoched.from_arrays(X, LABELS, 64)) == 1


def test_an_array_that_a_step_uses(project, folder, after_planning):
    gains = np.ones((2, 1))
    scaled = method(FunctionTransformer(lambda X: X * gains + X[::-1] * (1 - gains)))
    after_planning.append(lambda: gains.fill(0))
    (reason,) = failures(project, scaled, folder)
    assert "An array of shape (2, 1) in m changed during the run" in reason
    gains.fill(1)
    assert lowest_score(project, scaled, folder) == 1


WEIGHTED = """
from functools import cache
from pathlib import Path

import numpy as np
from eegspeech_bench.pipelines import Stateless

WEIGHTS = {path!r}

@cache
def load(path):
    file, trigger = Path(path), Path(path).with_name("once")
    if not trigger.exists():
        return np.load(file)
    trigger.unlink()
    content = file.read_bytes()
    np.save(file, np.zeros(2))
    weights = np.load(file)
    file.write_bytes(content)
    return weights

class Weighted(Stateless):
    costly = True

    def __init__(self, path=None):
        self.path = path

    def compute(self, X):
        return np.log(X.var(axis=-1)) * load(self.path or WEIGHTS) + X[:, :, 0] / 1000
"""


@pytest.mark.parametrize("where", ["parameter", "constant"])
@pytest.mark.parametrize("when", ["before it is read", "while it is read"])
def test_a_steps_file(project, folder, after_planning, where, when):
    file = project.folder / "weights.npy"
    np.save(file, np.ones(2))
    project.write("own/own.py", WEIGHTED.format(path=str(file) if where == "constant" else ""))
    parameters = {"path": str(file)} if where == "parameter" else {}
    steps = [
        {"name": "Weighted", "from": "own.py", "parameters": parameters},
        {"name": "LinearDiscriminantAnalysis", "from": "sklearn.discriminant_analysis"},
    ]
    own = project.write("own/m.yml", {"name": "m", "pipeline": steps})
    if when == "before it is read":
        after_planning.append(lambda: np.save(file, np.zeros(2)))
    else:
        project.write("once", "")
    (reason,) = failures(project, own, folder)
    assert f"{file} changed during the run" in reason
    np.save(file, np.ones(2))
    assert lowest_score(project, own, folder) == 1
