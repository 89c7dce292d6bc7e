"""Show what alignment and calibration gain on a new subject, on real recordings.

    python benchmarks/new_subject.py {eegmmidb,vowels} FOLDER [-p METHOD...] [-r STORE]

FOLDER holds PhysioNet's motor imagery (S001/S001R04.edf and so on; runs 4, 8 and 12), or
Sarmiento's archives. A gain is over the plain protocol, or over the curve's start. Its 95%
interval is a paired t interval over subjects, widened because they train each other's models.
"""

import argparse
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from common import write
from scipy import stats

from eegspeech_bench import benchmark
from eegspeech_bench.report.formatting import percent, score_marks
from eegspeech_bench.report.tables.leaderboard import Leaderboard
from eegspeech_bench.report.tables.summary import curves, summarise
from eegspeech_bench.results.loading import load_results
from eegspeech_bench.stats.significance import subject_inflation

PLAIN = ("cross-subject", "pooled-subjects")
ALIGNED = ("", "-zscored", "-aligned")
CURVES = ("cross-subject-calibrated", "cross-subject-recentred")


def described(name: str, root: Path, folder: Path) -> tuple[Path, Path | str]:
    """Return the dataset's file and the paradigm."""
    if name == "vowels":
        return write(folder, "dataset", "Sarmiento", root=str(root)), "words"
    dataset = write(
        folder, "dataset", "Recordings", root=str(root), files="S{subject}/S{subject}R{run}.edf",
        events={"T1": "left", "T2": "right"}, interval=[0.5, 3.5],
    )  # fmt: skip
    return dataset, write(folder, "paradigm", "ImaginedSpeech", fmin=8, fmax=30)


def gain(gains: pd.Series) -> str:
    error = gains.sem() * subject_inflation(len(gains), shared_training=True) ** 0.5
    half = stats.t.ppf(0.975, len(gains) - 1) * error
    return f"{100 * gains.mean():+.1f} ± {100 * half:.1f}"


def print_rows(title: str, boards: list[Leaderboard]) -> None:
    for name in sorted(boards[0].table["pipeline"]):
        cells = []
        for board in boards:
            (row,) = board.table[board.table["pipeline"] == name].itertuples()
            gains = board.subject_scores[name] - boards[0].subject_scores[name]
            beside = "" if board is boards[0] else f" ({gain(gains)})"
            cells.append(percent(row.score) + score_marks(row) + beside)
        print("|", " | ".join([f"`{title}`", name, *cells]), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=["eegmmidb", "vowels"])
    parser.add_argument("root", type=Path)
    parser.add_argument("-p", "--pipelines", nargs="+", default=["tangent-lr", "csp-lda"])
    parser.add_argument("-r", "--results", type=Path, help="keep the store here")
    parser.add_argument("--threads", type=int)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    protocols = [*(plain + ending for plain in PLAIN for ending in ALIGNED), *CURVES]
    with TemporaryDirectory() as name:
        dataset, paradigm = described(args.name, args.root.resolve(), Path(name))
        for weight in ("plain", "all"):
            # LDA cannot be fitted on one trial a class.
            k = [0, 1, 2, 5, 10] if weight == "plain" else [0, 2, 5, 10]
            made = write(Path(name), "evaluation", "CalibrationCurve", k=k, weight=weight)
            named = made.read_text().replace("name: evaluation", f"name: weight-{weight}")
            (path := made.with_stem(f"weight-{weight}")).write_text(named)
            protocols.append(str(path))
        store = args.results or Path(name) / "results"
        benchmark(
            args.pipelines, dataset, paradigm, protocols, results=store, output=None,
            threads=args.threads,
        )  # fmt: skip
        boards = summarise(load_results(store)).boards
    by_stem = {board.task.documents["evaluation"]["stem"]: board for board in boards}
    for plain in PLAIN:
        print_rows(plain, [by_stem[plain + ending] for ending in ALIGNED])
    for points in curves(boards).values():
        print_rows(str(points[0].task.curve), points)


if __name__ == "__main__":
    main()
