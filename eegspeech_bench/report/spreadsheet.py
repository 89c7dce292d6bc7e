"""Write tables that are safe to open in a spreadsheet, and never half written."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from eegspeech_bench.files import replacing

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]\s*\S")
_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def write_csv(frame: pd.DataFrame, path: Path | str) -> None:
    """Write ``frame`` without its index as UTF-8, replacing ``path`` in one step.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    with replacing(Path(path)) as draft:
        without_formulas(frame).to_csv(
            draft, index=False, encoding="utf-8", errors="backslashreplace", lineterminator="\n"
        )


def write_or_remove(frame: pd.DataFrame, path: Path) -> None:
    """Write a table that has rows, or else remove what an earlier run left at ``path``."""
    if len(frame):
        write_csv(frame, path)
    else:
        path.unlink(missing_ok=True)


def without_formulas(frame: pd.DataFrame) -> pd.DataFrame:
    """Return ``frame`` with every cell and heading as inert text or a number."""
    safe = frame.copy(deep=False)
    for position, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            # On a categorical column this visits each category once.
            safe.isetitem(position, frame.iloc[:, position].map(_inert, na_action="ignore"))
    return safe.rename(columns=_inert)


def _inert(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # The csv module leaves a lone carriage return unquoted, where it would start a new row.
    text = value.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
