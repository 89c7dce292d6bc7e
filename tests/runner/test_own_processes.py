"""Methods that start processes, and scripts whose workers are not forked."""

import atexit
import multiprocessing
import os
import runpy
import signal
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
from joblib import Parallel, delayed

from eegspeech_bench.runner import backends
from eegspeech_bench.runner.serialization import Packer, unpack
from tests.runner.test_interruptions import is_gone, wait_until
from tests.session import IMPORTS, arrays, trials

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="forks"),
    pytest.mark.filterwarnings("ignore"),
]

SPREAD = """
import multiprocessing, os
from joblib import Parallel, delayed

def row(x):
    with open("pids", "a") as file:
        print(os.getpid(), file=file)
    return np.log(x.var(-1))

class Spread(TransformerMixin, BaseEstimator):
    def __init__(self, how, n_jobs=2):
        self.how, self.n_jobs = how, n_jobs

    def fit(self, X, y=None):
        with open("worker", "w") as file:
            print(os.getpid(), file=file)
        return self

    def transform(self, X):
        if self.how == "joblib":
            return np.array(Parallel(self.n_jobs)(delayed(row)(x) for x in X))
        if self.how == "pool":
            with multiprocessing.Pool(self.n_jobs) as pool:
                return np.array(pool.map(row, X))
        from torch.utils.data import DataLoader
        rows = DataLoader(X, None, num_workers=self.n_jobs, collate_fn=lambda x: row(np.array(x)))
        return np.array(list(rows))
"""


def pids(file):
    return set(map(int, Path(file).read_text().split())) if Path(file).exists() else set()


def all_end(numbers):
    def have_ended():
        try:
            return all(is_gone(psutil.Process(pid)) for pid in numbers if psutil.pid_exists(pid))
        except psutil.NoSuchProcess:
            return False

    wait_until(have_ended, 60)


def ran_in_children(table):
    all_end(pids("pids"))
    return table["score"].item() > 0.85 and pids("pids") and not pids("pids") & pids("worker")


@pytest.mark.parametrize("how", ["joblib", "pool", "loader"])
def test_a_method_runs_in_its_own_processes(session, how):
    session.cell(SPREAD)
    if how == "joblib":  # As after trying it by hand, which leaves joblib's pool running.
        Parallel(2)(delayed(abs)(i) for i in range(2))
    mine = session.cell(f"mine = make_pipeline(Spread({how!r}), LDA())")
    assert ran_in_children(session.run(mine, timeout=300))


def test_a_workers_own_exit_handlers_run_and_the_sessions_do_not(session, tmp_path, monkeypatch):
    monkeypatch.setattr("eegspeech_bench.runner.worker._LEAVING_SECONDS", 300)
    atexit.register(handler := (tmp_path / "session ended").touch)
    mine = session.cell(
        """
        import atexit, pathlib, subprocess

        def start(X):
            subprocess.Popen(["sleep", "600"])
            atexit.register(pathlib.Path("worker ended").touch)
            return X.var(-1)

        mine = make_pipeline(FunctionTransformer(start), LDA())
        """
    )
    try:
        session.run(mine)
    finally:
        atexit.unregister(handler)
    assert [file.name for file in tmp_path.glob("* ended")] == ["worker ended"]


def test_a_method_may_use_threads_after_the_session_has(session):
    import torch

    mine = session.cell(
        """
        import torch

        def power(X):
            torch.set_num_threads(2)
            torch.ones(1_000_000).exp()
            return X.var(-1)

        mine = make_pipeline(FunctionTransformer(power), LDA())
        """
    )
    before = torch.get_num_threads()
    try:
        mine.fit(*arrays())
    finally:
        torch.set_num_threads(before)
    assert len(session.run(mine, timeout=120)) == 1


def test_new_processes_import_the_steps_beside_a_file(session, project):
    project.write("lab/k.py", "AXIS = -1")
    source = SPREAD.replace(
        "    return np.log(x.var(-1))", "    from k import AXIS\n    return np.log(x.var(AXIS))"
    )
    project.write("lab/spread.py", IMPORTS + source)
    steps = [
        {"name": "Spread", "from": "spread.py", "parameters": {"how": "joblib"}},
        {"name": "LDA", "from": "spread.py"},
    ]
    assert ran_in_children(
        session.run(project.write("lab/a.yml", {"name": "a", "pipeline": steps}))
    )


def test_a_script_without_a_guard_runs_once_where_workers_cannot_fork(session, monkeypatch):
    monkeypatch.setattr(backends, "_can_fork", lambda device: False)
    end = """
with open("runs", "a") as file:
    print(os.getpid(), file=file)
from eegspeech_bench import benchmark
mine = make_pipeline(Spread("pool"), LDA())
table = benchmark(mine, DATA, quick=True, threads=1, output=None, timeout=300)
"""
    Path("script.py").write_text(IMPORTS + SPREAD + end)
    ended = runpy.run_path("script.py", {"DATA": trials(*arrays())}, "__main__")
    assert ran_in_children(ended["table"]) and pids("runs") == {os.getpid()}


STUCK = """
import multiprocessing, os, subprocess, time
from pathlib import Path

class Stuck(LDA):
    def fit(self, X, y):
        child = multiprocessing.Process(target=time.sleep, args=(600,))
        child.start()
        apart = subprocess.Popen(["sleep", "600"], start_new_session=LEAVES)
        Path("draft").write_text(f"{os.getpid()} {child.pid} {apart.pid}")
        Path("draft").rename("pids")
        child.join()

mine = Stuck()
"""


@pytest.mark.parametrize("end", ["timeout", "Ctrl-C", "driver killed", "worker killed"])
def test_no_process_or_file_outlives_a_run(session, tmp_path, monkeypatch, end):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "tmp"))
    # Only a living worker knows of a child that has left its group.
    mine = session.cell(f"LEAVES = {end != 'worker killed'}\n{STUCK}")
    driver = multiprocessing.get_context("fork").Process(
        target=session.run, args=(mine,), kwargs={"timeout": 5 if end == "timeout" else None}
    )
    driver.start()
    try:
        wait_until(lambda: pids("pids"))
        worker = psutil.Process(int(Path("pids").read_text().split()[0]))
        if end == "Ctrl-C":
            os.kill(driver.pid, signal.SIGSTOP)  # After a pause, as by Ctrl-Z.
            wait_until(lambda: worker.status() == psutil.STATUS_STOPPED)
            os.kill(driver.pid, signal.SIGCONT)
            wait_until(lambda: worker.status() != psutil.STATUS_STOPPED)
            os.kill(driver.pid, signal.SIGINT)
        elif end != "timeout":
            os.kill(driver.pid if end == "driver killed" else worker.pid, signal.SIGKILL)
        all_end({*pids("pids"), driver.pid})
    finally:
        driver.kill()
        driver.join()
    assert list((tmp_path / "tmp").glob("eegspeech*")) == []


def test_a_large_array_is_written_once_and_each_job_gets_its_own_view(tmp_path, monkeypatch):
    monkeypatch.setattr("eegspeech_bench.catalog.user_code.adopt", lambda code: None)
    monkeypatch.setattr(sys, "path", list(sys.path))
    dataset = trials(*arrays(n_times=4096))
    packer = Packer(tmp_path)
    parcels = [packer.pack((dataset, job)) for job in range(3)]
    assert len(Packer(None).pack(dataset)) > 5_000_000 > 20 * max(map(len, parcels))
    assert len(list(tmp_path.glob("*.npy"))) == 1
    sent = unpack(parcels[0], tmp_path)[0]
    expected, found = (next(d.read_runs(1)).raw.get_data() for d in (dataset, sent))
    np.testing.assert_array_equal(found, expected)
    parcel = packer.pack(np.zeros(1 << 18))
    unpack(parcel, tmp_path)[:] = 1
    assert not unpack(parcel, tmp_path).any()
