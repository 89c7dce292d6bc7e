import sys
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

from eegspeech_bench import checks
from eegspeech_bench.checks.base import all_checks
from eegspeech_bench.checks.verdict import verdict
from eegspeech_bench.cli.audit import CONTROLS
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import CheckResult
from eegspeech_bench.runner import plan
from tests.project import moabb
from tests.stats.made_up import made_up, task

NEW_CHECK = """
from eegspeech_bench.checks.base import Check, CheckResult, status_of
from eegspeech_bench.runner.measurement import Measurement


def measure(samples):
    return len(samples.eeg)


def judge(evidence):
    n_channels = min(evidence.measured("channels").values())
    yield CheckResult(status_of(n_channels > 6), f"There are {n_channels} channels.")


CHANNELS = Check("channels", judge, priority=1, measurement=Measurement("channels", measure))
"""


@pytest.mark.parametrize(
    ("statuses", "expected"),
    [
        (["passed", "passed"], "supported"),
        (["passed", "not-run"], "unchecked"),
        (["not-run", "failed", "passed"], "confounded"),
    ],
)
def test_the_worst_status_wins_but_only_above_chance_and_for_its_own_method(statuses, expected):
    found = [CheckResult(status, "Why.", "a") for status in statuses]

    def judged(name, above_chance, found):
        return verdict(
            SimpleNamespace(Index=name, above_chance=above_chance, ci_high=0.302, chance=0.25),
            found,
        )

    assert judged("a", True, found)[0] == expected
    assert judged("a", False, found) == (
        "chance",
        "The score is not shown to beat chance, and is not above 31%.",
    )
    assert judged("b", True, found)[0] == "supported"
    assert judged("b", True, [replace(result, pipeline="") for result in found])[0] == expected


@pytest.fixture
def new_check(tmp_path, monkeypatch):
    (tmp_path / "checks").mkdir()
    (tmp_path / "checks" / "channels.py").write_text(NEW_CHECK)
    monkeypatch.setattr(checks, "__path__", [*checks.__path__, str(tmp_path / "checks")])
    all_checks.cache_clear()
    yield
    all_checks.cache_clear()
    del sys.modules["eegspeech_bench.checks.channels"]


@pytest.mark.slow
def test_a_new_check_of_the_samples_is_one_file(project, new_check):
    rows = project.run("logvar-lda", project.dataset(effect=3), output=project.output)
    assert set(rows["verdict_reason"]) == {"There are 6 channels."}
    table = pd.read_csv(project.output / "checks.csv")
    assert list(table.columns[:10]) == [
        "dataset", "paradigm", "evaluation", "pipeline", "check", "status", "score", "chance",
        "p_value", "reason",
    ]  # fmt: skip
    assert list(table.loc[0, ["check", "status"]]) == ["channels", "failed"]


def test_the_command_offers_every_control():
    assert set(CONTROLS) == {check.name for check in all_checks() if check.in_audit}


def test_without_folds_there_is_no_star():
    results = made_up([(task(), {"a": 1})])
    assert list(summarise(results).leaderboards()["verdict"]) == ["supported"]
    assert list(summarise(replace(results, folds={})).leaderboards()["verdict"]) == ["unchecked"]


@pytest.mark.slow
def test_a_result_of_an_older_revision_says_so_beside_a_newer_one(project, monkeypatch, capsys):
    data = project.dataset(effect=3)
    project.run("logvar-lda", data)
    monkeypatch.setattr(plan, "REVISION", plan.REVISION + 1)
    project.run("tangent-lr", data)
    assert moabb("report", "-r", project.results, "-o", project.output) == 0
    table = pd.read_csv(project.output / "leaderboard.csv").set_index("pipeline")
    assert table["verdict"]["Tangent space + LR"] == "supported"
    assert table["verdict"]["Log-variance + LDA"] == "unchecked"
    assert "older revision" in " ".join(capsys.readouterr().out.split())
