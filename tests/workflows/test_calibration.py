"""Calibration curves, from the command line to the report."""

import numpy as np
import pandas as pd
import pytest
from mne.decoding import Scaler
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from pyriemann.transfer import TLClassifier, encode_domains
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from eegspeech_bench import leaderboard
from eegspeech_bench.datasets import Simulated
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.report.overview_plots import curve_plot
from eegspeech_bench.report.tables.summary import curves, summarise
from eegspeech_bench.results.model import ORDER_ONLY
from eegspeech_bench.runner.cost import Costs
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.size import Sizes
from eegspeech_bench.workflows.benchmark import plan_run
from eegspeech_bench.workflows.execution import make_plans
from eegspeech_bench.workflows.selection import Selection
from tests.project import moabb
from tests.workflows.test_verdicts import as_lab, record, shuffled

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")

POINTS = ["curve (0 trials a class)", "curve (1 trial a class)", "curve (4 trials a class)"]


@pytest.fixture
def study(project):
    project.curve = project.entry("evaluation", "curve", "CalibrationCurve", k=[0, 1, 4])
    return as_lab(project)


def rows_of(project):
    table = leaderboard(results=project.results)
    return table[table["pipeline"] != ORDER_ONLY].set_index("evaluation").loc[POINTS]


def test_an_effect_of_each_subjects_own_is_learned_and_gets_the_star(study, capsys):
    for subject in range(1, 6):
        # The last has too few trials. Each one's words raise other channels than the others' do.
        words = shuffled(study.rng, each=12 if subject < 5 else 6)
        walk = 10 * np.eye(8)[study.rng.permutation(8)[words]]
        record(study.eeg / f"S{subject}/1_raw.fif", words, study.rng, walk=walk)
    assert study.cli("-e", study.curve, "--threads", 1) == 0
    rows = rows_of(study)
    assert rows["verdict"].iloc[[0, -1]].tolist() == ["chance", "supported"]
    assert rows["score"].is_monotonic_increasing and set(rows["subjects"]) == {4}
    tested = study.stored().predictions.groupby(["evaluation", "pipeline"], observed=True)
    assert len({tuple(zip(own["subject"], own["trial"], strict=True)) for _, own in tested}) == 1
    assert not rows["order_warning"].any()
    notes = pd.read_csv(study.output / "notes.csv").to_csv()
    assert "this subject has 6 of their rarest" in notes

    again = study.folder / "again"
    assert moabb("report", "-r", study.results, "-o", again, "-e", "curve") == 0
    assert len(list((again / "figures").glob("calibration-curve*.png"))) == 1
    assert set(pd.read_csv(again / "results.csv")["evaluation"]) == set(POINTS)
    assert POINTS[-1] in (again / "index.html").read_text("utf-8")
    shown = capsys.readouterr().out
    assert "k=4" in shown and "share of the training" not in shown
    ((title, points),) = curves(summarise(study.stored()).boards).items()
    (axes,) = curve_plot(points, title).axes
    assert "trials a class" in axes.get_xlabel()
    np.testing.assert_allclose(axes.lines[0].get_xydata(), np.c_[[0, 1, 4], 100 * rows["score"]])

    flags = ["-e", study.curve, "--threads", 1, "--controls", "design", "permutation"]
    assert moabb(*study.arguments("audit", *flags)) == 0


def test_a_recording_for_each_word_gains_too_and_is_confounded(study):
    for subject in range(1, 5):
        for run, word in enumerate(study.rng.permutation(4)):
            contact = np.tile(4 * study.rng.normal(size=8), (12, 1))
            record(study.eeg / f"S{subject}/{run}_raw.fif", [word] * 12, study.rng, walk=contact)
    study.run(evaluations=study.curve)
    rows = rows_of(study)
    assert rows["verdict"].tolist() == ["chance", "confounded", "confounded"]
    assert rows["score"].iloc[-1] > 0.9
    assert "from one file" in rows["verdict_reason"].iloc[1]
    assert "calibration can teach" in rows["verdict_reason"].iloc[1]
    ((title, points),) = curves(summarise(study.stored()).boards).items()
    assert "Confounded" in curve_plot(points, title).get_suptitle()


def test_real_vowels_in_a_recording_each_are_confounded(project, real_data):
    vowels = project.entry("dataset", "vowels", "Sarmiento", root=str(real_data("vowels")))
    last = project.entry("evaluation", "last", "CalibrationCurve", k=[10])
    table = project.run("tangent-lr", vowels, evaluations=last)
    assert table["score"].mean() > 0.4 and set(table["verdict"]) == {"confounded"}


def test_it_predicts_as_mnes_scaler_and_pyriemanns_weighted_transfer_do(project):
    settings = {"n_subjects": 3, "n_trials": 24, "channels": 6, "duration": 1.0, "effect": 0.2}
    settings |= {"classes": ["left", "right"], "phases": []}
    own = project.entry("evaluation", "own", "CalibrationCurve", k=[2], recentre="zscore")
    project.run("tangent-lr", project.dataset(**settings, n_runs=2), evaluations=own)

    new, *others = (ImaginedSpeech().trials(Simulated(**settings), s) for s in (1, 2, 3))
    first = new.table.groupby("label").cumcount().to_numpy() < 2
    seen = [(new.X[first], new.y[first]), *((other.X, other.y) for other in others)]
    scalers = [Scaler(scalings="mean").fit(X.astype(float)) for X, _ in seen]
    X = np.concatenate(
        [s.transform(X.astype(float)) for s, (X, _) in zip(scalers, seen, strict=True)]
    )
    y, domains = np.concatenate([y for _, y in seen]), ["new"] * 4 + ["others"] * 48
    covariances = Covariances("oas").transform
    model = make_pipeline(TangentSpace(), LogisticRegression())
    TLClassifier("new", model, {"new": 12, "others": 1}).fit(
        *encode_domains(covariances(X), y, domains)
    )
    expected = model.predict_proba(
        covariances(scalers[0].transform(new.X[np.flatnonzero(first)[-1] + 1 :].astype(float)))
    )
    results = project.stored()
    rows = results.predictions.query("subject == '1' and pipeline != @ORDER_ONLY").index
    np.testing.assert_allclose(results.scores[rows], expected, atol=0.01)


def test_noise_stays_at_chance_and_recentring_shares_only_the_start(project):
    project.data = project.dataset(n_subjects=4, n_trials=40, effect=0)
    names = ["cross-subject-calibrated", "cross-subject-recentred"]
    # Both begin alike, so one worker keeps their first steps' output.
    twin = project.write(
        "twin.yml",
        {
            "name": "twin",
            "pipeline": [
                {"name": "Covariances", "from": "pyriemann.estimation"}
                | {"parameters": {"estimator": "oas"}},
                {"name": "TangentSpace", "from": "eegspeech_bench.pipelines"},
                {"name": "RidgeClassifier", "from": "sklearn.linear_model"},
            ],
        },
    )
    table = project.run(["tangent-lr", twin], evaluations=names)
    means = table.groupby(["evaluation", "pipeline"])["score"].mean()
    assert len(means) == 2 * 5 * 2 and (abs(means - 0.5) < 0.17).all()
    assert set(table["verdict"]) == {"chance"}
    results = project.stored()
    rows = results.predictions.query("pipeline == 'twin'").groupby("evaluation", observed=True)
    for point, same in ((" (0 trials a class)", True), (" (5 trials a class)", False)):
        plain, recentred = (results.scores[rows.groups[name + point]] for name in names)
        assert np.allclose(plain, recentred, atol=0.01) == same


def test_the_estimate_counts_one_fit_and_the_repeated_trials(project):
    project.data = project.dataset(n_subjects=5, n_trials=400)
    settings = Settings(project.results)
    choice = Selection(
        "tangent-lr", project.data, None, ["cross-subject", "cross-subject-calibrated"]
    )
    plans = make_plans(plan_run(choice, settings).requests, settings)
    plain, start, *later = (Costs({}, Sizes()).seconds(plan.units[0]) for plan in plans)
    assert start == plain and later == pytest.approx([2 * plain] * 4, rel=0.05)
