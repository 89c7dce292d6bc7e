"""Markers in a table beside the recording, such as BIDS's ``events.tsv``."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.base import JOIN
from eegspeech_bench.datasets.formats.channel_types import plain_words
from eegspeech_bench.datasets.formats.sample_clock import DROPPED, PAUSE
from eegspeech_bench.datasets.formats.tables import Rows, Table, is_number
from eegspeech_bench.datasets.own.markers import Marker, MarkerSources
from eegspeech_bench.errors import InputError, notice

# In order of preference. `latency` is left out: it is samples in one program, seconds in another.
_TIMES = {
    "s": re.compile(r"(onset|time|start|onset time|start time)( (s|secs?|seconds))?|seconds"),
    "ms": re.compile(r"(onset|time|start|onset time|start time) (ms|msec|milliseconds)"),
    "sample": re.compile(r"(onset )?samples?( (index|number))?"),
}
_DURATION = re.compile(r"duration( (s|secs?|seconds|ms|msec|milliseconds|samples?))?")
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), "s"),
    **dict.fromkeys(("ms", "msec", "milliseconds"), "ms"),
    **dict.fromkeys(("sample", "samples"), "sample"),
}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_LARGEST_FILE = 20_000_000
_MARKER_COLUMNS = (
    "trial type", "label", "marker", "event", "word", "class", "condition", "description",
    "stim type", "event type", "type", "value", "marker value", "code", "trigger",
)  # fmt: skip
_NO_MARKER = ("", "n/a")


class EventsTable:
    """A table with a column of times and at least one of markers.

    Parameters
    ----------
    path : Path
        The file.
    column : str, optional
        The column of markers, where its name is not a usual one or several differ.
    encoding : str, optional
        For a file that is neither UTF-8 nor marked.
    """

    def __init__(self, path: Path, column: str | None = None, encoding: str | None = None) -> None:
        expected = "header with a column named onset (seconds), onset_ms or sample"
        if path.is_file() and (size := path.stat().st_size) > _LARGEST_FILE:
            raise InputError(
                f"{path}: has {size / 1e6:.0f} MB, and the limit for an events table is "
                f"{_LARGEST_FILE / 1e6:.0f} MB. Give it a row an event, not a row a sample."
            )
        self.table = Table(path, _find_header, expected, encoding, ragged=True)
        self._words = list(map(plain_words, self.table.columns))
        self._column = column

    def markers(self) -> dict[str, np.ndarray]:
        """Return the cells of each column of markers, with ``""`` for none."""
        candidates = (plain_words(self._column),) if self._column else _MARKER_COLUMNS
        columns = [self._index(name) for name in candidates if name in self._words]
        if not columns:
            named = repr(self._column) if self._column else "trial_type, label or marker"
            raise InputError(
                f"{self.table.path}: has no column named {named}. "
                f"Set markers to one of: {', '.join(self.table.columns)}."
            )
        return {
            self._column or self.table.columns[i]: np.where(np.isin(cells, _NO_MARKER), "", cells)
            for i, cells in zip(columns, self.table.texts(columns), strict=True)
        }

    def numbers(self, name: str) -> np.ndarray:
        """Return a column as floats, all NaN if the table lacks it."""
        if name not in self._words:
            return np.full(len(self.table), np.nan)
        return self.table.numbers([self._index(name)])[0]

    def place(self, raw: mne.io.BaseRaw) -> MarkerSources:
        """Return the markers at their samples, and annotate ``raw`` with its bad stretches."""
        columns = self.markers()
        samples = self._samples(raw)
        named = np.any([cells != "" for cells in columns.values()], axis=0)
        inside = (samples >= 0) & (samples < raw.n_times)
        if (outside := np.flatnonzero(named & ~inside)).size:
            problem = (
                f"{outside.size} of {named.sum()} markers have no time, or one outside the "
                f"recording's {raw.n_times / raw.info['sfreq']:g} s"
            )
            if 2 * outside.size > named.sum():
                advice = "Name the column onset for seconds, onset_ms or sample."
                raise self.table.error(outside[0], f"{problem}. {advice}")
            notice(f"{self.table.path}: {problem}, and were left out.")
        rows = np.flatnonzero(inside)
        durations = self._durations(raw)
        for row in rows:
            text = next((cells[row] for cells in columns.values() if cells[row]), "")
            if re.match(r"(?i)bad[ _]|edge boundary$|boundary$", text):
                onset = raw.first_time + samples[row] / raw.info["sfreq"]
                bad = text.casefold().startswith("bad")
                raw.annotations.append(onset, durations[row] * bad, text if bad else JOIN)
        return {
            name: [Marker(int(samples[row]), str(cells[row])) for row in rows if cells[row]]
            for name, cells in columns.items()
        }

    def _durations(self, raw: mne.io.BaseRaw) -> np.ndarray:
        """Return each row's seconds, which are 0 where it gives none."""
        names = sorted(filter(_DURATION.fullmatch, self._words), key=len)
        if not names:
            return np.zeros(len(self.table))
        sfreq = raw.info["sfreq"]
        unit = self._unit(names[0], _UNITS.get(names[0].split()[-1], "s"))
        seconds = np.nan_to_num(self.numbers(names[0])) / _per_second(unit, sfreq)
        return seconds.clip(0, raw.n_times / sfreq)

    def _unit(self, name: str, named: str) -> str:
        """Return a column's unit: that in a row of units, or else the one that its name gives."""
        column = self._index(name)
        cells = (row[column] for row in self.table.under_header if column < len(row))
        return _UNITS.get(plain_words("".join(cells)), named)

    def _samples(self, raw: mne.io.BaseRaw) -> np.ndarray:
        unit, name = next(
            (unit, name)
            for unit, shape in _TIMES.items()
            for name in sorted(self._words, key=lambda name: name != "onset")
            if shape.fullmatch(name)
        )
        unit, times = self._unit(name, unit), self.numbers(name)
        if unit != "s" and not (times >= 1000).any():
            (cells,) = self.table.texts([self._index(name)])
            for row in (row for row, cell in enumerate(cells) if _THOUSANDS.fullmatch(cell)):
                raise self.table.error(
                    row, f"{cells[row]!r} may have a decimal or a thousands mark. Save it without."
                )
        shifting = DROPPED if unit == "sample" else PAUSE
        if shifting in raw.annotations.description:
            raise InputError(
                f"{self.table.path}: its recording has a gap, after which these times could mean "
                "two places. Put the markers in a column of the recording."
            )
        if unit == "sample" and (broken := np.flatnonzero(times % 1 > 0)).size:
            raise self.table.error(broken[0], f"sample {times[broken[0]]:g} is not a whole number.")
        sfreq = raw.info["sfreq"]
        # Any time outside the recording will do for one that would overflow.
        return np.round(times.clip(-1e15, 1e15) * (sfreq / _per_second(unit, sfreq)))

    def _index(self, name: str) -> int:
        if self._words.count(name) > 1:
            raise InputError(f"{self.table.path}: has more than one column named {name!r}.")
        return self._words.index(name)


def _per_second(unit: str, sfreq: float) -> float:
    return {"s": 1.0, "ms": 1000.0, "sample": sfreq}[unit]


def _find_header(rows: Rows) -> tuple[int, int] | None:
    for i, row in enumerate(rows):
        timed = _time_columns(row)
        if not timed or sum(map(bool, row)) < 2:
            continue
        below = rows[i + 1] if i + 1 < len(rows) else []
        if any(plain_words(below[j]) in _UNITS for j in timed if j < len(below)):
            return i, i + 2
        # A title such as "Start time, 10:30", or a row of group names, has the header below it.
        under = takewhile(lambda other: not any(map(is_number, other)), rows[i + 1 :])
        if not any(_time_columns(other) and _names_markers(other) for other in under):
            return i, i + 1
    return None


def _time_columns(row: Sequence[str]) -> list[int]:
    words = enumerate(map(plain_words, row))
    return [i for i, name in words if any(shape.fullmatch(name) for shape in _TIMES.values())]


def _names_markers(row: Sequence[str]) -> bool:
    return any(plain_words(cell) in _MARKER_COLUMNS for cell in row)
