"""``moabb list``"""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

from eegspeech_bench.catalog import entries
from eegspeech_bench.catalog.entries import KINDS, Entry
from eegspeech_bench.catalog.fidelity import SKETCH, SKETCH_NOTE
from eegspeech_bench.cli import options

Row = Sequence[str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", nargs="?", choices=KINDS, help="default: all four")
    options.add(parser, *KINDS, "mne_data")


def run(args: argparse.Namespace) -> int:
    selected = [args.kind] if args.kind else [kind for kind in KINDS if getattr(args, kind)]
    for kind in selected or KINDS:
        sources = getattr(args, kind)
        found = entries.find(kind, sources) if sources else entries.shipped(kind)
        if kind == "pipelines":
            methods = [_method(e) for e in found]
            _print(("pipeline", "name", "family", "source", "fidelity"), methods)
            if any(row[-1] == SKETCH for row in methods):
                print(SKETCH_NOTE, end="\n\n")
        elif kind == "datasets":
            _print(("dataset", "on disk", "description"), [_dataset(e) for e in found])
        else:
            _print((kind[:-1], "description"), [_described(e) for e in found])
        if kind == "evaluations" and not sources:
            _print(
                ("moabb reproduce", "description"),
                [_described(e) for e in entries.shipped("papers")],
            )
    return 0


def _described(entry: Entry) -> Row:
    return entry.path.stem, entry.content.description


def _method(entry: Entry) -> Row:
    content = entry.content
    if content is None:
        return entry.path.name, "", "", "", ""
    return entry.path.stem, content.name, content.family, content.source, content.fidelity or ""


def _dataset(entry: Entry) -> Row:
    """Only our own readers are asked what is on disk: listing runs nobody else's code."""
    if entry.content.dataset.module != "eegspeech_bench.datasets" or _names_code(
        entry.content.dataset.parameters
    ):
        return entry.path.stem, "not checked", entry.content.description
    from eegspeech_bench.catalog.build import build_object

    dataset = build_object(entry)
    state = "no" if dataset.missing() else f"{len(dataset.subject_list)} subjects"
    return entry.path.stem, "simulated" if dataset.simulated else state, entry.content.description


def _names_code(value: Any) -> bool:
    if isinstance(value, dict):
        return "from" in value or any(map(_names_code, value.values()))
    return isinstance(value, list | tuple) and any(map(_names_code, value))


def _print(header: Row, rows: Sequence[Row]) -> None:
    """Print aligned columns with every name whole, so that it can be copied or searched for."""
    lines = [[" ".join(cell.split()) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    text[0] = f"\033[1m{text[0]}\033[0m" if sys.stdout.isatty() else text[0]
    print("\n".join(text), end="\n\n")
