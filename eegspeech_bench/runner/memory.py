"""How much memory is free, and how much a worker will need."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

from eegspeech_bench.pipelines.fitting import steps_of
from eegspeech_bench.pipelines.preprocessing.signal import BandPass, Crop, Resample, SplitBands
from eegspeech_bench.pipelines.stateless import leading_stateless
from eegspeech_bench.runner.cost import is_network
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.size import Sizes

_ROOT = Path("/")
# For each version of control groups: the folder, the limit, the use, and its reclaimable part.
_GROUPS = {
    "": ("sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    "memory": (
        "sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
        "total_inactive_file",
    ),
}  # fmt: skip
_IDLE_BYTES = 0.5e9
_CACHE_BYTES = 0.8e9
_USUAL_BANDS = 6
# In float32 copies: the training trials as float64, and one temporary of that size.
_WORKING_COPIES = 4
_GIVE_TRIALS = (BandPass, Crop, Resample, SplitBands)


def free_bytes() -> float:
    """Return what new processes may take, within the limits of a container or a batch job."""
    return max(0, min([psutil.virtual_memory().available, *_room_in_groups()]))


def _room_in_groups() -> Iterator[int]:
    try:
        lines = (_ROOT / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in lines):
        for kind in _GROUPS.keys() & controllers.split(","):
            top, limit, used, reclaimable = _GROUPS[kind]
            own = Path(group.lstrip("/"))
            # Any group above ours may hold the limit, and a container sees its own as the top.
            for folder in (_ROOT / top / part for part in (own, *own.parents)):
                with suppress(OSError, ValueError):
                    room = int((folder / limit).read_text()) - int((folder / used).read_text())
                    yield room + _statistic(folder, reclaimable)


def _statistic(folder: Path, name: str) -> int:
    with suppress(OSError, ValueError, KeyError):
        return int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))[name])
    return 0


def worker_bytes(units: Sequence[Unit], sizes: Sizes) -> float:
    """Estimate one worker's peak over these units, whether in reading or in fitting."""
    peak = 0.0
    kinds = {
        (u.method_key, u.data_key, u.evaluation.point_name): u for u in units if not u.skip_reason
    }
    for unit in kinds.values():
        size, method = sizes.of(unit), unit.method
        bands = unit.sources[0].paradigm.preprocessing.filters or ()
        n_bytes = size.n_bytes * (len(bands) or (_USUAL_BANDS if method.filter_bank else 1))
        # Leading steps that learn nothing take the trials a few at a time, but some return trials.
        leading = leading_stateless(steps_of(method.estimator))
        reduces = not is_network(method) and not all(isinstance(s, _GIVE_TRIALS) for s in leading)
        # Calibration trials may be repeated, and recentring makes a copy of its own.
        growth = max(1, unit.workload(size.n_trials)[1] / size.n_trials)
        n_copies = (
            1 + (0 if reduces else _WORKING_COPIES * growth) + bool(unit.evaluation.recentring)
        )
        fitting = n_bytes * n_copies + min(n_bytes, _CACHE_BYTES)
        peak = max(peak, size.reading_bytes, _IDLE_BYTES + fitting)
    return peak
