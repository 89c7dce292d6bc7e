"""One new entry in the list of columns reaches every table."""

import io
import re
from dataclasses import replace

import pandas as pd
import pytest
from rich.console import Console

from eegspeech_bench.report import outputs
from eegspeech_bench.report.columns import EVERYWHERE, LEADERBOARD, OVERALL, PAGE, PUBLISHED, Column
from eegspeech_bench.report.formatting import percent
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.report.terminal import print_everything, print_leaderboard
from tests.stats.made_up import HOSTILE, made_up, task

NOTE = "Third: a third of the score."
THIRD = Column(
    "third", "Third", percent, EVERYWHERE, after="score", optional=True, note=NOTE,
    compute=lambda table: table["score"].where(table["pipeline"] == "best") / 3,
)  # fmt: skip
FILES = ("leaderboard.csv", "leaderboard.md", "leaderboard.tex", "index.html")


@pytest.fixture
def shown_with(tmp_path, monkeypatch):
    """Add an entry, and return the words of each output."""
    monkeypatch.setattr(outputs, "draw_figures", lambda *_: [])
    released = [(entries, len(entries)) for entries in (LEADERBOARD, OVERALL)]

    def show(column, entries=LEADERBOARD, datasets=("lab",)):
        entries.append(column)
        summary = summarise(made_up([(task(name), {"best": 1, "other": 0.5}) for name in datasets]))
        outputs.write_outputs(summary, tmp_path)
        texts = {name: (tmp_path / name).read_text("utf-8") for name in FILES}
        for name, printer in (("screen", print_leaderboard), ("all", print_everything)):
            printer(summary, console := Console(file=io.StringIO(), width=120, height=40))
            texts[name] = console.file.getvalue()
        texts["index.html"] = re.sub("<[^>]*>", " ", texts["index.html"])
        return {name: " ".join(text.split()) for name, text in texts.items()}

    yield show
    for entries, length in released:
        del entries[length:]


def test_an_entry_is_last_in_the_csv_and_beside_the_score_elsewhere(shown_with, tmp_path):
    texts = shown_with(THIRD)
    table = pd.read_csv(tmp_path / "leaderboard.csv")
    assert table.columns[-1] == "third"
    assert list(table["third"]) == pytest.approx([1 / 3, float("nan")], nan_ok=True)
    expected = {
        "screen": ("Score Third 95% CI", "100.0* 33.3 "),
        "all": ("Score Third 95% CI", "100.0* 33.3 ", NOTE),
        "index.html": ("Score Third Verdict", "100.0* 33.3 supported", NOTE),
        "leaderboard.md": ("| Score | Third | 95% CI |", r"| 100.0\* | 33.3 |", NOTE),
        "leaderboard.tex": ("Score & Third & 95", "{*} & 33.3 &", r"-32.3em\relax}rrrrll@", NOTE),
    }
    for name, pieces in expected.items():
        assert [piece for piece in pieces if piece not in texts[name]] == [], name


def test_the_summary_of_several_tasks_has_it_too(shown_with):
    screen = shown_with(THIRD, datasets="ab")["screen"]
    assert "Task Method Score Third Chance Order a best 100.0* 33.3 50.0" in screen


def test_an_optional_column_without_values_is_only_in_the_csv(shown_with):
    texts = shown_with(replace(THIRD, compute=lambda table: float("nan")))
    assert [name for name, text in texts.items() if "Third" in text] == []
    assert ",third " in texts["leaderboard.csv"]


def test_an_entry_chooses_its_outputs(shown_with):
    texts = shown_with(replace(THIRD, outputs=[PAGE]))
    assert [name for name, text in texts.items() if "Third" in text] == ["index.html"]


def test_the_overall_ranking_takes_an_entry(shown_with, tmp_path):
    column = Column("losses", "Losses", compute=lambda table: table["rank"] + 700)
    texts = shown_with(column, OVERALL, datasets="ab")
    assert pd.read_csv(tmp_path / "overall.csv").iloc[:, -1].tolist() == [701, 702]
    for name in ("screen", "all", "index.html", "leaderboard.md"):
        assert re.search(r"Fidelity\W+Losses .*reconstructed\W+701", texts[name]), name


def test_a_new_columns_text_stays_text(shown_with):
    texts = shown_with(Column("remark", "A & <b>", align="left", compute=lambda _: HOSTILE[0]))
    assert "&lt;img src=x" in texts["index.html"] and "A &amp; &lt;b&gt;" in texts["index.html"]
    assert "<img" not in texts["leaderboard.md"] and "<b>" not in texts["leaderboard.md"]
    assert r"A \& \textless{}b" in texts["leaderboard.tex"]


@pytest.mark.parametrize("entries", [LEADERBOARD, OVERALL, PUBLISHED])
def test_no_name_is_used_twice(entries):
    assert len({column.name for column in entries}) == len(entries)
