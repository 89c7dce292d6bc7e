"""Read a session of Nieto et al. 2022, with the reference and corrections of the authors' code.

MOABB's loader leaves the BioSemi signals unreferenced, makes neither correction, and holds all
three sessions in memory.
"""

from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.base import Dimensions
from eegspeech_bench.errors import notice

DIMENSIONS = Dimensions(trials_a_word=55, n_channels=128, sfreq=1024, peak_bytes=5e9)
_RUN_START = 15
_CONDITIONS = {21: "pronounced", 22: "inner", 23: "visualized"}
_WORDS = {31: "up", 32: "down", 33: "right", 34: "left"}
_TRIGGER_LINES = 0xFFFF
_REFERENCE = ["EXG1", "EXG2"]
_TYPES = {"misc": _REFERENCE, "eog": ["EXG3", "EXG4", "EXG5", "EXG6"], "emg": ["EXG7", "EXG8"]}
# By subject and session.
_SHORTEST_TRIGGER_SECONDS = {(10, 1): 0.002}
_SECOND_INNER_RUN_WAS_VISUALIZED = (3, 1)


def read_session(path: Path, subject: int, session: int) -> mne.io.BaseRaw:
    """Return the recording in volts, with MOABB's names for its cues, such as ``inner/up``."""
    raw = mne.io.read_raw_bdf(path, verbose="error")
    raw.set_annotations(_cues(raw, path, subject, session))
    raw.drop_channels(["Status"]).load_data(verbose="error")
    reference = raw.get_data(_REFERENCE).mean(axis=0)
    # Channel by channel, since a session takes well over 1 GB.
    for row in range(len(raw.ch_names)):
        raw[row, :] = raw.get_data([row]) - reference
    types = {name: kind for kind, names in _TYPES.items() for name in names}
    raw.set_channel_types(types, on_unit_change="ignore", verbose="error")
    raw.info["line_freq"] = 50.0
    return raw.set_montage("biosemi128", verbose="error")


def _cues(raw: mne.io.BaseRaw, path: Path, subject: int, session: int) -> mne.Annotations:
    lines = raw.get_data(["Status"]).astype(np.int64) & _TRIGGER_LINES
    info = mne.create_info(["Status"], raw.info["sfreq"], "stim")
    events = mne.find_events(
        mne.io.RawArray(lines, info, verbose="error"),
        consecutive=True,
        min_duration=_SHORTEST_TRIGGER_SECONDS.get((subject, session), 0),
        shortest_event=1,
        initial_event=True,
        verbose="error",
    )
    onsets, names = [], []
    condition, n_inner_runs, n_unknown = None, 0, 0
    for sample, _, code in events.tolist():
        if code == _RUN_START or code in _CONDITIONS:
            condition = _CONDITIONS.get(code)
            n_inner_runs += condition == "inner"
            second = condition == "inner" and n_inner_runs == 2
            if second and (subject, session) == _SECOND_INNER_RUN_WAS_VISUALIZED:
                condition = "visualized"
                notice(
                    "Subject 3 visualised in the second inner-speech run of session 1, as the "
                    "authors report. Its trials count as visualized."
                )
        elif code in _WORDS and condition:
            onsets.append(sample / raw.info["sfreq"])
            names.append(f"{condition}/{_WORDS[code]}")
        elif code in _WORDS:
            n_unknown += 1
    if n_unknown:
        notice(f"{path}: {n_unknown} trials were left out, since their run names no condition.")
    return mne.Annotations(onsets, 0.0, names)
