"""Measure what each shipped method costs on one simulated ASU-sized subject, on one core.

    python benchmarks/catalog_cost.py [-p STEM ...] [--epochs N] [--write]

The subject has 300 trials of 60 x 1280 at 256 Hz, in ten folds. One fold is fitted and its CPU time
multiplied. A first pass of one epoch, on another fold, shows which stateless work the folds share;
that is counted once. Reading the trials, and sharing between methods, are left out.
"""

import os

os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")})

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

import numpy as np
from common import write
from sklearn.base import clone

from eegspeech_bench.errors import NotApplicable, collect_notices
from eegspeech_bench.evaluations.protocol import Split
from eegspeech_bench.files import write_text
from eegspeech_bench.pipelines.binding import needed_phase, walk
from eegspeech_bench.pipelines.stateless import Compute, sharing
from eegspeech_bench.runner.cost import SUBJECTS, TABLE, shipped_costs
from eegspeech_bench.runner.disk_cache import FileHashes
from eegspeech_bench.runner.fold_fit import FoldFitter
from eegspeech_bench.runner.plan import Unit, plan_task
from eegspeech_bench.runner.row_cache import LRUCache, RowCache
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.trial_cache import load_trials
from eegspeech_bench.workflows.benchmark import plan_run
from eegspeech_bench.workflows.selection import Selection

PEER = "tangent-lr"
EFFECT = 0.25


class TimedRows(RowCache):
    """Adds up the time that stateless steps spend computing."""

    seconds = 0.0

    def transform(self, step: Any, compute: Compute, X: np.ndarray) -> np.ndarray:
        def timed(rows: np.ndarray) -> np.ndarray:
            before, started = self.seconds, process_time()
            output = compute(rows)
            self.seconds = before + process_time() - started
            return output

        return super().transform(step, timed, X)


def planned(folder: Path, budget: str, stems: list[str] | None) -> dict[str, Unit]:
    subject = {"n_subjects": 1, "effect": EFFECT, "phases": ["overt"], **SUBJECTS[budget]}
    data = write(folder, "dataset", "Simulated", **subject)
    settings = Settings(folder, quick=budget == "quick")
    (request,) = plan_run(Selection(stems, data), settings).requests
    plan = plan_task(replace(request, with_order_control=False), settings, FileHashes(folder))
    return {unit.method.data["stem"]: unit for unit in plan.units}


def networks(estimator: Any) -> list[Any]:
    return [step for step in walk(estimator) if step.get_params(deep=False).get("max_epochs")]


def capped(unit: Unit, epochs: int | None) -> Unit:
    estimator = clone(unit.method.estimator)
    for step in networks(estimator):
        step.set_params(max_epochs=min(step.max_epochs, epochs or step.max_epochs))
    return replace(unit, method=replace(unit.method, estimator=estimator))


def core_seconds(unit: Unit, folder: Path, epochs: int | None) -> float:
    """Return the CPU time of all a unit's folds."""
    method = unit.method
    trials = load_trials(folder, unit.sources, method.filter_bank, needed_phase(method.estimator))
    folds = unit.evaluation.folds(Split(trials.table, unit.part, unit.seed, unit.quick))
    passes = []
    with TemporaryDirectory(dir=folder) as features:
        rows = TimedRows(Path(features), unit.data_key)
        for fold, cap in zip(folds, (1, epochs), strict=False):
            rows.seconds, started = 0.0, process_time()
            with sharing(rows):
                FoldFitter(capped(unit, cap), trials, "cpu", LRUCache(0)).predict(fold)
            passes.append((process_time() - started, rows.seconds))
    (first, first_stateless), (a_fold, repeated_stateless) = passes
    once = max(0.0, first_stateless - repeated_stateless)
    budgets = [step.max_epochs for step in networks(method.estimator)]
    if epochs and (n_timed := sum(min(budget, epochs) - 1 for budget in budgets)):
        an_epoch = max(0.0, a_fold - (first - once)) / n_timed
        a_fold += an_epoch * sum(max(0, budget - epochs) for budget in budgets)
    return once + len(folds) * a_fold


def print_table(costs: dict[str, dict[str, float]]) -> None:
    seconds = {stem: row["full"] for stem, row in costs.items()}
    seconds = dict(sorted(seconds.items(), key=lambda item: -item[1]))
    print(f"| Method | Core-seconds | Ratio to `{PEER}` | Core-hours |\n|---|--:|--:|--:|")
    rows = [(f"`{stem}`", value) for stem, value in seconds.items()]
    for name, value in (*rows, (f"All {len(rows)}", sum(seconds.values()))):
        print(f"| {name} | {value:,.1f} | {value / seconds[PEER]:,.1f} | {value / 3600:.3f} |")


def rewrite(stem: str, row: dict[str, float]) -> None:
    comments = [line for line in TABLE.read_text("utf-8").splitlines() if line.startswith("#")]
    shipped_costs.cache_clear()
    table = shipped_costs() | {stem: {key: float(f"{value:.3g}") for key, value in row.items()}}
    lines = [f"{s}: {{full: {r['full']}, quick: {r['quick']}}}" for s, r in sorted(table.items())]
    write_text("\n".join([*comments, *lines]) + "\n", TABLE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-p", "--pipelines", nargs="+", metavar="STEM", help="default: all")
    parser.add_argument(
        "--epochs", type=int, metavar="N",
        help="train N epochs and extrapolate to max_epochs, as if no network stopped early",
    )  # fmt: skip
    parser.add_argument("--write", action="store_true", help=f"put each result in {TABLE.name}")
    parser.add_argument("--shipped", action="store_true", help=f"only print {TABLE.name}")
    args = parser.parse_args()
    if args.epochs is not None and args.epochs < 2:
        parser.error("--epochs must be at least 2")
    if args.shipped:
        return print_table(shipped_costs())
    stems = args.pipelines and list(dict.fromkeys([PEER, *args.pipelines]))
    costs = {}
    with TemporaryDirectory() as name, collect_notices():
        folder = Path(name)
        quick, full = (planned(folder, budget, stems) for budget in ("quick", "full"))
        for stem, unit in full.items():
            try:
                # Imports, compilation and weights are no part of a subject's cost.
                core_seconds(capped(quick[stem], 1), folder, None)
                costs[stem] = {"full": core_seconds(unit, folder, args.epochs)}
                if args.write:
                    rewrite(stem, costs[stem] | {"quick": core_seconds(quick[stem], folder, None)})
            except NotApplicable as skip:
                print(f"{stem} is left out: it {skip}", file=sys.stderr)
            else:
                print(f"{stem}: {costs[stem]['full']:.1f} s", file=sys.stderr)
    return print_table(costs)


if __name__ == "__main__":
    main()
