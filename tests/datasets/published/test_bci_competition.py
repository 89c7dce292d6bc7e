import shutil

import pandas as pd
import pytest

from eegspeech_bench.datasets import BCICompetition2020
from eegspeech_bench.errors import InputError, collect_notices
from tests.layouts.bci_competition import write_answers, write_bci_competition
from tests.layouts.signals import assert_reads_back

pytestmark = pytest.mark.filterwarnings("ignore::eegspeech_bench.errors.Notice")


def test_each_subject_gets_their_own_column_of_answers(tmp_path):
    planted = write_bci_competition(tmp_path, [1, 15], repeats=(2, 2, 2))
    other = tmp_path / "Track#1 Few-shot EEG learning/Training set"
    other.mkdir(parents=True)
    (other / "Data_Sample01.mat").write_text("another track")
    dataset = BCICompetition2020(tmp_path)
    assert dataset.subject_list == [1, 15] and not dataset.order_known
    assert [file.suffix for file in dataset.files(15)] == [".mat", ".mat", ".mat", ".xlsx"]
    for subject in planted:
        assert_reads_back(dataset, subject, planted[subject])
    assert [run.name for run in dataset.read_runs(1)] == ["training", "validation", "test"]


def test_test_trials_are_never_given_labels_that_are_not_theirs(tmp_path):
    write_bci_competition(tmp_path, repeats=(2, 2, 2))
    (sheet,) = tmp_path.rglob("*.xlsx")
    for answers in ({1: [1, 2, 3]}, {1: range(1, 11)}, {2: [1] * 10}, {}):
        write_answers(sheet, answers)
        with pytest.raises(InputError, match=r"xlsx: column 3 should hold subject 1's 10 labels"):
            list(BCICompetition2020(tmp_path).read_runs(1))
    sheet.write_bytes(sheet.read_bytes()[:500])
    with pytest.raises(InputError, match=r"Test\.xlsx: cannot be read as Excel"):
        list(BCICompetition2020(tmp_path).read_runs(1))
    sheet.unlink()
    with collect_notices() as notes:
        runs = [run.name for run in BCICompetition2020(tmp_path).read_runs(1)]
    assert runs == ["training", "validation"] and "The test set was left out" in notes[0]
    shutil.rmtree(sheet.parents[1])
    assert "osf.io/pq7vb" in BCICompetition2020(tmp_path).missing()


@pytest.mark.slow
def test_the_official_split_scores_the_test_set_and_cannot_be_vouched_for(project):
    write_bci_competition(repeats=(4, 2, 2))
    project.data, project.pipelines = "bci-competition-2020", "logvar-lda"
    assert project.cli("-e", "official-split", "--threads", 1) == 0
    assert pd.read_csv(project.output / "predictions.csv")["trial"].tolist() == list(range(30, 40))
    assert pd.read_csv(project.output / "results.csv")["samples"].item() == 30
    row = pd.read_csv(project.output / "leaderboard.csv").iloc[0]
    assert (row["score"], row["verdict"]) == (1.0, "unchecked")
