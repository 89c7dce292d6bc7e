import numpy as np
import pandas as pd
import pytest

from eegspeech_bench.catalog import entries
from eegspeech_bench.catalog.reader import read_yaml
from eegspeech_bench.results.audits import Audit, record_audits
from eegspeech_bench.results.model import CheckResult
from eegspeech_bench.results.store import Store
from eegspeech_bench.workflows.experiments import build_experiments, build_maps
from tests.layouts import write_brunel, write_kara_one
from tests.layouts.emotiv import write_emotiv
from tests.project import moabb

pytestmark = pytest.mark.slow

PAPER = """
name: A made-up paper
metrics: [accuracy, kappa]
experiments:
  - &main
    name: Main
    section: One
    dataset: sim.yml
    pipeline: pipelines/a.yml
    published: {dataset: sim, score: 0.9, subjects: {"1": 0.85}}
  - <<: *main
    name: Variant
    section: Two
    paradigm: {use: words, set: {fmax: 30}}
    pipeline: {use: pipelines/a.yml, set: {probe__tag: variant}}
    published: null
"""


def reproduce(project, *more, paper=PAPER):
    project.method("a")
    where = ["-r", project.results, "-o", project.output, "--quick", "--threads", 1]
    assert moabb("reproduce", project.write("paper.yml", paper), *where, *more) == 0
    table = pd.read_csv(project.output / "paper" / "reproduction.csv")
    return table.set_index(["experiment", "metric", "subject"])


def test_published_obtained_and_difference(project, capsys):
    table = reproduce(project)
    assert project.fitted() == {"a", "variant"}
    direct = project.run(quick=True).set_index("subject")["accuracy"]
    rows = table.loc["Main"].loc["accuracy"]
    assert rows["difference"]["mean"] == pytest.approx(direct.mean() - 0.9)
    assert rows["difference"]["1"] == pytest.approx(direct["1"] - 0.85)
    assert np.isnan(rows["published"]["2"]) and table.loc["Variant"]["published"].isna().all()
    printed = capsys.readouterr().out
    assert "90.0%" in printed and "simulated" in printed
    confusion = pd.read_csv(project.output / "paper" / "confusion.csv")
    assert confusion.groupby("experiment")["count"].sum().tolist() == [48, 48]
    assert len(list((project.output / "paper" / "figures").glob("confusion*.png"))) == 2


def test_other_data_has_no_difference_column(project):
    table = reproduce(project, "-D", project.dataset("mine", seed=2), "--section", "one")
    assert "difference" not in table and set(table["dataset"]) == {"mine"}
    assert project.fitted() == {"a"}


def test_a_star_here_is_the_leaderboards_and_a_failed_audit_takes_it(project):
    def verdict():
        return reproduce(project, "--section", "one")["verdict"]["Main", "accuracy", "mean"]

    project.dataset(effect=3, n_trials=40)
    assert verdict() == project.run(quick=True)["verdict"].iloc[0] == "supported"
    with Store(project.results, write=True) as store:
        data = {row.part: row.data for row in store.listings()}
        record_audits(store, [Audit(CheckResult("failed", "It leaks.", check="noise"), data)])
    assert verdict() == "confounded"


def test_the_per_word_baseline_runs_only_when_asked_and_finds_words_in_noise(project, capsys):
    project.dataset(effect=0, channels=16)
    experiment = {"name": "DTW", "dataset": "sim.yml", "pipeline": "datta-2022-dtw"}
    experiment |= {"invalid": "per-word-baseline", "published": {"score": 0.9}}
    experiment["mean_over"] = [{"name": "all"}]
    paper = {"name": "Leak", "experiments": [experiment]}
    assert reproduce(project, paper=paper)["invalid"].isna().all()
    assert "--with-invalid" in capsys.readouterr().out
    means = reproduce(project, "--with-invalid", paper=paper).xs(("accuracy", "mean"), level=[1, 2])
    valid, invalid = means.loc["DTW"], means.loc["DTW [INVALID: per-word-baseline]"]
    assert valid["obtained"] < 0.7 and invalid["obtained"] > 0.9
    assert list(means["verdict"]) == ["chance", "invalid"] * 2
    stored = project.stored(project.results / "reproduce", quick=True)
    assert [task.paradigm for task in stored.tasks.values()] == ["words"]


def test_a_failure_and_a_skipped_variant_are_reported_beside_the_rest(project, capsys):
    project.method("a")
    project.method("broken", fault="raise")
    project.write("armed", "")
    good = {"name": "Good", "dataset": "sim.yml", "pipeline": "pipelines/a.yml"}
    cases = [{"name": "one"}, {"name": "two", "pipeline": "pipelines/broken.yml"}]
    mean = good | {"name": "Mean", "section": "Two", "mean_over": cases, "published": {"score": 1}}
    experiments = [good | {"invalid": "per-word-baseline"}, mean]
    paper = project.write("paper.yml", {"name": "Paper", "experiments": experiments})
    where = ["-r", project.results, "-o", project.output, "--quick", "--threads", 1]
    assert moabb("reproduce", paper, *where, "--with-invalid") == 1
    page = (project.output / "paper" / "index.html").read_text("utf-8")
    for shown in (capsys.readouterr().out, page):
        for words in ("no result for two", "deliberate", "skipped: ", "1 without a result"):
            assert words in shown


def test_the_vowel_paper_has_its_table_by_vowel_and_its_maps(project):
    write_emotiv(subjects=[1], showings=3, imageries=2)
    paper = read_yaml(entries.shipped_path("papers", "retnapandian-2023")).data
    multi_trial = paper["experiments"][0]
    theta = {"name": "theta", "published": multi_trial["mean_over"][1]["also_published"][0]}
    cheap = {"pipeline": "logvar-lda", "published": None, "mean_over": [theta]}
    paper["experiments"] = [multi_trial | cheap]
    paper["scalp_maps"].append(paper["scalp_maps"][0] | {"name": "Absent", "dataset": "feis"})
    reproduce(project, paper=paper)
    vowels = pd.read_csv(project.output / "paper" / "classes.csv").query("metric == 'sensitivity'")
    assert dict(zip(vowels["class"], vowels["published"], strict=True))["i"] == 0.92
    assert list(vowels["obtained"]) == [1] * 5
    assert len(list((project.output / "paper" / "figures").glob("scalp_*.png"))) == 1
    page = (project.output / "paper" / "index.html").read_text("utf-8")
    assert "The scalp maps of Absent (feis) were not drawn" in page


def test_the_thesis_runs_on_files_in_the_brunel_and_kara_one_layouts(project, monkeypatch):
    # Only the wiring is tested here; the contract shows that the networks learn.
    monkeypatch.setattr("eegspeech_bench.pipelines.quick.QUICK_UPDATES", 10)
    write_brunel(subjects=[1, 2], repeats=3, sfreq=128)
    write_kara_one(sfreq=128)
    # One experiment of each dataset and protocol: all of them would take half an hour.
    whole = read_yaml(entries.shipped_path("papers", "datta-2022")).data
    kinds = {
        (e["dataset"], str(e.get("evaluation")).removesuffix("-zscored")): e
        for e in reversed(whole["experiments"])
    }
    for experiment in kinds.values():
        experiment.update(mean_over=experiment.get("mean_over", [])[:1], published=None)
    paper = project.write("thesis.yml", whole | {"experiments": list(kinds.values())})
    where = ["-r", project.results, "-o", project.output]
    assert moabb("reproduce", paper, *where, "--quick", "--threads", 1) == 0
    means = pd.read_csv(project.output / "thesis" / "reproduction.csv").query("subject == 'mean'")
    assert set(means["dataset"]) == {"brunel", "kara-one"} and means["obtained"].notna().all()


def test_absent_data_says_how_to_get_it(capsys):
    assert moabb("reproduce", "panachakel-2021") == 2
    assert "moabb download asu-vowels" in capsys.readouterr().err


@pytest.mark.parametrize("paper", entries.shipped("papers"), ids=lambda paper: paper.path.stem)
def test_every_shipped_paper_builds(paper):
    figures = [f for experiment in build_experiments(paper) for f in experiment.figures.values()]
    assert figures and all(figure.table for figure in figures)
    assert len(build_maps(paper)) == len(paper.content.scalp_maps)
