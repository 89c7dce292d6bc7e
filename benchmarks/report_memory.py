"""Measure the peak memory and time of `moabb report`, on many predictions and on long sessions.

Run: python benchmarks/report_memory.py [--methods N]. Linux and macOS only. A million predictions
must take under 2 GB. Ten times the trials must take under 0.3 GB more, and ten times the time.
"""

import argparse
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from eegspeech_bench import benchmark
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.results.model import TASK, Task
from eegspeech_bench.results.store import ResultIndexRow, Store
from eegspeech_bench.runner.outcome import DONE, Outcome

TARGET_BYTES, TARGET_GROWTH_BYTES = 2e9, 0.3e9
DATASETS, SUBJECTS, TRIALS, FOLDS = 4, 15, 320, 10
CLASSES = tuple(f"word {number:02}" for number in range(16))


def fill_store(folder: Path, n_methods: int) -> int:
    """Store made-up outcomes, and return the number of predictions."""
    rng = np.random.default_rng(0)
    tasks = {f"set-{number}": (_task(f"set-{number}"), False) for number in range(DATASETS)}
    skills = {f"Method {number}": number / n_methods / 2 for number in range(n_methods)}
    listings = [
        ResultIndexRow(
            task, name, part, f"{task} {name} {part}", name, part, {"stem": name}, {part: "0"}
        )
        for task, name, part in product(tasks, skills, map(str, range(SUBJECTS)))
    ]
    with Store(folder, write=True) as store:
        run = {"command": "report_memory.py", "started": "", "seed": 0, "versions": {}}
        run_id = store.begin_run(run, tasks, listings)
        for row in listings:
            store.commit(row.outcome, _outcome(row.part, skills[row.pipeline], rng), run_id)
    return len(listings) * TRIALS


def _task(dataset: str) -> Task:
    names = (dataset, "words", "within-subject")
    documents = {kind: {"stem": name} for kind, name in zip(TASK, names, strict=True)}
    return Task(*names, CLASSES, True, False, 0, "WithinSubject", {}, documents)


def _outcome(subject: str, skill: float, rng: np.random.Generator) -> Outcome:
    trial = np.arange(TRIALS)
    truth = trial % len(CLASSES)
    scores = rng.random((TRIALS, len(CLASSES)))
    scores[trial, truth] += skill
    constant = {"subject": subject, "session": "0", "run": "0", "segment": "0", "repeat": 0}
    predictions: dict[str, list] = {name: [value] * TRIALS for name, value in constant.items()}
    predictions |= {
        "trial": trial.tolist(),
        "group": trial.tolist(),
        "fold": (trial // len(CLASSES) % FOLDS).tolist(),
        "y_true": [CLASSES[k] for k in truth],
        "y_pred": [CLASSES[k] for k in scores.argmax(axis=1)],
    }
    return Outcome(DONE, predictions=predictions, scores=scores, seconds=rng.random(), final=True)


def run_study(folder: Path, n_trials: int) -> None:
    """Store a real run on simulated noise: eight subjects, each with four runs of four words."""
    rng, n_rows = np.random.default_rng(0), 8 * n_trials
    dataset = Epoched.from_arrays(
        rng.normal(scale=10, size=(n_rows, 4, 128)), rng.choice(CLASSES[:4], n_rows), sfreq=128,
        subjects=np.arange(n_rows) // n_trials, runs=np.arange(n_rows) % n_trials * 4 // n_trials,
        order_known=True,
    )  # fmt: skip
    benchmark("logvar-lda", dataset, results=folder, output=None)


def report(folder: str) -> tuple[float, float]:
    """Return the peak bytes and the CPU-seconds of `moabb report`."""
    # A child's peak starts at its parent's, so a small process stands between.
    script = (
        "import os, subprocess, sys;"
        "child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL);"
        "_, status, usage = os.wait4(child.pid, 0);"
        "print(usage.ru_maxrss, usage.ru_utime + usage.ru_stime); sys.exit(status > 0)"
    )
    command = [sys.executable, "-c", script, sys.executable, "-m", "eegspeech_bench", "report"]
    peak, seconds = map(float, subprocess.check_output(command, cwd=folder).split())
    return peak * (1 if sys.platform == "darwin" else 1024), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", type=int, default=55)
    with tempfile.TemporaryDirectory() as folder:
        n_predictions = fill_store(Path(folder) / "results", parser.parse_args().methods)
        peak, seconds = report(folder)
    print(
        f"{n_predictions:,} predictions: peak memory {peak / 1e9:.2f} GB "
        f"({peak / TARGET_BYTES:.0%} of the target), {seconds:.0f} CPU-seconds"
    )
    costs = []
    for n_trials in (300, 3000):
        with tempfile.TemporaryDirectory() as folder:
            run_study(Path(folder) / "results", n_trials)
            costs.append(report(folder))
        print(f"8 subjects of {n_trials} trials: {costs[-1][0] / 1e9:.2f} GB, {costs[-1][1]:.1f} s")
    more, slower = costs[1][0] - costs[0][0], costs[1][1] / costs[0][1]
    print(f"Ten times the trials: {more / 1e9:.2f} GB more, and {slower:.1f} times the time")
    return int(peak > TARGET_BYTES or more > TARGET_GROWTH_BYTES or slower > 10)


if __name__ == "__main__":
    sys.exit(main())
