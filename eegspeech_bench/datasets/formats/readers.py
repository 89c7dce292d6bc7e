"""Read one recording of any format: in volts, with standard channel names and true types."""

import re
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegspeech_bench.datasets.formats import csv_recording, headers, xdf
from eegspeech_bench.datasets.formats.channel_types import Channels, plain_words, tidy_channels
from eegspeech_bench.datasets.formats.cnt import read_cnt
from eegspeech_bench.datasets.formats.damage import check_data_file, check_file
from eegspeech_bench.datasets.formats.dead_channels import mark_dead_channels
from eegspeech_bench.datasets.formats.edf import mend_edf
from eegspeech_bench.datasets.formats.montages import load_montage
from eegspeech_bench.datasets.formats.pauses import mark_pauses
from eegspeech_bench.datasets.formats.rates import check_size, settle_rate
from eegspeech_bench.datasets.formats.stretches import true_stretches
from eegspeech_bench.datasets.formats.units import assumed_scales, to_volts
from eegspeech_bench.datasets.formats.variables import failing_as
from eegspeech_bench.errors import InputError, Notice, notice

# MNE's warnings that something in the file went unread.
_LOSSES = re.compile(
    r"Omitted \d+ annotation|Invalid tag|Scaling factor|Physical range|incorrect for record length"
)
# A headset guesses the samples that its radio lost. A stretch this long is no longer EEG.
_LONGEST_INTERPOLATED_SECONDS = 0.1
_USE_EPOCHED = "For trials that are already cut, name the dataset Epoched."


def read_recording(
    path: str | Path,
    *,
    channels: Channels | None = None,
    exclude: Sequence[str] = (),
    montage: str | Path | None = None,
    unit: str | None = None,
    sfreq: float | None = None,
    stim: str | None = None,
    encoding: str | None = None,
    board: str | None = None,
) -> mne.io.BaseRaw:
    """Read a recording in any format that MNE reads, or from a CSV or XDF file.

    Parameters
    ----------
    path : path
        The file. For a format with several, the ``.vhdr``, ``.set``, ``.cdt`` or ``.dat``.
    channels, exclude, montage, unit, sfreq, encoding, board
        As for :class:`Recordings`, but a montage's file is not looked for below a root.
    stim : str, optional
        The channel or column of markers, where its name does not show it.

    Returns
    -------
    raw : mne.io.Raw
        Loaded, in volts. Only electrodes on the scalp are typed ``eeg``.
    """
    path = Path(path).expanduser()
    if not path.exists():
        raise InputError(f"{path}: no such file.")
    if path.suffix.lower() in headers.TEXT:
        listed = list(channels or ())
        raw, scales = csv_recording.read_csv(path, sfreq, stim, encoding, listed, board)
    elif path.name.lower().endswith(headers.XDF):
        raw, scales = xdf.read_xdf(path, sfreq, board)
    else:
        raw = load(path, partial(_open, path, encoding, channels, stim))
        scales = assumed_scales(raw, path)
    raw = settle_rate(raw, path, sfreq)
    standardise(raw, path, scales, channels, exclude, montage, unit, stim)
    return raw


def load(path: Path, open_raw: Callable[[], mne.io.BaseRaw]) -> mne.io.BaseRaw:
    """Load a file with a library's reader, whose failures and losses are put as ours."""
    check_file(path)
    failure = failing_as(f"{path}: cannot be read", "it is damaged or cut short.")
    with failure, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        raw = open_raw()
        if not isinstance(raw, mne.io.BaseRaw):
            raise InputError(f"{path}: holds epochs, not continuous EEG. {_USE_EPOCHED}")
        check_data_file(raw, path)
        check_size(path, len(raw.ch_names), raw.n_times)
        raw.load_data(verbose="error")
    for warning in caught:
        text = " ".join(str(warning.message).split())
        if issubclass(warning.category, Notice):
            notice(text)
        elif _LOSSES.search(text):
            notice(f"{path}: may be damaged or cut short. {text}")
    return raw


def standardise(
    raw: mne.io.BaseRaw,
    path: Path,
    scales: np.ndarray,
    channels: Channels | None = None,
    exclude: Sequence[str] = (),
    montage: str | Path | None = None,
    unit: str | None = None,
    stim: str | None = None,
) -> None:
    """Give a loaded recording its names, types, volts, breaks and bad channels, in place.

    ``scales`` holds the volts that its reader took each channel's numbers to be.
    """
    _mark_interpolated(raw)
    positions = load_montage(montage) if montage else None
    kept = tidy_channels(raw, path, channels, exclude, positions, stim)
    to_volts(raw, path, scales[kept], unit)
    mark_pauses(raw, path)
    mark_dead_channels(raw)
    if flags := [name for name in raw.ch_names if plain_words(name) == "interpolated"]:
        raw.drop_channels(flags)


def reader_options(path: Path) -> dict[str, Any]:
    """Return what MNE's reader must be told about a file. An EDF file then needs ``mend_edf``."""
    suffix = path.suffix.lower()
    if suffix in headers.BRAINVISION:
        return {"overrides": headers.brainvision_overrides(path)}
    # MNE truncates the codes of a channel that it takes for a trigger.
    return {"stim_channel": None} if suffix in (*headers.EDF, ".gdf") else {}


def _open(
    path: Path, encoding: str | None, channels: Channels | None, stim: str | None
) -> mne.io.BaseRaw:
    suffix = path.suffix.lower()
    if suffix in (".mat", ".npy", ".npz", ".h5", ".hdf5"):
        raise InputError(f"{path}: holds arrays, not continuous EEG. {_USE_EPOCHED}")
    if suffix == ".cnt":
        with path.open("rb") as file:
            # ANT Neuro's files share Neuroscan's ending.
            if file.read(4) not in (b"RIFF", b"RF64"):
                return read_cnt(path)
        return mne.io.read_raw_ant(path, verbose="warning")
    read = partial(mne.io.read_raw, path, verbose="warning", **reader_options(path))
    if suffix not in headers.EDF:
        return read()
    try:
        raw = read(encoding=encoding or "utf8")
    except Exception as error:
        if encoding or not isinstance(error.__cause__, UnicodeDecodeError):
            raise
        notice(f"{path}: its annotations are not UTF-8 and were read as Latin-1.")
        raw = read(encoding="latin-1")
    return mend_edf(raw, path, channels, stim)


def _mark_interpolated(raw: mne.io.BaseRaw) -> None:
    for row in (i for i, name in enumerate(raw.ch_names) if plain_words(name) == "interpolated"):
        flag = np.nan_to_num(raw.get_data([row])[0])
        guessed = flag > (flag.min() + flag.max()) / 2
        edges = true_stretches(guessed)
        for start, stop in edges / raw.info["sfreq"]:
            if stop - start >= _LONGEST_INTERPOLATED_SECONDS:
                raw.annotations.append(raw.first_time + start, stop - start, "BAD_interpolated")
            else:
                notice("The headset filled in lost samples; stretches under 0.1 s were kept.")
