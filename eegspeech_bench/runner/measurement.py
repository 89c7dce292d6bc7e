"""Units of work that fit no method, but measure the samples for a check."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eegspeech_bench.paradigms.trials import Trials
from eegspeech_bench.runner.trial_cache import TrialSource, load_trials

_UNPROCESSED = dict.fromkeys(
    ("fmin", "fmax", "filters", "resample", "reject", "artefacts", "baseline")
) | {"notch": False, "eog": False}


@dataclass(frozen=True)
class Samples:
    """The trials of one subject, for a measurement to read."""

    source: TrialSource
    cache: Path
    force_token: str = ""

    def prepared(self) -> Trials:
        """Return the trials as methods get them."""
        return load_trials(self.cache, [self.source], False, None, self.force_token)

    def recorded(self) -> Trials:
        """Return the same windows before any filter or correction."""
        paradigm = self.source.paradigm.changed(**_UNPROCESSED)
        return paradigm.trials(self.source.dataset, self.source.subject)


@dataclass(frozen=True)
class Measurement:
    """What a check needs to know of each subject's samples.

    Parameters
    ----------
    measure : callable
        Returns what JSON can hold. It is stored, and the check judges it in every report.
    revision : int
        Raise it when ``measure`` changes, so that stored values are measured anew.
    """

    name: str
    measure: Callable[[Sequence[Samples]], dict[str, Any]]
    revision: int = 1
