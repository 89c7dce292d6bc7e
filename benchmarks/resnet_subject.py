"""Time ten folds of the coherence + ResNet50 method on one simulated subject of ASU's size.

Run it as ``python benchmarks/resnet_subject.py``. It starts with empty caches, apart from the
pretrained weights, and prints the peak memory and where the time goes. The stages are timed
only where workers are forked, as on Linux.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from functools import wraps
from pathlib import Path
from typing import Any

from common import watch_processes, write

import eegspeech_bench
from eegspeech_bench.pipelines.features.backbone import FrozenBackbone
from eegspeech_bench.pipelines.features.connectivity import CoherenceImage
from eegspeech_bench.pipelines.training.neural import NeuralClassifier

STAGES = (
    ("connectivity", "images", CoherenceImage, "compute"),
    ("backbone", "images", FrozenBackbone, "compute"),
    ("heads", "epochs", NeuralClassifier, "fit"),
)


def log_calls(stage: str, step: type, name: str, log: Path) -> None:
    """Append each call's CPU time and amount of work to a file, which forked workers share."""
    method = getattr(step, name)

    @wraps(method)
    def timed(self: Any, X: Any, *args: Any, **kwargs: Any) -> Any:
        start = time.process_time()
        result = method(self, X, *args, **kwargs)
        amount = getattr(self, "n_epochs_", len(X))
        with log.open("a") as file:
            print(stage, time.process_time() - start, amount, file=file)
        return result

    setattr(step, name, timed)


def write_dataset(folder: Path, args: argparse.Namespace) -> Path:
    parameters: dict[str, Any] = {"n_subjects": 1, "classes": ["cooperate", "in"], "phases": []}
    parameters |= {"n_trials": args.trials, "channels": args.channels, "sfreq": 256, "duration": 5}
    parameters |= {"power": 0, "evoked": 0, "connectivity": args.coupling}
    return write(folder, "dataset", "Simulated", **parameters)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--channels", type=int, default=64)
    parser.add_argument("--threads", type=int, default=2, help="worker processes")
    parser.add_argument("--coupling", type=float, default=0.5, help="the effect; 0 is noise")
    args = parser.parse_args()
    FrozenBackbone().prepare()
    with tempfile.TemporaryDirectory() as name:
        folder, log = Path(name), Path(name, "calls.txt")
        log.touch()
        for stage, _, step, method in STAGES:
            log_calls(stage, step, method, log)
        start = time.perf_counter()
        with watch_processes() as (sizes, cpu):
            results = eegspeech_bench.benchmark(
                pipelines="panachakel-2021-resnet50",
                datasets=write_dataset(folder, args),
                results=folder / "results",
                output=None,
                refits=False,
                threads=args.threads,
                paper_epochs=True,
            )
        elapsed = time.perf_counter() - start
        seconds: dict[str, float] = defaultdict(float)
        amounts: dict[str, int] = defaultdict(int)
        for stage, duration, amount in map(str.split, log.read_text().splitlines()):
            seconds[stage] += float(duration)
            amounts[stage] += int(amount)
    total = sum(cpu.values())
    print(f"Ten folds of {args.trials} simulated trials, {args.channels} x 1280", end="; ")
    print(f"--threads {args.threads}; balanced accuracy {results['score'].item():.3f}")
    print(f"Elapsed {elapsed:.0f} s; CPU {total:.0f} s; peak memory {max(sizes) / 1e9:.2f} GB")
    for stage, unit, *_ in STAGES:
        spent = seconds[stage]
        print(f"{stage:<14}{spent:7.1f} CPU-s {spent / total:4.0%}{amounts[stage]:7} {unit}")
    rest = total - sum(seconds.values())
    print(f"{'the rest':<14}{rest:7.1f} CPU-s {rest / total:4.0%}  simulating, filtering, caching")


if __name__ == "__main__":
    main()
