"""Check a catalog file as far as can be done without real work."""

from pathlib import Path
from tempfile import TemporaryDirectory

from eegspeech_bench.catalog.build import build_method
from eegspeech_bench.catalog.entries import Entry
from eegspeech_bench.datasets.simulated import Simulated
from eegspeech_bench.errors import InputError, NotApplicable
from eegspeech_bench.evaluations.within import HalfSplit
from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech
from eegspeech_bench.runner.disk_cache import FileHashes
from eegspeech_bench.runner.outcome import FAILED, SKIPPED
from eegspeech_bench.runner.plan import CatalogItem, Request, plan_task
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.workspace import Job, Workspace
from eegspeech_bench.workflows.reproduction import build_experiments
from eegspeech_bench.workflows.selection import build_item

_N_TRIALS = 32


def validate(entry: Entry) -> str:
    """Say what was checked, or raise :class:`InputError` with what is wrong."""
    if entry.kind == "pipelines":
        return _try_method(entry)
    if entry.kind == "papers":
        return f"its {len(build_experiments(entry))} experiments build"
    value = build_item(entry).value
    if entry.kind != "datasets":
        return "builds"
    if advice := value.missing():
        raise InputError(f"{entry.path}: {advice}")
    subject = value.subject_list[0]
    try:
        trials = ImaginedSpeech().trials(value, subject)
    except NotApplicable as skip:
        raise InputError(f"{entry.path}: {skip}.") from skip
    counts = ", ".join(
        f"{name}: {n}" for name, n in trials.table["label"].value_counts().sort_index().items()
    )
    _, n_channels, n_times = trials.X.shape
    summary = (
        f"{len(value.subject_list)} subjects. Subject {subject} has {len(trials.X)} trials "
        f"({counts}) of {n_channels} channels and {n_times} samples at {trials.info.sfreq:g} Hz"
    )
    return "\n  ".join([summary, *trials.notes])


def _try_method(entry: Entry) -> str:
    method = build_method(entry)
    request = Request(
        CatalogItem("simulated", Simulated(1, _N_TRIALS, duration=4.0, phases=["overt"])),
        [1],
        CatalogItem("words", ImaginedSpeech()),
        CatalogItem("half-split", HalfSplit()),
        [method],
        with_order_control=False,
    )
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (unit,) = plan_task(request, Settings(seed=0, quick=True), FileHashes(Path(folder))).units
        if unit.skip_reason:
            return f"builds, but is skipped: it {unit.skip_reason}"
        outcome = Workspace().run(Job(unit, Path(folder)))
    if outcome.status == FAILED:
        raise InputError(f"{entry.path}: fails on simulated trials: {outcome.reason}")
    if outcome.status == SKIPPED:
        return f"builds, but is skipped on the simulated trials: {outcome.reason}"
    return f"builds, fits and predicts {_N_TRIALS} simulated trials"
