from dataclasses import replace

import matplotlib as mpl
import pandas as pd
import pytest

from eegspeech_bench.errors import Notice
from eegspeech_bench.report import figures
from eegspeech_bench.report.confusion import confusion_counts, confusion_plot
from eegspeech_bench.report.moabb_output import write_moabb_output
from eegspeech_bench.report.outputs import write_outputs
from eegspeech_bench.report.style import figure_style
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY
from tests.stats.made_up import BASELINE, HOSTILE, made_up, task

pytestmark = pytest.mark.slow

SKILLS = {HOSTILE[1]: 0.8, HOSTILE[3]: 0.5, BASELINE: 0.3, ORDER_ONLY: 0}


def _drawn(results, folder, monkeypatch):
    """Return each figure by its stem, without the cost of saving it."""
    found = {}

    def keep(figure, folder, stem):
        found[stem] = figure
        return [folder / f"{stem}.png"]

    monkeypatch.setattr(figures, "save_figure", keep)
    figures.draw_figures(summarise(results), folder)
    return found


def test_a_second_call_leaves_nothing_stale_and_touches_nothing_else(tmp_path):
    settings = dict(mpl.rcParams)
    summary = summarise(made_up([(task(), SKILLS)]))
    table = summary.table
    write_outputs(summary, tmp_path, moabb_plots=True)
    assert dict(mpl.rcParams) == settings
    assert list(pd.read_csv(tmp_path / "results.csv")["score"]) == list(table["score"])
    assert (tmp_path / "moabb" / "ordering.pdf").is_file()
    for path in tmp_path.rglob("*.csv"):
        assert ",=SUM" not in path.read_text("utf-8")
    (tmp_path / "figures" / "scores_mine.png").touch()

    write_outputs(summarise(made_up([(task("other"), {"a": 1})], subjects=1)), tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        "results.csv", "predictions.csv", "leaderboard.csv", "leaderboard.md", "leaderboard.tex",
        "references.bib", "index.html", "figures", "checks.csv",
    }  # fmt: skip
    assert {path.name for path in (tmp_path / "figures").glob("*.p*")} == {
        "scores_mine.png",
        *(
            f"{kind}_other_words_within-subject.{suffix}"
            for kind in ("scores", "confusion")
            for suffix in ("png", "pdf")
        ),
    }


def test_a_run_in_which_everything_failed_is_reported(tmp_path):
    results = made_up([(task(), {"a": 1})], lacking=[("a", "1")])
    results = replace(results, predictions=results.predictions[:0], units=results.units[:1])
    write_outputs(summary := summarise(results), tmp_path)
    assert summary.table.empty
    assert "ci_low" in pd.read_csv(tmp_path / "leaderboard.csv")
    assert "subject 1 is singular" in (tmp_path / "index.html").read_text("utf-8")


def test_every_figure_of_simulated_data_says_so(tmp_path, monkeypatch):
    tasks = [task(paradigm=name, simulated=True) for name in ("words", "noun-verb")]
    tasks.append(
        task(evaluation="half", curve="curve", point=("learning", 100 * 0.5), simulated=True)
    )
    drawn = _drawn(made_up([(own, SKILLS) for own in tasks], quick=True), tmp_path, monkeypatch)
    assert {stem.split("_")[0] for stem in drawn} == {
        "heat-map", "learning-curve", "scores", "differences", "pair", "confusion", "time",
    }  # fmt: skip
    for figure in drawn.values():
        assert "(simulated, quick)" in " ".join(figure.get_suptitle().split())


def test_figures_do_not_multiply_with_tasks(tmp_path, monkeypatch):
    skills = [(task(paradigm=f"p{i}"), {"a": 1}) for i in range(figures.MOST_TASKS + 3)]
    drawn = _drawn(made_up(skills, subjects=1), tmp_path, monkeypatch)
    assert len(drawn) == 1 + figures.MOST_TASKS + figures.MOST_DETAILED_TASKS


def test_the_scores_figure_shows_the_leaderboard(tmp_path, monkeypatch):
    families = {"good": {"family": "Riemannian"}, "poor": {"family": "spectral"}}
    results = made_up([(task(), {"poor": 0.5, "good": 0.9})], documents=families)
    (axes,) = _drawn(results, tmp_path, monkeypatch)["scores_lab_words_within-subject"].axes
    drawn = {part.get_label(): part for part in (*axes.lines, *axes.collections)}
    assert [text.get_text() for text in axes.get_yticklabels()] == ["good", "poor"]
    scores = 100 * summarise(results).boards[0].table["score"]
    assert list(drawn["* Supported"].get_offsets()[:, 0]) == pytest.approx(list(scores))
    assert drawn["Chance, 50.0%"].get_xdata()[0] == 50
    colours = list(map(mpl.colors.to_hex, drawn["* Supported"].get_facecolors()))
    assert colours == ["#0072b2", "#009e73"]


def test_confusions_have_true_classes_as_rows():
    predictions = pd.DataFrame({"y_true": list("aaaab"), "y_pred": list("abbbb")})
    assert confusion_counts(predictions, "abc").to_numpy().tolist() == [
        [1, 3, 0],
        [0, 1, 0],
        [0] * 3,
    ]
    with figure_style():
        axes = confusion_plot(confusion_counts(predictions, "abc"), "title").axes[0]
    assert [text.get_text() for text in axes.texts] == ["25", "75", "0", "0", "100", "0"]


def test_tasks_without_a_ranked_method_are_still_drawn(tmp_path, monkeypatch):
    tasks = [
        task(),
        task("other"),
        task(evaluation="half", curve="curve", point=("learning", 100 * 0.5)),
    ]
    results = made_up([(own, {"a": 1, "b": 1}) for own in tasks], lacking=[("a", "1"), ("b", "2")])
    kinds = [stem.split("_")[0] for stem in _drawn(results, tmp_path, monkeypatch)]
    assert kinds == ["learning-curve", "scores", "scores"]


def test_moabbs_plots_take_one_method_and_one_subject(tmp_path):
    write_moabb_output(summarise(made_up([(task(), {"a": 1})], subjects=1)).table, tmp_path)
    assert {path.name for path in tmp_path.glob("moabb/*.pdf")} == {"scores.pdf", "ordering.pdf"}


def test_moabbs_plots_are_left_out_when_tasks_share_no_method(tmp_path):
    table = summarise(made_up([(task(), {"a": 1}), (task("other"), {"b": 1})])).table
    with pytest.warns(Notice, match="left out"):
        write_moabb_output(table, tmp_path)
    assert not list(tmp_path.iterdir())


def test_python_can_draw_any_figure_of_any_task():
    skills = [(task(paradigm=f"p{i}"), {"a": 1}) for i in range(figures.MOST_TASKS + 1)]
    choices = figures.figure_choices(summarise(made_up(skills, subjects=1)))
    draw = {(kind, title): draw for kind, title, draw in choices}
    last = f"lab / p{figures.MOST_TASKS} / within-subject"
    assert ("heat-map", "") in draw
    assert last in draw["confusion", last]().get_suptitle()
