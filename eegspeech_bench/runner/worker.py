"""A process that runs jobs on one core, and whose death costs only the job that it had."""

import atexit
import gc
import multiprocessing
import os
import signal
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil
from joblib.externals.loky.backend import get_context
from threadpoolctl import threadpool_limits

from eegspeech_bench.runner import process_group
from eegspeech_bench.runner.disk_cache import RUN_AGAIN
from eegspeech_bench.runner.outcome import FAILED, Outcome

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS", "LOKY_MAX_CPU_COUNT",
)  # fmt: skip
_FITTING = "fitting"
_LEAVE = b""
_LEAVING_SECONDS = 3
POLL_SECONDS = 0.2


class Worker:
    """The driver's handle on a worker, which starts when first needed and again after a crash.

    Parameters
    ----------
    start_method : {"fork", "spawn"}
        A forked worker has the driver's imports for free.
    timeout : float, optional
        Seconds that a job may spend fitting.
    folder : Path
        For temporary files. The worker removes it if the driver is killed.
    """

    def __init__(self, start_method: str, timeout: float | None, folder: Path) -> None:
        self.forks = start_method == "fork"
        # Unlike multiprocessing's own spawn, loky's does not run the user's script again.
        self.context: Any = (
            multiprocessing.get_context("fork") if self.forks else get_context("loky")
        )
        self.timeout = timeout
        self.folder = folder
        self.idle = True
        self.process: Any = None
        self.deadline = float("inf")

    def submit(self, job: bytes) -> None:
        """Hand over a packed job."""
        if self.process is None or not self.process.is_alive():
            self.stop()
            self.connection, theirs = self.context.Pipe()
            self.process = self.context.Process(
                target=_serve, args=(theirs, os.getpid(), self.folder, self.forks), daemon=True
            )
            self.process.start()
            theirs.close()
        self.deadline, self.idle = float("inf"), False
        process_group.resume(self.process.pid)
        try:
            self.connection.send_bytes(job)
        except OSError:
            self._kill()  # The next poll reports it.

    def poll(self) -> Outcome | None:
        """Return the job's outcome, or ``None`` while it is running."""
        alive = self.process.is_alive()
        process_group.resume(self.process.pid)
        try:
            while self.connection.poll():
                message = self.connection.recv()
                if message != _FITTING:
                    self.idle = True
                    if message.reason.endswith(RUN_AGAIN):
                        self.stop()  # A step may have kept what it read from the changed file.
                    return message
                self.deadline = time.monotonic() + (self.timeout or float("inf"))
        except (EOFError, OSError):
            alive = False
        if not alive:
            self.process.join(POLL_SECONDS)
            reason = _cause_of_death(self.process.exitcode)
        elif time.monotonic() > self.deadline:
            reason = f"It passed the timeout of {self.timeout:g} s."
        else:
            return None
        self.stop()
        return Outcome(FAILED, reason)

    def result(self) -> Outcome:
        """Wait for the job's outcome."""
        while (outcome := self.poll()) is None:
            wait([self.connection], POLL_SECONDS)
        return outcome

    def has_children(self) -> bool:
        """Whether a method has started processes that are still there."""
        return self.process is not None and bool(process_group.descendants(self.process.pid))

    def stop(self) -> None:
        """End the worker, and every process that it has started."""
        if self.process is None:
            return
        try:
            if self.idle and self.has_children():
                # Pools that are shut down in order give back their locks and shared memory.
                with suppress(OSError):
                    self.connection.send_bytes(_LEAVE)
                self.process.join(_LEAVING_SECONDS)
        finally:
            self._kill()
            self.process.join()
            self.connection.close()
            self.process = None

    def _kill(self) -> None:
        process_group.end(self.process.pid)
        if self.process.is_alive():  # It may have no group yet.
            with suppress(psutil.Error):
                psutil.Process(self.process.pid).kill()


def _cause_of_death(exit_code: int | None) -> str:
    if exit_code is None or exit_code >= 0:
        return f"Its worker process ended with status {exit_code}."
    name = signal.Signals(-exit_code).name
    if name == "SIGKILL":
        return "Its worker process was killed (SIGKILL), as happens when memory runs out."
    return f"Its worker process crashed ({name})."


def _serve(connection: Connection, driver: int, folder: Path, forked: bool) -> None:
    # The driver decides what Ctrl-C stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    process_group.lead(driver, folder)
    _allow_children(forked)
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    os.environ.setdefault("JOBLIB_TEMP_FOLDER", str(folder))
    # Collecting the imported modules' objects would copy their shared pages, again and again.
    gc.freeze()

    import mne

    from eegspeech_bench.runner.serialization import unpack
    from eegspeech_bench.runner.workspace import Workspace

    mne.set_log_level(os.environ.get("MNE_LOGGING_LEVEL", "ERROR"))
    threadpool_limits(1)
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(1)
    workspace = Workspace()
    while True:
        try:
            payload = connection.recv_bytes()
        except EOFError:  # The driver is gone, and what follows it ends the group.
            time.sleep(_LEAVING_SECONDS)
            return
        if payload == _LEAVE:
            process_group.end_idle_pools()
            atexit._run_exitfuncs()  # A fork would skip them, and joblib cleans up there.
            return
        try:
            job = unpack(payload, folder)
        except Exception as error:
            connection.send(Outcome(FAILED, f"The worker cannot load it: {error!r}"))
        else:
            connection.send(workspace.run(job, lambda: connection.send(_FITTING)))


def _allow_children(forked: bool) -> None:
    """Let a method start processes as it would in the user's own."""
    multiprocessing.current_process().daemon = False
    if forked:
        atexit._clear()  # Those are the driver's.
    else:
        sys.modules["__main__"] = ModuleType("__main__")
        multiprocessing.set_start_method("fork" if sys.platform == "linux" else "spawn", force=True)
