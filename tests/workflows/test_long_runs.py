"""What a long run does for its user: order, partial reports, estimates, memory and devices."""

import os
import re
import signal
import time
from types import SimpleNamespace

import mne
import numpy as np
import pandas as pd
import psutil
import pytest

from eegspeech_bench.datasets import KaraOne, Simulated
from eegspeech_bench.results.store import Store
from eegspeech_bench.runner import disk_cache
from eegspeech_bench.runner.cost import shipped_costs
from tests.conftest import ROOT
from tests.layouts.kara_one import write_kara_one
from tests.project import moabb

NETWORK = """
import os, signal, time
from pathlib import Path

from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

FOLDER = Path({folder!r})


class Network(ClassifierMixin, BaseEstimator):
    def __init__(self, max_epochs=100, device="cpu"):
        self.max_epochs, self.device = max_epochs, device

    def fit(self, X, y):
        with (FOLDER / "calls.log").open("a") as file:
            print("network", self.device, file=file)
        if (FOLDER / "interrupt").exists():
            (FOLDER / "interrupt").unlink()
            os.kill(os.getppid(), signal.SIGINT)
            time.sleep(600)
        if (FOLDER / "watch").exists():
            (FOLDER / "watch").unlink()
            for _ in range(1200):
                if (FOLDER / "benchmark/index.html").exists():
                    (FOLDER / "seen").write_bytes((FOLDER / "benchmark/index.html").read_bytes())
                    break
                time.sleep(0.05)
        self.model_ = LinearDiscriminantAnalysis().fit(X.var(axis=-1), y)
        self.classes_ = self.model_.classes_
        return self

    def predict(self, X):
        return self.model_.predict(X.var(axis=-1))
"""


@pytest.fixture
def mixed(project):
    """A network, whose file comes first, and two cheap methods that begin alike."""
    project.write("pipelines/network.py", NETWORK.format(folder=str(project.folder)))
    step = {"name": "Network", "from": "network.py"}
    project.write("pipelines/a.yml", {"name": "a-network", "pipeline": [step]})
    project.method("b")
    project.method("c", shrinkage=0.1)
    return project


def seconds_foreseen(capsys, *arguments):
    assert moabb("run", "--dry-run", *arguments) == 0
    number, unit = re.search(r"([\d.]+) (s|min|h) on one core", capsys.readouterr().out).groups()
    return float(number) * {"s": 1, "min": 60, "h": 3600}[unit]


def test_cheap_methods_go_first_and_the_order_changes_no_prediction(mixed):
    mixed.run(refits=False)
    calls = [call[0] for call in mixed.calls()]
    assert calls[-20:] == ["network"] * 20 and calls.count("network") == 20
    assert calls.count("row") == 2 * 24
    for name in "acb":
        mixed.run(mixed.pipelines / f"{name}.yml", results=mixed.folder / "apart", threads=2)
    assert mixed.predictions() == mixed.predictions(mixed.folder / "apart")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_leaves_a_leaderboard_that_says_it_is_partial(mixed, capsys):
    mixed.write("interrupt", "")
    assert mixed.cli("--threads", 1) == 130
    assert "index.html" in capsys.readouterr().err
    board = pd.read_csv(mixed.output / "leaderboard.csv").query("status == 'ranked'")
    assert dict(zip(board["pipeline"], board["subjects"], strict=True)) == {"b": 2, "c": 2}
    pages = ("index.html", "leaderboard.md", "leaderboard.tex")
    for name in (*pages, "partial.txt"):
        assert re.search("Partial results.*a-network", (mixed.output / name).read_text("utf-8"))
    assert mixed.cli() == 0
    assert not (mixed.output / "partial.txt").exists()
    assert not any("Partial" in (mixed.output / name).read_text("utf-8") for name in pages)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_between_the_end_of_a_unit_and_its_storing_loses_nothing(mixed, monkeypatch, capsys):
    commit = Store.commit

    def interrupted(store, key, outcome, *more):
        if outcome.predictions:
            signal.raise_signal(signal.SIGINT)
        commit(store, key, outcome, *more)

    with monkeypatch.context() as patch:
        patch.setattr(Store, "commit", interrupted)
        assert mixed.cli("--threads", 1) == 130
    capsys.readouterr()
    assert mixed.cli("--threads", 1) == 0
    assert "to compute, 1 stored" in capsys.readouterr().err


def test_the_report_is_written_while_a_slow_method_runs(mixed, monkeypatch):
    monkeypatch.setattr("eegspeech_bench.workflows.partial_report._FIRST_SECONDS", 0)
    mixed.write("watch", "")
    assert mixed.cli("--threads", 1) == 0
    assert "Partial results" in (mixed.folder / "seen").read_text("utf-8")


def test_a_dry_run_on_a_fresh_store_follows_the_method_and_the_size(mixed, capsys, monkeypatch):
    monkeypatch.setattr(Simulated, "read_runs", None)
    large = mixed.dataset("large", n_trials=300, channels=60, sfreq=256, duration=5.0)

    def foreseen(method, data, *more):
        return seconds_foreseen(capsys, "-p", method, "-D", data, "-r", mixed.results, *more)

    network = foreseen("atcnet", large)
    assert network > 5 * foreseen("tangent-lr", large) > 0
    assert network > 5 * foreseen("atcnet", mixed.data)
    assert network > 3 * foreseen("atcnet", large, "--quick")
    assert network > 3 * foreseen("atcnet", large, "-e", "cross-subject")
    own = [foreseen(mixed.pipelines / name, large) for name in ("a.yml", "b.yml")]
    assert own[0] > 5 * own[1] > 0


@pytest.fixture
def kara_one(project):
    write_kara_one(project.folder / "kara", subjects=["MM05", "MM08"])
    return project.entry("dataset", "kara", "KaraOne", root="kara")


def test_a_dry_run_on_a_fresh_store_reads_no_recording(project, kara_one, capsys, monkeypatch):
    monkeypatch.setattr(KaraOne, "read_runs", None)
    monkeypatch.setattr(disk_cache, "file_digest", None)
    assert seconds_foreseen(capsys, "-p", "atcnet", "-D", kara_one, "-r", project.results) > 60


def test_a_dry_run_counts_the_trials_of_your_own_recordings(project, capsys):
    info = mne.create_info(["C3", "C4"], 128, "eeg")
    samples = np.random.default_rng(0).normal(scale=1e-5, size=(2, 128 * 402))
    foreseen = []
    for n_trials in (20, 400):
        raw = mne.io.RawArray(samples, info, verbose="error")
        raw.set_annotations(mne.Annotations(np.arange(n_trials), 0, ["a", "b"] * (n_trials // 2)))
        raw.save(project.folder / "s1_raw.fif", overwrite=True, verbose="error")
        own = project.entry(
            "dataset", "own", "Recordings", root=".", files="s{subject}_raw.fif",
            events={"a": "a", "b": "b"}, interval=[0, 1],
        )  # fmt: skip
        foreseen.append(seconds_foreseen(capsys, "-p", "atcnet", "-D", own, "-r", project.results))
    assert foreseen[1] > 5 * foreseen[0]


def test_the_cost_table_names_only_shipped_methods():
    assert set(shipped_costs()) <= {path.stem for path in (ROOT / "pipelines").glob("*.yml")}


def laptop(monkeypatch, gigabytes):
    monkeypatch.setattr("eegspeech_bench.runner.backends.cpu_count", lambda: 16)
    monkeypatch.setattr(
        psutil, "virtual_memory", lambda: SimpleNamespace(available=gigabytes * 1e9)
    )


def test_the_default_workers_fit_the_memory(project, kara_one, capsys, monkeypatch):
    laptop(monkeypatch, 14)
    monkeypatch.setattr("eegspeech_bench.runner.memory._ROOT", project.folder)
    arguments = "run", "--dry-run", "-p", "mdm", "-D", kara_one, "-r", project.results
    moabb(*arguments)
    assert "with 5 workers" in capsys.readouterr().out
    moabb(*arguments, "--threads", 12)
    assert "with 12 workers" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "folder", "names"),
    [
        ("0::/job/step", "job", ("memory.max", "memory.current", "inactive_file")),
        (
            "4:memory:/on/the/host",
            "memory",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_a_containers_limit_lowers_the_workers(project, capsys, monkeypatch, line, folder, names):
    laptop(monkeypatch, 64)
    monkeypatch.setattr("eegspeech_bench.runner.memory._ROOT", project.folder)
    project.write("proc/self/cgroup", line)
    project.write(f"sys/fs/cgroup/{folder}/{names[0]}", "2000000000")
    project.write(f"sys/fs/cgroup/{folder}/{names[1]}", "1500000000")
    project.write(f"sys/fs/cgroup/{folder}/memory.stat", f"{names[2]} 300000000")
    project.method("a")
    project.run(threads=None, refits=False)
    assert "Using 1 worker, not 16: 0.8 GB" in capsys.readouterr().err
    assert len({call[1] for call in project.calls() if call[0] == "a"}) == 1


@pytest.mark.parametrize(
    ("cuda", "mps", "device"), [(False, False, "cpu"), (False, True, "mps"), (True, False, "cuda")]
)
def test_device_auto_takes_the_gpu_that_there_is(mixed, monkeypatch, capsys, cuda, mps, device):
    import torch

    from eegspeech_bench.runner import backends, worker

    monkeypatch.setattr(torch.cuda, "is_available", lambda: cuda)
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: mps)
    monkeypatch.setattr(torch, "zeros", lambda *shape, device: None)
    monkeypatch.setattr(backends, "Worker", lambda _, *rest: worker.Worker("fork", *rest))
    mixed.run(mixed.pipelines / "a.yml", device="auto", quick=True)
    assert {call[1] for call in mixed.calls()} == {device}
    assert f"Device: {device}" in capsys.readouterr().err


def test_across_subjects_workers_prepare_different_subjects(project, monkeypatch):
    log, read_runs = project.write("reads.log", ""), Simulated.read_runs

    def logged(self, subject):
        with log.open("a") as file:
            print(subject, os.getpid(), file=file)
        for _ in range(200):
            if len(log.read_text().splitlines()) > 1:
                break
            time.sleep(0.05)
        return read_runs(self, subject)

    monkeypatch.setattr(Simulated, "read_runs", logged)
    project.method("a")
    project.run(
        datasets=project.dataset(n_subjects=4), evaluations="cross-subject", threads=2, refits=False
    )
    subjects, workers = zip(*map(str.split, log.read_text().splitlines()), strict=True)
    # A method may begin on the last subject while the checks still read that one.
    assert sorted(subjects[:4]) == list("1234") and len(subjects) <= 5 and len(set(workers)) == 2
