"""Compare multiview-stack with the classical baselines, on the same folds and with the defaults.

    python benchmarks/multiview.py --simulated 55
    python benchmarks/multiview.py --real FOLDER [--sets NAME ...] [-r RESULTS]

The method was designed on cases 0 to 87 of varied_effects.py; those scored here begin at 1000.
FOLDER holds the real recordings, as $EEGSPEECH_TEST_DATA does for the tests.
"""

import os

os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")})

import argparse
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from common import write
from varied_effects import simulate

from eegspeech_bench import benchmark
from eegspeech_bench.catalog.build import build_method
from eegspeech_bench.catalog.entries import load, shipped_folder
from eegspeech_bench.errors import collect_notices
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.binding import bind, configure
from eegspeech_bench.pipelines.search import best_candidate, candidates
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.report.tables.views import view_shares
from eegspeech_bench.results.loading import load_results

OURS = "multiview-stack"
BASELINES = [
    "tangent-lr", "filterbank-tangent-lr", "mdm", "csp-lda", "logvar-lda", "bandpower-svm",
    "spectrum-lr", "xdawn-tangent-lr",
]  # fmt: skip
FIRST_CASE = 1000
MUSE = {"name": "Recordings", "files": "data_{run}.csv"}
DATASETS: dict[str, dict[str, Any]] = {
    "headsets/muse/tones": MUSE | {"events": {1: "45 Hz", 2: "40 Hz"}, "interval": [1, 3]},
    "headsets/muse/faces": MUSE | {"events": {1: "house", 2: "face"}, "interval": [0, 0.8]},
    "eegmmidb": {
        "name": "Recordings",
        "files": "S{subject}/S{subject}R{run}.edf",
        "events": {"T1": "left", "T2": "right"},
        "interval": [0.5, 3.5],
    },
    "vowels": {"name": "Sarmiento"},
    "feis": {"name": "FEIS", "phase": "articulators"},
    "areeg": {
        "name": "Recordings",
        "files": "sitting-{subject}/{label}_{run}.csv",
        "interval": [0, 8],
    },
}
SETS = {
    "tones": ("headsets/muse/tones", "within-subject"),
    "faces": ("headsets/muse/faces", "within-subject"),
    "eegmmidb": ("eegmmidb", "within-subject"),
    "vowels": ("vowels", "within-subject"),
    "feis": ("feis", "within-subject"),
    "areeg": ("areeg", "cross-subject"),
    "eegmmidb-across": ("eegmmidb", "cross-subject"),
    "vowels-across": ("vowels", "cross-subject"),
}


def rows_of(X: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, None]:
    return X[rows], None


def simulated(n_cases: int) -> pd.DataFrame:
    """Return each method's accuracy on each case's balanced test trials."""
    files = shipped_folder("pipelines")
    methods = {s: build_method(load(files / f"{s}.yml", "pipelines")) for s in (OURS, *BASELINES)}
    rows = []
    for number in range(FIRST_CASE, FIRST_CASE + n_cases):
        case = simulate(number)
        info = TrialInfo(case.sfreq, tuple(map(str, range(case.X.shape[1]))))
        (X, X_test), (y, y_test) = (
            (a[: case.n_train], a[case.n_train :]) for a in (case.X, case.y)
        )
        row = {"kind": case.kind}
        for stem, method in methods.items():
            grid = candidates(method.estimator, method.param_grid, quick=False)
            options = [bind(configure(option, seed=0), info) for option in grid]
            trials = np.arange(len(y))
            model = best_candidate(options, partial(rows_of, X), y, trials, seed=0)
            row[stem] = model.fit(X, y).score(X_test, y_test)
        rows.append(row)
        print(number, case.X.shape, row, file=sys.stderr)
    return pd.DataFrame(rows).set_index("kind")


def real(name: str, root: Path, results: Path) -> pd.Series:
    """Return each method's balanced accuracy, and print the verdict on ours."""
    folder, protocol = SETS[name]
    store = results / name
    store.mkdir(parents=True, exist_ok=True)
    dataset = write(store, "dataset", root=str(root.resolve() / folder), **DATASETS[folder])
    benchmark(
        [OURS, *BASELINES], dataset, evaluations=protocol, results=store, output=None, threads=1
    )
    stored = load_results(store)
    (board,) = summarise(stored).boards
    table = board.ranked.set_index(
        board.ranked["pipeline"].map(lambda p: stored.pipelines[p]["stem"])
    )
    ours = table.loc[OURS]
    print(
        f"{name}: {ours.score:.1%} ({ours.ci_low:.1%} to {ours.ci_high:.1%}), chance "
        f"{ours.chance:.1%}, {ours.verdict}, controlled {ours.score_controlled:.1%}. "
        f"{view_shares(stored, board)[ours.pipeline].sentence}",
        flush=True,
    )
    return table["score"].reindex([OURS, *BASELINES])


def print_table(scores: pd.DataFrame) -> None:
    """Print methods in rows, with the gap to the best baseline of each column."""
    table = 100 * scores.T.assign(mean=scores.mean(skipna=False))
    table.loc["gap to the best baseline"] = table.loc[OURS] - table.loc[BASELINES].max()
    print(f"| | {' | '.join(table)} |\n|---|{'--:|' * table.shape[1]}")
    for name, row in table.iterrows():
        print(f"| {name} | {' | '.join(f'{value:.1f}' for value in row)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    data = parser.add_mutually_exclusive_group(required=True)
    data.add_argument("--simulated", type=int, metavar="N", help="score N simulated cases")
    data.add_argument("--real", type=Path, metavar="FOLDER")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("-r", "--results", type=Path, help="keep the stores here, to go on later")
    args = parser.parse_args()
    with TemporaryDirectory() as temporary, collect_notices():
        if args.simulated:
            scores = simulated(args.simulated)
            print_table(scores.groupby("kind").mean())
            gaps = scores[OURS] - scores[BASELINES].max(axis=1)
            near = (gaps.round(6) >= -0.03).sum()
            print(f"Simulated. {near} cases are within 3 points of their own best baseline.")
        else:
            results = args.results or Path(temporary)
            print_table(pd.DataFrame({n: real(n, args.real, results) for n in args.sets}).T)


if __name__ == "__main__":
    main()
