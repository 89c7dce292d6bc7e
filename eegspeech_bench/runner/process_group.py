"""A worker leads a process group, so that whatever a method starts can be ended with it."""

import os
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
from joblib.externals.loky import get_reusable_executor
from threadpoolctl import ThreadpoolController

_HAS_GROUPS = sys.platform != "win32"
_WATCH_SECONDS = 0.2
_OMP_PAUSE_SOFT = 1


def lead(driver: int, folder: Path) -> None:
    """Make this process a leader. When the driver is gone, the group and ``folder`` go too."""
    if _HAS_GROUPS:
        os.setpgid(0, 0)
        # Outside the terminal's own group, reading from it would stop the worker for good.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    threading.Thread(target=_watch_driver, args=(driver, folder), daemon=True).start()


def _watch_driver(pid: int, folder: Path) -> None:
    with suppress(psutil.NoSuchProcess):
        driver = psutil.Process(pid)
        while driver.is_running() and (status := driver.status()) != psutil.STATUS_ZOMBIE:
            if status == psutil.STATUS_STOPPED and _HAS_GROUPS:
                _signal(os.getpid(), signal.SIGTSTP)  # Ctrl-Z reaches only the driver.
            time.sleep(_WATCH_SECONDS)
    shutil.rmtree(folder, ignore_errors=True)
    end(os.getpid())
    os._exit(1)


def resume(leader: int) -> None:
    """Wake a group that was suspended with its driver."""
    if _HAS_GROUPS:
        _signal(leader, signal.SIGCONT)


def descendants(leader: int) -> list[psutil.Process]:
    """List the processes below a leader that is alive."""
    try:
        return psutil.Process(leader).children(recursive=True)
    except psutil.Error:
        return []


def end(leader: int) -> None:
    """Kill a group, even if its leader has crashed, and the descendants that have left it."""
    for process in descendants(leader):
        with suppress(psutil.Error):
            process.kill()
    if _HAS_GROUPS:
        _signal(leader, signal.SIGKILL)


def end_idle_pools() -> None:
    """End the processes that joblib keeps, and GNU OpenMP's threads. Both restart when used."""
    if any(thread.name == "ExecutorManagerThread" for thread in threading.enumerate()):
        get_reusable_executor(reuse=True).shutdown()
    for library in ThreadpoolController().select(prefix="libgomp").lib_controllers:
        with suppress(AttributeError):  # It is older than OpenMP 5.
            library.dynlib.omp_pause_resource_all(_OMP_PAUSE_SOFT)


def _signal(leader: int, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, number)
