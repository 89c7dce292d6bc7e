"""Find a recording's markers: in its annotations, a trigger channel or a table beside it."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from eegspeech_bench.datasets.formats.channel_types import channel_key
from eegspeech_bench.datasets.own.file_pattern import composed
from eegspeech_bench.datasets.own.trigger_codes import trigger_codes
from eegspeech_bench.errors import InputError, did_you_mean, notice

ANNOTATIONS = "annotations"
# BioSemi keeps the amplifier's state above the 16 trigger bits.
_BIOSEMI_TRIGGERS = 0xFFFF
_HIGHEST_BYTE_CODE = 0xFF
# A trigger that was scaled and then saved as text is this close to its code.
_NEARLY_WHOLE = 0.05


@dataclass(frozen=True, order=True)
class Marker:
    """A marker's sample, counted from the first of the data, and its text."""

    sample: int
    text: str


#: Each place that holds markers, by name: the annotations, a channel, or a table's column.
MarkerSources = dict[str, list[Marker]]


def marker_key(text: str) -> str:
    """Return the key under which spellings of one marker agree.

    >>> [marker_key(text) for text in [" Yes", "07", "7.0", "Stimulus/S  7", "Comment/go"]]
    ['yes', '7', '7', '7', 'go']
    """
    # Keyboards have full-width forms, and pasted text brings marks that do not show.
    plain = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    key = "".join("".join(plain).casefold().split())
    key = re.sub(r"^(stimulus|response|comment)/(?=.)", "", key)
    number = re.fullmatch(r"s?(\d{1,18})([.,]0+)?", key)
    return str(int(number[1])) if number else key


class MarkerNames:
    """Tells which of the user's names a marker has. Its exact spelling comes first."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(dict.fromkeys(names))
        keys = list(map(marker_key, self.names))
        self._loose = {k: n for k, n in zip(keys, self.names, strict=True) if keys.count(k) == 1}

    @property
    def codes(self) -> set[int]:
        """The names that a trigger channel could hold."""
        keys = map(marker_key, self.names)
        return {int(key) for key in keys if re.fullmatch("-?[0-9]{1,18}", key)}

    def get(self, text: str) -> str | None:
        """Return the user's name for a marker, or ``None`` if they gave it none."""
        exact = composed(text.strip())
        return exact if exact in self.names else self._loose.get(marker_key(text))


def recorded_markers(
    raw: mne.io.BaseRaw, path: Path, names: MarkerNames | None = None, source: str | None = None
) -> MarkerSources:
    """Return the markers in a recording's annotations and in each trigger channel.

    The user's ``names`` decide how wide a code is, in the ``source`` if they chose one.
    """
    names, sfreq = names or MarkerNames(()), raw.info["sfreq"]

    def decoded(place: str, values: np.ndarray, mask: int = -1) -> list[Marker]:
        chosen = source is None or channel_key(source) == channel_key(place)
        codes = trigger_codes(
            values, sfreq, names.codes if chosen else (), f"{path}: {place}", mask
        )
        return [Marker(sample, str(code)) for sample, code in codes]

    sources: MarkerSources = {}
    for mark in raw.annotations:
        sample = round((mark["onset"] - raw.first_time) * sfreq)
        place = (mark.get("extras") or {}).get("column", ANNOTATIONS)
        sources.setdefault(str(place), []).append(Marker(sample, str(mark["description"])))
    for place, marks in sources.items():
        if place != ANNOTATIONS and (line := _trigger_line(marks, names, raw.n_times)) is not None:
            sources[place] = decoded(place, line)
    mask = _BIOSEMI_TRIGGERS if path.suffix.lower() == ".bdf" else -1
    for row in mne.pick_types(raw.info, stim=True, exclude=()):
        sources[raw.ch_names[row]] = decoded(raw.ch_names[row], raw.get_data([row])[0], mask)
    return sources


def choose_markers(
    sources: MarkerSources, names: MarkerNames, path: Path, source: str | None
) -> list[Marker]:
    """Return the named markers under the user's names, from the one place that has them."""
    if source is not None:
        named = {s: marks for s, marks in sources.items() if channel_key(s) == channel_key(source)}
        if not named and source != ANNOTATIONS:
            hint = did_you_mean(source, sources) or f" It has: {', '.join(sources) or 'none'}."
            raise InputError(f"{path}: has no markers in {source!r}.{hint}")
        sources = named
    matched = {
        place: sorted(Marker(m.sample, name) for m in marks if (name := names.get(m.text)))
        for place, marks in sources.items()
    }
    places = [place for place in matched if matched[place]]
    if not places:
        return []
    first = matched[places[0]]
    if not all(_agree(first, matched[place]) for place in places[1:]):
        raise InputError(
            f"{path}: has different markers of these names in {' and '.join(map(repr, places))}. "
            "Set markers to the one to use."
        )
    for name in names.names:
        texts = sorted({m.text for m in sources[places[0]] if names.get(m.text) == name})
        if len(texts) > 1:
            notice(f"The markers {', '.join(map(repr, texts))} were all taken for {name!r}.")
    return first


def _agree(first: list[Marker], second: list[Marker]) -> bool:
    return len(first) == len(second) and all(
        a.text == b.text and abs(a.sample - b.sample) <= 1
        for a, b in zip(first, second, strict=True)
    )


def _trigger_line(marks: list[Marker], names: MarkerNames, n_times: int) -> np.ndarray | None:
    """Return the values of a text file's column, if it is a trigger channel that needs decoding.

    It does where its codes were scaled, or use the lines above the eighth.
    """
    try:
        values = np.array([float(mark.text.replace(",", ".")) for mark in marks])
    except ValueError:
        return None
    if not np.isfinite(values).all() or marks[0].sample or 0 in names.codes:
        return None
    codes = np.round(values)
    off = np.abs(values - codes)
    inexact = [mark.text for mark, error in zip(marks, off, strict=True) if error]
    # Every other value of such a line is its rest. A column of labels goes from one to the next.
    resting = np.mean(codes % (_HIGHEST_BYTE_CODE + 1) == 0)
    returns_to_rest = resting > 1 / 3 and np.diff(values).all()
    if not returns_to_rest or off.max() > _NEARLY_WHOLE or any(map(names.get, set(inexact))):
        return None
    if not (inexact or codes.max() > _HIGHEST_BYTE_CODE >= max(names.codes, default=0)):
        return None
    return np.repeat(codes, np.diff([*(mark.sample for mark in marks), n_times]))
