"""Measure how often a verdict is wrong, and what the checks cost.

    python benchmarks/verdicts.py {design,signal,tries,power,cost} [--real FOLDER] [--studies N]

`design` uses simulated features. The others run the whole benchmark on EEG under random labels:
real EEG from FOLDER, laid out as $EEGSPEECH_TEST_DATA is for the tests, or else simulated EEG.
"""

import os

os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")})

import argparse
import io
import re
import time
import tracemalloc
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import design_studies
import numpy as np
import signal_studies
from signal_studies import Background

from eegspeech_bench import benchmark
from eegspeech_bench.checks.base import Evidence, all_checks, run_checks
from eegspeech_bench.checks.verdict import CHANCE, CONFOUNDED, SUPPORTED, UNCHECKED
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.results.loading import load_results
from eegspeech_bench.runner.measurement import Samples

_VERDICTS = (SUPPORTED, CONFOUNDED, UNCHECKED, CHANCE)
_BANDS, _WINDOWS = (
    ((1, 8), (4, 13), (8, 20), (13, 30), (1, 40)),
    ((0, 2), (0, 1), (0.5, 1.5), (1, 2)),
)


@contextmanager
def new_store() -> Iterator[dict[str, Any]]:
    with TemporaryDirectory() as folder, redirect_stderr(io.StringIO()):
        yield {"results": folder, "output": None, "threads": 1}


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def signal(backgrounds: list[Background], seeds: range, only: str) -> None:
    """Count each study's verdicts. The backgrounds take turns."""
    kinds = {
        "Trap": signal_studies.TRAPS,
        "Sound study": signal_studies.SOUND,
        "Effect beside an artefact": signal_studies.BESIDE,
    }
    for kind, studies in kinds.items():
        line(kind, *_VERDICTS)
        total: Counter[str] = Counter()
        for name, study in studies.items():
            if not re.search(only, name):
                continue
            counts: Counter[str] = Counter()
            for seed in seeds:
                data = Epoched.from_arrays(
                    **study.arrays(backgrounds[seed % len(backgrounds)], seed)
                )
                with new_store() as store:
                    rows = benchmark(study.method, data, evaluations=study.protocol, **store)
                counts[rows["verdict"][0]] += 1
            line(name, *(counts[verdict] for verdict in _VERDICTS))
            total += counts
        line("all", *(total[verdict] for verdict in _VERDICTS))


def tries(backgrounds: list[Background], seeds: range, only: str) -> None:
    """Try 20 bands and windows on one subject, and see whether any gets a star."""
    paradigms = [ImaginedSpeech(*band, *window) for band, window in product(_BANDS, _WINDOWS)]
    line("20 tries on", "Studies", "Some beat chance", "Some is supported")
    for name, study in {
        "nothing": signal_studies.study(),
        "a rhythm": signal_studies.SOUND["rhythm"],
    }.items():
        found = []
        for seed in seeds if re.search(only, name) else ():
            arrays = study.arrays(backgrounds[seed % len(backgrounds)], seed, n_subjects=1)
            with new_store() as store:
                verdicts = benchmark(
                    "logvar-lda", Epoched.from_arrays(**arrays), paradigms, **store
                )["verdict"]
            found.append([(verdicts != CHANCE).any(), (verdicts == SUPPORTED).any()])
        if found:
            line(name, len(found), *np.sum(found, axis=0))


def power(backgrounds: list[Background], seeds: range, only: str) -> None:
    """Count the scores that beat chance without permutations, and by default."""
    line("Effect", "Studies", "Mean score", "Binomial test", "Default")
    for name, size in {"none": 0, "faint": 3, "weak": 4}.items():
        found = []
        for seed in seeds if re.search(only, name) else ():
            study = signal_studies.study(signal_studies.cortex(size))
            data = Epoched.from_arrays(
                **study.arrays(backgrounds[seed % len(backgrounds)], seed, 1)
            )
            with new_store() as store:
                tests = [
                    benchmark("logvar-lda", data, permutations=n, refits=False, **store)
                    for n in (0, None)
                ]
            found.append([tests[0]["score"][0], *(own["verdict"][0] != CHANCE for own in tests)])
        if found:
            scores, *passed = np.transpose(found)
            line(name, len(found), f"{scores.mean():.1%}", *(int(own.sum()) for own in passed))


def cost(backgrounds: list[Background], seeds: range, only: str) -> None:
    """Time all checks of three subjects, and trace one subject's memory beyond its trials."""
    line("Trials a subject", "Core-seconds", "Peak MB", "The trials' MB")
    rng, background = np.random.default_rng(0), backgrounds[0]
    for n_trials in (80, 800):
        arrays = signal_studies.study().arrays(background, 0)
        X = rng.normal(scale=10, size=(3 * n_trials, *arrays["X"].shape[1:]))
        y, subjects = rng.choice(signal_studies.WORDS, len(X)), np.arange(len(X)) // n_trials
        data = Epoched.from_arrays(**arrays | {"X": X, "y": y, "subjects": subjects})
        with new_store() as store:
            benchmark("logvar-lda", data, permutations=0, **store)
            results = load_results(store["results"])
        ((names, task),) = results.tasks.items()
        evidence = Evidence(results, task, results.predictions)
        evidence.ranking  # noqa: B018  The ranking is no check.
        started = time.process_time()
        run_checks(evidence)
        seconds = time.process_time() - started
        seconds += sum(own.seconds for own in results.measurements[*names, "body"].values())
        trials = ImaginedSpeech(fmin=None, notch=False).trials(data, data.subject_list[0])
        samples = Samples(trials, np.full(X.shape[1], "eeg"))
        tracemalloc.start()
        for measurement in {check.measurement for check in all_checks() if check.every_run}:
            if measurement:
                measurement.measure(samples)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        line(n_trials, f"{seconds:.2f}", f"{peak / 1e6:.0f}", f"{trials.X.nbytes / 1e6:.0f}")


def main() -> None:
    parts = {"signal": signal, "tries": tries, "power": power, "cost": cost}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["design", *parts])
    parser.add_argument("--real", type=Path, metavar="FOLDER")
    parser.add_argument("--studies", type=int, default=20, help="of each kind")
    parser.add_argument("--first", type=int, default=100, help="the first study's seed")
    parser.add_argument("--only", default="", help="the studies whose name has these words")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    if args.part == "design":
        design_studies.print_rates(args.studies, args.only)
        return
    backgrounds = [signal_studies.simulated()]
    if args.real:
        backgrounds = [
            signal_studies.physionet(args.real / "eegmmidb"),
            signal_studies.emotiv(args.real / "areeg"),
        ]
    print(f"Simulated effects on {'real' if args.real else 'simulated'} EEG")
    parts[args.part](backgrounds, range(args.first, args.first + args.studies), args.only)


if __name__ == "__main__":
    main()
