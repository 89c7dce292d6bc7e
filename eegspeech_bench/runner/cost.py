"""One estimate of the core-seconds that a unit takes, for ordering work and for foreseeing it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from statistics import fmean

import yaml

from eegspeech_bench.catalog.build import Method
from eegspeech_bench.pipelines.binding import walk
from eegspeech_bench.pipelines.search import candidates
from eegspeech_bench.runner.outcome import ORDER_ONLY
from eegspeech_bench.runner.plan import Unit
from eegspeech_bench.runner.size import Sizes

TABLE = Path(__file__).with_name("costs.yml")
#: The ``Simulated`` subject on which each of the table's two columns is measured.
SUBJECTS: dict[str, dict[str, int]] = {
    "full": {"n_trials": 300, "channels": 60, "sfreq": 256, "duration": 5},
    "quick": {"n_trials": 40, "channels": 16, "sfreq": 128, "duration": 2},
}
_FOLDS = {"full": 10, "quick": 3}
_NETWORK = {"full": 3600.0, "quick": 3.0}
_OTHER = {"full": 20.0, "quick": 0.2}
_CONTROL_SECONDS = 0.05
# A fit costs as if it had this many more trials and samples: small ones are mostly overhead.
_TRIAL_OVERHEAD, _SAMPLE_OVERHEAD = 30, 12_000
_INNER_FOLDS = 3
_MOST_QUICK_GROWTH = 2


@cache
def shipped_costs() -> dict[str, dict[str, float]]:
    """Return the core-seconds of each shipped method's stem, on each of ``SUBJECTS``."""
    return yaml.safe_load(TABLE.read_text("utf-8"))


def is_network(method: Method) -> bool:
    """Whether any step trains by epochs, as far as its parameters tell."""
    names = {name for step in walk(method.estimator) for name in step.get_params(deep=False)}
    return not names.isdisjoint({"max_epochs", "n_epochs", "epochs"})


class Costs:
    """Stored timings where there are any; else the shipped table, or a guess, scaled by size.

    Parameters
    ----------
    timings : mapping
        A unit's key to the seconds that its method has taken on like units.
    """

    def __init__(self, timings: Mapping[str, Sequence[float]], sizes: Sizes) -> None:
        self.timings = timings
        self.sizes = sizes
        self.references: dict[str, dict[str, float]] = defaultdict(dict)

    def is_timed(self, unit: Unit) -> bool:
        return bool(self.timings.get(unit.key))

    def seconds(self, unit: Unit) -> float:
        """Estimate a unit's fitting and predicting. Reading its recordings is not counted."""
        if unit.skip_reason:
            return 0.0
        if self.is_timed(unit):
            return fmean(self.timings[unit.key])
        if unit.measurements:
            return _CONTROL_SECONDS / 2  # So they go first, and prepare the methods' trials.
        if unit.method.name == ORDER_ONLY:
            return _CONTROL_SECONDS
        budget = "quick" if unit.quick else "full"
        known = self.references[unit.method_key]
        if budget not in known:
            known[budget] = _reference_seconds(unit.method, budget)
        subject, n_folds, size = SUBJECTS[budget], _FOLDS[budget], self.sizes.of(unit)
        n_samples = subject["channels"] * subject["sfreq"] * subject["duration"]
        usual = subject["n_trials"] * (1 - 1 / n_folds)
        n_fits, n_train = unit.workload(size.n_trials)
        if unit.quick and is_network(unit.method):
            # Its updates are budgeted, so more trials add little.
            n_train = min(n_train, _MOST_QUICK_GROWTH * usual)
        reference = _work(n_folds, usual, n_samples)
        return known[budget] * _work(n_fits, n_train, size.n_samples) / reference


def _work(n_folds: float, n_train: float, n_samples: float) -> float:
    return n_folds * (n_train + _TRIAL_OVERHEAD) * (n_samples + _SAMPLE_OVERHEAD)


def _reference_seconds(method: Method, budget: str) -> float:
    if row := shipped_costs().get(method.data.get("stem", "")):
        return row[budget]
    # A pipeline that is built wrongly is left for its worker to explain.
    try:
        guess = (_NETWORK if is_network(method) else _OTHER)[budget]
        n_candidates = len(candidates(method.estimator, method.param_grid, budget == "quick"))
    except Exception:
        return _OTHER[budget]
    return guess * (1 + _INNER_FOLDS * n_candidates if n_candidates > 1 else 1)
