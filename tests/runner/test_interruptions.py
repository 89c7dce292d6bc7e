"""Real processes, stopped at awkward moments."""

import os
import random
import signal
import sqlite3
import sys
import time
from contextlib import closing

import psutil
import pytest

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals"),
]

N_METHODS = 8


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.02)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def n_fits(project, keep=True):
    return sum(call[0] != "row" for call in project.calls(keep))


def finished(project):
    with closing(sqlite3.connect(project.results / "results.sqlite")) as store:
        assert store.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    units = project.stored().units
    return len(units[(units["status"] == "done") & units["pipeline"].str.startswith("m")])


@pytest.fixture
def slow(project):
    for i in range(N_METHODS):
        project.method(f"m{i}", pause=0.08, shrinkage=(i + 1) / 10)
    project.run(quick=True, threads=2, results=project.folder / "undisturbed")
    project.calls()
    return project


def test_an_interrupted_run_goes_on_where_it_stopped(slow):
    rng = random.Random(0)
    for stop in (signal.SIGINT, signal.SIGKILL, signal.SIGKILL):
        with slow.start("--quick", "--threads", 2) as run:
            wait_until(lambda: n_fits(slow) > 8)
            time.sleep(rng.uniform(0, 0.1))
            workers = psutil.Process(run.pid).children(recursive=True)
            assert len(workers) == 2
            # A terminal's Ctrl-C reaches the whole group; a kill reaches the driver alone.
            (os.killpg if stop == signal.SIGINT else os.kill)(run.pid, stop)
            messages = run.communicate(timeout=60)[1]
        assert run.returncode == (130 if stop == signal.SIGINT else -stop)
        assert "Traceback" not in messages
        wait_until(lambda workers=workers: all(map(is_gone, workers)), 20)
        slow.calls()
    left = 2 * N_METHODS - finished(slow)
    assert 0 < left < 2 * N_METHODS
    slow.run(quick=True, refits=False)
    assert n_fits(slow) == 3 * left
    assert slow.predictions() == slow.predictions(slow.folder / "undisturbed")


def test_two_runs_may_share_a_store(slow):
    runs = [slow.start("--quick", "--threads", 1) for _ in range(2)]
    for run in runs:
        messages = run.communicate(timeout=300)[1]
        assert run.returncode == 0, messages
    assert finished(slow) == 2 * N_METHODS
    assert slow.predictions() == slow.predictions(slow.folder / "undisturbed")


def test_a_disk_that_fills_up_loses_nothing(slow):
    slow.run(slow.pipelines / "m0.yml", quick=True)
    size = (slow.results / "results.sqlite").stat().st_size
    with slow.start("--quick", "--threads", 1) as run:
        # No file of this process may grow any further, as on a full disk.
        psutil.Process(run.pid).rlimit(psutil.RLIMIT_FSIZE, (size, size))
        messages = run.communicate(timeout=300)[1]
    assert run.returncode == 2 and "disk full" in messages and "Traceback" not in messages
    assert finished(slow) >= 2
    slow.run(quick=True, threads=2)
    assert slow.predictions() == slow.predictions(slow.folder / "undisturbed")
