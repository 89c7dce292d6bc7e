from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from moabb.datasets.preprocessing import EuclideanAlignment
from scipy.stats import zscore

from eegspeech_bench import leaderboard
from eegspeech_bench.errors import InputError, Notice
from eegspeech_bench.evaluations import CrossSubject, PooledSubjects
from eegspeech_bench.info import TrialInfo
from eegspeech_bench.paradigms.alignment import ALIGNMENTS, align_subjects
from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.report.figures import _overview
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.trial_cache import load_trials
from eegspeech_bench.stats.sessions import to_moabb
from eegspeech_bench.workflows.benchmark import plan_run
from eegspeech_bench.workflows.execution import make_plans
from eegspeech_bench.workflows.selection import Selection
from tests.project import moabb
from tests.stats.made_up import made_up, task

MARK = " (uses unlabelled test trials)"
UNEQUAL = """
import numpy as np
from eegspeech_bench.datasets import Simulated


class Unequal(Simulated):
    def read_runs(self, subject):
        for run in super().read_runs(subject):
            gains = np.exp(np.random.default_rng(subject).normal(size=(len(run.raw.ch_names), 1)))
            run.raw[:] = gains * run.raw.get_data()
            yield run
"""


def two_subjects(*bands, n_times=50):
    rng = np.random.default_rng(0)
    mixing = np.repeat(rng.normal(size=(2, 4, 4)) + 3 * np.eye(4), 6, axis=0)
    X = np.einsum("rcs,rst...->rct...", mixing, rng.normal(size=(12, 4, n_times, *bands)))
    X[6:] *= 40
    table = pd.DataFrame({"subject": np.repeat(["1", "2"], 6), "label": ["a", "b"] * 6})
    return Trials(X.astype(np.float32), table, TrialInfo(50.0, tuple("ABCD")))


def aligned(trials, kind):
    copy = trials.take(np.arange(len(trials.X)))
    align_subjects(copy, kind)
    return copy


def test_each_subject_is_aligned_as_scipy_and_moabb_would():
    trials = two_subjects()
    shifted = replace(trials, X=trials.X + np.float32(7))
    for rows in (slice(6), slice(6, 12)):
        expected = zscore(shifted.X[rows], axis=(0, 2))
        np.testing.assert_allclose(aligned(shifted, "zscore").X[rows], expected, atol=1e-4)
    # MOABB's shrinkage is ours where the variances are equal, and it vanishes in long trials.
    equal = aligned(trials, "zscore")
    long = two_subjects(n_times=50_000)
    for rows in (slice(6), slice(6, 12)):
        expected = EuclideanAlignment().fit_transform(equal.X[rows])
        np.testing.assert_allclose(aligned(equal, "euclidean").X[rows], expected, atol=1e-4)
        expected = EuclideanAlignment("scm").fit_transform(long.X[rows])
        np.testing.assert_allclose(aligned(long, "euclidean").X[rows], expected, atol=0.03)


def test_one_loud_electrode_does_not_keep_the_others_from_being_aligned():
    trials = two_subjects()
    plain = np.linalg.eigvalsh(np.cov(np.hstack(aligned(trials, "euclidean").X[:6])))
    trials.X[:6, 0] *= 1000
    loud = np.linalg.eigvalsh(np.cov(np.hstack(aligned(trials, "euclidean").X[:6])))
    np.testing.assert_allclose(loud, plain, rtol=0.01)


@pytest.mark.parametrize("kind", ALIGNMENTS)
def test_labels_and_other_segments_have_no_say_and_the_segments_follow_their_trials(kind):
    trials = two_subjects()
    plain = aligned(trials, kind).X
    others = {"reference": trials.X[..., :9].copy(), "companion": trials.X[..., 9:20].copy()}
    changed = aligned(replace(trials, table=trials.table[["subject"]], **others), kind)
    np.testing.assert_array_equal(changed.X, plain)
    np.testing.assert_allclose(changed.reference, plain[..., :9], atol=1e-6)
    np.testing.assert_allclose(changed.companion, plain[..., 9:20], atol=1e-6)


@pytest.mark.parametrize("kind", ALIGNMENTS)
def test_each_band_is_aligned_by_itself(kind):
    bank = two_subjects(2)
    bank.X[..., 1] *= 0.01
    for band in range(2):
        alone = aligned(replace(bank, X=bank.X[..., band]), kind).X
        np.testing.assert_allclose(aligned(bank, kind).X[..., band], alone, atol=1e-6)


@pytest.mark.parametrize("kind", ALIGNMENTS)
def test_rounding_error_is_not_scaled_up_into_a_signal(kind):
    trials = two_subjects()
    trials.X[:6, :3] -= trials.X[:6, :3].mean(axis=1, keepdims=True)
    trials.X[:6, 3] *= 1e-9
    trials.X[6:] = 4000
    X = aligned(trials, kind).X
    assert np.abs(X[:6, 3]).max() < 1e-6 and not X[6:].any()
    variances = np.linalg.eigvalsh(np.cov(np.hstack(X[:6])))
    assert (variances[:2] < 1e-9).all() and (variances[2:] > 0.1).all()


@pytest.mark.parametrize("protocol", [CrossSubject, PooledSubjects])
@pytest.mark.parametrize("value", ["z-score", True, ["zscore"], ""])
def test_an_unknown_alignment_is_refused(protocol, value):
    with pytest.raises(InputError, match="align must be zscore or euclidean"):
        protocol(align=value)


def test_aligned_trials_have_keys_and_a_shared_file_of_their_own(project):
    project.data = project.dataset(channels=32, duration=2.0)
    names = ["pooled-subjects", "pooled-subjects-zscored", "pooled-subjects-aligned"]
    settings = Settings(project.results)
    work = plan_run(Selection("logvar-lda", project.data, None, names), settings)
    units = [plan.units[0] for plan in make_plans(work.requests, settings)]
    assert len({unit.key for unit in units}) == len({unit.data_key for unit in units}) == 3
    for sources in (units[0].sources, units[0].sources[:1]):
        plain = load_trials(settings.cache, sources, False, None)
        for kind in ("zscore", None, "euclidean", "zscore", None):
            X = load_trials(settings.cache, sources, False, None, "", kind).X
            assert X.dtype == np.float32 and not X.flags.writeable
            assert np.allclose(X[:24].var(axis=(0, 2)), 1, atol=0.15) == bool(kind)
            np.testing.assert_array_equal(X, (aligned(plain, kind) if kind else plain).X)


def unequal(project, effect):
    project.write("unequal.py", UNEQUAL)
    parameters = {"n_subjects": 4, "n_trials": 40, "channels": 6, "duration": 1.0, "phases": []}
    parameters |= {"classes": ["left", "right"], "effect": effect}
    dataset = {"name": "Unequal", "from": "unequal.py", "parameters": parameters}
    return project.write("unequal.yml", {"name": "unequal", "dataset": dataset})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
@pytest.mark.parametrize("plain", ["cross-subject", "pooled-subjects"])
def test_it_gains_on_subjects_of_unequal_gain_and_nothing_on_noise(project, plain):
    names, scores = [plain, f"{plain}-zscored", f"{plain}-aligned"], {}
    for effect in (0.3, 0):
        # Both begin with a step whose output is shared, and run in one worker.
        data = unequal(project, effect)
        table = project.run(["tangent-lr", "csp-lda"], data, evaluations=names, quick=True)
        scores[effect] = table.groupby(["evaluation", "pipeline"])["score"].mean().unstack()
    assert set(table["verdict"]) == {"chance"} and (abs(scores[0] - 0.5) < 0.13).all(axis=None)
    for name in names[1:]:
        assert (scores[0.3].loc[name + MARK] - scores[0.3].loc[plain]).mean() > 0.05


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")
def test_a_users_own_file_is_named_for_it_and_audited_under_it(project):
    project.method("a")
    own = project.entry("evaluation", "mine", "PooledSubjects", n_splits=2, align="zscore")
    assert set(project.run(evaluations=own)["evaluation"]) == {"mine" + MARK}
    board = leaderboard(results=project.results, evaluations="mine")
    assert set(board["evaluation"]) == {"mine" + MARK} and "control" in set(board["status"])
    flags = ["-e", own, "--threads", 1, "--controls", "noise", "permutation", "order"]
    assert moabb(*project.arguments("audit", *flags)) == 0
    audit = pd.read_csv(project.output / "audit.csv")
    assert set(audit["evaluation"]) == {"mine" + MARK} and audit["passed"].tolist() == [True] * 3


def test_it_stands_only_beside_published_figures_of_its_own_protocol():
    figures = [
        {"dataset": "lab", "task": "words", "protocol": protocol, "score": score}
        for protocol, score in (("within-subject", 0.9), ("mine" + MARK, 0.7))
    ]
    skills = [(task(evaluation="mine" + MARK), {"a": 0.5})]
    summary = summarise(made_up(skills, documents={"a": {"published": figures}}))
    assert summary.published["published"].tolist() == [0.7]


def test_it_shares_no_ranking_or_table_with_other_protocols():
    plain, other = {"a": 0.6, "b": 0.2}, {"a": 0.1, "b": 0.9}
    apart = [(task(name, evaluation="mine" + MARK), other) for name in ("x", "y", "z")]
    summary = summarise(made_up([(task("x"), plain), (task("y"), plain), *apart], subjects=2))
    assert len(summary.boards) == 5
    assert summary.overall[["pipeline", "tasks"]].values.tolist() == [["a", 2], ["b", 2]]
    ((heat_map, _, _),) = _overview(summary, summary.boards)
    assert [board.task.evaluation for board in heat_map.args[0]] == ["within-subject"] * 2
    with pytest.warns(Notice, match="left out: mine"):
        assert set(to_moabb(summary.table)["evaluation"]) == {"within-subject"}
