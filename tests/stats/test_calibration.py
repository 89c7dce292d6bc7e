"""A small version of benchmarks/calibration.py."""

import pytest

from benchmarks.calibration import DESIGNS, rates
from eegspeech_bench.stats import significance

pytestmark = pytest.mark.slow

BY_NAME = {design.name: design for design in DESIGNS}


@pytest.mark.parametrize(
    ("name", "studies"),
    [
        ("10 folds", 300),
        ("10 folds, classes of 10 and 50", 150),
        ("5 folds, 5 repeats", 100),
        ("10 folds, 3 segments a trial", 100),
        ("3 subjects, 3 folds", 100),
        ("leave one of 3 subjects out", 100),
    ],
)
def test_error_rates_hold(name, studies):
    none, some = (rates(BY_NAME[name], effect, studies) for effect in (0, 2))
    # The nominal 5%, and two standard errors of so small a simulation.
    allowed = 0.05 + 2 * (0.05 * 0.95 / studies) ** 0.5
    assert none["above_chance"] < allowed
    assert max(none["differ"], some["differ"]) < allowed
    assert min(none["covered"], some["covered"]) > 1 - allowed
    assert some["above_chance"] > 0.5


def test_treating_the_folds_as_independent_would_fail(monkeypatch):
    monkeypatch.setattr(significance, "CV_VARIANCE_INFLATION", 1.0)
    found = rates(BY_NAME["10 folds, 400 trials"], 0, 200)
    assert found["above_chance"] > 0.07
    assert found["covered"] < 0.93
