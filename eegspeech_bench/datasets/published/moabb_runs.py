"""Make a MOABB recording into what our paradigms expect of a run."""

from collections.abc import Mapping

import mne
import numpy as np

from eegspeech_bench.channels import CAP_PREFIX, standard_name, standard_positions
from eegspeech_bench.datasets.base import JOIN
from eegspeech_bench.datasets.formats.stretches import true_stretches

# No amplifier gives exactly zero on every channel for this many samples.
_SHORTEST_PADDING = 10


def find_markers(
    raw: mne.io.BaseRaw, event_id: Mapping[str, int | list[int]]
) -> list[tuple[int, str]]:
    """Return each event's sample and name: from the stim channel if there is one, as in MOABB."""
    if "stim" in raw.get_channel_types():
        names = {
            int(code): name for name, codes in event_id.items() for code in np.atleast_1d(codes)
        }
        events = mne.find_events(raw, shortest_event=0, initial_event=True, verbose="error")
        return [
            (sample - raw.first_samp, names[code])
            for sample, _, code in events.tolist()
            if code in names
        ]
    return [
        (round((marker["onset"] - raw.first_time) * raw.info["sfreq"]), marker["description"])
        for marker in raw.annotations
        if marker["description"] in event_id
    ]


def mark_padding(raw: mne.io.BaseRaw) -> None:
    """Put a join at each end of the zeros with which MOABB pads trials that were stored apart."""
    silent = np.ones(raw.n_times, bool)
    for row in mne.pick_types(raw.info, eeg=True, exclude=()):
        silent &= raw.get_data([row])[0] == 0
        if not silent.any():
            return
    spans = true_stretches(silent)
    seams = spans[spans[:, 1] - spans[:, 0] >= _SHORTEST_PADDING].ravel()
    seams = seams[(seams > 0) & (seams < raw.n_times)]
    raw.annotations.append(raw.first_time + seams / raw.info["sfreq"], 0.0, JOIN)


def standardise_names(raw: mne.io.BaseRaw) -> None:
    """Spell electrodes as in the 10-05 system, unless the cap follows another.

    BioSemi's 128 electrodes run from A1 to D32, and its C3 is not the C3 of other caps. Such
    names get the prefix ``cap-``, so that a method that asks for C3 gets the nearest to it.
    """
    eeg = [raw.ch_names[row] for row in mne.pick_types(raw.info, eeg=True, exclude=())]
    known = {
        name: standard_name(name) for name in eeg if standard_name(name) in standard_positions()
    }
    lettered = {f"{letter}{number}" for letter in "ABC" for number in range(1, 33)}
    if lettered <= set(eeg):
        known = {name: CAP_PREFIX + name for name in known}
    if len({known.get(name, name) for name in raw.ch_names}) == len(raw.ch_names):
        raw.rename_channels(known, verbose="error")
