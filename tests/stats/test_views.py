from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.report.tables.views import COLUMNS, view_shares, views_table
from eegspeech_bench.results.model import VIEW_COLUMNS
from tests.stats.made_up import made_up, task


@cache
def summary():
    return summarise(made_up([(task(), {"stack": 0.8, "guess": 0, "plain": 0.8})], subjects=2))


def with_views(shares, pipeline="stack"):
    """``shares`` maps each part to its folds, and each fold's views to their shares."""
    rows = [
        (*task().names, pipeline, part, 0, fold, view, share, 0.6)
        for part, folds in shares.items()
        for fold, views in enumerate(folds)
        for view, share in views.items()
    ]
    return replace(summary().results, views=pd.DataFrame(rows, columns=VIEW_COLUMNS))


@pytest.mark.parametrize("part", ["1", "all"])
@pytest.mark.parametrize(
    ("shares", "sentence"),
    [
        ((0.1, 0.8, 0.1), "The b view carried the score, with 80% of the weight."),
        ((0.35, 0.05, 0.6), "The c (60%) and a (35%) views carried the score together."),
        ((0, 0, 0), "No view is named, since none was given any weight."),
    ],
)
def test_the_largest_views_are_named(part, shares, sentence):
    results = with_views({part: [dict(zip("abc", shares, strict=True))]})
    found = view_shares(results, summary().boards[0])
    assert list(found) == ["stack"] and found["stack"].sentence == sentence


@pytest.mark.parametrize(("second", "share"), [(0.4, 1), (0.6, 0.8), (0.9, 0.5)])
def test_a_subject_counts_by_their_margin_over_chance_and_not_by_their_folds(second, share):
    results = with_views({"1": [{"a": 1, "b": 0}], "2": [{"a": 0, "b": 1}] * 3})
    scores = pd.DataFrame({"stack": {"1": 0.9, "2": second}})
    board = replace(summary().boards[0], subject_scores=scores)
    assert view_shares(results, board)["stack"].shares == pytest.approx(
        {"a": share, "b": 1 - share}
    )


def test_no_view_is_named_at_chance():
    found = view_shares(with_views({"1": [{"a": 1}]}, "guess"), summary().boards[0])["guess"]
    assert not found.shares and "not shown to beat chance" in found.sentence


def test_a_confounded_score_says_so():
    board = summary().boards[0]
    board = replace(board, table=board.table.assign(verdict="confounded"))
    assert "confounded" in view_shares(with_views({"1": [{"a": 1}]}), board)["stack"].sentence


def test_the_table_has_each_folds_shares_with_the_verdict():
    table = views_table(with_views({"1": [{"a": 0.3, "b": 0.7}]}, "guess"), summary().boards)
    assert table[["view", "share", "verdict"]].to_numpy().tolist() == [
        ["a", 0.3, "chance"],
        ["b", 0.7, "chance"],
    ]
    empty = views_table(summary().results, summary().boards)
    assert empty.empty and list(empty) == list(table) == COLUMNS
    assert view_shares(summary().results, summary().boards[0]) == {}
