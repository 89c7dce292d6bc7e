"""Share the writing of files among forked processes."""

import gc
import multiprocessing
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

Job = Callable[[], object]


def run_all(jobs: Sequence[Job], n_processes: int) -> None:
    """Run jobs that write files and can be repeated, here and in ``n_processes - 1`` forks.

    A child that meets an error or a warning leaves its jobs to this process, so the caller
    gets both as if there were no children.
    """
    # Any other way to start a child spends longer on imports than it saves.
    count = max(1, min(n_processes, len(jobs))) if sys.platform == "linux" else 1
    own, *shares = (jobs[first::count] for first in range(count))
    children = []
    with older_objects_frozen():
        try:
            for share in shares:
                child = multiprocessing.get_context("fork").Process(target=_child, args=(share,))
                try:
                    child.start()
                except OSError:
                    own = [*own, *share]
                else:
                    children.append((child, share))
            _run(own)
            for child, share in children:
                child.join()
                if child.exitcode:
                    _run(share)
        finally:
            for child, _ in children:
                # Not killed, which would leave a draft of its file behind.
                child.join()


def _run(jobs: Sequence[Job]) -> None:
    for job in jobs:
        job()


def _child(jobs: Sequence[Job]) -> None:
    with suppress(BaseException), warnings.catch_warnings(record=True) as caught:
        _run(jobs)
        if not caught:
            return
    sys.exit(1)


@contextmanager
def older_objects_frozen() -> Iterator[None]:
    """Spare the collector the imported libraries: a pass over them takes as long as a figure."""
    if gc.get_freeze_count():
        yield
        return
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
