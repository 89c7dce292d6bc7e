"""Keep the output folder useful while a run goes on, and when it is stopped."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from eegspeech_bench.errors import notice
from eegspeech_bench.report.outputs import write_outputs
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import DONE, ORDER_ONLY, Results

# A report takes seconds, in which no work is handed out. These keep that to about 3% of a run.
_FIRST_SECONDS = 150
_PAUSE_RATIO = 30


class PartialReport:
    """Writes the outputs of the results so far, which ``results`` assembles when called."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.next_time = time.monotonic() + _FIRST_SECONDS

    def is_due(self) -> bool:
        return time.monotonic() >= self.next_time

    def write(self, results: Callable[[], Results]) -> bool:
        """Write, unless no method has a result yet. Return whether it was written."""
        started, written = time.monotonic(), False
        try:
            so_far = results()
            units = so_far.units
            if ((units["status"] == DONE) & (units["pipeline"] != ORDER_ONLY)).any():
                with defer_sigint():
                    write_outputs(summarise(so_far), self.folder)
                written = True
        except Exception as error:  # A table that is open in a spreadsheet must not end the run.
            notice(f"The report of the results so far could not be written: {error}")
        now = time.monotonic()
        self.next_time = now + _PAUSE_RATIO * (now - started)
        return written

    def write_last(self, results: Callable[[], Results]) -> None:
        """Write after Ctrl-C, and say so."""
        print("\nStopping, and reporting the results so far.", file=sys.stderr)
        if self.write(results):
            print(f"The partial report is {self.folder / 'index.html'}.", file=sys.stderr)


@contextmanager
def defer_sigint() -> Iterator[None]:
    """Put off one Ctrl-C until the block ends, so that no work is lost. A second is obeyed."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = []

    def put_off(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, put_off)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
