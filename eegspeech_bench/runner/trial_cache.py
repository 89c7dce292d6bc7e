"""Prepare each set of trials once, and share it between workers and runs."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from eegspeech_bench.datasets.base import SpeechDataset, Subject
from eegspeech_bench.errors import NotApplicable, collect_notices, notice
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.paradigms.alignment import align_subjects
from eegspeech_bench.paradigms.imagined_speech import ImaginedSpeech
from eegspeech_bench.paradigms.trials import ARRAYS, Trials, stack
from eegspeech_bench.runner import array_file, changes, disk_cache
from eegspeech_bench.runner.fingerprint import PACKAGE_FINGERPRINT, fingerprint

# The bank of MOABB's FilterBankMotorImagery, for a filter-bank pipeline on a plain paradigm.
_DEFAULT_BANK = [[8, 12], [12, 16], [16, 20], [20, 24], [24, 28], [28, 32]]


@dataclass(frozen=True)
class TrialSource:
    """One subject's trials under a paradigm. ``origin`` counts datasets; the tested one is 0.

    ``files`` (each name to its hash) and ``arrays`` are what ``key`` was made from.
    """

    dataset: SpeechDataset
    paradigm: ImaginedSpeech
    subject: Subject
    key: str
    origin: int = 0
    files_key: str = ""
    files: Mapping[str, str] = field(default_factory=dict)
    arrays: changes.Arrays = ()

    def read(self, filter_bank: bool = False, companion: str | None = None) -> Trials:
        """Prepare the trials. Raise ``InputChanged`` unless the files are the planned ones."""
        paradigm = self.paradigm
        if filter_bank and not paradigm.preprocessing.filters:
            paradigm = paradigm.changed(filters=_DEFAULT_BANK)
        with changes.reading(self.dataset, self.subject, self.files):
            return paradigm.trials(self.dataset, self.subject, companion)


def load_trials(
    folder: Path,
    sources: Sequence[TrialSource],
    filter_bank: bool,
    companion: str | None,
    force_token: str = "",
    alignment: str | None = None,
) -> Trials:
    """Return the trials of one or more subjects, read-only.

    ``force_token`` marks the trials of a forced run, which trusts no others. With an ``alignment``,
    the joined trials are aligned, and cached apart from the plain ones.
    """
    changes.check_arrays((*a, type(s.dataset).__name__) for s in sources for a in s.arrays)

    def entry(keys: list[tuple[str, int]], *variant: Any) -> Path:
        return folder / "trials" / fingerprint(keys, *variant, PACKAGE_FINGERPRINT)

    def one(source: TrialSource, *variant: Any, wait: bool = True) -> Trials:
        path, make = entry([(source.key, 0)], *variant), partial(source.read, *variant)
        try:
            return _cached(folder, path, make, force_token, wait)
        except changes.InputChanged:
            disk_cache.forget_hashes(folder)
            raise

    def has_plain_trials(source: TrialSource) -> bool:
        try:
            one(source, False, None)
        except NotApplicable:
            return False
        return True

    if len(sources) == 1 and not alignment:
        return one(sources[0], filter_bank, companion)
    whole = entry([(s.key, s.origin) for s in sources], filter_bank, companion, alignment)
    if (stored := _load(whole, force_token)) is not None:
        return stored
    # A subject that another worker is preparing is put off once, and then waited for.
    prepared: dict[int, Trials | NotApplicable] = {}
    for wait, (i, source) in product((False, True), enumerate(sources)):
        if i not in prepared:
            try:
                with suppress(_EntryLocked):
                    prepared[i] = one(source, filter_bank, companion, wait=wait)
            except NotApplicable as skip:
                # Its traceback would keep the recording in memory.
                prepared[i] = NotApplicable(str(skip))

    def joined() -> Trials:
        pieces, skips = [], []
        for i, source in enumerate(sources):
            if isinstance(piece := prepared[i], NotApplicable):
                skips.append((source, piece))
            else:
                pieces.append(replace(piece, table=piece.table.assign(source=source.origin)))
        if skips and len(pieces) < 2:
            raise skips[0][1]
        # Leaving a subject out for one method alone would give that method other folds.
        for source, reason in skips if companion or filter_bank else ():
            if has_plain_trials(source):
                raise reason
        with collect_notices() as notes:
            for source, reason in skips:
                notice(f"Subject {source.subject} was left out: {reason}.")
            among = "datasets" if sources[-1].origin else "subjects"
            trials = stack(pieces, among, copied=array_file.release)
        if alignment:
            align_subjects(trials, alignment)
        return replace(trials, notes=(*trials.notes, *notes))

    return _cached(folder, whole, joined, force_token)


class _EntryLocked(Exception):
    """Another process is making this entry."""


def _cached(
    folder: Path, entry: Path, make: Callable[[], Trials], force_token: str, wait: bool = True
) -> Trials:
    if (trials := _load(entry, force_token)) is not None:
        return trials
    with disk_cache.claim(entry / "lock", wait) as ahead:
        if not ahead:
            raise _EntryLocked
        if (trials := _load(entry, force_token)) is not None:
            return trials
        trials = make()
        disk_cache.prune(folder, disk_cache.limit_bytes())
        if not _save(entry / "trials", trials, force_token):
            return trials
        # Its own copy goes before the shared one is mapped.
        del trials
        return _load(entry, "") or make()


def _load(entry: Path, force_token: str) -> Trials | None:
    found = array_file.load(entry / "trials")
    if found is None or force_token not in ("", found[0].get("force_token")):
        return None
    with suppress(OSError):
        os.utime(entry)
    details, arrays = found
    table = pd.DataFrame(details["table"])
    return Trials(table=table, info=_info(details["info"]), notes=tuple(details["notes"]), **arrays)


def _save(path: Path, trials: Trials, force_token: str) -> bool:
    details = {"table": trials.table.to_dict("list"), "info": asdict(trials.info)}
    arrays = {name: array for name in ARRAYS if (array := getattr(trials, name)) is not None}
    return array_file.save(
        path, details | {"notes": trials.notes, "force_token": force_token}, arrays
    )


def _info(data: dict[str, Any]) -> TrialInfo:
    def tuples(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: tuples(item) for key, item in value.items()}
        return tuple(map(tuples, value)) if isinstance(value, list) else value

    return TrialInfo(**tuples(data))
