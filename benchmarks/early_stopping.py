"""Show what stopping on a plateau saves in time, and costs in score.

    python benchmarks/early_stopping.py METHOD... [-D DATASET] [-e PROTOCOL]

Each method is run as shipped and with its paper's epochs, on the same folds and seeds. By default
the data is one simulated subject with the demo's effects; two folds train on 50 trials, test 200.
"""

import argparse
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from common import write

from eegspeech_bench import benchmark
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.loading import load_results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="+")
    parser.add_argument("-D", "--dataset")
    parser.add_argument("-e", "--evaluation")
    parser.add_argument("--threads", type=int)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    with TemporaryDirectory() as name:
        folder = Path(name)
        data = args.dataset or write(
            folder, "dataset", "Simulated", n_subjects=1, n_trials=400, power=0.7, evoked=3,
            connectivity=2, lapses=0.35, phases=[],
        )  # fmt: skip
        protocol = args.evaluation or write(
            folder, "evaluation", "LearningCurve", fractions=[0.25], n_splits=2
        )
        for paper_epochs in (False, True):
            benchmark(
                args.methods, data, None, protocol, results=folder, output=None,
                threads=args.threads, paper_epochs=paper_epochs,
            )  # fmt: skip
        results = load_results(folder)
    (board,) = summarise(results).boards
    rows = board.ranked.set_index("pipeline")
    print(f"{board.title}: {rows['trials'].max()} tested trials, chance {board.chance:.1%}\n")
    print("| Method | Epochs | Paper's | Times as fast | Score | With the paper's |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in rows.index:
        if (paper := f"{name} (paper's epochs)") in rows.index:
            curves = (results.curves[*board.task.names, own] for own in (name, paper))
            epochs, all_epochs = (np.mean([len(fit.loss) for fit in fits]) for fits in curves)
            print(
                f"| {name} | {epochs:.0f} | {all_epochs:.0f} "
                f"| {rows['seconds'][paper] / rows['seconds'][name]:.1f} "
                f"| {rows['score'][name]:.1%} | {rows['score'][paper]:.1%} |"
            )


if __name__ == "__main__":
    main()
