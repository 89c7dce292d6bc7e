"""Move the methods that adapt to the test trials into tasks of their own."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from eegspeech_bench.errors import notice
from eegspeech_bench.results.model import ORDER_ONLY, TASK, UNLABELLED, Results

_BY_TASK = ("designs", "folds", "audits", "measurements", "follow_ups", "tries", "curves")


def set_apart(results: Results) -> Results:
    """Return the results with such methods under a protocol whose name says so."""
    units = results.units
    adapts = units["adapts"].eq(True) & ~units["evaluation"].str.endswith(UNLABELLED)
    if not adapts.any():
        return results
    methods = pd.MultiIndex.from_frame(units.loc[adapts, [*TASK, "pipeline"]]).unique()
    notice(
        f"{', '.join(methods.unique('pipeline'))}: the answer for a test trial depends on the "
        "other test trials, so the score is ranked apart."
    )
    old = methods.droplevel("pipeline").unique()
    new = {names: (*names[:2], names[2] + UNLABELLED) for names in old}

    def moved(table: pd.DataFrame) -> pd.DataFrame:
        keys = pd.MultiIndex.from_frame(table[[*TASK, "pipeline"]])
        goes = keys.isin(methods)
        # Both tables need the order-only control.
        is_control = keys.droplevel("pipeline").isin(old) & (table["pipeline"] == ORDER_ONLY)
        apart = table[goes | is_control]
        apart = apart.assign(evaluation=apart["evaluation"].astype(str) + UNLABELLED)
        return pd.concat([table[~goes], apart])

    def copied(by_task: Mapping[Any, Any]) -> dict[Any, Any]:
        more = {(*new[key[:3]], *key[3:]): own for key, own in by_task.items() if key[:3] in new}
        return {**by_task, **more}

    tasks = dict(results.tasks)
    for names, apart in new.items():
        curve = tasks[names].curve and f"{tasks[names].curve}{UNLABELLED}"
        tasks[apart] = replace(tasks[names], evaluation=apart[2], curve=curve)
    by_task: Any = {name: copied(getattr(results, name)) for name in _BY_TASK}
    return replace(
        results,
        tasks=tasks,
        units=moved(units).reset_index(drop=True),
        predictions=moved(results.predictions).astype({"evaluation": "category"}),
        views=moved(results.views),
        **by_task,
    )
