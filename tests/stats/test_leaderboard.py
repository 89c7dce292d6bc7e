from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from eegspeech_bench.report import wording
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY
from eegspeech_bench.stats import paired
from tests.stats.made_up import BASELINE, made_up, task


def _board(skills, **settings):
    return summarise(made_up([(task(), skills)], **settings)).boards[0]


def _answer(board):
    return " ".join(wording.answer(board))


def test_holm_equals_statsmodels():
    p_values = np.random.default_rng(0).random(40).round(2) ** 3
    assert paired.holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])


def test_a_clear_winner_beats_chance_and_the_baseline():
    board = _board({"new": 0.9, BASELINE: 0.4, "twin": 0.4, "none": 0}, subjects=8, trials=100)
    table = board.table.set_index("pipeline")
    assert table["group"].to_dict() == {"new": "A", BASELINE: "B", "twin": "B", "none": "C"}
    assert list(table["above_chance"]) == [True, True, True, False]
    assert list(table.loc[["new", "none"], "subjects_above_chance"]) == [8, 0]
    assert "Best: new" in _answer(board)
    assert "It beats chance" in _answer(board)
    assert "It beats the tangent-space baseline" in _answer(board)


def test_the_luckiest_of_many_guessers_is_not_a_winner():
    board = _board({f"guess {i}": 0 for i in range(60)} | {BASELINE: 0}, subjects=3)
    assert not board.table["above_chance"].any()
    assert (board.table["p_corrected"] > board.table["p_value"]).all()
    assert set(board.table["group"]) == {"A"}
    assert "No method is shown to beat chance" in _answer(board)


def test_where_subjects_differ_the_interval_and_test_are_students():
    results = made_up([(task(), {"a": 0.5, "b": 0.2})], subjects=6, trials=400)
    predictions = results.predictions.copy()
    perfect = (predictions["pipeline"] == "a") & predictions["subject"].isin(["1", "2"])
    predictions.loc[perfect, "y_pred"] = predictions.loc[perfect, "y_true"]
    board = summarise(replace(results, predictions=predictions)).boards[0]
    a, b = board.subject_scores["a"], board.subject_scores["b"]
    expected = stats.ttest_1samp(a, 0).confidence_interval()
    assert list(board.table.loc[0, ["ci_low", "ci_high"]]) == pytest.approx(list(expected))
    assert board.p_different.loc["a", "b"] == pytest.approx(stats.ttest_rel(a, b).pvalue)


def test_a_method_that_lacks_a_subject_is_not_ranked():
    board = _board({"partial": 1, "whole": 0.3}, lacking=[("partial", "2")])
    assert list(board.table["pipeline"]) == ["whole", "partial"]
    assert list(board.table["rank"].isna()) == [False, True]
    assert "partial" not in _answer(board)
    assert "Not ranked" in wording.warnings(board)[0]


def test_no_complete_method_is_not_enough_data():
    board = _board({"a": 1, "b": 1}, lacking=[("a", "1"), ("b", "2")])
    assert _answer(board).startswith("Not enough data")


@pytest.mark.parametrize(("skill", "warned"), [(0, False), (0.9, True)])
def test_the_control_is_unranked_and_warns_when_it_beats_chance(skill, warned):
    board = _board({"method": 0.2, ORDER_ONLY: skill})
    assert list(board.ranked["pipeline"]) == ["method"]
    assert board.table["pipeline"].iloc[-1] == ORDER_ONLY
    assert list(board.table["order_warning"]) == [warned] * 2
    assert len(wording.warnings(board)) == warned


@pytest.mark.parametrize("subjects", [1, 2, 5])
@pytest.mark.parametrize("skills", [{"a": 1}, {"a": 1, "b": 1, BASELINE: 1}, {"a": 1, "b": 0}])
def test_ties_one_subject_and_one_method_give_numbers(skills, subjects):
    board = _board(skills, subjects=subjects)
    optional = ["p_baseline", "p_wilcoxon", "permutations", "score_controlled"]
    table = board.table.drop(columns=optional + ["prevalence", "prevalence_low"] * (subjects == 1))
    assert not table.isna().any(axis=None)
    assert not board.p_different.isna().any(axis=None)
    assert (table["ci_low"] < table["ci_high"]).all()
    assert (table["rank"] == 1).sum() == sum(skills.values())
    assert "nan" not in _answer(board)


def test_one_subject_is_compared_over_trials():
    assert list(_board({"a": 1, "b": 0}, subjects=1, trials=80).table["group"]) == ["A", "B"]


def test_skipping_the_hard_task_does_not_pay():
    easy = {"strong": 0.95, "middle": 0.8, "shirker": 0.65, "weak": 0.5}
    hard = {"strong": 0.4, "middle": 0.2, "weak": 0}
    results = made_up([(task(), easy), (task(paradigm="hard"), hard)], trials=200)
    overall = summarise(results).overall
    assert list(overall["pipeline"]) == ["strong", "middle", "shirker", "weak"]
    assert list(overall["tasks"]) == [2, 2, 1, 2]


def test_winning_among_the_weak_does_not_pay():
    skills = [
        (task(paradigm="one"), {"strong": 0.9, "middle": 0.6, "weak": 0.1}),
        (task(paradigm="two"), {"strong": 0.9, "middle": 0.6, "weak": 0.1}),
        (task(paradigm="three"), {"newcomer": 0.5, "weak": 0.1}),
        (task("demo", simulated=True), {"weak": 1, "strong": 0}),
    ]
    overall = summarise(made_up(skills)).overall
    assert list(overall["pipeline"].iloc[[0, -1]]) == ["strong", "weak"]
    assert not overall["simulated"].any()


def test_datasets_add_evidence_but_tasks_of_one_dataset_do_not():
    def p_value(tasks):
        summary = summarise(made_up([(own, {"new": 0.5, BASELINE: 0.3}) for own in tasks]))
        alone = [board.p_better.loc["new", BASELINE] for board in summary.boards]
        return summary.overall.set_index("pipeline").loc["new", "p_baseline"], alone

    combined, alone = p_value([task(name) for name in "abc"])
    assert combined == pytest.approx(stats.combine_pvalues(alone, "stouffer").pvalue)
    averaged, alone = p_value([task(paradigm=name) for name in "abc"])
    assert min(alone) < averaged < max(alone)


def test_published_figures_meet_only_their_own_real_task():
    published = [
        {"dataset": "lab", "task": "words", "protocol": "within-subject", "score": 0.9},
        {"dataset": "lab", "task": "words", "subjects": {"1": 0.2, "2": 0.4}, "metric": "kappa"},
        {"dataset": "lab", "task": "words", "score": 0.7, "metric": "bits"},
        {"dataset": "lab", "task": "noun-verb", "score": 0.8},
        {"dataset": "demo", "task": "words", "score": 0.6},
    ]
    skills = [(task(), {"a": 0.5}), (task("demo", simulated=True), {"a": 0.5})]
    summary = summarise(made_up(skills, documents={"a": {"published": published}}))
    row = summary.boards[0].table.iloc[0]
    assert list(summary.published["published"]) == pytest.approx([0.9, 0.3])
    assert list(summary.published["obtained"]) == [row["accuracy"], row["kappa"]]
    assert list(summary.published["same_protocol"]) == [True, False]
