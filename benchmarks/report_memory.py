"""Measure the peak memory and time of `moabb report` on a store of a million predictions.

Run: python benchmarks/report_memory.py [--methods N]. The target is 2 GB. Linux and macOS only.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from eegspeech_bench.results.model import TASK, Task
from eegspeech_bench.results.store import ResultIndexRow, Store
from eegspeech_bench.runner.outcome import DONE, Outcome

TARGET_BYTES = 2e9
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", type=int, default=55)
    with tempfile.TemporaryDirectory() as folder:
        n_predictions = fill_store(Path(folder) / "results", parser.parse_args().methods)
        command = [sys.executable, "-m", "eegspeech_bench", "report"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(
        f"{n_predictions:,} predictions: peak memory {peak / 1e9:.2f} GB "
        f"({peak / TARGET_BYTES:.0%} of the target), "
        f"{usage.ru_utime + usage.ru_stime:.0f} CPU-seconds"
    )
    return int(peak > TARGET_BYTES)


if __name__ == "__main__":
    sys.exit(main())
