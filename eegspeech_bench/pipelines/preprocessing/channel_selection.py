"""Choose electrodes by region, or from the training trials without their labels."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.cluster import KMeans
from sklearn.utils.validation import check_is_fitted

from eegspeech_bench.arguments import check_option
from eegspeech_bench.errors import InputError, NotApplicable, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.pipelines.binding import bound_info
from eegspeech_bench.pipelines.features.spectrogram import check_spectrograms
from eegspeech_bench.pipelines.preprocessing.signal import PickChannels
from eegspeech_bench.regions import region_rows


class PickRegions(PickChannels):
    """Keep the electrodes of the named regions, in the recording's order."""

    def __init__(self, regions: Sequence[str] = (), info: TrialInfo | None = None) -> None:
        self.regions = regions
        self.info = info

    def _rows(self, info: TrialInfo) -> list[int]:
        if isinstance(self.regions, str) or not self.regions:
            raise InputError(f"regions must be a list of names, got {self.regions!r}.")
        return sorted({row for region in self.regions for row in region_rows(region, info)})


class ElectrodeSelector(TransformerMixin, BaseEstimator, ABC):
    """Base of a step that learns which electrodes to keep.

    Attributes
    ----------
    selected_ : ndarray of int
        The rows that are kept, in the recording's order.
    """

    @abstractmethod
    def select(self, X: np.ndarray, y: Any, groups: np.ndarray | None) -> np.ndarray:
        """Return the rows to keep, from the training trials."""

    def output_info(self, info: TrialInfo) -> TrialInfo:
        """Name no electrodes: which ones remain is unknown until ``fit``."""
        return replace(info, ch_names=())

    def fit(self, X: np.ndarray, y: Any = None, groups: np.ndarray | None = None) -> Self:
        """Choose among the second axis of ``X``."""
        self.selected_ = np.sort(self.select(np.asarray(X), y, groups))
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        """Keep the chosen electrodes."""
        check_is_fitted(self)
        return np.asarray(X).take(self.selected_, axis=1)


class ClusterElectrodes(ElectrodeSelector):
    """Group electrodes by K-means on their mean waveform, and keep one group.

    Parameters
    ----------
    n_clusters : int
    keep : {"posterior", "anterior"}
        The cluster whose mean position is furthest back on the head, or furthest forward.
    """

    def __init__(
        self,
        n_clusters: int = 3,
        keep: str = "posterior",
        random_state: int | None = None,
        info: TrialInfo | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.keep = keep
        self.random_state = random_state
        self.info = info

    def select(self, X: np.ndarray, y: Any, groups: np.ndarray | None) -> np.ndarray:
        check_option("keep", self.keep, ("posterior", "anterior"))
        info = bound_info(self)
        placed = [row for row, name in enumerate(info.ch_names) if name in info.positions]
        if len(placed) < self.n_clusters:
            raise NotApplicable(f"needs {self.n_clusters} electrodes with known positions")
        waveforms = X.mean(axis=0).reshape(X.shape[1], -1)
        kmeans = KMeans(self.n_clusters, n_init=10, random_state=self.random_state)
        clusters = kmeans.fit_predict(waveforms)
        forward = np.array([info.positions[info.ch_names[row]][1] for row in placed])
        centres = {c: forward[clusters[placed] == c].mean() for c in np.unique(clusters[placed])}
        extreme = min if self.keep == "posterior" else max
        return np.flatnonzero(clusters == extreme(centres, key=centres.__getitem__))


class TopElectrodes(ElectrodeSelector):
    """Keep the electrodes whose power is above its baseline in the most training trials.

    It takes decibels shaped (n_trials, n_channels, n_freqs, n_frames). A trial votes for an
    electrode if its mean is positive in any of several ranges of frequency. Ties go to the
    higher mean power.

    Parameters
    ----------
    k : int
        How many electrodes to keep.
    ranges : list of float
        Each range's share of the frequencies, counted from the lowest.
    """

    def __init__(self, k: int = 9, ranges: Sequence[float] = (0.33, 0.67, 1.0)) -> None:
        self.k = k
        self.ranges = ranges

    def select(self, X: np.ndarray, y: Any, groups: np.ndarray | None) -> np.ndarray:
        if self.k < 1 or not self.ranges:
            raise InputError(f"k must be at least 1 and ranges not empty, got k={self.k}.")
        check_spectrograms(self, X)
        if self.k > X.shape[1]:
            notice(f"All {X.shape[1]} electrodes were kept, where {self.k} were asked for.")
        spectra = X.mean(axis=-1)
        stops = [max(1, round(share * spectra.shape[-1])) for share in self.ranges]
        raised = np.any([spectra[..., :stop].mean(axis=-1) > 0 for stop in stops], axis=0)
        return np.lexsort((-spectra.mean(axis=(0, 2)), -raised.sum(axis=0)))[: self.k]
