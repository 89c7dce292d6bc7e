"""Run jobs on Dask: an existing scheduler, or workers that a job queue starts."""

import multiprocessing
import shutil
import signal
import threading
import time
import uuid
from collections.abc import Hashable
from contextlib import ExitStack, suppress
from multiprocessing.util import Finalize
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from eegspeech_bench import __version__
from eegspeech_bench.catalog import schema
from eegspeech_bench.catalog.reader import read_yaml
from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.runner.outcome import FAILED, Outcome
from eegspeech_bench.runner.worker import POLL_SECONDS, Worker

_QUEUES = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "sge": "SGECluster"}
_PATIENCE_SECONDS = 10
_local = threading.local()


def job_queue(path: Path) -> tuple[Any, int]:
    """Build the dask-jobqueue cluster of a YAML file, and return it with its number of jobs."""
    document = read_yaml(path)
    content = schema.check(document, schema.QueueFile, document.data)
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        import dask_jobqueue
    except ImportError as error:
        raise _needs_extra() from error
    # Importing it makes Ctrl-C exit with status 0, and without the partial report.
    if signal.getsignal(signal.SIGINT) is not on_ctrl_c:
        signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        return getattr(dask_jobqueue, _QUEUES[content.queue])(**content.parameters), content.jobs
    except (TypeError, ValueError, RuntimeError) as error:
        raise document.error(("parameters",), str(error.__cause__ or error)) from error


class Cluster:
    """Each thread of each Dask worker is a slot. Workers may come and go."""

    folder = None

    def __init__(self, scheduler: str, timeout: float | None) -> None:
        try:
            import distributed
        except ImportError as error:
            raise _needs_extra() from error
        self.timeout, self.run = timeout, uuid.uuid4().hex
        self.running: dict[Any, Any] = {}
        self.last_slot_seen = time.monotonic()
        with ExitStack() as stack:
            target: Any = scheduler
            if scheduler.lower().endswith((".yml", ".yaml")):
                target, n_jobs = job_queue(Path(scheduler).expanduser())
                stack.enter_context(target)
                _require_submit_command(scheduler, target)
                target.scale(jobs=n_jobs)
            try:
                self.client = stack.enter_context(distributed.Client(target, set_as_default=False))
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise InputError(
                    f"{scheduler}: no Dask scheduler answers there: {error}"
                ) from error
            self.resources = stack.pop_all()

    def slots(self) -> list[Hashable]:
        if self.client.status == "closed" or self.client.scheduler is None:
            raise InputError("The Dask scheduler is gone. Finished work is stored; run again.")
        threads = self.client.nthreads()
        if threads:
            self.last_slot_seen = time.monotonic()
        elif time.monotonic() - self.last_slot_seen > _PATIENCE_SECONDS:
            notice("Waiting for Dask workers to start.")
            self.last_slot_seen = float("inf")
        return [(address, i) for address, count in sorted(threads.items()) for i in range(count)]

    def submit(self, slot: Any, job: bytes) -> None:
        self.running[slot] = self.client.submit(
            _run_apart, job, self.timeout, __version__, self.run, workers=[slot[0]], pure=False
        )

    def finished(self) -> dict[Hashable, Outcome | None]:
        deadline = time.monotonic() + POLL_SECONDS
        while time.monotonic() < deadline and not any(f.done() for f in self.running.values()):
            time.sleep(POLL_SECONDS / 20)
        alive = set(self.slots())
        ended: dict[Hashable, Outcome | None] = {}
        for slot, future in list(self.running.items()):
            if slot not in alive:
                ended[slot] = None
                self.running.pop(slot).cancel()
            elif future.done():
                try:
                    ended[slot] = future.result(_PATIENCE_SECONDS)
                except TimeoutError:
                    continue
                except Exception as error:
                    ended[slot] = Outcome(FAILED, f"Dask could not run it: {error!r}")
                del self.running[slot]
        return ended

    def close(self) -> None:
        with suppress(Exception):
            self.client.cancel(list(self.running.values()))
        self.resources.close()


def _needs_extra() -> InputError:
    return InputError('--scheduler needs Dask: in the checkout, run pip install ".[cluster]".')


def _require_submit_command(file: str, cluster: Any) -> None:
    """dask-jobqueue would only log this, and the run would wait for ever."""
    command = cluster.job_cls.submit_command.split()[0]
    if shutil.which(command) is None:
        raise InputError(
            f"{file}: {command} is not on this machine. Run on the cluster's login node."
        )


def _run_apart(job: bytes, timeout: float | None, version: str, run: str = "") -> Outcome:
    """Run in a Dask worker's thread, through a child, so that a crash or timeout spares Dask."""
    if version != __version__:
        return Outcome(
            FAILED, f"The worker has eegspeech-bench {__version__}, the driver {version}."
        )
    if not hasattr(_local, "worker"):
        # Dask marks its workers as daemons, which may have no children. Ours leaves with it.
        multiprocessing.current_process().daemon = False
        _local.worker = Worker("spawn", timeout, Path(mkdtemp(prefix="eegspeech-")))
        Finalize(None, _stop_worker, (_local.worker,), exitpriority=0)
    elif run != _local.run and _local.worker.has_children():
        _local.worker.stop()  # They hold an earlier run's code.
    _local.worker.timeout, _local.run = timeout, run
    _local.worker.submit(job)
    return _local.worker.result()


def _stop_worker(worker: Worker) -> None:
    worker.stop()
    shutil.rmtree(worker.folder, ignore_errors=True)
