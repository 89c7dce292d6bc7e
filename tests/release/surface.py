"""Describe the public surface as plain data.

At a release, `python -m tests.release.surface` records it in released.json.
"""

import csv
import inspect
import json
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import BaseModel

from eegspeech_bench import cli
from eegspeech_bench.catalog import entries, schema
from eegspeech_bench.report.columns import PUBLISHED
from tests.project import Project, moabb

RECORD = Path(__file__).with_name("released.json")
PACKAGES = ("", ".datasets", ".paradigms", ".evaluations", ".pipelines", ".pipelines.networks")
#: Methods that a program calls, or a step overrides, where this package defines them.
METHODS = (
    "fit", "transform", "fit_transform", "predict", "predict_proba", "decision_function",
    "fine_tune", "compute", "prepare", "output_info", "inner_info", "forward", "info", "get_data",
    "is_valid", "used_events", "data_path", "class_name", "to_mne",
)  # fmt: skip


def parameters(target):
    """List `name=default`, in order, with `*` before the keyword-only ones."""
    listed = []
    for name, parameter in inspect.signature(target).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        default = parameter.default
        shown = getattr(default, "__name__", None) or repr(default)
        if name != "self" and parameter.kind != parameter.VAR_POSITIONAL:
            stars = "**" * (parameter.kind is parameter.VAR_KEYWORD)
            listed.append(stars + name if default is parameter.empty else f"{name}={shown}")
    return listed


def signatures():
    found = {}
    for package in PACKAGES:
        module = import_module(f"eegspeech_bench{package}")
        for name in module.__all__:
            target, path = getattr(module, name), f"{module.__name__}.{name}"
            is_error = inspect.isclass(target) and issubclass(target, Exception)
            found[path] = [] if is_error else parameters(target)
            for method in METHODS:
                function = getattr(target, method, None)
                if getattr(function, "__module__", "").startswith("eegspeech_bench"):
                    found[f"{path}.{method}"] = parameters(function)
    return found


def flags():
    """Map each command to its flags' spellings, with their arity, default and choices."""
    found = {}
    for name in cli.build_parser(None)._subparsers._group_actions[0].choices:
        found[name] = []
        for action in cli.build_parser(name)._subparsers._group_actions[0].choices[name]._actions:
            # A default that lists every choice grows with them.
            default = (
                "all" if action.choices and action.default == action.choices else action.default
            )
            for flag in action.option_strings or [action.dest]:
                found[name].append(f"{flag} nargs={action.nargs} default={default}")
            found[name] += [f"{action.dest}: {choice}" for choice in action.choices or ()]
    return found


def yaml_keys(required):
    return {
        name: [
            field.alias or key
            for key, field in model.model_fields.items()
            if field.is_required() or not required
        ]
        for name, model in vars(schema).items()
        if inspect.isclass(model) and issubclass(model, BaseModel) and name[0] != "_"
        if model is not BaseModel
    }


def stems():
    return {
        kind: sorted(path.stem for path in entries.shipped_folder(kind).glob("*.yml"))
        for kind in entries.KINDS
    }


def columns(project):
    """Run each command that writes tables, and return their headings."""
    project.method("a")
    project.method("b")
    project.write("pipelines/c.yml", {
        "name": "c", "pipeline": [{"name": "Probe", "from": "steps.py"}], "paradigms": ["P300"],
    })  # fmt: skip
    experiment = {"name": "x", "dataset": "sim.yml", "pipeline": "pipelines/a.yml"}
    paper = project.write("paper.yml", {"name": "paper", "experiments": [experiment]})
    common = ("-r", project.results, "-o", project.output, "--quick", "--threads", "1")
    assert project.cli("--quick", "--threads", "1", "-e", "within-subject", "half-split") == 0
    audit = ("-p", project.pipelines / "a.yml", "--controls", "duplicates", "--shortcuts")
    assert moabb("audit", "-D", project.data, *audit, *common) == 0
    assert moabb("reproduce", paper, *common) == 0
    for analysis in ("erp", "temporal-decoding"):
        where = ("-D", project.data, "-o", project.output)
        assert moabb("analyse", analysis, *where, "--quick", "--step", "0.5") == 0
    found = {
        path.name: next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        for path in sorted(project.output.rglob("*.csv"))
    }
    # Only real recordings give this table any rows.
    return found | {"published.csv": [column.name for column in PUBLISHED]}


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        surface = {
            "signatures": signatures(),
            "flags": flags(),
            "yaml keys": yaml_keys(required=False),
            "required yaml keys": yaml_keys(required=True),
            "stems": stems(),
            "columns": columns(Project(Path(folder))),
        }
    sections = (
        f' "{title}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n }"
        for title, rows in surface.items()
    )
    RECORD.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")
