"""Stored results as the tables that users and MOABB read."""

import numpy as np
import pandas as pd

from eegspeech_bench.errors import InputError, notice
from eegspeech_bench.results.model import ORDER_ONLY, TASK, UNLABELLED, Results
from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.scoring import encode, roc_auc, score
from eegspeech_bench.stats.significance import p_value
from eegspeech_bench.subjects import natural_key

_ROW = [*TASK, "pipeline", "subject", "session"]
RESULT_COLUMNS = [
    "score", "time", "samples", "samples_test", "n_classes", "subject", "session", "channels",
    "n_sessions", "dataset", "pipeline", "paradigm", "evaluation", "accuracy",
    "balanced_accuracy", "kappa", "roc_auc", "chance", "p_value", "trials", "simulated", "quick",
]  # fmt: skip


def without_control(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out the rows of the order-only control."""
    return table[table["pipeline"] != ORDER_ONLY].reset_index(drop=True)


def session_table(results: Results) -> pd.DataFrame:
    """Return a row for each task, pipeline, subject and session, the order-only control too."""
    predictions = results.predictions
    if predictions.empty:
        return pd.DataFrame(columns=RESULT_COLUMNS)
    coded, classes = encode(predictions)
    columns = {
        names: np.array([task.classes.index(c) if c in task.classes else -1 for c in classes])
        for names, task in results.tasks.items()
    }
    units = {
        (u.dataset, u.paradigm, u.evaluation, u.pipeline, u.part): u
        for u in results.units.itertuples()
    }
    parts, score_rows = predictions["part"].array, predictions.index.to_numpy()
    records = []
    for key, rows in predictions.groupby(_ROW, observed=True).indices.items():
        own, unit = coded[rows], units[(*key[:4], parts[rows[0]])]
        scored, n_models = score(own), len(np.unique(own.model))
        class_scores = results.scores[score_rows[rows]]
        records.append(
            {
                **dict(zip(_ROW, key, strict=True)),
                "score": scored.balanced_accuracy,
                "time": unit.fit_seconds,
                "samples": unit.n_train,
                "samples_test": len(rows) / n_models,
                "n_classes": len(np.unique(own.truth)),
                "channels": unit.channels,
                "accuracy": scored.accuracy,
                "balanced_accuracy": scored.balanced_accuracy,
                "kappa": scored.kappa,
                "roc_auc": roc_auc(columns[key[:3]][own.truth], class_scores, own.model),
                "chance": scored.chance,
                "p_value": p_value([scored], Dependence(cross_validated=n_models > 1)),
                "trials": len(scored.trials),
                "simulated": results.tasks[key[:3]].simulated,
                "quick": results.quick,
            }
        )
    table = pd.DataFrame(sorted(records, key=lambda row: [natural_key(row[name]) for name in _ROW]))
    table["n_sessions"] = table.groupby(_ROW[:-1])["session"].transform("size")
    table["channels"] = pd.to_numeric(table["channels"], downcast="integer")
    return table[RESULT_COLUMNS]


def to_moabb(results: pd.DataFrame) -> pd.DataFrame:
    """Return results in the form that the functions of ``moabb.analysis`` take.

    MOABB would average the tasks of one dataset, so each task becomes a dataset of its own,
    named ``dataset/paradigm/evaluation``. Its tests fail on gaps, so a pipeline that lacks a
    task or a subject is left out, with a warning. So are tasks that use unlabelled test trials,
    beside others, since MOABB ranks all tasks together.

    Parameters
    ----------
    results : DataFrame
        What ``benchmark`` returns, or ``results.csv``. It is not changed.
    """
    if missing := [name for name in (*_ROW, "score") if name not in results]:
        raise InputError(f"These results lack the columns {', '.join(missing)} of results.csv.")
    table = results.astype(dict.fromkeys(_ROW, str))
    aligned = table["evaluation"].str.endswith(UNLABELLED)
    if aligned.any() and not aligned.all():
        apart = ", ".join(table["evaluation"][aligned].unique())
        notice(f"MOABB ranks all tasks together, so these are left out: {apart}.")
        table = table[~aligned].copy()
    # MOABB's plots cut a name at its first space, which would join tasks again.
    names = table["dataset"] + "/" + table["paradigm"] + "/" + table["evaluation"]
    table["dataset"] = names.str.replace(" ", "\N{NO-BREAK SPACE}")
    cases = table[["pipeline", "dataset", "subject"]].drop_duplicates()
    n_cases = len(cases[["dataset", "subject"]].drop_duplicates())
    lacking = [name for name, n in cases.groupby("pipeline").size().items() if n < n_cases]
    if lacking:
        notice(
            "MOABB compares only pipelines that have every task and subject, so these are left "
            f"out: {', '.join(lacking)}. Choose fewer tasks or subjects to keep them."
        )
    return table[~table["pipeline"].isin(lacking)].reset_index(drop=True)
