"""Test a score on held-out words, counting each word once.

Words can differ in the EEG while their classes do not. A new word is then given the class of the
words that it happens to resemble, in all its trials and in every subject. So the evidence lies in
the number of words, however many trials there are.
"""

import numpy as np
import pandas as pd
from scipy import special

from eegspeech_bench.results.model import Task
from eegspeech_bench.stats.paired import holm
from eegspeech_bench.stats.significance import ALPHA, CV_VARIANCE_INFLATION

_ROW = ["subject", "session", "trial"]
# Six words part into two threes in only ten ways, one of which fits the EEG best anyway. With two
# words in a class, the t-test erred in up to 8% of simulated studies.
_LEAST_WORDS, _LEAST_IN_A_CLASS = 7, 3


def check_words(
    task: Task, design: pd.DataFrame | None, predictions: pd.DataFrame, methods: list[str]
) -> tuple[list[str], str]:
    """List the methods that may owe their score to a lucky likeness of words.

    Where the words are too few to tell, the list is empty, and the text says so.
    """
    if task.protocol != "LeaveOneWordOut" or design is None:
        return [], ""
    words = design[["word", "label"]].drop_duplicates()
    if not words["word"].is_unique:  # Phases are compared, and each word is in every class.
        return [], ""
    if len(words) < _LEAST_WORDS or words["label"].value_counts().min() < _LEAST_IN_A_CLASS:
        return [], (
            f"it takes {_LEAST_WORDS} words, {_LEAST_IN_A_CLASS} in each class, to tell a class "
            "from a lucky likeness of words"
        )
    rows = predictions.astype(dict.fromkeys(("subject", "session", "y_true", "y_pred"), str))
    rows = rows.merge(design[[*_ROW, "word"]].drop_duplicates(), on=_ROW)
    hits = (rows["y_true"] == rows["y_pred"]).groupby(
        [rows[name] for name in ("pipeline", "y_true", "word", "subject")], observed=True
    )
    recalls = hits.mean().groupby(["pipeline", "y_true", "word"], observed=True).mean()
    corrected = holm([p_over_words(recalls[name]) for name in methods])
    return [name for name, p in zip(methods, corrected, strict=True) if p >= ALPHA], ""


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
