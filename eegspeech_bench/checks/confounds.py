"""What a task's design gives away under its protocol, and what would help."""

from collections.abc import Collection, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from eegspeech_bench import evaluations
from eegspeech_bench.catalog import entries
from eegspeech_bench.errors import NotApplicable, collect_notices
from eegspeech_bench.evaluations.protocol import Evaluation, Fold, Split
from eegspeech_bench.results.model import Task
from eegspeech_bench.stats.design import Design, Finding

_OTHER_PROTOCOLS = {
    "within-subject": "WithinSubject",
    "leave-one-run-out": "LeaveOneRunOut",
    "cross-session": "CrossSession",
    "contiguous-folds": "ContiguousFolds",
    "cross-subject": "CrossSubject",
}


@dataclass(frozen=True)
class Confounds:
    """The checks of one task's design.

    Parameters
    ----------
    leak, advice : str
        What gives the label away, and a sentence on what would help. Empty for a sound design.
    unchecked : str
        Why a check could not be made, if one could not.
    blocks : Series, optional
        As ``Design.blocks`` gives them, where the folds keep them whole.
    """

    leak: str = ""
    advice: str = ""
    unchecked: str = ""
    blocks: pd.Series | None = None

    @property
    def warning(self) -> str:
        return self.leak and f"The design gives the label away: {self.leak}. {self.advice}"


def check_design(
    task: Task, table: pd.DataFrame | None, subjects: Collection[str], quick: bool
) -> Confounds:
    """Check the stored ``table`` of a task's trials, for the tests of these subjects."""
    if table is None or task.protocol_settings is None:
        return Confounds(unchecked="its design was not stored; run it again to check that")
    if task.protocol not in evaluations.__all__:
        return Confounds(unchecked=f"the protocol {task.protocol} is not one of this package's")
    protocol = getattr(evaluations, task.protocol)(**task.protocol_settings)
    design, study = Design(table), _Study(subjects, task.seed, quick)
    if finding := study.finding(design, protocol):
        return Confounds(str(finding), _advice(design, protocol, study, finding))
    unordered = table.loc[~table["ordered"], "subject"].unique()
    whose = f" for subject {', '.join(unordered)}" if table["ordered"].any() else ""
    unchecked = f"the order of recording is unknown{whose}" if len(unordered) else ""
    return Confounds(unchecked=unchecked, blocks=design.blocks())


@dataclass(frozen=True)
class _Study:
    subjects: Collection[str]
    seed: int
    quick: bool

    def finding(self, design: Design, protocol: Evaluation) -> Finding | None:
        with collect_notices():
            folds = list(self._folds(design.table, protocol, may_skip=True))
        return design.finding(folds, self.subjects)

    def is_sound(self, design: Design, protocol: Evaluation) -> bool:
        """Whether a protocol fits these trials, can learn each class, and gives nothing away."""
        if protocol.needs_order and not design.ordered.all():
            return False
        try:
            with collect_notices():
                folds = list(self._folds(design.table, protocol))
        except NotApplicable:
            return False
        labels = design.label[design.of_row]
        learnable = all(np.isin(labels[fold.test], labels[fold.seen]).all() for fold in folds)
        return learnable and not design.finding(folds, self.subjects)

    def _folds(
        self, table: pd.DataFrame, protocol: Evaluation, may_skip: bool = False
    ) -> Iterator[Fold]:
        """Split as the runner did, in rows of the whole table. One repeat stands for all.

        With ``may_skip``, a part that the protocol refuses is left out, as the runner left it.
        """
        own = table["source"] == 0
        for part, members in protocol.parts(list(table["subject"][own].unique())).items():
            if part not in self.subjects and part in members:
                continue
            rows = np.flatnonzero(table["subject"].isin(members) | ~own)
            split = Split(table.iloc[rows].reset_index(drop=True), part, self.seed, self.quick)
            with suppress(NotApplicable) if may_skip else nullcontext():
                for fold in protocol.split(split):
                    if fold.repeat:
                        break
                    tune = None if fold.tune is None else rows[fold.tune]
                    yield replace(fold, train=rows[fold.train], test=rows[fold.test], tune=tune)


def _advice(design: Design, protocol: Evaluation, study: _Study, finding: Finding) -> str:
    """Try each remedy on these very trials, and name only those that pass the checks."""
    table, remedies = design.table, []
    if finding.subjects:
        others = [subject for subject in study.subjects if subject not in finding.subjects]
        if others and replace(study, subjects=others).is_sound(design, protocol):
            remedies.append(f"leaving out subject {', '.join(finding.subjects)}")
    for words in _interleaved_words(table):
        if study.is_sound(Design(table[table["word"].isin(words)]), protocol):
            remedies.append(_paradigm_of(words))
    own = design if not table["source"].any() else Design(table[table["source"] == 0])
    remedies += [
        f"`-e {stem}`"
        for stem, name in _OTHER_PROTOCOLS.items()
        if name != type(protocol).__name__ and study.is_sound(own, getattr(evaluations, name)())
    ]
    if remedies:
        return f"On these trials, that is avoided by {' or '.join(remedies)}."
    return (
        "No protocol or paradigm can mend that on these trials: it takes new recordings, with "
        "the words in a random order of each subject's own."
    )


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
