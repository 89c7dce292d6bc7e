"""Show how time and memory grow with workers and subjects, on simulated data.

    python benchmarks/scaling.py [cross-subject]

Memory is the peak proportional set size of the driver and its workers together, so that shared
pages count once. It needs Linux.
"""

import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from common import watch_processes, write

from eegspeech_bench import benchmark

N_TRIALS, N_CHANNELS, N_TIMES = 100, 64, 512


def run(
    n_subjects: int,
    threads: int,
    pipelines: list[str],
    protocol: str = "within-subject",
    watched: bool = True,
) -> tuple[float, float]:
    """Return the seconds and the peak megabytes of one run from nothing. Watching costs time."""
    with TemporaryDirectory() as folder:
        data = write(
            Path(folder), "dataset", "Simulated", n_subjects=n_subjects, n_trials=N_TRIALS,
            channels=N_CHANNELS, sfreq=256, duration=N_TIMES / 256, phases=[], classes=["a", "b"],
        )  # fmt: skip
        with ExitStack() as stack:
            sizes = stack.enter_context(watch_processes())[0] if watched else [0]
            started = perf_counter()
            benchmark(
                pipelines,
                data,
                None,
                protocol,
                results=folder,
                output=None,
                threads=threads,
                refits=False,
            )
            seconds = perf_counter() - started
    return seconds, max(sizes) / 1e6


def within_subject() -> None:
    light, heavy = ["logvar-lda", "csp-lda"], ["tangent-lr", "mdm", "filterbank-tangent-lr"]
    run(1, 1, light)
    for n_subjects, pipelines in ((1, heavy), (2, heavy[:2])):
        one, two = (run(n_subjects, threads, pipelines, watched=False)[0] for threads in (1, 2))
        print(
            f"{n_subjects} subjects: 1 worker {one:.1f} s, 2 workers {two:.1f} s: {one / two:.2f} x"
        )
    (few, few_mb), (many, many_mb) = run(2, 2, light), run(20, 2, light)
    print(f"2 to 20 subjects: {few:.1f} to {many:.1f} s: {many / few:.1f} x the time")
    print(
        f"2 to 20 subjects: {few_mb:.0f} to {many_mb:.0f} MB: {many_mb / few_mb:.2f} x the memory"
    )


def cross_subject() -> None:
    run(1, 1, ["logvar-lda"])
    small, large = (run(n, 2, ["logvar-lda"], "cross-subject")[1] for n in (4, 20))
    added = 16 * N_TRIALS * N_CHANNELS * N_TIMES * 4 / 1e6
    print(
        f"cross-subject, 4 to 20 subjects: {small:.0f} to {large:.0f} MB, for {added:.0f} MB more "
        f"float32 trials: {(large - small) / added:.2f} copies"
    )


if __name__ == "__main__":
    print(f"simulated subjects of {N_TRIALS} trials, {N_CHANNELS} x {N_TIMES}")
    if sys.argv[1:] != ["cross-subject"]:
        within_subject()
    cross_subject()
