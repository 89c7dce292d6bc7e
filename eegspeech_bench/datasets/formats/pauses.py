"""Put a join wherever a recording was paused or cut, in whichever way its format shows that."""

import re
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.base import JOIN
from eegspeech_bench.datasets.formats import headers
from eegspeech_bench.errors import InputError

# The markers of EEGLAB, BrainVision, and ANT's EEProbe and eego.
_BREAKS = ("boundary", "New Segment/", "__", "Amplifier disconnected", "Amplifier reconnected")
_BIOSEMI_RESUMED = 1 << 16
_ANT_SEGMENT = re.compile(r"^[ \t]*\S+[ \t]+\S+[ \t]+(\d{1,18})\s*$", re.MULTILINE)


def mark_pauses(raw: mne.io.BaseRaw, path: Path) -> None:
    """Annotate a loaded recording in place."""
    marks = raw.annotations
    samples = np.array([*_biosemi_resumptions(raw, path), *_ant_restarts(raw, path)])
    onsets = np.r_[
        marks.onset[np.isin(marks.description, _BREAKS)],
        raw.first_time + samples / raw.info["sfreq"],
    ]
    marks.append(np.unique(onsets[onsets > raw.first_time]), 0.0, JOIN)


def _biosemi_resumptions(raw: mne.io.BaseRaw, path: Path) -> list[int]:
    """The status channel keeps its resume bit in other formats too, but EDF has no room for it."""
    if "Status" not in raw.ch_names or path.suffix.lower() == ".edf":
        return []
    row = raw.ch_names.index("Status")
    if mne.channel_type(raw.info, row) != "stim":
        return []
    status = np.round(np.nan_to_num(raw.get_data([row])[0]))
    high = (status // _BIOSEMI_RESUMED % 2 == 1) & (np.abs(status) >= _BIOSEMI_RESUMED)
    return (np.flatnonzero(high[1:] & ~high[:-1]) + 1).tolist()


def _ant_restarts(raw: mne.io.BaseRaw, path: Path) -> list[int]:
    """ANT's .seg file gives the start time and length of every segment but the first."""
    if path.suffix.lower() != ".cnt" or not path.is_file():
        return []
    file = next((f for f in headers.recording_files(path) if f.suffix.lower() == ".seg"), None)
    if file is None:
        return []
    text = headers.header_text(file)
    lengths = list(map(int, _ANT_SEGMENT.findall(text)))
    counted = headers.header_value(text, "NumberSegments") == str(len(lengths) + 1)
    if not counted or sum(lengths) >= raw.n_times:
        raise InputError(f"{file}: is damaged, or lists the segments of another recording.")
    return [raw.n_times - sum(lengths[i:]) for i in range(len(lengths))]
