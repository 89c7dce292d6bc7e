"""The epochs of MNE and EEGLAB, which describe themselves."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.formats.matlab import read_matlab
from eegspeech_bench.datasets.formats.units import MICROVOLT
from eegspeech_bench.datasets.formats.variables import NUMBERS, TEXT, Variable, reading
from eegspeech_bench.datasets.own.cut_trials import CutTrials
from eegspeech_bench.datasets.own.trial_labels import read_labels
from eegspeech_bench.datasets.own.trial_variables import TrialVariables, VariableNames, texts
from eegspeech_bench.errors import InputError

_EVENT = "event"
_CONTINUOUS = "is a continuous recording, not trials. Use Recordings."


def fif_trials(path: Path, spec: VariableNames) -> CutTrials:
    """Describe a ``-epo.fif`` file."""
    with reading(path, "MNE epochs"):
        try:
            epochs = mne.read_epochs(path, preload=False, verbose="error")
        except ValueError:
            if mne.what(path) == "raw":
                raise InputError(f"{path}: {_CONTINUOUS}") from None
            raise
    return epochs_trials(path, epochs, spec, partial(_read_fif, path))


def epochs_trials(
    path: Path, epochs: mne.BaseEpochs, spec: VariableNames, read: Callable[[], tuple]
) -> CutTrials:
    """Describe epochs. Their variables are the events' names and the metadata's columns."""
    names: dict[int, list[str]] = {}
    for name, code in epochs.event_id.items():
        names.setdefault(code, []).append(str(name))
    variables = {_EVENT: Variable.of(["/".join(names[code]) for code in epochs.events[:, 2]])}
    for name, column in () if epochs.metadata is None else epochs.metadata.items():
        values = column.astype(object).where(column.notna(), None).to_numpy()
        variables[f"metadata.{name}" if name == _EVENT else str(name)] = Variable.of(values)
    clock = len(epochs.times), epochs.info["sfreq"], epochs.tmin
    return _described(TrialVariables(path, variables), spec, _EVENT, read, clock, 1.0)


def eeglab_trials(path: Path, spec: VariableNames) -> CutTrials:
    """Describe an epoched ``.set`` file. Its variables are the fields of each event at time 0."""
    stored = {name.removeprefix("EEG."): value for name, value in read_matlab(path).items()}
    header = TrialVariables(path, stored)
    n_trials, n_times, sfreq, tmin = (
        header.number("EEGLAB's format", name) or 0.0
        for name in ("trials", "pnts", "srate", "xmin")
    )
    if n_trials < 2:
        raise InputError(f"{path}: {_CONTINUOUS}")
    fields = {
        name.removeprefix("event."): texts(value)
        for name, value in stored.items()
        if name.startswith("event.") and value.kind in (NUMBERS, TEXT) and len(value.sides) == 1
    }
    events = _locking_events(stored, int(n_trials), int(n_times), round(-tmin * sfreq))
    variables = {
        name: Variable.of(["/".join(sorted({values[i] for i in own} - {""})) for own in events])
        for name, values in fields.items()
    }
    file = TrialVariables(path, variables)
    if "data" in stored and stored["data"].kind == TEXT:
        file.others += [f for name in texts(stored["data"]) if (f := path.parent / name).is_file()]
    read = partial(_read_eeglab, path, int(n_trials))
    return _described(file, spec, "type", read, (int(n_times), sfreq, tmin), MICROVOLT, len(events))


def _locking_events(
    stored: Mapping[str, Variable], n_trials: int, n_times: int, zero: int
) -> list[list[int]]:
    """List the events on which each trial was cut. The others, such as a response, are no label."""
    latency = stored.get("event.latency")
    if latency is None or latency.kind != NUMBERS:
        return [[] for _ in range(n_trials)]
    own = stored.get("epoch.eventtype")
    if own and own.kind in (NUMBERS, TEXT) and own.size == latency.size == n_trials:
        return [[trial] for trial in range(n_trials)]
    # Latencies count from 1, through all trials end to end, and need not be whole.
    samples = latency.read().ravel().astype(float) - 1 - zero
    return [
        np.flatnonzero(abs(samples - trial * n_times) < 1).tolist() for trial in range(n_trials)
    ]


def _described(
    file: TrialVariables,
    spec: VariableNames,
    default: str,
    read: Callable[[], tuple],
    clock: tuple[int, float, float],
    volts: float,
    n_trials: int | None = None,
) -> CutTrials:
    n_times, sfreq, tmin = clock
    n_trials = file.variables[default].size if n_trials is None else n_trials
    for parameter in ("data", "axes", "sfreq", "tmin", "channels", "classes"):
        if isinstance(getattr(spec, parameter), str | tuple):
            raise InputError(f"{file.path}: describes its own trials, so remove {parameter}.")
    labels = [""] * n_trials
    if "labels" not in spec.known:
        name = spec.labels or default
        labels, _ = read_labels(file.named("labels", name)) or ([], None)
        if len(labels) != n_trials:
            raise file.error(f"{name} must hold a label for each of the {n_trials} trials.")
    return CutTrials(
        file.path, read, n_times, file.overruled("sfreq", sfreq, spec.sfreq),
        file.overruled("tmin", tmin, spec.tmin), volts, labels,
        columns=file.columns(spec, n_trials), others=file.others, notes=file.notes,
    )  # fmt: skip


def _read_fif(path: Path) -> tuple[np.ndarray, mne.Info]:
    with reading(path, "MNE epochs"):
        epochs = mne.read_epochs(path, verbose="error")
    return epochs.get_data(copy=False), epochs.info


def _read_eeglab(path: Path, n_trials: int) -> tuple[np.ndarray, mne.Info]:
    # With events of our own, MNE does not look at the file's, on some of which it fails.
    events = np.column_stack([np.arange(n_trials), np.zeros(n_trials), np.ones(n_trials)])
    with reading(path, "EEGLAB"):
        epochs = mne.read_epochs_eeglab(path, events.astype(int), {"trial": 1}, verbose="error")
    return epochs.get_data(copy=False) / MICROVOLT, epochs.info
