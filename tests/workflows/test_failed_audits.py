"""A failed audit follows the method and the trials, whatever they are called."""

import pandas as pd
import pytest
import yaml

from eegspeech_bench import InputError, audit
from eegspeech_bench.evaluations import WithinSubject
from tests.project import moabb
from tests.workflows.test_audit import own

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


def audited(project, **options):
    where = {"results": project.results, "output": None, "threads": 1, "controls": "reference"}
    return audit(project.pipelines, project.data, **where | options)["passed"].tolist()


def verdicts(project, **options):
    return set(project.run(**options)["verdict"])


@pytest.fixture
def failed(project):
    own(project, "BeginsEarly")
    project.method("a")
    assert verdicts(project) == {"supported"} and audited(project) == [False]
    assert verdicts(project) == {"confounded"}
    return project


def test_renaming_is_no_escape(failed):
    (failed.pipelines / "a.yml").unlink()
    path = failed.method("b")  # Its last step has another tag too, which changes its key.
    assert verdicts(failed) == {"confounded"}
    assert verdicts(failed, evaluations={"mine": WithinSubject()}) == {"confounded"}
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | {"name": "c"}))
    assert verdicts(failed, seed=1, pipelines=failed.method("a")) == {"confounded"}


def test_a_merge_is_no_escape(failed, monkeypatch):
    merged = failed.folder / "merged"
    monkeypatch.setattr("eegspeech_bench.checks.controls.ALPHA", 0.0)
    assert audited(failed, results=merged, seed=1) == [True]
    assert moabb("merge", failed.results, "-r", merged) == 0
    assert moabb("report", "-r", merged, "-o", failed.output) == 0
    checks = pd.read_csv(failed.output / "checks.csv").set_index("check")
    assert list(checks.loc["reference", ["pipeline", "status"]]) == ["a", "failed"]
    assert pd.read_csv(failed.output / "leaderboard.csv")["verdict"][0] == "confounded"


def test_a_later_audit_that_passes_is_no_escape(failed, monkeypatch):
    monkeypatch.setattr("eegspeech_bench.checks.controls.ALPHA", 0.0)
    assert audited(failed, quick=True) == audited(failed, seed=1) == [True]
    assert verdicts(failed) == {"confounded"}


def test_another_method_keeps_its_star(failed):
    assert verdicts(failed, pipelines="tangent-lr") == {"supported"}


def test_a_wrong_control_is_named_before_any_work(project):
    with pytest.raises(InputError, match=r"controls must be one of .*Did you mean 'noise'"):
        audited(project, controls="nois")
    assert not project.results.exists()
