"""``moabb report``: rebuild every output from the store, without data or fitting."""

import argparse

from eegspeech_bench.cli import options

_FILTERS = {
    "datasets": ("-D",),
    "paradigms": (),
    "evaluations": ("-e",),
    "pipelines": ("-p",),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, short in _FILTERS.items():
        summary = f"only these {name}, by name or file stem (default: all that are stored)"
        parser.add_argument(
            *short, f"--{name}", nargs="+", action="extend", metavar="NAME", help=summary
        )
    options.add(parser, "subjects", "results", "output", "plot")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="report quick results (default: full ones, or quick ones where there are no others)",
    )
    parser.add_argument(
        "--seed", type=int, metavar="N", help="results with this seed (default: the last one used)"
    )
    parser.add_argument(
        "--stored", nargs="+", action="extend", metavar="KEY",
        help="earlier settings, recipes or recordings, by the key that a report's note gives",
    )  # fmt: skip
    parser.add_argument(
        "--all", action="store_true", help="print every table and note, and not just one screen"
    )


def run(args: argparse.Namespace) -> int:
    from eegspeech_bench.report.outputs import write_outputs
    from eegspeech_bench.report.tables.summary import summarise
    from eegspeech_bench.report.terminal import print_everything, print_leaderboard
    from eegspeech_bench.results.loading import load_results

    filters = {name: getattr(args, name) for name in (*_FILTERS, "subjects", "seed", "stored")}
    summary = summarise(load_results(args.results, quick=args.quick or None, **filters))
    write_outputs(summary, args.output, moabb_plots=args.plot)
    (print_everything if args.all else print_leaderboard)(summary)
    print(f"Report: {args.output / 'index.html'}")
    return 0
