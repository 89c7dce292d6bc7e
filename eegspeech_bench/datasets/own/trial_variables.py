"""Find the variable that a parameter names, or that has its usual name."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from eegspeech_bench.datasets.formats.array_files import ARRAY_FILES, read_variables
from eegspeech_bench.datasets.formats.variables import NUMBERS, TEXT, Variable, as_text, listing
from eegspeech_bench.datasets.own.file_pattern import composed
from eegspeech_bench.errors import InputError, did_you_mean
from eegspeech_bench.files import read_text

_TEXT_FILES = (".txt", ".csv", ".tsv")
# Each is matched against a variable's last name, in lower case and without punctuation.
_USUAL = {
    "labels": "y|labels?|targets?|class(es)?|(class|trial)labels?",
    "classes": "classes|(class|label|target)names?",
    "channels": "clab|label|chans|channels|electrodes|(ch|chan|channel|electrode)(names?|labels?)",
    "sfreq": "fs|sfreq|srate|fsample|sampl(e|ing)(rate|freq|frequency)",
    "tmin": "[tx]min",
    "times": "t|times?",
    "unit": "units?",
    "subjects": "(subjects?|subj|participants?)(ids?)?",
    "sessions": "sessions?(ids?)?",
    "runs": "runs?(ids?)?",
    "groups": "groups",
}
COLUMNS = ("subjects", "sessions", "runs", "groups")


@dataclass(frozen=True)
class VariableNames:
    """What the user says of a file. ``known`` names what need not be looked for in it."""

    data: str | None = None
    labels: str | None = None
    axes: tuple[str, ...] | None = None
    sfreq: float | str | None = None
    tmin: float | str | None = None
    channels: Mapping[str, str] | str | None = None
    classes: str | None = None
    names_labels: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    known: Collection[str] = ()


def names_a_file(name: str | None) -> bool:
    """Whether a parameter names a file beside the trials, and not a variable."""
    return Path(name or "").suffix.lower() in (*ARRAY_FILES, *_TEXT_FILES)


def is_usual(parameter: str, name: str) -> bool:
    """Whether a variable has one of the names that people give to ``parameter``."""
    if name.endswith("chanlocs.labels"):
        return parameter == "channels"
    last = re.sub("[^a-z0-9]", "", name.rpartition(".")[2].casefold())
    return bool(re.fullmatch(_USUAL[parameter], last))


class TrialVariables:
    """A file's variables. ``notes`` and ``others`` gather what was inferred and what was read."""

    def __init__(self, path: Path, variables: Mapping[str, Variable]) -> None:
        self.path = path
        self.variables = variables
        #: The variable of samples, once it is known.
        self.data = ""
        #: What the user has given, so that it matters little if the file is of two minds.
        self.settled: set[str] = set()
        self.notes: list[str] = []
        self.others: list[Path] = []

    def error(self, problem: str) -> InputError:
        """Return an error that lists the variables."""
        return InputError(f"{self.path}: {problem} {listing(self.variables)}")

    def is_beside(self, name: str) -> bool:
        """Whether a variable lies with the samples or above them, and not in another struct."""
        return f"{self.data}.".startswith(_struct(name))

    def named(self, parameter: str, name: str) -> Variable:
        """Return the variable, or the file's only array, that a parameter names."""
        key = name if name in self.variables else name.strip("/").replace("/", ".")
        if key in self.variables:
            variable = self.variables[key]
        elif names_a_file(name):
            variable = self._beside(parameter, self.path.parent / name)
        else:
            hint = did_you_mean(key, self.variables)
            raise self.error(f"{parameter} names {name!r}, which it lacks.{hint}")
        if variable.kind not in (NUMBERS, TEXT):
            raise InputError(f"{self.path}: {name} cannot be read. It is {variable.kind}.")
        return variable

    def nearest(self, fits: Callable[[str, Variable], object]) -> list[str]:
        """List the readable variables that fit: those in the samples' struct, if any."""
        names = [n for n, v in self.variables.items() if v.kind in (NUMBERS, TEXT) and fits(n, v)]
        return [name for name in names if name.startswith(_struct(self.data))] or names

    def usual(self, parameter: str, fits: Callable[[Variable], object]) -> Variable | None:
        """Return the variable with a usual name. Several must agree."""
        names = self.nearest(lambda name, variable: is_usual(parameter, name) and fits(variable))
        values = [self.variables[name].read().ravel() for name in names]
        setting = "tmin" if parameter == "times" else parameter
        if not all(np.array_equal(value, values[0]) for value in values[1:]):
            if setting in self.settled:
                return None
            raise self.error(f"{' and '.join(names)} disagree. Set {setting}.")
        if names and setting not in self.settled and not any(map(self.is_beside, names)):
            self.notes.append(f"The variable {names[0]} was taken for {setting}.")
        return self.variables[names[0]] if names else None

    def number(self, parameter: str, argument: float | str | None) -> float | None:
        """Return the number that a parameter's variable holds, or else that a usual one does."""
        if not isinstance(argument, str):
            variable = self.usual(parameter, _is_number)
        elif not _is_number(variable := self.named(parameter, argument)):
            raise self.error(f"{parameter} names {argument}, which is not one number.")
        return float(variable.read().item()) if variable else None

    def overruled(self, parameter: str, stated: float, argument: float | str | None) -> float:
        """Return the user's number in place of the file's, with a note if they differ."""
        if argument is None or isinstance(argument, str):
            return stated
        if not np.isclose(argument, stated, rtol=1e-3, atol=1e-3):
            self.notes.append(
                f"A file gives {parameter} as {stated:g}; your {argument:g} was used."
            )
        return argument

    def columns(self, spec: VariableNames, n_trials: int) -> dict[str, list[str]]:
        """Return each trial's subject, session, run and group, as far as the file has them."""
        columns = {}
        for parameter in COLUMNS:
            if name := spec.columns.get(parameter):
                variable = self.named(parameter, name)
                if variable.sides not in ((n_trials,), ()):
                    raise self.error(
                        f"{parameter} needs one value for each of the {n_trials} trials, but "
                        f"{name} is {variable}."
                    )
            elif parameter not in spec.known and (
                found := self.usual(parameter, partial(_is_column, n_trials, parameter))
            ):
                variable = found
                self.notes.append(f"The trials' {parameter} were taken from the file.")
            else:
                continue
            columns[parameter] = texts(variable) * (1 if variable.sides else n_trials)
            if not all(columns[parameter]):
                raise self.error(f"{parameter} has no value for some of the trials.")
        return columns

    def _beside(self, parameter: str, path: Path) -> Variable:
        if not path.is_file():
            raise InputError(f"{self.path}: {parameter} names {path.name}, which is not beside it.")
        self.others.append(path)
        if path.suffix.lower() in _TEXT_FILES:
            return _read_lines(path)
        variables = read_variables(path)
        if len(variables) != 1:
            raise InputError(f"{path}: must hold only the {parameter}. {listing(variables)}")
        return next(iter(variables.values()))


def texts(variable: Variable) -> list[str]:
    """Return a variable's values as names."""
    return [composed(as_text(value)) for value in variable.read().flat]


def are_names(values: Sequence[str]) -> bool:
    """Whether each value is there, and differs from the others."""
    return all(values) and len(set(values)) == len(values)


def _struct(name: str) -> str:
    return "".join(name.rpartition(".")[:2])


def _is_column(n_trials: int, parameter: str, variable: Variable) -> bool:
    """One id may stand for a whole file, but one group would leave nothing to split."""
    lone = parameter != "groups" and variable.size == 1 and all(texts(variable))
    return lone or variable.sides == (n_trials,)


def _is_number(variable: Variable) -> bool:
    return variable.kind == NUMBERS and variable.size == 1 and np.isfinite(variable.read()).all()


def _read_lines(path: Path) -> Variable:
    """Read one value a line, as ``np.savetxt`` and ``writematrix`` write them."""
    lines = [line.strip().strip('"') for line in read_text(path).rstrip().split("\n")]
    if any(re.search("[,;\t]", line) for line in lines):
        raise InputError(f"{path}: must hold one value a line, with no header and no other column.")
    try:
        return Variable.of([float(line or "nan") for line in lines])
    except ValueError:
        return Variable.of(lines)
