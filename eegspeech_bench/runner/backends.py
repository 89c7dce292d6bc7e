"""Where jobs run. A back end has slots, each of which takes one job at a time."""

import sys
from collections.abc import Hashable, Sequence
from contextlib import ExitStack
from multiprocessing.connection import wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Protocol

from joblib import cpu_count

from eegspeech_bench.runner import memory, process_group
from eegspeech_bench.runner.outcome import Outcome
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.runner.worker import POLL_SECONDS, Worker


class Backend(Protocol):
    @property
    def folder(self) -> Path | None:
        """A temporary folder that every worker can read, if there is one."""

    def slots(self) -> list[Hashable]:
        """List the slots that exist now."""

    def submit(self, slot: Hashable, job: bytes) -> None:
        """Start a pickled job in an idle slot."""

    def finished(self) -> dict[Hashable, Outcome | None]:
        """Wait a moment, and return what has ended; ``None`` where a machine was lost."""

    def close(self) -> None:
        """Stop all work."""


def count_workers(threads: int | None) -> int:
    """Read ``--threads`` as joblib does: -1 is every core, -2 all but one."""
    threads = threads or -1
    return threads if threads > 0 else max(1, cpu_count() + 1 + threads)


def choose_workers(threads: int | None, units: Sequence[Unit], sizes: Sizes) -> tuple[int, str]:
    """Return ``--threads``, or else as many as fit in memory, with a sentence if that is fewer."""
    n_requested = count_workers(threads)
    if threads or not (needed := memory.worker_bytes(units, sizes)):
        return n_requested, ""
    free = memory.free_bytes()
    if (n_fitting := max(1, int(free // needed))) >= n_requested:
        return n_requested, ""
    workers = "workers" if n_fitting > 1 else "worker"
    return n_fitting, (
        f"Using {n_fitting} {workers}, not {n_requested}: {free / 1e9:.1f} GB of "
        f"memory is free, and each may need {needed / 1e9:.1f} GB. --threads overrides this."
    )


def open_backend(settings: Settings) -> Backend:
    """Return a local pool, or the Dask cluster that ``scheduler`` names."""
    if settings.scheduler is None:
        return LocalPool(settings)
    from eegspeech_bench.runner.cluster import Cluster

    return Cluster(settings.scheduler, settings.timeout)


class LocalPool:
    """Single-threaded workers on this machine."""

    def __init__(self, settings: Settings) -> None:
        start_method = "fork" if _can_fork(settings.device) else "spawn"
        if start_method == "fork":
            # A fork keeps a pool without its threads, and would wait on it for ever.
            process_group.end_idle_pools()
        self.temporary = TemporaryDirectory(prefix="eegspeech-", ignore_cleanup_errors=True)
        self.folder = Path(self.temporary.name)
        self.workers: dict[Hashable, Worker] = {
            slot: Worker(start_method, settings.timeout, self.folder)
            for slot in range(count_workers(settings.threads))
        }
        self.busy: dict[Hashable, Worker] = {}

    def slots(self) -> list[Hashable]:
        return list(self.workers)

    def submit(self, slot: Hashable, job: bytes) -> None:
        self.busy[slot] = self.workers[slot]
        self.busy[slot].submit(job)

    def finished(self) -> dict[Hashable, Outcome | None]:
        wait([worker.connection for worker in self.busy.values()], POLL_SECONDS)
        ended: dict[Hashable, Outcome | None] = {}
        for slot, worker in list(self.busy.items()):
            if outcome := worker.poll():
                ended[slot] = outcome
                del self.busy[slot]
        return ended

    def close(self) -> None:
        with self.temporary, ExitStack() as stack:
            # A second Ctrl-C must not spare the rest.
            for worker in self.workers.values():
                stack.callback(worker.stop)


def _can_fork(device: str) -> bool:
    """Neither a GPU's driver nor macOS's system libraries survive a fork."""
    torch = sys.modules.get("torch")
    uses_gpu = device != "cpu" or (torch is not None and torch.cuda.is_initialized())
    return sys.platform == "linux" and not uses_gpu
