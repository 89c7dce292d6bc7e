"""The terminal's summary fits one screen, and counts what it leaves out."""

import io
import re
from dataclasses import replace

import pytest
from rich.console import Console

from eegspeech_bench.report.headline import headline
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.report.terminal import print_leaderboard
from eegspeech_bench.results.model import ORDER_ONLY, UNLABELLED, CheckResult
from tests.stats.made_up import HOSTILE, made_up, task
from tests.stats.test_views import with_views

SIXTY = {f"Author {2000 + i}: a long name, as the catalog has": i / 70 for i in range(60)}
FEW = {"a": 1, HOSTILE[2]: 0.5, "c": 0, ORDER_ONLY: 0}


def screen(summary, height=24):
    console = Console(file=io.StringIO(), width=80, height=height)
    print_leaderboard(summary, console)
    return console.file.getvalue().splitlines()


def joined(lines):
    return " ".join(" ".join(lines).split())


@pytest.fixture(scope="module")
def demo():
    results = made_up([(task(simulated=True), SIXTY | {ORDER_ONLY: 0})], subjects=2, quick=True)
    units = results.units.assign(notes=[[f"The band up to {i} Hz was cut."] for i in range(122)])
    return summarise(replace(results, units=units))


def test_the_demo_leaves_room_for_its_advice_and_the_prompt(demo):
    lines = screen(demo)
    assert len(lines) <= 19 and max(map(len, lines)) <= 80
    assert joined(lines).startswith(headline(demo))
    assert any(ORDER_ONLY in line for line in lines)
    n_shown = sum("Author" in line for line in lines if re.match(r" ?\d+ Author", line))
    assert n_shown >= 3
    assert f"Not shown: {60 - n_shown} methods" in joined(lines)
    assert "moabb report --all" in joined(lines)


def test_a_taller_terminal_gets_more(demo):
    text = joined(screen(demo, height=200))
    assert "Not shown" not in text and text.count("was cut") == 1


def test_a_pipe_gets_one_screen_too(demo, capsys, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    print_leaderboard(demo)
    assert capsys.readouterr().out.splitlines() == screen(demo)


def test_many_tasks_fit_and_the_rest_is_counted():
    tasks = [(task(f"set-{i:02}"), FEW | {ORDER_ONLY: i % 2}) for i in range(14)]
    lines = screen(summarise(made_up(tasks, subjects=2, lacking=[("c", "2")])))
    assert len(lines) <= 22
    n_shown = sum(line.startswith("set-") for line in lines)
    assert n_shown >= 6 and f"Not shown: {14 - n_shown} tasks" in joined(lines)
    assert re.search(r"set-00 a 100\.0\* 50\.0", joined(lines))
    assert re.search(r"set-01 a 100\.0! 50\.0 100\.0!", joined(lines))
    assert "subject 2 is singular" in joined(lines)


def test_tasks_that_may_not_be_compared_stand_under_their_own_headings():
    tasks = task("c", simulated=True), task("b", evaluation=f"aligned{UNLABELLED}"), task("a")
    lines = screen(summarise(made_up([(own, FEW) for own in tasks], subjects=2)))
    headings = [line.partition(":")[0] for line in lines if re.match("(Simulated t|T)asks", line)]
    assert headings == [
        "Tasks", "Tasks that use the test subjects' unlabelled trials", "Simulated tasks",
    ]  # fmt: skip


def test_the_supported_method_is_shown_under_many_higher_ones():
    results = made_up([(task(), {f"m{i}": 1 for i in range(30)} | {"honest": 0.7})], subjects=2)
    leaks = [CheckResult("failed", "It leaks.", f"m{i}", check="noise") for i in range(30)]
    failed = {task().names: leaks}
    lines = screen(summarise(replace(results, audits=failed)))
    assert len(lines) <= 22
    assert re.search(r"31 honest [\d.]+\*", joined(lines))
    assert "100.0! " in joined(lines) and "! confounded" in joined(lines)


def test_a_ranking_on_confounded_tasks_says_so_and_their_warning_comes_once():
    results = made_up([(task(name), {"a": 1, "b": 0, ORDER_ONLY: 1}) for name in "xy"], subjects=2)
    text = joined(screen(summarise(results)))
    assert "Overall: in 2 of its 2 tasks a check failed for every method" in text
    assert text.count("Warning") == text.count("Warning: 2 tasks: The order of the trials") == 1


def test_where_nothing_finished_the_reason_is_given():
    results = made_up([(task(), {"a": 1})], lacking=[("a", "1")])
    results = replace(results, predictions=results.predictions[:0], units=results.units[:1])
    text = joined(screen(summarise(results)))
    assert text.startswith("No method finished") and "subject 1 is singular" in text


def test_a_curve_is_one_table():
    points = [
        task(evaluation=f"c {s}", curve="c", point=("learning", 100 * s)) for s in (1.0, 0.25)
    ]
    text = joined(screen(summarise(made_up([(point, {"a": 1}) for point in points], subjects=2))))
    assert "Method 25% 100% a 100.0* 100.0*" in text


def test_the_view_that_carried_a_score_is_named():
    results = with_views({"1": [{"spectrum": 0.9, "waveform": 0.1}]})
    assert "stack: The spectrum view carried the score" in joined(screen(summarise(results)))


def test_the_overall_ranking_gives_the_fidelity():
    documents = {"a": {"fidelity": "sketch"}}
    summary = summarise(made_up([(task(name), FEW) for name in "xy"], 2, documents=documents))
    assert list(summary.overall["fidelity"]) == ["sketch", "reconstructed", "reconstructed"]
    assert re.search(r"Supported Fidelity 1 a [\d.]+ 2 2 sketch", joined(screen(summary)))
