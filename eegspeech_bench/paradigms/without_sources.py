"""A paradigm's trials without the eyes, the muscles or the response to the cue.

A source is left out, with its electrodes and its band or its time. It is not regressed out, since
that can leave a trace of the label for a non-linear model.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.montage import Montage
from eegspeech_bench.paradigms.controls import Control
from eegspeech_bench.paradigms.trials import ARRAYS, Trials

if TYPE_CHECKING:
    from eegspeech_bench.datasets.base import SpeechDataset, Subject

#: What can be left out, in the words of a reason.
FRONT, SLOW = "the electrodes near the eyes", "the waves below 7 Hz"
JAW, NECK = "the electrodes at the face and temples", "the electrodes at the neck"
FAST = "the waves above 20 Hz"
START, LONG_START = "the first 0.5 s", "the first second"
LOWEST_HZ, HIGHEST_HZ, _NARROWEST_HZ = 7.0, 20.0, 3.0
_SECONDS, _SHORTEST_SECONDS = {START: 0.5, LONG_START: 1.0}, 0.5


@dataclass(frozen=True)
class WithoutSources(Control):
    """``left_out`` holds some of the names above. Raise ``revision`` if their meaning changes."""

    left_out: tuple[str, ...] = ()
    revision: int = 1

    def trials(self, dataset: SpeechDataset, subject: Subject, companion: str | None) -> Trials:
        # Cut before filtering, or the filter would carry the cue's response into what is kept.
        paradigm = self.paradigm.changed(**self._band(), **self._window(dataset))
        return self._channels(paradigm.trials(dataset, subject, companion))

    def _band(self) -> dict[str, Any]:
        settings = self.paradigm.preprocessing
        lowest = LOWEST_HZ if SLOW in self.left_out else 0
        highest = HIGHEST_HZ if FAST in self.left_out else np.inf

        def narrowed(low: float | None, high: float | None) -> list[float | None] | None:
            new_low, new_high = max(low or 0, lowest), min(high or np.inf, highest)
            if new_high - new_low < min(_NARROWEST_HZ, (high or np.inf) - (low or 0)):
                return None
            return [new_low or None, new_high if new_high < np.inf else None]

        band = narrowed(settings.fmin, settings.fmax)
        bank = [own for old in settings.filters or () if (own := narrowed(*old))]
        if band is None or (settings.filters and not bank):
            raise NotApplicable("too little of the paradigm's band is left")
        return {"fmin": band[0], "fmax": band[1], "filters": bank or None}

    def _window(self, dataset: SpeechDataset) -> dict[str, Any]:
        if not (seconds := max(_SECONDS.get(name, 0) for name in self.left_out)):
            return {}
        start, stop = next(iter(self.epoch_spec(dataset).windows.values()))
        seconds += max(0, -start)
        if stop - start - seconds < _SHORTEST_SECONDS - 1e-6:
            raise NotApplicable(f"under {_SHORTEST_SECONDS} s of the window is left")
        return {"tmin": self.paradigm.tmin + seconds, "baseline": None}

    def _channels(self, trials: Trials) -> Trials:
        info = trials.info
        montage = Montage.of(info, np.arange(len(info.ch_names)))
        zones = {FRONT: montage.near_eyes, JAW: montage.jaw, NECK: montage.neck}
        if not (dropped := [zones[name] for name in self.left_out if name in zones]):
            return trials
        if not montage.known.any():
            raise NotApplicable("the electrodes' positions are unknown; name the channels")
        if not len(rows := np.flatnonzero(montage.known & ~np.any(dropped, axis=0))):
            raise NotApplicable("no electrode is left")
        names = tuple(info.ch_names[row] for row in rows)
        positions = {name: place for name, place in info.positions.items() if name in names}
        arrays = {name: a[:, rows] for name in ARRAYS if (a := getattr(trials, name)) is not None}
        return replace(trials, info=replace(info, ch_names=names, positions=positions), **arrays)
