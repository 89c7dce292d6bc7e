"""The thesis's per-word baseline: it is what the thesis says, it leaks, and it is never ranked."""

from dataclasses import replace

import numpy as np
import pytest

from eegspeech_bench import leaderboard
from eegspeech_bench.datasets import Simulated
from eegspeech_bench.errors import InputError, Notice
from eegspeech_bench.paradigms import ImaginedSpeech
from eegspeech_bench.pipelines.binding import bind
from eegspeech_bench.pipelines.features.spectrogram import spectrogram
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.runner.settings import Settings
from eegspeech_bench.runner.word_baseline import with_per_word_steps
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.significance import above_chance
from eegspeech_bench.workflows import selection
from eegspeech_bench.workflows.benchmark import plan_run
from eegspeech_bench.workflows.execution import execute
from eegspeech_bench.workflows.invalid import with_word_baseline
from tests.project import moabb

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


def decibels(trials, rows):
    (method,) = selection.select_methods("datta-2022-spectral-lda")
    bound = bind(method.estimator, trials.input_info(with_reference=True))
    return with_per_word_steps(bound, trials)[0].transform(trials.inputs(rows, True))


@pytest.mark.parametrize("with_reference", [True, False])
def test_each_trial_is_divided_by_the_resting_power_of_its_word_not_its_class(with_reference):
    dataset = Simulated(1, 16, channels=3, phases=[])
    trials = ImaginedSpeech(classes="groups").trials(dataset, 1)
    power, words = spectrogram(trials.X, 128.0), trials.table["word"].to_numpy()
    # Frames are 33 samples long and 4 apart. These span 0.3 s, or are centred in -0.4 to -0.1 s.
    resting = spectrogram(trials.reference, 128.0) if with_reference else power[..., :10]
    if not with_reference:
        trials = replace(trials, reference=None)
    rows = np.array([9, 2, 5, 14])
    expected = [
        10 * np.log10(power[row] / resting[words == words[row]].mean(axis=(0, 3))[..., None])
        for row in rows
    ]
    np.testing.assert_allclose(decibels(trials, rows), expected, atol=1e-3)


def requests(project, methods, evaluation="within-subject"):
    data = project.dataset(effect=0, channels=16, n_trials=24, duration=2.0)
    settings = Settings(project.results, quick=True, threads=1)
    (valid,) = plan_run(selection.Selection(methods, data, None, evaluation), settings).requests
    return valid, with_word_baseline(valid), settings


def scores(results, request):
    rows = results.predictions[results.predictions["paradigm"] == request.names[1]]
    by_method = rows.groupby("pipeline", observed=True)
    return {name: above_chance(own, Dependence())[0] for name, own in by_method}


@pytest.mark.slow
@pytest.mark.parametrize("evaluation", ["within-subject", "cross-subject-zscored"])
def test_it_reads_the_word_off_noise(project, evaluation):
    stems = ["datta-2022-spectral-lda", "datta-2022-spectral-csp", "logvar-lda"]
    valid, invalid, settings = requests(project, stems, evaluation)
    results = execute([valid, invalid], settings).results
    honest, leaking = scores(results, valid), scores(results, invalid)
    *spectral, other = (method.name for method in valid.methods)
    assert sorted(leaking) == sorted(spectral)
    assert all(honest[name] < 0.7 and leaking[name] > 0.85 for name in spectral), (honest, leaking)
    skipped = results.units[results.units["status"] == "skipped"]
    assert set(skipped["pipeline"]) == {other} and "no Baseline" in skipped["reason"].iloc[0]
    assert "INVALID" in invalid.names[1] and with_word_baseline(invalid).names == invalid.names


@pytest.mark.slow
def test_no_leaderboard_shows_it(project, capsys):
    valid, invalid, settings = requests(project, "datta-2022-spectral-lda")
    alone = execute([invalid], settings).results
    with pytest.raises(InputError, match="holds no such"):
        leaderboard(results=project.results)
    with pytest.warns(Notice, match="No leaderboard shows"):
        assert summarise(alone).leaderboards().empty

    capsys.readouterr()
    both = execute([valid, invalid], settings).results
    assert "4 units to compute, 2 stored" in capsys.readouterr().err
    (name,), merged = scores(both, invalid), project.folder / "merged"
    assert moabb("merge", project.results, "-r", merged) == 0
    for board in (
        summarise(both).leaderboards(),
        leaderboard(results=project.results),
        leaderboard(results=merged),
    ):
        assert set(board["paradigm"]) == {"words"}
        assert board.set_index("pipeline")["score"][name] == scores(both, valid)[name] < 0.7
    assert moabb("report", "-r", merged, "-o", project.output, "--paradigms", invalid.names[1]) == 2
