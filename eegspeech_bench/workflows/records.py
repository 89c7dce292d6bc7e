"""Describe a run's plans as the store keeps them."""

import platform
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from importlib import metadata
from typing import Any

from eegspeech_bench import __version__
from eegspeech_bench.catalog.build import Method
from eegspeech_bench.pipelines.fitting import steps_of
from eegspeech_bench.results.migration import shipped_settings
from eegspeech_bench.results.model import Task
from eegspeech_bench.results.store import STEPS_KEY, ResultIndexRow
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.plan import TaskPlan, Unit
from eegspeech_bench.runner.settings import Settings

_LIBRARIES = (
    "moabb", "mne", "braindecode", "pyriemann", "scikit-learn", "torch", "skorch", "timm",
    "numpy", "scipy",
)  # fmt: skip


def method_listings(plan: TaskPlan) -> list[ResultIndexRow]:
    """List where each of a plan's units stands in a leaderboard."""
    if plan.skip_reason:
        return [ResultIndexRow(plan.key, "", "", plan.key, "", "", {}, {})]
    methods = {unit.method.name: unit.method for unit in plan.units}
    documents = {name: {**m.data, STEPS_KEY: steps_key(m)} for name, m in methods.items()}
    return [listing(plan, unit, documents[unit.method.name]) for unit in plan.units]


def measurement_listings(plan: TaskPlan) -> Iterator[ResultIndexRow]:
    for unit in plan.measurements:
        own = {subject: key for subject, key in plan.fingerprints.items() if subject == unit.part}
        for measurement in unit.measurements:
            yield replace(listing(plan, unit, {}), pipeline=measurement.name, subjects=own)


def listing(plan: TaskPlan, unit: Unit, document: Mapping[str, Any]) -> ResultIndexRow:
    prints = plan.fingerprints
    subjects = {unit.part: prints[unit.part]} if unit.part in prints else prints
    keys = unit.key, unit.method_key, unit.data_key
    return ResultIndexRow(plan.key, unit.method.name, unit.part, *keys, document, subjects)


def steps_key(method: Method) -> str:
    """Hash a method without the names of its steps."""
    return fingerprint(steps_of(method.estimator), bool(method.param_grid), method.filter_bank)


def describe_task(plan: TaskPlan, seed: int) -> Task:
    request, protocol = plan.request, plan.request.evaluation.value
    preprocessing = request.paradigm.value.preprocessing
    datasets = [
        request.dataset.value,
        *(s.dataset for unit in plan.units[:1] for s in unit.sources),
    ]
    return Task(
        *request.names,
        classes=plan.classes,
        simulated=any(dataset.simulated for dataset in datasets),
        order_known=plan.order_known,
        seed=seed,
        protocol=type(protocol).__name__,
        protocol_settings=shipped_settings(protocol),
        protocol_key=fingerprint(protocol),
        keeps_neighbours_apart=protocol.keeps_neighbours_apart,
        curve=request.evaluation.name.removesuffix(protocol.point_name)
        if protocol.point_name
        else None,
        point=protocol.point,
        leaks_surroundings=preprocessing.leaks_surroundings,
        expected_sources=getattr(request.paradigm.value, "expected_sources", ()),
        band=(preprocessing.fmin, preprocessing.fmax),
        fingerprints={},
        documents={
            kind: getattr(request, kind).data for kind in ("dataset", "paradigm", "evaluation")
        },
    )


def provenance(settings: Settings) -> dict[str, object]:
    versions = {"eegspeech-bench": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    started = datetime.now(UTC).isoformat(timespec="seconds")
    return {
        "command": settings.command,
        "started": started,
        "seed": settings.seed,
        "versions": versions,
    }
