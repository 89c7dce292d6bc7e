"""Whether a score stands once all that was tried on the same trials is allowed for.

Tries that hit and miss the same trials are hardly more than one. So the score is held against the
largest of correlated normal variables, in steps, as in Romano and Wolf's procedure.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from eegspeech_bench.checks.base import Check, Evidence
from eegspeech_bench.results.model import NOT_RUN, PASSED, CheckResult, Try
from eegspeech_bench.stats.significance import ALPHA, CV_VARIANCE_INFLATION

_N_DRAWS = 5000


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if not (tries := evidence.results.tries.get(evidence.task.names)):
        yield CheckResult(PASSED, "The store holds no other try on these trials.")
        return
    luckiest = None
    for method in evidence.above_chance:
        alone = evidence.ranking.table.loc[method, "p_value"]
        if (p := alone * len(tries)) >= ALPHA:
            luckiest = _luckiest(tries) if luckiest is None else luckiest
            p = np.mean(luckiest >= -special.ndtri(alone))
        count = f"{len(tries):,} tries that the store holds on these trials"
        if p < ALPHA:
            yield CheckResult(PASSED, f"It stands among the {count}.", method, p_value=p)
        else:
            reason = (
                f"It can be the luck of the best of {count}, over paradigms, protocols, seeds and "
                "methods. Test this one choice on new recordings."
            )
            yield CheckResult(NOT_RUN, reason, method, p_value=p)


TRIES = Check("tries", judge, 76, "other tries in the store")


def _luckiest(tries: Sequence[Try]) -> np.ndarray:
    """Draw the highest z-score that luck gives the tries which have no plain effect."""
    n_trials = 1 + max(own.trials.max() for own in tries)
    gains = np.array([np.bincount(own.trials, own.gains, n_trials) for own in tries], np.float32)
    gains /= np.maximum(np.linalg.norm(gains, axis=1, keepdims=True), 1e-30)
    observed = gains.sum(axis=1) / np.sqrt(CV_VARIANCE_INFLATION)
    variances, vectors = np.linalg.eigh(gains @ gains.T)
    normal = np.random.default_rng(0).standard_normal((_N_DRAWS, len(tries)), np.float32)
    draws = normal @ (vectors * np.sqrt(np.maximum(variances, 0))).T
    left = np.ones(len(tries), bool)
    while True:
        highest = draws[:, left].max(axis=1)
        plain = left & (observed > np.quantile(highest, 1 - ALPHA))
        if not plain.any() or (plain == left).all():
            return highest
        left &= ~plain
