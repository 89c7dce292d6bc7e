"""Failures, skips and notes, gathered so that each is said once."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

import pandas as pd

from eegspeech_bench.results.model import DONE, FAILED, SKIPPED, TASK

NOTE = "note"
HEADINGS = {SKIPPED: "Skipped", FAILED: "Failed", NOTE: "Notes"}
COLUMNS = ["kind", *TASK, "pipeline", "subject", "text"]
# Remarks share a topic if they open with the same words, those with digits aside.
_OPENING_WORDS = 4


@dataclass(frozen=True)
class Remark:
    """One sentence and where it applies."""

    text: str
    pipelines: list[str]
    tasks: list[str]
    subjects: list[str]


@dataclass(frozen=True)
class Topic(Remark):
    """Remarks that differ only in their particulars. ``text`` is what they share."""

    variants: list[Remark]


def remarks_table(units: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each unit that is not done, and for each note on a unit."""
    records = []
    for unit in units.itertuples():
        where = (unit.dataset, unit.paradigm, unit.evaluation, unit.pipeline, unit.part)
        if unit.status != DONE:
            records.append((unit.status, *where, unit.reason))
        records += [(NOTE, *where, note) for note in unit.notes]
    return pd.DataFrame(records, columns=COLUMNS).fillna("")


def grouped(table: pd.DataFrame, kind: str) -> list[Topic]:
    """Group the remarks of one kind by topic, the most frequent first."""
    rows = table[table["kind"] == kind]
    openings = {text: _opening(text) for text in rows["text"].unique()}
    topics = []
    for own in _largest_first(rows, rows["text"].map(openings)):
        variants = [
            Remark(same["text"].iloc[0], *_where(same)) for same in _largest_first(own, own["text"])
        ]
        topics.append(Topic(_shared([one.text for one in variants]), *_where(own), variants))
    return topics


def _opening(text: str) -> str:
    return " ".join(
        "0" if re.search(r"\d", word) else word for word in text.split()[:_OPENING_WORDS]
    )


def _shared(texts: list[str]) -> str:
    """Keep the words that all texts have in common.

    >>> _shared(["Cut 70 Hz at 64.", "Cut 90 Hz at 64."]), _shared(["Used: a.", "Used: b, c."])
    ('Cut … Hz at 64.', 'Used: …')
    """
    if len(texts) == 1:
        return texts[0]
    words = [text.split() for text in texts]
    if len(set(map(len, words))) == 1:
        return " ".join(own[0] if len(set(own)) == 1 else "…" for own in zip(*words, strict=True))
    start = _common_start(words)
    end = _common_start([own[len(start) :][::-1] for own in words])
    return " ".join([*start, "…", *end[::-1]])


def _common_start(words: list[list[str]]) -> list[str]:
    return [own[0] for own in takewhile(lambda own: len(set(own)) == 1, zip(*words, strict=False))]


def _largest_first(rows: pd.DataFrame, keys: pd.Series) -> list[pd.DataFrame]:
    return sorted((own for _, own in rows.groupby(keys, sort=False)), key=len, reverse=True)


def _where(rows: pd.DataFrame) -> tuple[list[str], list[str], list[str]]:
    return (
        _distinct(rows["pipeline"]),
        _distinct(map(" / ".join, rows[TASK].to_numpy())),
        _distinct(rows["subject"][rows["subject"] != "all"]),
    )


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))
