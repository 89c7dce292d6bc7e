"""Whether a trial's file or time gives its label away under the folds, and what would help."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from eegspeech_bench.catalog import entries
from eegspeech_bench.catalog.build import build_object
from eegspeech_bench.checks.base import Check, Evidence
from eegspeech_bench.errors import NotApplicable, collect_notices
from eegspeech_bench.evaluations.protocol import Evaluation, Fold, Split
from eegspeech_bench.results.model import FAILED, NOT_RUN, PASSED, CheckResult
from eegspeech_bench.runner.fingerprint import fingerprint
from eegspeech_bench.stats.design import Design

GIVES_AWAY = "The design gives the label away"
_REMEDIES = (
    "within-subject", "leave-one-run-out", "cross-session", "contiguous-folds", "cross-subject",
)  # fmt: skip


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if (design := evidence.design) is None or evidence.folds is None:
        what = "design was" if design is None else "folds were"
        yield CheckResult(NOT_RUN, f"Its {what} not stored; run it again to check that.")
    elif found := leak_and_advice(evidence):
        yield CheckResult(FAILED, f"{GIVES_AWAY}: {found[0]}. {found[1]}")
    elif not design.ordered.all():
        subjects = ", ".join(design.trials["subject"][~design.ordered].unique())
        whose = f" for subject {subjects}" if design.ordered.any() else ""
        yield CheckResult(NOT_RUN, f"The order of recording is unknown{whose}.")
    else:
        yield CheckResult(PASSED, "Neither a trial's file nor its time gives its label away.")


DESIGN = Check("design", judge, 10, "the design", in_audit=True)


def leak_and_advice(evidence: Evidence) -> tuple[str, str] | None:
    """Try each remedy for a leak on these very trials, and name only those that pass."""
    design, folds = evidence.design, evidence.folds
    if design is None or folds is None or not (leak := design.leak(folds, evidence.subjects)):
        return None
    table, subjects, remedies = design.table, evidence.subjects, []
    others = [subject for subject in subjects if subject not in leak.subjects]
    if leak.subjects and others and _is_sound(design, folds, others):
        remedies.append(f"leaving out subject {', '.join(leak.subjects)}")
    for words in _interleaved_words(table):
        kept = table["word"].isin(words).to_numpy()
        rows = np.where(kept, kept.cumsum() - 1, -1)
        if _is_sound(Design(table[kept]), [fold.among(rows) for fold in folds], subjects):
            remedies.append(_paradigm_of(words))
    own = Design(table[table["source"] == 0]) if table["source"].any() else design
    remedies += [f"`-e {stem}`" for stem in _REMEDIES if _mends(stem, own, evidence)]
    if remedies:
        return str(leak), f"On these trials, that is avoided by {' or '.join(remedies)}."
    return str(leak), (
        "No protocol or paradigm can mend that on these trials: it takes new recordings, with "
        "the words in a random order of each subject's own."
    )


def _is_sound(design: Design, folds: Iterable[Fold], subjects: Collection[str]) -> bool:
    """Whether folds can learn each class that they test, and give nothing away."""
    labels, chosen = design.label[design.of_row], design.table["subject"].isin(subjects).to_numpy()
    learnable = all(np.isin(labels[f.test[chosen[f.test]]], labels[f.seen]).all() for f in folds)
    return learnable and not design.leak(folds, subjects)


def _mends(stem: str, design: Design, evidence: Evidence) -> bool:
    protocol, task = build_object(entries.find("evaluations", [stem])[0]), evidence.task
    # One shuffle in place of another would pass only by luck.
    differs = protocol.keeps_neighbours_apart or task.keeps_neighbours_apart
    if fingerprint(protocol) == task.protocol_key or not (
        differs or evidence.dependence.across_subjects
    ):
        return False
    if protocol.needs_order and not design.ordered.all():
        return False
    try:
        with collect_notices():
            folds = list(_folds(protocol, design.table, evidence))
    except NotApplicable:
        return False
    return _is_sound(design, folds, evidence.subjects)


def _folds(protocol: Evaluation, table: pd.DataFrame, evidence: Evidence) -> Iterator[Fold]:
    """Split as the runner would, in rows of the whole table."""
    for part, members in protocol.parts(list(table["subject"].unique())).items():
        if part in evidence.subjects or part not in members:
            rows = np.flatnonzero(table["subject"].isin(members))
            own = table.iloc[rows].reset_index(drop=True)
            for fold in protocol.split(
                Split(own, part, evidence.task.seed, evidence.results.quick)
            ):
                yield fold.among(rows)


def _interleaved_words(table: pd.DataFrame) -> Iterator[list[str]]:
    """List the sets of words that were recorded among each other, where there are several."""
    if not table["ordered"].all():
        return
    spans = table.groupby(["source", "subject", "session", "word"])["trial"]
    first, last = spans.min().unstack(), spans.max().unstack()
    before = first.to_numpy()[:, :, None] < last.to_numpy()[:, None]
    n_sets, numbers = connected_components((before & before.mT).any(axis=0))
    for number in range(n_sets if n_sets > 1 else 0):
        words = list(first.columns[numbers == number])
        if table["label"][table["word"].isin(words)].nunique() > 1:
            yield words


def _paradigm_of(words: list[str]) -> str:
    for entry in entries.shipped("paradigms"):
        classes = entry.content.paradigm.parameters.get("classes")
        if isinstance(classes, list) and set(classes) == set(words):
            return f"`--paradigms {entry.path.stem}`"
    return f"a paradigm of the words {', '.join(words)} alone"
