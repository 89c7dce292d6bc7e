"""A user's own protocol is judged by its folds, as a shipped one is."""

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GroupKFold, KFold, ShuffleSplit, StratifiedKFold

from eegspeech_bench import InputError
from eegspeech_bench.datasets import Epoched
from eegspeech_bench.evaluations import Evaluation, Fold, OfficialSplit, Splitter, WithinSubject
from tests.project import moabb

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


class Unchanged(WithinSubject):
    pass


class LastThird(Evaluation):
    def split(self, split):
        late = split.table["trial"] > split.table["trial"].quantile(2 / 3)
        yield Fold(train=~late, test=late)


class Given(Evaluation):
    def __init__(self, fault):
        self.fault = fault

    def split(self, split):
        rows = np.arange(len(split.table))
        yield {
            "pair": (rows[:12], rows[12:]),
            "beyond": Fold(rows[:12], rows[12:] + 1),
            "overlap": Fold(rows[:13], rows[12:]),
            "unseeded": Fold(*np.split(np.random.default_rng().permutation(rows), 2)),
        }[self.fault]


def reported(project):
    assert moabb("report", "-r", project.results, "-o", project.output) == 0
    return pd.read_csv(project.output / "leaderboard.csv").iloc[0]


@pytest.mark.parametrize(
    "protocol", [Unchanged(), LastThird(), StratifiedKFold(4, shuffle=True), ShuffleSplit(3)]
)
def test_an_effect_gets_the_star_under_any_protocol(project, protocol):
    data = project.dataset(effect=3, n_trials=60)
    assert set(project.run("logvar-lda", data, evaluations=protocol)["verdict"]) == {"supported"}
    assert reported(project).verdict == "supported"
    checks = pd.read_csv(project.output / "checks.csv").set_index("check")
    assert list(checks["status"][["design", "order"]]) == ["passed"] * 2


@pytest.mark.parametrize("protocol", [Unchanged(), KFold(4, shuffle=True)])
def test_blocks_are_confounded_under_any_protocol_that_shuffles_them(project, protocol):
    data = project.dataset(effect=0, blocked=True, drift=1.0, n_trials=40)
    rows = project.run("logvar-lda", data, evaluations=protocol)
    assert set(rows["verdict"]) == {"confounded"}


def test_a_splitter_in_a_file_keeps_the_phases_of_a_trial_together(project):
    splitter = {"name": "KFold", "from": "sklearn.model_selection", "parameters": {"shuffle": True}}
    protocol = project.write("k.yml", {"name": "k", "evaluation": splitter})
    data = project.dataset(phases=["rest"])
    paradigm = project.entry("paradigm", "p", "ImaginedSpeech", phases=["imagery", "rest"])
    project.run("logvar-lda", data, paradigms=paradigm, evaluations=protocol)
    rows = project.stored().predictions.query("pipeline == 'Log-variance + LDA'")
    trials = rows.groupby(["subject", "trial"], observed=True)["fold"]
    assert set(trials.size()) == {2} and set(trials.nunique()) == {1}


def test_a_splitter_of_subjects_is_tested_as_cross_subject_is(project):
    data = project.dataset(effect=1, n_subjects=4)
    p_values = []
    for protocol in ("cross-subject", Splitter(GroupKFold(4), groups="subject")):
        project.run("logvar-lda", data, evaluations=protocol, output=project.output)
        p_values.append(pd.read_csv(project.output / "leaderboard.csv")["p_value"][0])
    assert p_values[0] == pytest.approx(p_values[1])


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("pair", "must yield Fold objects"),
        ("beyond", "row numbers from 0 to 23"),
        ("overlap", "both sides of a fold"),
        ("unseeded", "other folds on each call"),
    ],
)
def test_wrong_folds_get_one_clear_error(project, fault, message):
    with pytest.raises(InputError, match=message):
        project.run("logvar-lda", evaluations=Given(fault))


def test_subjects_who_each_hold_out_a_run_need_not_agree(project):
    rng = np.random.default_rng(0)
    y = np.concatenate([rng.permutation(np.arange(80) % 2) for _ in range(6)])
    X = rng.normal(scale=10, size=(480, 8, 128))
    X[:, 0] *= 1 + (y * np.repeat([1.0, 0.12, 0.12], 160))[:, None]
    runs = np.tile(np.repeat(["train", "test"], 80), 3)
    data = Epoched.from_arrays(
        X,
        y,
        sfreq=128,
        channels=["C3", "C4", "Cz", "F3", "F4", "P3", "P4", "Pz"],
        subjects=np.arange(480) // 160,
        runs=runs,
        order_known=True,
    )
    project.run("logvar-lda", data, evaluations=OfficialSplit())
    row = reported(project)
    assert (row.subjects_above_chance, row.verdict) == (3, "supported")
