"""Where cut trials are kept: in files that a pattern finds, or in memory."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import mne
import numpy as np
import xxhash

from eegspeech_bench.datasets.formats.array_files import read_variables
from eegspeech_bench.datasets.formats.variables import Variable
from eegspeech_bench.datasets.own import mne_trials
from eegspeech_bench.datasets.own.array_trials import array_trials
from eegspeech_bench.datasets.own.cut_trials import CutTrials
from eegspeech_bench.datasets.own.file_pattern import PLACEHOLDER, FilePattern, Found
from eegspeech_bench.datasets.own.trial_variables import TrialVariables, VariableNames, names_a_file
from eegspeech_bench.errors import InputError

_EXAMPLES = 3


class TrialFiles:
    """The files below ``root`` that match a pattern."""

    def __init__(self, root: Path, pattern: FilePattern, spec: VariableNames) -> None:
        self.root, self.pattern, self.spec = root, pattern, spec
        self.settings = {"files": pattern.text}
        found = pattern.find(root)
        beside = {path for one in found for path in self._beside(one)}
        self.found = [one for one in found if one.path not in beside]

    def describe(self, found: Found) -> CutTrials:
        """Read what a file says of its trials."""
        path, spec = found.path, self._filled(found)
        if path.name.lower().endswith((".fif", ".fif.gz")):
            trials = mne_trials.fif_trials(path, spec)
        elif path.suffix.lower() == ".set":
            trials = mne_trials.eeglab_trials(path, spec)
        else:
            trials = array_trials(TrialVariables(path, read_variables(path)), spec)
        return replace(trials, labels=[found.label] * len(trials.labels)) if found.label else trials

    def missing(self) -> str:
        """Say why no file was found."""
        folder = self.root / self.pattern.folder
        if not folder.is_dir():
            return f"There is no folder {folder}. Put the files there, or set root and files."
        examples = ", ".join(sorted(path.name for path in folder.glob("[!.]*"))[:_EXAMPLES])
        held = f"has, for example: {examples}" if examples else "is empty"
        return f"No file in {self.root} matches {self.pattern.text!r}. {folder} {held}."

    def _beside(self, found: Found) -> list[Path]:
        """List the files of labels and the like, which the pattern may match too."""
        spec = self._filled(found)
        names = [spec.labels, *spec.columns.values()]
        return [found.path.parent / name for name in names if name and names_a_file(name)]

    def _filled(self, found: Found) -> VariableNames:
        """Put a file's own subject, session, run and stem into the names of its variables."""
        fields = {name: getattr(found, name) for name in self.pattern.fields}
        fields["stem"] = found.path.stem

        def fill(name: str) -> str:
            for field in set(PLACEHOLDER.findall(name)) - fields.keys():
                raise InputError(f"{name!r} has {{{field}}}, but can use: {', '.join(fields)}.")
            return PLACEHOLDER.sub(lambda field: fields[field[1]], name)

        spec = self.spec
        return replace(
            spec,
            data=spec.data and fill(spec.data),
            labels=spec.labels and fill(spec.labels),
            columns={parameter: fill(name) for parameter, name in spec.columns.items()},
        )


class TrialsInMemory:
    """A copy of the user's trials. ``settings`` holds a hash of them, in place of their files."""

    def __init__(self, trials: Mapping[Found, CutTrials]) -> None:
        self._trials = dict(trials)
        self.found = list(trials)
        self.settings = {"content": [[f.subject, _digest(t)] for f, t in trials.items()]}

    @classmethod
    def of_arrays(cls, arrays: Mapping[str, Any], spec: VariableNames) -> "TrialsInMemory":
        """Take ``X``, ``y``, and those of ``COLUMNS`` that are not ``None``."""
        path = Path("Epoched.from_arrays")
        try:
            variables = {n: Variable.of(np.array(a)) for n, a in arrays.items() if a is not None}
        except ValueError as error:
            raise InputError(f"{path}: the trials must all have one shape. {error}") from None
        columns = {name: name for name in variables if name not in ("X", "y")}
        spec = replace(spec, data="X", labels="y", columns=columns)
        trials = array_trials(TrialVariables(path, variables), spec, trust_default=True)
        return cls({Found(path): replace(trials, read=partial(_held, *trials.read()))})

    @classmethod
    def of_epochs(
        cls, subjects: Mapping[Any, mne.BaseEpochs], spec: VariableNames
    ) -> "TrialsInMemory":
        """Take each subject's epochs."""
        trials = {}
        for subject, original in subjects.items():
            path = Path(f"Epoched.from_mne, subject {subject}".replace("/", " "))
            if not isinstance(original, mne.BaseEpochs):
                raise InputError(f"{path}: must be mne.Epochs, got {type(original).__name__}.")
            # Loading drops the epochs that their own limits reject, and so changes their events.
            with mne.use_log_level("error"):
                epochs = original.copy().load_data()
            if not len(epochs):
                raise InputError(f"{path}: has no epochs left.")
            read = partial(_held, epochs.get_data(copy=False), epochs.info)
            trials[Found(path, str(subject))] = mne_trials.epochs_trials(path, epochs, spec, read)
        return cls(trials)

    def describe(self, found: Found) -> CutTrials:
        """Return the trials."""
        return self._trials[found]


def _held(samples: np.ndarray, info: mne.Info) -> tuple[np.ndarray, mne.Info]:
    """Unlike a lambda, this can be pickled."""
    return samples, info


def _digest(trials: CutTrials) -> str:
    samples, info = trials.read()
    facts = (
        samples.shape, samples.dtype.str, trials.sfreq, trials.tmin, trials.volts, trials.unit,
        trials.labels, trials.n_hot, trials.columns, info.ch_names, info.get_channel_types(),
        list(info["bads"]), info["line_freq"], [channel["loc"].tolist() for channel in info["chs"]],
    )  # fmt: skip
    digest = xxhash.xxh3_128(repr(facts).encode())
    for trial in samples:
        digest.update(trial.tobytes())
    return digest.hexdigest()
