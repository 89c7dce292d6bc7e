"""How large a unit of work is, judged without loading its samples."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from eegspeech_bench.datasets.base import Dimensions
from eegspeech_bench.errors import collect_notices
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.trial_cache import TrialSource

_USUAL = Dimensions(50, 32, 256)
_BYTES_A_SAMPLE = {".edf": 2, ".gdf": 2, ".bdf": 3, ".csv": 8, ".tsv": 8, ".txt": 8}
# The share of a recording that lies inside the dataset's trials.
_USUAL_SHARE = 1 / 3
_USUAL_RUNS = 5


@dataclass(frozen=True)
class Size:
    """Some trials. ``n_samples`` counts all channels of one; ``reading_bytes`` is a peak."""

    n_trials: float
    n_samples: float
    reading_bytes: float = 0.0

    @property
    def n_bytes(self) -> float:
        return 4 * self.n_trials * self.n_samples


class Sizes:
    """Sizes from a dataset's description where it has one, and else from its files' lengths.

    With ``probe``, one subject of each undescribed dataset is opened, to count what is there.
    """

    def __init__(self, probe: bool = False) -> None:
        self.probe = probe
        self.subjects: dict[str, Size] = {}
        self.probed: dict[int, tuple[Dimensions, float] | None] = {}

    def of(self, unit: Unit) -> Size:
        """Return the size of all a unit's trials."""
        for source in unit.sources:
            if source.key not in self.subjects:
                self.subjects[source.key] = self._subject(source)
        sizes = [self.subjects[source.key] for source in unit.sources]
        return Size(
            sum(size.n_trials for size in sizes),
            min(size.n_samples for size in sizes),
            max(size.reading_bytes for size in sizes),
        )

    def _subject(self, source: TrialSource) -> Size:
        dataset, settings = source.dataset, source.paradigm.preprocessing
        files = [_samples_in(Path(file)) for file in dataset.files(source.subject)]
        dimensions = self._dimensions(source, sum(files))
        epoch_spec = source.paradigm.epoch_spec(dataset)
        start, stop = next(iter(epoch_spec.windows.values()))
        n_channels = len(settings.channels or ()) or dimensions.n_channels
        size = Size(
            max(2, dimensions.trials_a_word * len(epoch_spec.class_of) * len(epoch_spec.windows)),
            n_channels * (stop - start) * (settings.resample or dimensions.sfreq),
        )
        held = sum(files) if dataset.loads_all_runs else max(files, default=0)
        return replace(size, reading_bytes=dimensions.peak_bytes or 10 * held + 4 * size.n_bytes)

    def _dimensions(self, source: TrialSource, n_samples: float) -> Dimensions:
        dataset = source.dataset
        if known := dataset.dimensions(source.subject):
            return known
        if self.probe and not dataset.loads_all_runs and id(dataset) not in self.probed:
            counted = _counted(source)
            self.probed[id(dataset)] = (counted, n_samples) if counted else None
        if probed := self.probed.get(id(dataset)):
            dimensions, n_probed = probed
            ratio = n_samples / n_probed if n_probed else 1
            return dimensions._replace(trials_a_word=dimensions.trials_a_word * ratio)
        if not n_samples:
            return _USUAL
        n_words = max(1, len(dataset.event_id))
        a_trial = _USUAL.n_channels * _USUAL.sfreq * (dataset.interval[1] - dataset.interval[0])
        return _USUAL._replace(trials_a_word=_USUAL_SHARE * n_samples / a_trial / n_words)


def _samples_in(file: Path) -> float:
    with suppress(OSError):
        if file.is_dir():
            return sum(map(_samples_in, file.iterdir()))
        return file.stat().st_size / _BYTES_A_SAMPLE.get(file.suffix.lower(), 4)
    return 0


def _counted(source: TrialSource) -> Dimensions | None:
    """Count from headers and markers. A file that cannot be read is left for the run to explain."""
    trials, dimensions = set(), None
    with collect_notices(), suppress(Exception):
        for run in source.dataset.read_runs(source.subject):
            trials |= {(run.session, segment.trial) for segment in run.segments}
            n_channels = run.raw.get_channel_types().count("eeg")
            a_word = len(trials) / len(source.dataset.event_id)
            dimensions = Dimensions(a_word, n_channels, run.raw.info["sfreq"])
        return dimensions
    return None
