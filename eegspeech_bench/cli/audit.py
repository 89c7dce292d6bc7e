"""``moabb audit``"""

import argparse
from typing import Any

from eegspeech_bench.cli import options

# The checks that are `in_audit`, listed here since importing them would slow `--help` down.
CONTROLS = (
    "noise", "permutation", "order", "drift", "reference", "non-eeg", "duplicates", "design",
    "surroundings",
)  # fmt: skip
_VERDICTS = {True: "pass", False: "FAIL", None: "n/a"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "pipelines", "datasets", "paradigms", "evaluations", "subjects", "output")
    parser.add_argument(
        "--controls", nargs="+", choices=CONTROLS, default=CONTROLS, metavar="NAME",
        help=f"only these, of: {', '.join(CONTROLS)}",
    )  # fmt: skip
    parser.add_argument(
        "--shortcuts", action="store_true", help="also show what two published shortcuts would add"
    )
    options.add(parser, *options.EXECUTION, "contexts", "paper_epochs")


def run(args: argparse.Namespace) -> int:
    from eegspeech_bench.workflows.audit import chosen_controls, run_audit
    from eegspeech_bench.workflows.benchmark import DEMO_ADVICE, plan_run

    chosen = chosen_controls(args.controls)
    work = plan_run(options.choice(args), options.settings(args))
    verdicts, shortcuts = run_audit(
        work.requests, chosen, args.shortcuts, work.settings, args.output
    )
    _print(verdicts, lambda row: f"{_VERDICTS[row['passed']]:<5}{row['control']:<13}")
    if args.shortcuts:
        print(
            "\nWhat the shortcuts would add. These scores are not valid, and enter no leaderboard."
        )
        _print(shortcuts, lambda row: f"{row['shortcut']}:")
    n_failed = int(verdicts["passed"].eq(False).sum())
    n_judged = verdicts["passed"].notna().sum()
    print(f"\n{n_failed} of {n_judged} controls failed. See {args.output / 'audit.csv'}.")
    if work.demo:
        print(DEMO_ADVICE)
    return 1 if n_failed else 0


def _print(table: Any, lead: Any) -> None:
    for names, rows in table.groupby(["dataset", "paradigm", "evaluation", "pipeline"], sort=False):
        marks = "".join(f" ({mark})" for mark in ("simulated", "quick") if rows[mark].any())
        print(f"\n{' / '.join(names[:3])}: {names[3]}{marks}")
        for row in rows.to_dict("records"):
            print(f"  {lead(row)} {row['explanation']}")
