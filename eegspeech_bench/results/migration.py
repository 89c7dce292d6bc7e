"""Work out what stores from before format 5 did not keep: folds, revisions and declarations."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from eegspeech_bench import evaluations
from eegspeech_bench.errors import InputError, NotApplicable, collect_notices
from eegspeech_bench.evaluations.packing import pack
from eegspeech_bench.evaluations.protocol import LEARNING, Evaluation, Split
from eegspeech_bench.results.model import Task
from eegspeech_bench.runner.fingerprint import fingerprint, part_key
from eegspeech_bench.runner.outcome import Outcome

_LAST_UNRECORDED_REVISION = 4


def read_task(stored: dict[str, Any]) -> Task:
    """Return a task from its description in a store of any format."""
    share, point = stored.pop("train_fraction", None), stored.pop("point", None)
    point = (LEARNING, 100 * share) if share else point and tuple(point)
    tuples: Any = {name: tuple(stored.get(name, ())) for name in ("classes", "expected_sources")}
    task = replace(Task(**stored), **tuples, point=point)
    if task.protocol_key or not (protocol := shipped_protocol(task)):
        return task
    return replace(
        task,
        point=protocol.point,
        protocol_key=fingerprint(protocol),
        keeps_neighbours_apart=protocol.keeps_neighbours_apart,
    )


def shipped_settings(protocol: Any) -> dict[str, Any] | None:
    """Return the arguments of a protocol that is one of this package's."""
    is_ours = type(protocol) is getattr(evaluations, type(protocol).__name__, None)
    return asdict(protocol) if is_ours else None


def shipped_protocol(task: Task) -> Evaluation | None:
    """Build a task's protocol again, if it is one of this package's and its settings were kept."""
    source = task.documents.get("evaluation", {}).get("evaluation", {}).get("from")
    is_ours = task.protocol in evaluations.__all__ and source in (None, evaluations.__name__)
    if task.protocol_settings is None or not is_ours:
        return None
    try:
        return getattr(evaluations, task.protocol)(**task.protocol_settings)
    except (InputError, TypeError):
        return None


def rebuilt_folds(
    task: Task, design: pd.DataFrame, part: str, outcome: Outcome, quick: bool
) -> bytes:
    """Split again as the run did. Nothing is returned unless that fits the stored outcome."""
    if not (protocol := shipped_protocol(task)):
        return b""
    try:
        with collect_notices():
            folds = protocol.folds(Split(design, part, task.seed, quick))
    except NotApplicable:
        return b""
    tested = design["trial"].to_numpy()[np.concatenate([fold.test for fold in folds])]
    found = tested.tolist(), [len(fold.seen) for fold in folds]
    fits = found == (outcome.predictions["trial"], outcome.n_train)
    return pack(folds, len(design)) if fits else b""


def revision_of(task: Task, key: str, data: str, part: str, method: str, quick: bool) -> int:
    """Find the revision that gives an outcome's key; 0 if none does."""
    if protocol := shipped_protocol(task):
        for revision in range(_LAST_UNRECORDED_REVISION, 0, -1):
            shared = part_key(revision, data, protocol, part, task.seed, quick)
            if key == fingerprint(shared, method, ""):
                return revision
    return 0
