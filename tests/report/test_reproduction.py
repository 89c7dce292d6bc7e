"""What a reader of a reproduction meets: the terminal, the tables, the bars and the page."""

import re
from dataclasses import replace

import pandas as pd
import pytest
from matplotlib.container import BarContainer

from eegspeech_bench.catalog.schema import PaperFigure, PaperFile
from eegspeech_bench.pipelines.learning import Curve
from eegspeech_bench.report.page import render_report
from eegspeech_bench.report.reproduction import write_reproduction
from eegspeech_bench.report.reproduction_plots import means_plan, means_plot
from eegspeech_bench.report.reproduction_text import terminal_text
from eegspeech_bench.report.tables.claims import Claim
from eegspeech_bench.report.tables.comparison import Comparison
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.runner.outcome import UNLABELLED
from tests.stats.made_up import HOSTILE, made_up, task

VOWELS = task(classes=tuple("aeiou"))
METRIC = "one_vs_rest_accuracy"
FIGURE = PaperFigure(
    metric=METRIC, score=0.889, std=0.04, table="Table 9", protocol="ten folds",
    conditions="theta band", classes={"a": 0.836},
)  # fmt: skip


def comparison(name="Theta", same_data=True, copies=1):
    results = made_up([(VOWELS, {"net": 0.5, "leaky": 1})])
    results = replace(results, curves={(*VOWELS.names, "net"): [Curve("n", [1.0, 0.5], [], True)]})
    claim = Claim(name, name, "lab", VOWELS.names, "net", {METRIC: FIGURE})
    variant = replace(
        claim, name=f"{name} [INVALID]", pipeline="leaky", invalid="per-word-baseline"
    )
    claims = [replace(claim, invalid_variant=variant)] * copies
    return Comparison(claims, ["accuracy"], results, same_data)


def words(html):
    return " ".join(re.sub("<[^>]*>", " ", html).split())


def test_the_terminal_has_the_source_the_chance_level_and_the_marks():
    printed = terminal_text(comparison("\x1b[2JTheta"), [])
    assert "Published: Table 9; protocol: ten folds; theta band" in printed
    assert re.search(r"one-against-rest accuracy +88\.9% +8\d\.\d%\*~ +-\d\.\d% +68\.0%", printed)
    assert re.search(r"INVALID: per-word-baseline +88\.9% +100\.0% ", printed)
    assert "\x1b" not in printed


@pytest.mark.parametrize(("same_data", "kinds"), [(True, 3), (False, 2)])
def test_bars_are_as_long_as_their_figures(same_data, kinds):
    (found,) = comparison(same_data=same_data).experiments
    (axes,) = means_plot([found], METRIC, "Title", same_data).axes
    bars = [own for own in axes.containers if isinstance(own, BarContainer)]
    pair = found.means[METRIC]
    expected = [(88.9, 4), (100 * pair.obtained, 100 * pair.obtained_std), (100, 0)][-kinds:]
    for own, (length, spread) in zip(bars, expected, strict=True):
        ends = own.errorbar.lines[2][0].get_segments()[0][:, 0]
        assert own[0].get_width() == pytest.approx(length)
        assert list(ends) == pytest.approx([length - spread, length + spread])
    assert axes.collections[-1].get_segments()[0][0, 0] == pytest.approx(68)
    assert bars[-1][0].get_hatch() and axes.texts[-1].get_text() == "100.0 invalid"


def test_a_bar_says_when_its_protocol_used_unlabelled_test_trials():
    (found,) = comparison().experiments
    aligned = replace(found.claim, task=("lab", "words", f"cross-subject-zscored{UNLABELLED}"))
    figure = means_plot([found, replace(found, claim=aligned)], METRIC, "Title", True)
    assert [text.get_text() for text in figure.axes[0].get_yticklabels()] == ["Theta", "Theta †"]
    assert "† uses unlabelled test trials" in " ".join(figure.get_suptitle().split())


def test_many_experiments_are_divided_among_figures_and_none_is_lost():
    plans = list(means_plan(comparison(copies=25), "Theta"))
    assert [len(draw.args[0]) for draw, _, _ in plans] == [21, 4]


@pytest.mark.slow
def test_the_files_agree_and_names_stay_text(tmp_path):
    paper = PaperFile.model_construct(name=HOSTILE[0], description=HOSTILE[0], citations=[])
    write_reproduction(comparison(HOSTILE[0]), paper, [], [HOSTILE[0]], tmp_path)
    table = pd.read_csv(tmp_path / "reproduction.csv")
    valid, invalid = table.query("metric == @METRIC and subject == 'mean'").to_dict("records")
    shown = ["table", "published_protocol", "conditions", "chance", "verdict", "undertrained"]
    assert [valid[c] for c in shown] == ["Table 9", "ten folds", "theta band", 0.68, "supported", 1]
    assert (invalid["verdict"], invalid["invalid"]) == ("invalid", "per-word-baseline")
    vowel = pd.read_csv(tmp_path / "classes.csv").dropna(subset="published").iloc[0]
    assert list(vowel[["class", "published", "chance"]]) == ["a", 0.836, pytest.approx(0.68)]

    page = (tmp_path / "index.html").read_text("utf-8")
    assert "<img src=x" not in page and "&lt;img src=x" in page
    assert f"88.9% ± 4.0 {valid['obtained']:.1%}*~" in words(page)
    assert "68.0% supported Table 9; protocol: ten folds; theta band" in words(page)
    assert "INVALID: per-word-baseline 88.9% ± 4.0 100.0% ± 0.0" in words(page)
    assert "published 83.6%" in words(page)
    drawn = sorted(path.name.split("_")[0] for path in (tmp_path / "figures").glob("*.png"))
    assert drawn == ["classes", "confusion", "losses", "means"]
    assert re.findall(r'<img src="(\w+):', page) == ["data"] * 3


def test_the_run_report_shows_one_against_rest_figures_with_their_chance_level():
    figure = {"dataset": "lab", "task": "words", "protocol": "subject-independent"}
    figure |= {"metric": METRIC, "score": 0.889, "table": "Table 9", "conditions": "theta"}
    summary = summarise(made_up([(VOWELS, {"a": 1})], documents={"a": {"published": [figure]}}))
    assert (
        "one-against-rest accuracy 88.9% 100.0%* 68.0% subject-independent (not this task’s) "
        "Table 9; theta"
    ) in words(render_report(summary, []))
