import numpy as np
import pytest

from benchmarks import design_studies as verdicts
from eegspeech_bench.evaluations import WithinSubject
from eegspeech_bench.evaluations.protocol import Fold, Split
from eegspeech_bench.stats.design import Design
from eegspeech_bench.stats.pairs import matching

STUDIES = {study.name: study for study in (*verdicts.TRAPS, *verdicts.SOUND)}


def trials(order, subjects=1, files=1, seed=0):
    study = verdicts.Study("", order, subjects=subjects, files=files)
    return verdicts.draw(study, 0, np.random.default_rng(seed))[0]


def finding(table):
    folds = []
    for subject, rows in table.groupby("subject").indices.items():
        for fold in WithinSubject(4).split(Split(table.iloc[rows], subject, 0, False)):
            folds.append(Fold(rows[fold.train], rows[fold.test], fold.fold))
    return Design(table).leak(folds, set(table["subject"]))


def test_pairs_are_those_of_a_plain_loop():
    rng = np.random.default_rng(0)
    key, place, among = rng.integers(3, size=40), rng.integers(6, size=40), rng.random(40) < 0.8
    for shift in (0, 2):
        expected = {
            (i, j)
            for i in np.flatnonzero(among)
            for j in np.flatnonzero(among)
            if key[i] == key[j] and place[j] - place[i] == shift and (shift or i < j)
        }
        assert set(map(tuple, matching(key, place, shift, among, None).trials.T)) == expected
        counted = matching(key, place, shift, among, kind=np.arange(40) % 2)
        assert counted.counts.sum() == len(expected) > len(counted.counts)
        degrees = np.bincount(np.ravel(list(expected)), minlength=40)
        np.testing.assert_allclose(counted.by_trial(), degrees)


def test_a_fixed_cycle_is_found():
    found = finding(trials(lambda rng: np.arange(48) % 4))
    assert "4 trials apart" in found.pairs and found.agreement == 1


def test_one_sequence_in_every_file_is_found():
    found = finding(trials(lambda rng: np.tile(rng.permutation(np.arange(24) % 4), 2), files=2))
    assert "one position in different files" in found.pairs


def test_one_blocked_subject_among_sound_ones_is_named():
    table = trials(verdicts.blocks_of(1), subjects=8)
    assert finding(table) is None
    table.loc[table["subject"] == "3", "label"] = np.arange(4).repeat(12).astype(str)
    assert finding(table).subjects == ("3",)


def test_sessions_mislead_only_where_they_are_scored_together():
    table = trials(verdicts.two_halves, files=2)
    assert finding(table.assign(session=table["run"])) is None
    table = trials(verdicts.blocks_of(12), files=4)
    found = finding(table.assign(session=table["run"], run="1", recording=0))
    assert found.agreement == 1 and found.expected == pytest.approx(0.25)


def test_repeats_after_one_cue_and_phases_of_one_trial_are_sound():
    table = trials(verdicts.blocks_of(3))
    assert finding(table) and finding(table.assign(group=table["trial"] // 3)) is None
    phases = table.loc[table.index.repeat(2)].reset_index(drop=True)
    assert finding(phases.assign(label=["rest", "imagery"] * len(table))) is None


@pytest.mark.slow
@pytest.mark.parametrize("name", [study.name for study in verdicts.TRAPS[:6]])
def test_traps_beat_chance_and_get_no_star(name):
    rates = verdicts.rates(STUDIES[name], 0.0, studies=5)
    assert rates["above_chance"] > 0 and rates["supported"] == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ["shuffled", "one shuffled sequence, within 8 subjects"])
def test_sound_designs_get_the_star_and_seldom_a_warning(name):
    rates = verdicts.rates(STUDIES[name], 1.0, studies=20)
    assert rates["supported"] >= 0.9 and rates["order_warning"] <= 0.1


def test_files_that_are_left_out_whole_count_once_each():
    study, rng = STUDIES["two files a word, each left out"], np.random.default_rng(0)
    table = verdicts.draw(study, 0, rng)[0]
    assert Design(table).blocks().nunique() <= 8 * study.subjects
    assert Design(trials(verdicts.blocks_of(1))).blocks() is None
