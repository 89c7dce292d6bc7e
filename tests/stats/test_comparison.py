"""A paper's claims beside made-up results."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn import metrics

from eegspeech_bench.catalog.schema import PaperFigure
from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report.tables.claims import Claim
from eegspeech_bench.report.tables.comparison import Comparison
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY
from eegspeech_bench.runner.outcome import UNLABELLED
from eegspeech_bench.stats.confusions import METRICS, by_class, chance_level
from tests.stats.made_up import made_up, task

SOUND, UNFENCED = task(), task(paradigm="unfenced", leaks_surroundings=True)
ORDERED = task(paradigm="ordered")


@pytest.fixture(scope="module")
def results():
    skills = [
        (SOUND, {"good": 0.8, "fair": 0.6, "blind": 0, "broken": 0.9, "partial": 0.9}),
        (UNFENCED, {"good": 0.8}),
        (ORDERED, {"good": 0.8, ORDER_ONLY: 0.9}),
    ]
    lacking = [("partial", "2"), *(("broken", subject) for subject in "1234")]
    cut_short = Curve("net", [1.0, 0.5], [], True)
    return replace(made_up(skills, lacking=lacking), curves={(*SOUND.names, "fair"): [cut_short]})


def claim(pipeline, own=SOUND, **figure):
    figures = {figure.get("metric", "accuracy"): PaperFigure(**figure)} if figure else {}
    return Claim(pipeline, "", "lab", own.names, pipeline, figures, case=pipeline)


def mean_of(*cases, **figure):
    return replace(claim("mean", **figure), cases=cases)


def compared(results, *claims, same_data=True):
    return Comparison(claims, ["accuracy"], results, same_data).experiments


def test_verdicts_are_the_leaderboards(results):
    claims = [claim("good"), claim("blind"), claim("good", UNFENCED), claim("good", ORDERED)]
    found = compared(results, *claims)
    assert [one.verdict for one in found] == ["supported", "chance", "unchecked", "confounded"]
    board = summarise(results).leaderboards().set_index(["paradigm", "pipeline"])
    for one in found:
        row = board.loc[one.claim.task[1], one.claim.pipeline]
        assert one.verdict_reason == row["verdict_reason"]
        assert one.means["accuracy"].obtained == pytest.approx(row["accuracy"])


def test_a_mean_is_compared_once_and_its_cases_not_at_all(results):
    (mean,) = compared(results, mean_of(claim("good"), claim("fair"), score=0.7))
    cases = np.array([[p.obtained for p in c.subjects["accuracy"].values()] for c in mean.cases])
    pair = mean.means["accuracy"]
    assert pair.difference == pytest.approx(cases.mean() - 0.7)
    assert pair.obtained_std == pytest.approx(cases.mean(axis=0).std(ddof=1))
    assert all(np.isnan(case.means["accuracy"].published) for case in mean.cases)
    assert [one.undertrained for one in mean.family()] == [True, False, True]


@pytest.mark.parametrize(
    ("other", "verdict"),
    [
        (claim("fair"), "supported"),
        (claim("blind"), "chance"),
        (claim("good", UNFENCED), "unchecked"),
        (claim("good", ORDERED), "confounded"),
        (claim("partial"), "unchecked"),
    ],
)
def test_a_mean_has_no_star_that_one_of_its_cases_lacks(results, other, verdict):
    (mean,) = compared(results, mean_of(claim("good"), other))
    assert mean.verdict == verdict


def test_there_is_no_mean_of_only_some_cases(results):
    (mean,) = compared(results, mean_of(claim("good"), claim("broken"), score=0.7))
    assert np.isnan(mean.means["accuracy"].obtained) and not mean.verdict
    assert "no result for broken" in mean.remark and "singular" in mean.cases[1].remark


def test_an_invalid_variant_is_never_supported(results):
    variant = replace(claim("good"), invalid="per-word-baseline")
    (found,) = compared(results, replace(claim("fair"), invalid_variant=variant))
    assert [one.verdict for one in found.family()] == ["supported", "invalid"]


def test_subjects_and_classes_meet_their_published_figures(results):
    figure = {"metric": "recall", "subjects": {"01": 0.6, "9": 0.8}, "subjects_std": {"01": 0.1}}
    figure["classes"] = {"up": 0.65, "sideways": 0.75}
    (found,) = compared(results, claim("good", **figure))
    assert found.means["recall"].published == pytest.approx(0.7)
    assert found.means["recall"].published_std == pytest.approx(np.std([0.6, 0.8], ddof=1))
    assert found.remark == "1 of the paper's 2 subjects were not tested"
    rows = results.predictions.query("pipeline == 'good' and paradigm == 'words'")
    hits = rows["y_true"].astype(str) == rows["y_pred"].astype(str)
    first, up = found.subjects["recall"]["1"], found.classes["recall"]["up"]
    folds = hits[rows["subject"] == "1"].groupby(rows["fold"]).mean()
    assert (first.published, first.published_std) == (0.6, 0.1)
    assert first.obtained_std == pytest.approx(folds.std())
    assert (up.published, up.chance) == (0.65, 0.5)
    assert up.obtained == pytest.approx(hits[rows["y_true"] == "up"].mean())
    assert np.isnan(found.classes["recall"]["sideways"].obtained)
    (other,) = compared(results, claim("good", **figure), same_data=False)
    assert np.isnan(other.subjects["recall"]["1"].published) and not other.remark


def test_metrics_agree_with_scikit_learn():
    rng = np.random.default_rng(0)
    y, guess = rng.choice(4, 200, p=[0.4, 0.3, 0.2, 0.1]), rng.integers(4, size=200)
    counts = metrics.confusion_matrix(y, guess)
    expected = {
        "accuracy": metrics.accuracy_score(y, guess),
        "kappa": metrics.cohen_kappa_score(y, guess),
        "precision": metrics.precision_score(y, guess, average="macro"),
        "sensitivity": metrics.recall_score(y, guess, average="macro"),
        "f_score": metrics.f1_score(y, guess, average="macro"),
        "specificity": np.mean([np.mean(guess[y != k] != k) for k in range(4)]),
        "one_vs_rest_accuracy": np.mean([np.mean((y == k) == (guess == k)) for k in range(4)]),
    }
    assert {name: METRICS[name](counts) for name in expected} == pytest.approx(expected)
    precision = metrics.precision_score(y, guess, average=None)
    assert by_class("precision", counts) == pytest.approx(precision)
    assert chance_level("accuracy", counts) == pytest.approx(np.mean(y == 0))
    assert chance_level("specificity", np.eye(5)) == pytest.approx(0.8)


def test_a_methods_figures_stand_beside_the_trivial_score_of_their_metric():
    names = ["accuracy", "balanced_accuracy", "one_vs_rest_accuracy", "kappa", "roc_auc"]
    figures = [{"dataset": "lab", "task": "words", "score": 0.8, "metric": m} for m in names]
    # One prompt in eleven holds /uw/, as in Kara One.
    rare = made_up([(task(), {"a": 0.5})], trials=40, documents={"a": {"published": figures}})
    rows = rare.predictions
    rare = replace(rare, predictions=rows[(rows["y_true"] == "down") | (rows.index % 20 == 1)])
    table = summarise(rare).published.set_index("metric")
    assert list(table["chance"]) == pytest.approx([10 / 11, 0.5, 10 / 11, 0, 0.5])
    assert table["obtained"]["one_vs_rest_accuracy"] == pytest.approx(table["obtained"]["accuracy"])


def test_experiments_that_use_unlabelled_test_trials_get_a_table_of_their_own():
    aligned = task(evaluation=f"pooled{UNLABELLED}")
    results = made_up([(SOUND, {"good": 0.8}), (aligned, {"good": 0.8})])
    claims = [replace(claim("good", own), section="6") for own in (SOUND, aligned, SOUND)]
    sections = Comparison(claims, ["accuracy"], results, True).sections
    assert {name: len(own) for name, own in sections.items()} == {"6": 2, f"6{UNLABELLED}": 1}
