import json
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eegspeech_bench.errors import InputError
from eegspeech_bench.results.audits import stored_audits
from eegspeech_bench.results.database import FORMAT_VERSION
from eegspeech_bench.results.store import Store
from tests.project import moabb


def change(path, statement, *values):
    with closing(sqlite3.connect(path)) as store, store:
        return store.execute(statement, values).fetchall()


@pytest.fixture
def store(project):
    project.method("a")
    project.run(quick=True)
    return project.results / "results.sqlite"


@pytest.mark.parametrize(
    ("harm", "advice"),
    [
        (lambda path: path.write_bytes(b"not a database" * 100), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:10_000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-8192] + b"\xff" * 8192), "damaged"),
        (
            lambda path: change(path, f"PRAGMA user_version = {FORMAT_VERSION + 1}"),
            "newer.*Upgrade",
        ),
        (lambda path: change(path, "PRAGMA application_id = 1"), "another program"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_refused_untouched(project, store, harm, advice):
    harm(store)
    before = store.read_bytes()
    for use in (project.run, project.stored):
        with pytest.raises(InputError, match=rf"results\.sqlite: .*{advice}"):
            use()
    assert store.read_bytes() == before


def test_a_read_only_store_is_reported_from_and_refuses_work(project, store, monkeypatch):
    connect = sqlite3.connect
    # File modes do not bind the root user, so SQLite is told what a read-only disk would tell it.
    monkeypatch.setattr(
        sqlite3, "connect", lambda at, **more: connect(f"{at.as_uri()}?mode=ro", uri=True, **more)
    )
    assert len(project.stored().predictions) == 96
    project.calls()
    with pytest.raises(InputError, match="read-only"):
        project.run()
    assert project.calls() == []


@pytest.mark.slow
def test_merge_joins_stores_and_reports_conflicts(project, capsys):
    project.method("a")
    first, second, whole = (project.folder / name for name in ("first", "second", "whole"))
    project.run(subjects=[1], results=first)
    project.run(subjects=[2], results=second)
    project.run(results=whole)
    assert moabb("merge", first, second, first, "-r", project.results) == 0
    assert "added 4 finished units; 2 were already there" in capsys.readouterr().out
    expected = project.predictions(whole)
    assert project.predictions() == expected
    project.calls()
    project.run(refits=False)
    assert project.calls() == []

    ((key, packed),) = change(
        whole / "results.sqlite", "SELECT key, predictions FROM outcomes LIMIT 1"
    )
    other = json.loads(zlib.decompress(packed)) | {"y_pred": ["left"] * 24}
    packed = zlib.compress(json.dumps(other).encode())
    change(
        whole / "results.sqlite", "UPDATE outcomes SET predictions = ? WHERE key = ?", packed, key
    )
    assert moabb("merge", whole, "-r", project.results) == 1
    assert "other predictions" in capsys.readouterr().out
    assert project.predictions() == expected
    project.run(results=second, seed=1)
    assert moabb("merge", second, "-r", project.results) == 1
    assert "other settings, subjects or seed" in capsys.readouterr().out


def test_filters_name_what_the_store_holds(project, store):
    assert set(project.stored(subjects=["02"], pipelines=["a.yml"]).predictions["subject"]) == {"2"}
    with pytest.raises(InputError, match=r"no dataset 'simm'\. Did you mean 'sim'"):
        project.stored(datasets=["simm"])


def sample(project, number):
    """Restore a store that an earlier format wrote. The scripts are never regenerated."""
    project.results.mkdir()
    path, script = project.results / "results.sqlite", f"format-{number}.sql"
    with closing(sqlite3.connect(path)) as store:
        store.executescript(Path(__file__).with_name(script).read_text(encoding="utf-8"))
    return path


@pytest.mark.parametrize(
    ("number", "verdict"),
    [(1, "unchecked"), (2, "unchecked"), (3, "chance"), (4, "chance"), (5, "supported")],
)
def test_a_store_of_each_format_opens_whole_and_untouched(project, number, verdict):
    before = (path := sample(project, number)).read_bytes()
    results = project.stored()
    rows = results.predictions.query("pipeline == 'Log-variance + LDA'")
    assert sorted(rows["trial"]) == list(range(8)) and (rows["y_true"] == rows["y_pred"]).all()
    np.testing.assert_allclose(results.scores.sum(axis=1), 1, rtol=1e-5)
    assert results.tasks["sim", "words", "within-subject"].simulated
    assert moabb("report", "-r", project.results, "-o", project.output) == 0
    assert pd.read_csv(project.output / "leaderboard.csv")["verdict"][0] == verdict
    assert path.read_bytes() == before
    checks = pd.read_csv(project.output / "checks.csv").set_index("check")["status"]
    assert checks["design"] == ("not-run" if number == 1 else "passed")
    assert checks["related"] == ("passed" if number >= 5 else "not-run")
    assert sum(map(len, results.curves.values())) == (3 if number == 3 else 0)
    assert len(results.views) == (6 if number == 4 else 0)


@pytest.mark.slow
@pytest.mark.parametrize("number", [4, 5])
def test_a_report_loads_neither_moabb_nor_torch(project, number):
    sample(project, number)
    script = (
        "import sys; from eegspeech_bench.cli import main; main(['report']);"
        "sys.exit(not {'moabb', 'torch'}.isdisjoint(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=project.folder).returncode == 0
    assert (project.output / "index.html").exists()


def test_a_store_of_format_3_gains_the_table_of_views_when_it_is_written_to(project):
    path = sample(project, 3)
    expected = project.predictions()
    Store(path, write=True).connection.close()
    assert change(path, "PRAGMA user_version") == [(FORMAT_VERSION,)]
    assert change(path, "SELECT * FROM views") == []
    assert project.predictions() == expected


@pytest.mark.parametrize("score", [{}, {"score": 0.9}])
def test_a_failed_audit_of_an_earlier_format_still_takes_the_star(project, score):
    path = sample(project, 2)
    rows = change(path, "SELECT part, data, method FROM listings WHERE pipeline LIKE 'Log%'")
    old = {"evaluation": "within-subject", "method": rows[0][2], "data": dict(r[:2] for r in rows)}
    old |= {"control": "noise", "passed": False, "explanation": "It leaks.", **score}
    change(path, "INSERT INTO audits VALUES ('key', ?)", json.dumps(old))
    with Store(path) as store:
        assert [audit.result.score for audit in stored_audits(store)] == [score.get("score")]
    assert moabb("report", "-r", project.results, "-o", project.output) == 0
    row = pd.read_csv(project.output / "leaderboard.csv").iloc[0]
    assert (row.verdict, row.verdict_reason) == ("confounded", "Its audit failed. It leaks.")


def test_old_results_whose_folds_cannot_be_known_are_unchecked(project):
    path = sample(project, 2)
    change(path, "UPDATE tasks SET description = json_set(description, '$.protocol', 'Mine')")
    assert moabb("report", "-r", project.results, "-o", project.output) == 0
    row = pd.read_csv(project.output / "leaderboard.csv").iloc[0]
    assert row.verdict == "unchecked" and "folds were not stored" in row.verdict_reason


@pytest.mark.parametrize("way", ["run", "merge"])
def test_a_store_of_format_1_takes_new_work_and_keeps_its_own(project, way):
    path, old = sample(project, 1), project.results
    expected = project.predictions()
    project.method("a")
    project.run(
        datasets=project.dataset("new"), quick=True, results=old if way == "run" else project.output
    )
    if way == "merge":
        assert moabb("merge", old, "-r", project.output) == 0
        project.results = project.output
    assert change(path, "PRAGMA user_version") == [(FORMAT_VERSION if way == "run" else 1,)]
    assert project.stored(datasets=["sim"]).predictions.astype(str).to_dict("list") == expected
    assert list(project.stored().designs) == [("new", "words", "within-subject")]
