"""``moabb run``"""

import argparse

from eegspeech_bench.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add(parser, "pipelines", "datasets", "paradigms", "evaluations", "subjects", "output")
    options.add(parser, *options.EXECUTION, "contexts", "paper_epochs", "dry_run", "plot")
    options.add(parser, "refits", "permutations")


def run(args: argparse.Namespace) -> int:
    from eegspeech_bench.workflows.benchmark import DEMO_ADVICE, plan_run, run_plan
    from eegspeech_bench.workflows.dry_run import describe_plan

    work = plan_run(options.choice(args), options.settings(args))
    if args.dry_run:
        print(describe_plan(work.requests, work.settings))
        if work.demo:
            print(DEMO_ADVICE)
        return 0
    _, n_failed = run_plan(work, args.output, args.plot)
    return 1 if n_failed else 0
