"""Test a score on held-out words, counting each word once.

Words can differ in the EEG while their classes do not. A new word is then given the class of the
words that it happens to resemble, in all its trials and in every subject. So the evidence lies in
the number of words, however many trials there are.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from eegspeech_bench.checks.base import Check, Evidence, counted_once
from eegspeech_bench.results.model import NOT_RUN, CheckResult
from eegspeech_bench.stats.significance import CV_VARIANCE_INFLATION

_ROW = ["subject", "session", "trial"]
# Six words part into two threes in only ten ways, one of which fits the EEG best anyway. With two
# words in a class, the t-test erred in up to 8% of simulated studies.
_LEAST_WORDS, _LEAST_IN_A_CLASS = 7, 3


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if evidence.design is None or evidence.folds is None:
        return
    design = evidence.design.table
    words, word = design[["word", "label"]].drop_duplicates(), pd.factorize(design["word"])[0]
    # Where phases are compared, each word is in every class. Where each class is one word, a
    # held-out word has no class to go to.
    if not words["word"].is_unique or words["label"].is_unique:
        return
    if any(np.isin(word[fold.test], word[fold.seen]).any() for fold in evidence.folds):
        return
    if len(words) < _LEAST_WORDS or words["label"].value_counts().min() < _LEAST_IN_A_CLASS:
        yield CheckResult(
            NOT_RUN,
            f"It takes {_LEAST_WORDS} words, {_LEAST_IN_A_CLASS} in each class, to tell a class "
            "from a lucky likeness of words.",
        )
        return
    rows = evidence.predictions.astype(
        dict.fromkeys(("subject", "session", "y_true", "y_pred"), str)
    )
    rows = rows.merge(design[[*_ROW, "word"]].drop_duplicates(), on=_ROW)
    hits = (rows["y_true"] == rows["y_pred"]).groupby(
        [rows[name] for name in ("pipeline", "y_true", "word", "subject")], observed=True
    )
    recalls = hits.mean().groupby(["pipeline", "y_true", "word"], observed=True).mean()
    opening = "A held-out word can resemble the others of its class by luck. With each word"
    yield from counted_once(evidence, [p_over_words(recalls[m]) for m in evidence.methods], opening)


WORDS = Check("words", judge, 61, "held-out words")


def p_over_words(recalls: pd.Series) -> float:
    """Return the p-value of a t-test over words, from their recalls indexed by class and word."""
    classes = recalls.groupby(level=0)
    sizes, freedom = classes.size(), len(recalls) - classes.ngroups
    if freedom < 1:
        return 1.0
    spread = np.square(recalls - classes.transform("mean")).sum() / freedom
    variance = CV_VARIANCE_INFLATION * spread * (1 / sizes).sum() / len(sizes) ** 2
    gain = classes.mean().mean() - 1 / len(sizes)
    return float(special.stdtr(freedom, -gain / max(np.sqrt(variance), 1e-9)))
