"""The flags that several commands share."""

import argparse
import shlex
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from eegspeech_bench.runner.settings import HIGHEST_SEED, Settings


def _number(kind: type, lowest: float, highest: float = float("inf")) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        value = kind(text)
        if not lowest <= value <= highest:
            upper = "" if highest == float("inf") else f" and at most {highest}"
            raise argparse.ArgumentTypeError(f"must be at least {lowest}{upper}, got {text}")
        return value

    parse.__name__ = kind.__name__
    return parse


def _threads(text: str) -> int:
    if not text.lstrip("-").isdigit() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"must be a count, or -1 for every core, got {text}")
    return int(text)


def _folder(text: str) -> Path:
    return Path(text).expanduser()


def _several(flags: str, summary: str, metavar: str = "NAME") -> tuple[str, dict[str, Any]]:
    return flags, {"nargs": "+", "action": "extend", "metavar": metavar, "help": summary}


def _switch(flags: str, summary: str) -> tuple[str, dict[str, Any]]:
    return flags, {"action": "store_true", "help": summary}


def _value(
    flags: str, kind: Callable, default: Any, metavar: str, summary: str
) -> tuple[str, dict[str, Any]]:
    return flags, {"type": kind, "default": default, "metavar": metavar, "help": summary}


_OPTIONS = {
    "pipelines": _several("-p --pipelines", "methods: catalog names, files or folders"),
    "datasets": _several("-D --datasets", "datasets: names, files, folders or MOABB classes"),
    "paradigms": _several("--paradigms", "questions to ask (default: words)"),
    "evaluations": _several("-e --evaluations", "protocols (default: within-subject)"),
    "subjects": _several("--subjects", "only these subjects", "ID"),
    "results": _value("-r --results", _folder, "results", "DIR", "the store (default: results)"),
    "output": _value(
        "-o --output", _folder, "benchmark", "DIR", "tables and plots (default: benchmark)"
    ),
    "contexts": _value("-c --contexts", _folder, None, "FILE", "MOABB's paradigm parameters"),
    "mne_data": _value("-mne_p --mne_data", _folder, None, "DIR", "where datasets are kept"),
    "seed": _value(
        "--seed", _number(int, 0, HIGHEST_SEED), 42, "N", "for folds and fits (default: 42)"
    ),
    "threads": _value("--threads", _threads, None, "N", "cores (default: all that memory allows)"),
    "timeout": _value(
        "--timeout", _number(float, 0.001), None, "SECONDS", "fail a unit that takes longer"
    ),
    "scheduler": _value("--scheduler", str, None, "WHERE", "a Dask address, or a job queue's YAML"),
    "device": _value("--device", str, "cpu", "DEVICE", "for networks: cpu, auto, cuda, mps"),
    "quick": _switch("--quick", "at most 3 folds, 80 updates of a network, 2 candidates"),
    "refits": (
        "--no-refits",
        {
            "action": "store_false",
            "dest": "refits",
            "help": "do not fit again without eyes, muscle or cue; such scores stay unchecked",
        },
    ),
    "permutations": _value(
        "--permutations",
        _number(int, 0),
        None,
        "N",
        "test by N shuffles of the labels (default: where cheap and needed)",
    ),
    "paper_epochs": _switch("--paper-epochs", "train for all epochs, even once the loss is flat"),
    "dry_run": _switch("--dry-run", "show the plan's size and duration; fit nothing"),
    "force_update": _switch("-f --force-update", "recompute what is already stored"),
    "plot": _switch("--plot", "also draw MOABB's own analysis plots"),
}
#: How work is carried out, for every command that fits pipelines through the runner.
EXECUTION = (
    "results", "seed", "quick", "threads", "timeout", "scheduler", "device", "force_update",
    "mne_data",
)  # fmt: skip


def add(parser: argparse.ArgumentParser, *names: str) -> None:
    """Give a command the named shared flags."""
    for name in names:
        flags, settings = _OPTIONS[name]
        parser.add_argument(*flags.split(), **settings)


def settings(args: argparse.Namespace) -> Settings:
    """Gather the flags that say how work is carried out."""
    return Settings(**_given(args, Settings), command=shlex.join(["moabb", *args.argv]))


def choice(args: argparse.Namespace) -> Any:
    """Gather the flags that say what to work on."""
    from eegspeech_bench.workflows.selection import Selection

    return Selection(**_given(args, Selection))


def _given(args: argparse.Namespace, kind: type) -> dict[str, Any]:
    names = {field.name for field in fields(kind)} & _OPTIONS.keys()
    return {name: value for name, value in vars(args).items() if name in names}
