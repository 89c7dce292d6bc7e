"""MOABB's contexts file: paradigm parameters for the pipelines that name each paradigm."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from eegspeech_bench.catalog.build import Method
from eegspeech_bench.catalog.reader import Document, read_yaml
from eegspeech_bench.errors import InputError, did_you_mean, notice
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.runner.plan import CatalogItem
from eegspeech_bench.workflows.from_moabb import REFUSED

_ANY_METHOD = "ImaginedSpeech"


def read_contexts(
    path: str | os.PathLike[str] | None, methods: Sequence[Method]
) -> Document | None:
    """Read the file, and say which of its entries no pipeline names."""
    if path is None:
        return None
    document = read_yaml(Path(path).expanduser())
    if not isinstance(document.data, dict):
        raise document.error((), "expected paradigm names, each with its parameters.")
    named = {_ANY_METHOD, *(paradigm for method in methods for paradigm in method.paradigms)}
    for name, parameters in document.data.items():
        if not isinstance(parameters, dict | None):
            raise document.error((name,), "expected parameters, such as fmin: 8.")
        if name not in named:
            notice(f"{path}: no pipeline lists the paradigm {name}.{did_you_mean(name, named)}")
    return document


def apply_contexts(
    contexts: Document | None, paradigm: CatalogItem, methods: Sequence[Method]
) -> list[tuple[CatalogItem, list[Method]]]:
    """Group methods by the trials that they get. Unlike trials make tasks with unlike names."""
    if contexts is None:
        return [(paradigm, list(methods))]
    groups: dict[str, tuple[str | None, CatalogItem, list[Method]]] = {}
    for method in methods:
        candidates = (*method.paradigms, _ANY_METHOD) if method.for_imagery else ()
        entry = next((name for name in candidates if contexts.data.get(name)), None)
        changed = _changed(contexts, entry, paradigm) if entry else paradigm
        groups.setdefault(fingerprint(changed.value), (entry, changed, []))[2].append(method)
    return [
        (
            replace(named, name=f"{named.name} ({entry})") if entry and len(groups) > 1 else named,
            group,
        )
        for entry, named, group in groups.values()
    ]


def _changed(contexts: Document, entry: str, paradigm: CatalogItem) -> CatalogItem:
    settings: dict[str, Any] = dict(contexts.data[entry])
    n_classes = settings.pop("n_classes", None)
    if events := settings.pop("events", None):
        settings["classes"] = events[:n_classes]
    elif n_classes:
        notice(f"{contexts.path}: n_classes without events chooses nothing; all classes are used.")
    known = [*paradigm.value.settings, "events", "n_classes"]
    for name in settings.keys() - set(known):
        cause = REFUSED.get(name) or f"unknown parameter.{did_you_mean(name, known)}"
        raise contexts.error((entry, name), cause)
    try:
        value = paradigm.value.changed(**settings)
    except InputError as error:
        raise contexts.error((entry,), str(error)) from error
    return CatalogItem(paradigm.name, value, {**paradigm.data, "context": settings})
