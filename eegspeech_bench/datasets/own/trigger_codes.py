"""Read the codes off a trigger channel, whose lines may serve more than one device."""

from collections.abc import Collection

import numpy as np

from eegspeech_bench.datasets.formats.stretches import constant_bounds
from eegspeech_bench.errors import InputError, notice

_LOW_BYTE = 0xFF
_LARGEST_CODE = 2.0**53
# A value this far from a whole number is on its way from one code to another.
_BETWEEN_CODES = 0.25
_LONGEST_FLANK_SECONDS = 0.02


def trigger_codes(
    values: np.ndarray, sfreq: float, event_codes: Collection[int], where: str, mask: int = -1
) -> list[tuple[int, int]]:
    """Return the sample and the code wherever a channel takes a new value other than zero.

    ``event_codes`` holds the user's codes, ``where`` names the channel for messages, and ``mask``
    has the bits that are trigger lines.
    """
    values = np.nan_to_num(values).clip(-_LARGEST_CODE, _LARGEST_CODE)
    codes = np.round(values).astype(np.int64) & mask
    keys = np.zeros_like(codes)
    if codes.min() >= 0:
        # Unconnected pins above the port's eight stay high.
        codes &= ~(np.bitwise_and.reduce(codes) & ~_LOW_BYTE)
        if not any(code > _LOW_BYTE and code & _LOW_BYTE for code in event_codes):
            keys = _key_lines(codes)
    pulses = _pulses(codes - keys)
    _refuse_flanks(values, [p for p in pulses if p[2] in event_codes], sfreq, where)
    if held := sorted({int(keys[start]) for start, _, code in pulses if code in event_codes} - {0}):
        notice(
            f"{where}: some markers came while higher lines were on ({held[0]}), as under a voice "
            "key or a button. They were read from the lowest eight lines."
        )
    _tell_of_covered(pulses, event_codes, where)
    return sorted((start, code) for start, _, code in [*pulses, *_pulses(keys)])


def _runs(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    bounds = constant_bounds(codes)
    return bounds[:-1], bounds[1:]


def _key_lines(codes: np.ndarray) -> np.ndarray:
    """Return the lines above the eighth, where they switch apart from the lower ones.

    Those are a voice key's or a button's. The lines of one wide code rise and fall together.
    """
    high = codes & ~_LOW_BYTE
    if not high.any():
        return high
    switches = np.diff(codes & _LOW_BYTE, prepend=0, append=0) != 0
    near = np.convolve(switches, np.ones(3))[1:-1] > 0
    starts, stops = _runs(high)
    return high * np.repeat(~(near[starts] & near[stops]), stops - starts)


def _pulses(codes: np.ndarray) -> list[tuple[int, int, int]]:
    """Return the start, stop and code of each stretch that is not zero."""
    starts, stops = _runs(codes)
    values, brief = codes[starts], stops - starts == 1
    # A port's pins can rise or fall a sample apart, which shows part of the code.
    lasting = np.r_[0, np.where(brief, 0, values), 0]
    glitch = brief & ((values & lasting[:-2] == values) | (values & lasting[2:] == values))
    kept = (values != 0) & ~glitch
    return list(zip(*(x[kept].tolist() for x in (starts, stops, values)), strict=True))


def _refuse_flanks(
    values: np.ndarray, pulses: list[tuple[int, int, int]], sfreq: float, where: str
) -> None:
    """A channel that was resampled like a signal passes through 1 and 2 on its way to 3."""
    for start, stop, code in pulses:
        if stop - start > max(_LONGEST_FLANK_SECONDS * sfreq, 2):
            continue
        own, around = values[start:stop], values[max(start - 1, 0) : stop + 1]
        between = np.abs(own - np.round(own)).max() > _BETWEEN_CODES
        if between and np.abs(around).max() > np.abs(own).max():
            raise InputError(
                f"{where}: passes through {code} at {start / sfreq:g} s on its way to another "
                "code, as if it was resampled or filtered. Use the original recording, or set "
                "markers or events_table to another source."
            )


def _tell_of_covered(
    pulses: list[tuple[int, int, int]], event_codes: Collection[int], where: str
) -> None:
    """Among the lowest eight lines, a key that is held looks like a code of its own."""
    for before, (start, stop, code), after in zip(pulses, pulses[1:], pulses[2:], strict=False):
        line = before[2]
        amid = (before[1], after[0], after[2]) == (start, stop, line) and code & line == line
        if amid and code not in event_codes and code - line in event_codes:
            notice(
                f"{where}: the code {code} may be {code - line} while {line} was held on. "
                "If it is, add it to events."
            )
