"""The one sentence that a reader may take away must never promise more than the verdicts do."""

from dataclasses import replace

import pytest

from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report.headline import headline
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY, UNLABELLED, CheckResult
from tests.stats.made_up import made_up, task

SOUND = {"good": 1, "poor": 0}
GUESSING = {"good": 0, "poor": 0}
DRIFTING = SOUND | {ORDER_ONLY: 1}
PASSES = "1 of 2 methods beats chance (50.0%) and passes the checks: good at 100.0%"


def said(*tasks, subjects=2, quick=False, lacking=(), documents=None, **changes):
    results = made_up(tasks, subjects, quick=quick, lacking=lacking, documents=documents)
    return headline(summarise(replace(results, **changes)))


def test_a_supported_score():
    assert said((task(), SOUND)) == f"{PASSES}."
    assert said((task(), {"good": 1})).startswith("The only method beats chance (50.0%) and")


def test_a_lead_that_is_not_shown_is_not_claimed():
    assert said((task(), {"a": 1, "b": 1})) == (
        "Both methods beat chance (50.0%) and pass the checks, led by a at 100.0%, though 1 other "
        "could be as good."
    )
    assert said((task(), {"a": 1, "b": 0.4, "c": 0}), subjects=8) == (
        "2 of 3 methods beat chance (50.0%) and pass the checks, led by a at 100.0%."
    )


def test_the_luckiest_guesser_is_at_chance():
    sentence = said((task(), {f"m{i}": 0 for i in range(20)}))
    assert sentence.startswith("No method is shown to beat chance (50.0%): the highest is m")


def test_a_confounded_score_comes_with_the_order_that_gives_it_away():
    assert said((task(), DRIFTING)) == (
        "No score is supported: good at 100.0% beats chance (50.0%) but is confounded, since the "
        "design gives the label away; the order of the trials alone, with no EEG, scores 100.0%."
    )
    assert "with no EEG, scores 100.0%" in said((task(), GUESSING | {ORDER_ONLY: 1}))


def test_an_unchecked_score_says_what_was_not_checked():
    sentence = said((task(leaks_surroundings=True), SOUND))
    assert sentence.startswith("No score is supported: good at 100.0%")
    assert "but is unchecked, since the filter ran over whole recordings" in sentence


def test_a_failed_audit_takes_the_lead_from_the_highest_score():
    failed = {task().names: [CheckResult("failed", "It leaks.", "good", check="noise")]}
    assert said((task(), SOUND), audits=failed).endswith("since its audit failed.")
    sentence = said((task(), {"good": 1, "fair": 0.6}), audits=failed)
    assert "1 of 2 methods" in sentence and "fair" in sentence and "good" not in sentence


def test_a_method_that_lacks_subjects_does_not_count():
    sentence = said((task(), SOUND), lacking=[("good", "2")])
    assert sentence.startswith("No ranked method is shown") and "good" not in sentence
    assert "no verdict" in said((task(), SOUND), lacking=[("good", "2"), ("poor", "1")])


@pytest.mark.parametrize("n_tasks", [1, 2])
@pytest.mark.parametrize(
    ("of_task", "of_run", "opening"),
    [
        ({"simulated": True}, {}, "On simulated data, "),
        ({}, {"quick": True}, "In a quick run, "),
        ({}, {"partial": "Partial results."}, "In an unfinished run, "),
        (
            {"simulated": True},
            {"quick": True, "partial": "Partial results."},
            "In a quick, unfinished run on simulated data, ",
        ),
        ({"evaluation": f"aligned{UNLABELLED}"}, {}, "Using the test subjects' unlabelled trials"),
    ],
)
def test_what_weakens_a_result_comes_first(n_tasks, of_task, of_run, opening):
    tasks = [(task(f"set {i}", **of_task), SOUND) for i in range(n_tasks)]
    assert said(*tasks, **of_run).startswith(opening)


@pytest.mark.parametrize("skills", [[SOUND], [SOUND, SOUND], [SOUND, GUESSING], [DRIFTING]])
def test_a_named_method_carries_its_doubts(skills):
    tasks = [(task(f"set {i}"), own) for i, own in enumerate(skills)]
    curves = {(*tasks[0][0].names, "good"): [Curve("net", [1, 0.5], [], undertrained=True)]}
    sentence = said(*tasks, curves=curves, documents={"good": {"fidelity": "sketch"}})
    assert "good (a sketch, undertrained)" in sentence


def test_tasks_are_counted_by_their_best_verdict():
    others = (
        (task("b"), DRIFTING),
        (task("c"), GUESSING),
        (task("d", leaks_surroundings=True), SOUND),
    )
    rest = "1 is unchecked, 1 is confounded, 1 is not shown to beat chance."
    assert said(*others) == f"None of the 3 tasks has a supported score: {rest}"
    assert said((task("a"), SOUND), *others) == (
        "1 of 4 tasks has a supported score: a / words / within-subject, with good at 100.0% "
        f"(chance 50.0%); {rest}"
    )


def test_a_win_rate_is_named_only_where_supported_scores_made_it():
    assert said((task("a"), SOUND), (task("b"), SOUND)) == (
        "Both tasks have a supported score; good has the highest win rate, and is supported on 2 "
        "tasks."
    )
    alone = [(task(name), {"good": 1}) for name in "ab"]
    assert "win rate" not in said(*alone, (task("c"), DRIFTING), (task("d"), DRIFTING))
    assert "win rate" not in said(*alone, *((task(n, simulated=True), SOUND) for n in "cd"))


@pytest.mark.parametrize("apart", [{"simulated": True}, {"evaluation": f"aligned{UNLABELLED}"}])
def test_easier_tasks_lend_no_support_to_a_real_one(apart):
    sentence = said((task("a", **apart), SOUND), (task("b"), GUESSING))
    assert sentence.startswith("On b / words / within-subject, no method is shown to beat chance")
    assert sentence.endswith("(1 other task listed apart).")


def test_a_curve_speaks_through_its_last_point():
    half, whole = (
        task(evaluation=f"c {s}", curve="c", point=("learning", 100 * s)) for s in (0.5, 1.0)
    )
    sentence = said((whole, GUESSING), (half, SOUND))
    assert sentence.startswith("With 100% of the training trials, no method is shown to beat")
