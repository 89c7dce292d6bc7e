"""Wherever a sketch is shown, the reader learns that its score is no verdict on the paper."""

import html
from typing import get_args

import pytest

from eegspeech_bench.catalog.fidelity import MEANINGS
from eegspeech_bench.catalog.schema import PipelineFile
from eegspeech_bench.cli import main
from eegspeech_bench.report import markup, wording
from eegspeech_bench.report.latex import latex
from eegspeech_bench.report.page import render_report
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.report.terminal import print_leaderboard
from tests.stats.made_up import made_up, task

WARNING = "says little about the paper's method"


def summary_with(documents):
    return summarise(made_up([(task(), {"strong": 0.8, "weak": 0.2})], documents=documents))


@pytest.fixture(scope="module", params=["sketch", "reconstructed"])
def graded(request):
    return summary_with({"weak": {"fidelity": request.param}}), request.param == "sketch"


def test_every_grade_has_a_meaning():
    grades, _ = get_args(PipelineFile.model_fields["fidelity"].annotation)
    assert tuple(MEANINGS) == get_args(grades)


def test_text_leaderboards_warn_only_if_they_hold_a_sketch(graded, capsys):
    summary, is_sketch = graded
    print_leaderboard(summary)
    for text in (capsys.readouterr().out, markup.markdown(summary), latex(summary.boards)):
        assert (WARNING in " ".join(text.split())) == is_sketch


def test_the_page_warns_under_the_leaderboard_and_at_the_method(graded):
    summary, is_sketch = graded
    boards, appendix = html.unescape(render_report(summary, [])).split('<section id="methods">')
    legend, *methods = appendix.split('class="method"')
    assert (WARNING in boards) == is_sketch
    assert all(meaning in legend for meaning in MEANINGS.values())
    assert ["weak" in text for text in methods if WARNING in text] == [True] * is_sketch


def test_figures_name_a_sketch_as_one(graded):
    summary, is_sketch = graded
    names = wording.marked_names(summary.boards[0].table)
    assert names == ["strong", "weak (sketch)" if is_sketch else "weak"]


@pytest.mark.parametrize("sketch", ["strong", "weak"])
def test_the_answer_says_if_the_best_is_a_sketch(sketch):
    (board,) = summary_with({sketch: {"fidelity": "sketch"}}).boards
    assert ("only a sketch" in wording.answer(board)[0]) == (sketch == "strong")


@pytest.mark.parametrize(("stem", "warns"), [("koizumi-2018-power-svm", True), ("mdm", False)])
def test_list_explains_a_sketch(stem, warns, capsys):
    assert main(["list", "-p", stem]) == 0
    assert (WARNING in capsys.readouterr().out) == warns
