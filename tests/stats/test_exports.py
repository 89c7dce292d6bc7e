import pandas as pd
import pytest
from sklearn.metrics import balanced_accuracy_score

from eegspeech_bench.errors import InputError, Notice
from eegspeech_bench.report.outputs import write_predictions
from eegspeech_bench.report.tables.summary import summarise
from eegspeech_bench.results.model import ORDER_ONLY
from eegspeech_bench.stats.sessions import to_moabb
from tests.stats.made_up import made_up, task

SKILLS = {"good": 0.8, "poor": 0.1, ORDER_ONLY: 0}


def test_a_row_scores_its_own_predictions():
    results = made_up([(task(), SKILLS), (task("other", classes=tuple("abc")), SKILLS)], 11)
    table = summarise(results).table
    assert len(table) == 2 * 2 * 11
    assert list(table["subject"][:11]) == [str(number) for number in range(1, 12)]
    rows = results.predictions.query("dataset == 'other' and pipeline == 'good' and subject == '3'")
    row = table.set_index(["dataset", "pipeline", "subject"]).loc["other", "good", "3"]
    assert row["score"] == pytest.approx(balanced_accuracy_score(rows["y_true"], rows["y_pred"]))
    assert row["roc_auc"] > 0.8
    facts = ["samples", "samples_test", "n_classes", "channels", "n_sessions", "trials", "chance"]
    assert list(row[facts]) == pytest.approx([32, 8, 3, 14, 1, 40, 1 / 3])


def test_the_control_has_a_file_of_its_own(tmp_path):
    write_predictions(made_up([(task(), SKILLS)]), tmp_path)
    assert set(pd.read_csv(tmp_path / "predictions.csv")["pipeline"]) == {"good", "poor"}
    assert set(pd.read_csv(tmp_path / "order_only.csv")["pipeline"]) == {ORDER_ONLY}
    write_predictions(made_up([(task(), {"good": 1})]), tmp_path)
    assert not (tmp_path / "order_only.csv").exists()


def test_moabb_analyses_each_task_apart():
    from moabb.analysis.meta_analysis import (
        compute_dataset_statistics,
        find_significant_differences,
    )

    both = SKILLS | {"broken": 1}
    skills = [(task("my lab"), both | {"skipper": 1}), (task("my lab", "noun-verb"), both)]
    table = summarise(made_up(skills, subjects=6, lacking=[("broken", "2")])).table
    before = table.copy()
    with pytest.warns(Notice, match="left out: broken, skipper"):
        statistics = compute_dataset_statistics(to_moabb(table))
    assert len({name.split(" ")[0] for name in statistics["dataset"]}) == 2
    p_values, _ = find_significant_differences(statistics)
    assert p_values.loc["good", "poor"] < 0.01
    pd.testing.assert_frame_equal(table, before)


def test_another_table_is_refused():
    with pytest.raises(InputError, match="lack the columns dataset"):
        to_moabb(pd.DataFrame({"score": [1]}))
