"""How scores and p-values are written, and the marks that follow them."""

from typing import Any

import pandas as pd

from eegspeech_bench.checks.verdict import CONFOUNDED, SUPPORTED, UNCHECKED
from eegspeech_bench.stats.significance import ALPHA

MARKS = {SUPPORTED: "*", UNCHECKED: "?", CONFOUNDED: "!"}


def number(value: float, spec: str = ".2f") -> str:
    """Format a number, or nothing where it is undefined."""
    return "" if pd.isna(value) else format(value, spec)


def percent(share: float) -> str:
    """Format a share without its sign, or nothing where it is undefined."""
    return number(100 * share, ".1f")


def p_text(p: float) -> str:
    """Format a p-value, never rounding it across the threshold.

    >>> p_text(0.0499), p_text(0.5), p_text(1e-9)
    ('0.049', '0.500', '< 0.001')
    """
    return "< 0.001" if p < 0.001 else number(min(p, ALPHA - 0.001) if p < ALPHA else p, ".3f")


def metric_name(metric: str) -> str:
    """Return a metric as a reader would write it."""
    special = {"f_score": "F-score", "one_vs_rest_accuracy": "one-against-rest accuracy"}
    return special.get(metric, metric.replace("_", " "))


def metric_value(value: float, metric: str, signed: bool = False) -> str:
    """Format a figure in its metric's unit, or nothing where there is none.

    >>> metric_value(-0.001, "kappa"), metric_value(0.05, "recall", signed=True)
    ('0.00', '+5.0%')
    """
    sign = "+" if signed else ""
    return number(value, f"{sign}z.2f" if metric == "kappa" else f"{sign}z.1%")


def score_marks(row: Any) -> str:
    """Return what follows a score wherever it is shown."""
    return MARKS.get(row.verdict, "") + ("~" if row.undertrained else "")


def marks_key(used: str) -> list[str]:
    """Explain the verdicts' marks that occur in ``used``."""
    return [f"{mark} {verdict}" for verdict, mark in MARKS.items() if mark in used]


def interval_mark(row: Any) -> str:
    """Mark an interval that seems to contradict the test against chance."""
    if row.above_chance == (row.ci_low > row.chance):
        return ""
    return "†" if row.above_chance else "‡"
