"""Recordings saved as text: a headset's export, or any table with a column a channel."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.formats import headsets
from eegspeech_bench.datasets.formats.brainflow import Board, find_board
from eegspeech_bench.datasets.formats.cells import is_missing, is_number
from eegspeech_bench.datasets.formats.channel_types import channel_key, kind_of, plain_words
from eegspeech_bench.datasets.formats.csv_clock import find_count, read_clock, stated_rate
from eegspeech_bench.datasets.formats.csv_markers import event_rows, is_marker_name, read_markers
from eegspeech_bench.datasets.formats.headers import start_time
from eegspeech_bench.datasets.formats.sample_clock import DROPPED, fill_gaps
from eegspeech_bench.datasets.formats.stamps import is_time_name, is_time_of_day, read_stamps
from eegspeech_bench.datasets.formats.tables import Rows, Table
from eegspeech_bench.datasets.formats.units import MICROVOLT, VOLTS, unit_key
from eegspeech_bench.errors import InputError, notice

_EXPECTED = "row of channel names above rows of numbers (for BrainFlow's files, set board)"
_UNIT_IN_NAME = re.compile(r"\s*[(\[]\s*([nuµμm]?V)\s*[)\]]$", re.IGNORECASE)
_OTHER_UNITS = ("", "-", "%", "s", "ms", "sec", "hz", "n/a")
_N_SAMPLES = re.compile(r"\bsamples:\s*(\d{1,18})")
_UNUSED = re.compile(r"((left|right) aux|not used|unused|reserved|spare|empty|n a)( \d+)?")
_MOST_DETAIL_ROWS = 30
_REMARKS = re.compile(r"(note|comment|remark)s?")


def read_csv(
    path: Path,
    sfreq: float | None,
    stim: str | None,
    encoding: str | None,
    channels: Sequence[str],
    board: str | int | None = None,
) -> tuple[mne.io.BaseRaw, np.ndarray]:
    """Return the recording, and the volts that each channel's numbers were taken to be.

    Marker columns become annotations. Clocks, counters, quality and motion are left out,
    unless ``channels`` names them.
    """
    device = None if board is None else find_board(board)
    header = partial(_find_header, board=device, path=path)
    table = Table(path, header, _EXPECTED, encoding, ragged=partial(_may_be_absent, stim=stim))
    if len(table) < 2:
        raise InputError(f"{path}: has fewer than two samples.")
    if (promised := _N_SAMPLES.search(table.title)) and len(table) < int(promised[1]):
        notice(f"{path}: is cut short. It holds {len(table)} of {promised[1]} samples.")
    markers = _marker_columns(table, stim)
    signals = _signal_columns(table, markers, channels)
    scales = np.array([_scale(table, i) for i in signals])
    data = table.numbers(list(signals)) * scales[:, None]
    is_event = event_rows(table, np.isnan(data).all(axis=0))
    rows, events = np.flatnonzero(~is_event), np.flatnonzero(is_event)
    if len(rows) < 2:
        raise InputError(f"{path}: has fewer than two samples.")
    stamps, count = read_stamps(table), find_count(table, rows)
    if events.size and stamps is None and count is None:
        notice(f"{path}: {events.size} rows without EEG were taken for events, not for samples.")
    n_leftover = 0
    if count and headsets.is_openbci(table, device):
        n_leftover = headsets.leftover_rows(table, count)
        rows, count = rows[n_leftover:], replace(count, lost=count.lost[n_leftover:])
        if not data[:, rows[0]].any():
            # The board's first sample is zeros, and so a spike as large as the electrodes' offset.
            data[:, rows[0]] = data[:, rows[1]]
    rate = stated_rate(table, sfreq) or (device.sfreq if device else None)
    clock = read_clock(table, rows, stamps, count, rate)
    data, marks = fill_gaps(data[:, rows], clock, path)
    if n_leftover:
        # An events table that counts rows must not be placed as if none were gone.
        marks.append(0.0, 0.0, DROPPED)
    marks += headsets.headband_off(table, rows, clock)
    marks += read_markers(table, markers, rows, events, stamps, clock)
    info = mne.create_info(list(signals.values()), clock.sfreq, "eeg", verbose="error")
    raw = mne.io.RawArray(data, info, verbose="error")
    raw.set_annotations(marks, verbose="error")
    return raw.set_meas_date(start_time(path)), scales


def _find_header(rows: Rows, board: Board | None, path: Path) -> tuple[int | list[str], int] | None:
    """Find the fullest row of names above a row of values. A title can look like a narrow one."""
    found: list[tuple[int, int]] = []
    for header, row in enumerate(rows):
        if found and header > found[-1][0] + _MOST_DETAIL_ROWS:
            break
        if sum(map(bool, row)) < 2 or _holds_values(row) or row[0].startswith("%Other Columns"):
            continue
        first = header + 1
        if first < len(rows) and _holds_units(rows[first]):
            first += 1
        below = rows[first] if first < len(rows) else []
        if len(below) >= 2 and _holds_values(below):
            found.append((header, first))
    if not found:
        return headsets.unnamed_columns(rows, board, path)
    return max(found, key=lambda place: sum(map(bool, rows[place[0]])))


def _holds_values(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if not is_missing(cell)]
    return 2 * sum(is_number(cell) or is_time_of_day(cell) for cell in filled) >= len(filled)


def _holds_units(row: Sequence[str]) -> bool:
    units = sum(unit_key(cell) in VOLTS or cell.casefold() in _OTHER_UNITS for cell in row)
    return 2 * units > len(row) and not any(is_number(c) or is_time_of_day(c) for c in row)


def _may_be_absent(name: str, stim: str | None) -> bool:
    named = bool(stim) and channel_key(name) == channel_key(stim)
    return named or is_marker_name(name) or _REMARKS.fullmatch(plain_words(name)) is not None


def _marker_columns(table: Table, stim: str | None) -> list[int]:
    names = table.columns
    if not stim:
        return [i for i, name in enumerate(names) if is_marker_name(name)]
    if markers := [i for i, name in enumerate(names) if channel_key(name) == channel_key(stim)]:
        return markers
    raise InputError(f"{table.path}: has no column {stim!r}, only {', '.join(names)}.")


def _signal_columns(table: Table, markers: list[int], channels: Sequence[str]) -> dict[int, str]:
    """Return the columns that become channels, with their names."""
    names = [_UNIT_IN_NAME.sub("", name) for name in table.columns]
    listed = set(map(channel_key, channels))
    # Beside Mind Monitor's raw signals, every other column is derived from them or is no EEG.
    electrodes = headsets.raw_electrodes(names)
    signals = {}
    for i, name in enumerate(names):
        words = plain_words(name)
        other = (
            i in markers or is_marker_name(name) or is_time_name(name) or kind_of(name) == "misc"
        )
        if words == "interpolated" or channel_key(name) in listed:
            signals[i] = name
        elif electrodes:
            signals |= {i: electrodes[i]} if i in electrodes else {}
        elif not (other or _UNUSED.fullmatch(words)):
            signals[i] = name
    signals = _without_twins(table, _without_text(table, signals), listed)
    if not signals:
        raise InputError(f"{table.path}: has no EEG column, only {', '.join(names)}.")
    return signals


def _without_text(table: Table, signals: dict[int, str]) -> dict[int, str]:
    """Leave out columns of remarks. An electrode's column must hold numbers."""
    first = table.cells(0)
    unknown = [
        i for i, name in signals.items() if kind_of(name) is None and not is_number(first[i])
    ]
    cells = zip(unknown, table.texts(unknown), strict=True)
    remarks = [i for i, column in cells if _is_mostly_text(column)]
    if remarks:
        listed = ", ".join(table.columns[i] for i in remarks)
        notice(f"Columns without numbers were left out: {listed}. For markers, set markers to one.")
    return {i: name for i, name in signals.items() if i not in remarks}


def _is_mostly_text(cells: np.ndarray) -> bool:
    return 2 * sum(map(is_number, cells)) <= len(cells) - sum(map(is_missing, cells))


def _without_twins(table: Table, signals: dict[int, str], listed: set[str]) -> dict[int, str]:
    """Leave out the columns that share a name, unless they could be electrodes."""
    names = list(signals.values())
    twins = {i: name for i, name in signals.items() if names.count(name) > 1}
    if not twins:
        return signals
    rest = {i: name for i, name in signals.items() if i not in twins}
    among_electrodes = 2 * sum(kind_of(name) == "eeg" for name in rest.values()) > len(rest)
    for name, values in zip(twins.values(), table.numbers(list(twins)), strict=True):
        constant = len(np.unique(values)) == 1
        if (
            kind_of(name) == "eeg"
            or channel_key(name) in listed
            or not (among_electrodes or constant)
        ):
            raise InputError(f"{table.path}: has more than one column named {name}.")
    notice(f"Columns that share a name were left out: {', '.join(dict.fromkeys(twins.values()))}.")
    return rest


def _scale(table: Table, column: int) -> float:
    named = _UNIT_IN_NAME.search(table.columns[column])
    under = [row[column] for row in table.under_header if column < len(row)]
    return VOLTS.get(unit_key(named[1] if named else "".join(under)), MICROVOLT)
