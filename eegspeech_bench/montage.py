"""Where a subject's electrodes lie: beside the eyes, over the muscles, or clear of both."""

from dataclasses import dataclass
from functools import cache

import mne
import numpy as np

from eegspeech_bench.channels import standard_name, standard_positions
from eegspeech_bench.info import TrialInfo

# Directions from the centre of a spherical head: x to the right, y forwards and z up.
_EYES = np.array([[-0.416, 0.893, -0.174], [0.416, 0.893, -0.174]])
_CENTRE = np.array([0.0, 0.01, 0.04])
# In degrees. F3 and FT7 are 54 from an eye; T7 is 72 from Cz, and AF3 and F5 about 60.
_NEAR_EYES, _BESIDE_EYES, _RIM = 58, 17, 63
_EARS = {"A1": "T9", "M1": "TP9", "A2": "T10", "M2": "TP10"}


@cache
def _on_sphere() -> dict[str, np.ndarray]:
    places = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {name: _unit(place) for name, place in places.items() if name in standard_positions()}


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


@dataclass(frozen=True)
class Montage:
    """Each channel's direction, shaped (n_channels, 3): NaN unless it is EEG at a known place."""

    directions: np.ndarray

    @classmethod
    def of(cls, info: TrialInfo, eeg: np.ndarray) -> "Montage":
        sphere, directions = _on_sphere(), np.full((len(info.ch_names), 3), np.nan)
        usual = _unit(np.array([standard_positions()[name] for name in sphere]) - _CENTRE)
        for row in eeg:
            name = standard_name(info.ch_names[row])
            name = _EARS.get(name, name)
            if name not in sphere and (place := info.positions.get(info.ch_names[row])):
                name = list(sphere)[np.argmax(usual @ _unit(place - _CENTRE))]
            directions[row] = sphere.get(name, np.nan)
        return cls(directions)

    @property
    def known(self) -> np.ndarray:
        return ~np.isnan(self.directions[:, 0])

    @property
    def from_eyes(self) -> np.ndarray:
        return np.degrees(np.arccos((self.directions @ _EYES.T).max(axis=1).clip(-1, 1)))

    @property
    def near_eyes(self) -> np.ndarray:
        return self.from_eyes < _NEAR_EYES

    @property
    def nearest_eyes(self) -> np.ndarray:
        """The electrodes that see the eyes best, however far from them they are."""
        return self.from_eyes <= np.min(self.from_eyes[self.known], initial=180) + _BESIDE_EYES

    @property
    def rim(self) -> np.ndarray:
        return (self.directions[:, 2] < np.cos(np.radians(_RIM))) | (self.from_eyes < 50)

    @property
    def neck(self) -> np.ndarray:
        return self.rim & (self.directions[:, 1] < -0.65)

    @property
    def jaw(self) -> np.ndarray:
        """The rim at the face and the temples."""
        return self.rim & ~self.neck
