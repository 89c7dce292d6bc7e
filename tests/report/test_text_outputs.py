import io
import re
from dataclasses import replace

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from rich.console import Console

from eegspeech_bench.report import markup
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.report.terminal import print_everything
from eegspeech_bench.results.model import ORDER_ONLY
from tests.stats.made_up import HOSTILE, made_up, task


@pytest.fixture(scope="module")
def hostile():
    skills = dict.fromkeys(HOSTILE, 0.5) | {ORDER_ONLY: 0.9}
    return made_up([(task(simulated=True), skills)], quick=True)


def test_markdown_keeps_names_as_text(hostile):
    tokens = MarkdownIt().enable("table").parse(markup.markdown(summarise(hostile)))
    lines = [token.children for token in tokens if token.type == "inline"]
    plain = {line[0].content for line in lines if [part.type for part in line] == ["text"]}
    assert set(HOSTILE) <= plain
    assert "lab / words / within-subject (simulated, quick)" in plain
    assert not any(part.type == "html_inline" for line in lines for part in line)


def test_bibtex_holds_what_was_used_once_and_invents_nothing():
    entry = "@article{smith,\n  title = {Words},\n  doi = {10.1000/abc}\n}"
    documents = {
        "a": {"bibtex": entry, "citations": ["https://doi.org/10.1000/ABC"]},
        "b": {"bibtex": entry, "citations": ["doi:10.1000/ab", "Notes } on 50%"]},
        "c": {"citations": "https://doi.org/10.1000/ab"},
        "failed": {"citations": ["https://example.org/unused"]},
    }
    skills = [(task(), dict.fromkeys(documents, 0))]
    results = made_up(skills, subjects=1, lacking=[("failed", "1")], documents=documents)
    text = markup.bibtex(results, summarise(results).boards)
    assert text.replace(r"\allowbreak{}", "").split("\n\n") == [
        entry,
        "@misc{b,\n  key = {b},\n  doi = {10.1000/ab},\n  url = {https://doi.org/10.1000/ab},\n"
        "  howpublished = {https://doi.org/10.1000/ab}\n}",
        "@misc{b-2,\n  key = {b-2},\n  note = {Notes \\textbraceright{} on 50\\%}\n}",
        "",
    ]


def test_a_pipe_gets_each_method_on_one_plain_line(hostile, capsys, monkeypatch):
    for name in ("COLUMNS", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    print_everything(summarise(hostile))
    text = capsys.readouterr().out
    for name in HOSTILE:
        assert any(name in line and "reconstructed" in line for line in text.splitlines())
    assert "(simulated, quick)" in text
    assert "Warning: The order of the trials alone" in text
    assert "\x1b" not in text


def _at_80_columns(results):
    console = Console(file=io.StringIO(), width=80, force_terminal=False)
    print_everything(summarise(results), console)
    return console.file.getvalue()


def test_80_columns_cut_nothing():
    text = _at_80_columns(made_up([(task(), {"long\x1b[2J " * 12 + "end": 1})]))
    assert max(map(len, text.splitlines())) <= 80
    assert "reconstructed" in text
    assert "…" not in text
    assert "\x1b" not in text


def test_remarks_are_said_once():
    names = [f"method {i}" for i in range(20)]
    lacking = [(name, subject) for name in names[1:] for subject in "123"]
    results = made_up([(task(), dict.fromkeys(names, 0))], subjects=3, lacking=lacking)
    skip = dict.fromkeys(results.units, "") | {"status": "skipped", "reason": "needs two sessions"}
    skip |= {"dataset": "lab", "paradigm": "words", "evaluation": "cross-session", "notes": []}
    units = results.units.assign(notes=[["The band was cut."]] * len(results.units))
    text = _at_80_columns(replace(results, units=pd.concat([units, pd.DataFrame([skip])])))
    assert text.count("is singular") == text.count("The band was cut.") == 1
    assert "19 methods (subjects 1, 2, 3)" in text
    assert "Every method on lab / words / cross-session" in text


def test_a_learning_curve_is_one_table():
    points = [
        task(evaluation=f"c {s}", curve="c", point=("learning", 100 * s)) for s in (1.0, 0.25)
    ]
    text = _at_80_columns(made_up([(point, {"a": 1}) for point in points]))
    assert re.search(r"Method +25% +100%\s+a +100\.0\* +100\.0\*", text)
