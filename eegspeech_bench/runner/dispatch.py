"""The one runner: hands units to a back end, and yields each outcome as soon as it is whole."""

import uuid
from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from eegspeech_bench.errors import NotApplicable
from eegspeech_bench.pipelines.binding import walk
from eegspeech_bench.runner.backends import Backend
from eegspeech_bench.runner.outcome import FAILED, SKIPPED, Outcome, combine
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.serialization import Packer
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.workspace import Job

# With fewer units than this for each worker, some workers would idle, so folds are shared out.
_UNITS_FOR_BALANCE = 3
_SOME_TRIALS = 100


def run_units(
    waves: Sequence[Sequence[Unit]], backend: Backend, settings: Settings
) -> Iterator[tuple[Unit, Outcome] | None]:
    """Yield each unit with its outcome, and ``None`` now and then, to show progress by.

    All of a wave's units are started before any of the next.
    """
    units = [unit for wave in waves for unit in wave]
    places = {unit.key: place for place, wave in enumerate(waves) for unit in wave}
    skips = {key: _prepare(unit) for key, unit in {u.method_key: u for u in units}.items()}
    ready = []
    for unit in units:
        if reason := unit.skip_reason or skips[unit.method_key]:
            yield unit, Outcome(SKIPPED, reason, final=bool(unit.skip_reason))
        else:
            ready.append(unit)
    # A timeout is for a whole unit, so its folds then stay together.
    n_slots = max(1, len(backend.slots())) if settings.timeout is None else 1
    few = (
        len({unit.data_key for unit in ready}) < n_slots
        or len(ready) < _UNITS_FOR_BALANCE * n_slots
    )
    queues, run = _Queues(places), uuid.uuid4().hex
    for unit in ready:
        trains_once = unit.workload(_SOME_TRIALS)[0] == 1
        n_shards = n_slots if few and not trains_once and not unit.permutations else 1
        for shard in range(n_shards):
            job = Job(unit, settings.cache, settings.device, shard, n_shards)
            queues.add(replace(job, run=run, renew=settings.force_update))

    shards: dict[str, dict[int, Outcome]] = {}
    for ended in _dispatch(queues, backend):
        if ended is None:
            yield None
            continue
        job, outcome = ended
        shards.setdefault(job.unit.key, {})[job.shard] = outcome
        if len(shards[job.unit.key]) == job.n_shards:
            whole = combine([shard for _, shard in sorted(shards.pop(job.unit.key).items())])
            if whole.status == SKIPPED and _fetching_steps(job.unit):
                whole = replace(whole, final=False)
            yield job.unit, whole


def _fetching_steps(unit: Unit) -> list:
    """List the steps that need something from outside, which a later run may find."""
    return [step for step in walk(unit.method.estimator) if hasattr(step, "prepare")]


def _prepare(unit: Unit) -> str:
    """Let steps fetch their weights once, before any worker starts; return why they cannot."""
    try:
        for step in [] if unit.skip_reason else _fetching_steps(unit):
            step.prepare()
    except NotApplicable as skip:
        return str(skip)
    except Exception:  # The worker meets it again, and fails this method alone.
        return ""
    return ""


class _Queues:
    """Jobs by wave and recordings. A slot stays with its recordings, where its caches are warm."""

    def __init__(self, waves: Mapping[str, int]) -> None:
        self.waves = waves
        self.waiting: dict[int, dict[Hashable, deque[Job]]] = {}
        self.claimed: dict[Hashable, Hashable] = {}

    def add(self, job: Job) -> None:
        queues = self.waiting.setdefault(self.waves[job.unit.key], {})
        queues.setdefault((job.unit.data_key, job.shard), deque()).append(job)

    def take(self, slot: Hashable) -> Job:
        wave = min(self.waiting)
        queues, key = self.waiting[wave], self.claimed.get(slot)
        if key not in queues:
            taken = set(self.claimed.values())
            key = next((other for other in queues if other not in taken), None)
            self.claimed[slot] = key
        if key is None:
            # Help with the longest queue, from its far end, so as not to part similar methods.
            key = max(queues, key=lambda other: len(queues[other]))
            job = queues[key].pop()
        else:
            job = queues[key].popleft()
        if not queues[key]:
            del queues[key]
        if not queues:
            del self.waiting[wave]
        return job


def _dispatch(queues: _Queues, backend: Backend) -> Iterator[tuple[Job, Outcome] | None]:
    packer = Packer(backend.folder)
    running: dict[Hashable, Job] = {}
    lost_once: set[tuple[str, int]] = set()
    ended: list[tuple[Job, Outcome]] = []
    while queues.waiting or running or ended:
        for slot in backend.slots():
            while queues.waiting and slot not in running:
                job = queues.take(slot)
                try:
                    payload = packer.pack(job)
                except Exception as error:
                    ended.append((job, Outcome(FAILED, f"It cannot be pickled: {error}")))
                else:
                    backend.submit(slot, payload)
                    running[slot] = job
        # Outcomes are handed on only now, so that workers are busy while they are stored.
        yield from ended
        yield None
        ended = []
        for slot, outcome in backend.finished().items() if running or queues.waiting else ():
            job = running.pop(slot)
            if outcome is None and (job.unit.key, job.shard) not in lost_once:
                # Clusters take machines away, which says nothing of the method.
                lost_once.add((job.unit.key, job.shard))
                queues.claimed.pop(slot, None)
                queues.add(job)
            else:
                ended.append((job, outcome or Outcome(FAILED, "Its Dask worker was lost, twice.")))
