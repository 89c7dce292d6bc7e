"""Whether a method reads the word before a trial, where that says which word comes next.

The word before is known exactly, so the predictions can be tested with it held fixed.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from eegspeech_bench.checks.base import Check, Evidence, status_of
from eegspeech_bench.results.model import PASSED, CheckResult
from eegspeech_bench.stats.pairs import codes

_ORDER_ALPHA, _LEAST_Z = 0.05, 2.0
_TRIAL = ["subject", "session", "group"]
_LAGS = {1: "the word before", 2: "the word before last"}


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if evidence.design is None:
        return
    trials = evidence.design.trials.assign(place=evidence.design.place).sort_values("place")
    trials = trials[(trials["source"] == 0) & trials["ordered"]]
    # Where phases are compared, a trial has no one class.
    if trials.empty or trials.duplicated(_TRIAL).any():
        return
    telling = {}
    for lag, words in _LAGS.items():
        pairs = trials.assign(before=trials.groupby(_TRIAL[:2])["label"].shift(lag)).dropna()
        tests = (
            _dependence(by, pairs["label"], pairs["before"]) for by in ([pairs["subject"]], [])
        )
        if len(pairs) and special.ndtr(-max(tests)) < _ORDER_ALPHA:
            telling[words] = pairs[[*_TRIAL, "before"]]
    if not telling:
        yield CheckResult(PASSED, "A word does not depend on the words before it.")
        return
    rows = evidence.predictions.astype(
        dict.fromkeys(("subject", "session", "y_true", "y_pred"), str)
    )
    for method in evidence.above_chance:
        own = rows[rows["pipeline"] == method].drop_duplicates(_TRIAL)
        read = [words for words, pairs in telling.items() if _reads_before(own.merge(pairs))]
        reason = (
            f"The score can come from carry-over: the method's answers tell {read[0]} better than "
            "the trial's own, and a word depends on that one. Record the words in a fully random "
            "order, with longer pauses."
            if read
            else "The method's answers do not owe their score to the words before."
        )
        yield CheckResult(status_of(not read), reason, method)


CARRY_OVER = Check("carry-over", judge, 42, "carry-over")


def _reads_before(rows: pd.DataFrame) -> bool:
    subject, own, before, answer = (rows[n] for n in ("subject", "y_true", "before", "y_pred"))
    if rows.empty:
        return False
    of_before = _dependence([subject, own], answer, before)
    of_own = _dependence([subject, before], answer, own)
    # Drift also draws answers to the word before. That is harmless where it loses hits.
    helps = _expected_hits([subject, before], answer, own) > _expected_hits([subject], answer, own)
    return helps and of_before > max(of_own, _LEAST_Z)


def _counts(strata: list[pd.Series], first: pd.Series, second: pd.Series) -> np.ndarray:
    """Cross two columns of classes in each stratum: (n_strata, n_classes, n_classes)."""
    classes = pd.factorize(pd.concat([first, second]))[0].reshape(2, -1)
    stratum = codes(0 * classes[0], *(pd.factorize(column)[0] for column in strata))
    counts = np.zeros((stratum.max() + 1, *[classes.max() + 1] * 2))
    np.add.at(counts, (stratum, *classes), 1)
    return counts


def _independent(counts: np.ndarray) -> np.ndarray:
    totals = counts.sum(axis=(1, 2), keepdims=True)
    return counts.sum(axis=2, keepdims=True) * counts.sum(axis=1, keepdims=True) / totals


def _expected_hits(strata: list[pd.Series], answer: pd.Series, truth: pd.Series) -> float:
    return float(np.einsum("sii->", _independent(_counts(strata, answer, truth))))


def _dependence(strata: list[pd.Series], first: pd.Series, second: pd.Series) -> float:
    """Return Pearson's chi-square, summed over strata, as a z-score."""
    counts = _counts(strata, first, second)
    expected, totals = _independent(counts), counts.sum(axis=(1, 2))
    chi_square = np.sum(np.square(counts - expected) / np.maximum(expected, 1e-12))
    rows, columns = (np.count_nonzero(counts.sum(axis=axis), axis=1) - 1 for axis in (1, 2))
    if not (freedom := np.sum(rows * columns * totals / np.maximum(totals - 1, 1))):
        return 0.0
    # Wilson and Hilferty's cube root, which stays finite where a p-value would not.
    variance = 2 / 9 / freedom
    return float((np.cbrt(chi_square / freedom) - 1 + variance) / np.sqrt(variance))
