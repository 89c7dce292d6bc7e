"""Whether each word's trials were processed apart, which stamps the word on them.

A real effect adds to a class. Each test here looks for what only handling leaves: a direction
that a class lacks, a level that classes share too exactly, constant samples, or a missing tail.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special
from scipy.stats import hypergeom

from eegspeech_bench.checks.base import subject_test
from eegspeech_bench.runner.measurement import Samples
from eegspeech_bench.stats.association import SMALLEST_P, association, class_means

_N_SHIFTS, _N_RANK_SHIFTS = 40, 5
_LEAST_RANK_DROP = 30
_MOST_COVARIANCE_TIMES = 1000
_ROUNDING = 1e-5
_QUIET, _LEAST_PADDING = 0.03, 0.01
_TAILS = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
# The measures of a level, and the tails, overlap so much that they are worth about this many tests.
_N_LEVEL_TESTS, _N_TAIL_TESTS = 2, 5
_ALL_TOGETHER = "all words together, or inside the pipeline"
Found = dict[str, Any] | None


def _shifted(y: np.ndarray, most: int) -> Iterator[np.ndarray]:
    """Yield false classes that have the sizes and the spacing in time of the true ones."""
    rng = np.random.default_rng(0)
    n_changes = np.count_nonzero(np.diff(y))
    for shift in rng.permutation(np.arange(1, len(y)))[:most]:
        moved = np.roll(y, shift)
        # Where classes lie in blocks or in a cycle, a shift leaves them much as they are.
        is_same = len(set(zip(y, moved, strict=True))) <= 1 + y.max()
        yield rng.permutation(y) if is_same or n_changes < len(y) / 4 else moved


def measure_rank(samples: Samples) -> Found:
    """ICA, interpolation or a reference of a word's own leaves that word fewer dimensions."""
    X, y, eeg = samples.trials.X, samples.y, samples.eeg
    step = -(-X.shape[-1] // _MOST_COVARIANCE_TIMES)
    labels = np.array([y, *_shifted(y, _N_RANK_SHIFTS)])
    sums = np.zeros((len(labels), y.max() + 1, len(eeg), len(eeg)))
    for trial, classes in zip(X, labels.T, strict=True):
        centred = trial[eeg, ::step].astype(float)
        centred -= centred.mean(axis=1, keepdims=True)
        covariance = centred @ centred.T
        sums[np.arange(len(labels)), classes] += covariance / max(np.trace(covariance), 1e-30)
    scale = np.sqrt(np.maximum(np.diag(sums[0].sum(axis=0)), 1e-30))
    variances, vectors = np.linalg.eigh(sums / np.outer(scale, scale))
    # Against its own typical dimension, since a real effect can raise a class's whole level.
    variances = np.maximum(variances, 1e-11 * variances[..., -1:] + 1e-30)
    variances /= variances[..., len(eeg) // 2, None]
    drop = np.median(variances[1:].min(axis=1), axis=0) / variances[0]
    word, dimension = np.unravel_index(drop.argmax(), drop.shape)
    lacking = np.abs(vectors[0, word, :, dimension]).argsort()[::-1][:3]
    return {
        "p": SMALLEST_P if drop.max() > _LEAST_RANK_DROP else 1.0,
        "seen": f"the trials of {samples.class_name(int(word))} lack a mixture of channels that "
        f"others have, mainly of {', '.join(samples.names(eeg[lacking]))}",
        "drop": float(drop.max()),
    }


def measure_scaling(samples: Samples) -> Found:
    """Classes that were each scaled to one level agree in it far better than chance allows."""
    X, y, eeg = samples.trials.X, samples.y, samples.eeg
    mean, variance, high, low = np.array(
        [[x.mean(1), x.var(1), x.max(1), x.min(1)] for x in (t[eeg].astype(float) for t in X)]
    ).swapaxes(0, 1)
    peak = np.maximum(high, -low)

    def levels(labels: np.ndarray) -> list[np.ndarray]:
        within = class_means(variance, labels)
        total = within + class_means(mean**2, labels) - class_means(mean, labels) ** 2
        top, bottom, size = (
            np.array([own[labels == k].max(axis=0) for k in range(y.max() + 1)])
            for own in (high, -low, peak)
        )
        whole = [total.mean(axis=1), size.max(axis=1), top.max(axis=1) + bottom.max(axis=1)]
        return [within, total, top + bottom, size, *(own[:, None] for own in whole)]

    def spreads(labels: np.ndarray) -> np.ndarray:
        logs = (np.log(np.maximum(own, 1e-30)) for own in levels(labels))
        return np.array([own.var(axis=0).mean() for own in logs]) + _ROUNDING**2

    observed, null = spreads(y), np.array([spreads(moved) for moved in _shifted(y, _N_SHIFTS)])
    usual, variances = null.mean(axis=0), null.var(axis=0) + 1e-40
    # A few loud trials can make the false classes agree with each other, so the shape is bounded.
    shape = np.minimum(
        usual**2 / variances, (y.max() / 2) * np.where(np.arange(7) < 4, min(len(eeg), 4), 1)
    )
    p = special.gammainc(shape, shape * observed / usual)
    p[observed > usual / 2] = 1
    what = "variance" if p.argmin() in (0, 1, 4) else "range"
    ratio = np.sqrt(usual / observed)[p.argmin()]
    return {
        "p": float(min(1, _N_LEVEL_TESTS * p.min())),
        "seen": f"the words agree in their {what} {ratio:,.0f} times as closely as chance allows",
    }


def measure_padding(samples: Samples) -> Found:
    """Padding is constant, or nearly so once it has been filtered."""
    X, eeg = samples.trials.X, samples.eeg

    def steps(trial: np.ndarray) -> np.ndarray:
        return np.abs(np.diff(trial[eeg]))

    some = np.hstack([steps(trial) for trial in X[:: -(-len(X) // 20)]])
    limit = _QUIET * np.quantile(some, 0.75, axis=1, keepdims=True)
    # Three steps running, since one is often small by chance.
    still = (steps(trial) <= limit for trial in X)
    shares = np.array([(s[:, 2:] & s[:, 1:-1] & s[:, :-2]).mean() for s in still])
    means = class_means(shares, samples.y)
    if np.ptp(means) <= _LEAST_PADDING:
        return {"p": 1.0}
    if (found := association(shares, samples.y, samples.groups, samples.sessions)) is None:
        return None
    most, least = (samples.class_name(int(k)) for k in (means.argmax(), means.argmin()))
    return {
        "p": found.p,
        "seen": f"{means.max():.0%} of the samples of {most} are constant, against "
        f"{means.min():.0%} of those of {least}",
    }


def measure_rejection(samples: Samples) -> Found:
    """A class that lost its loudest trials is rare among the loud ones, and usual below them."""
    X, y, eeg = samples.trials.X, samples.y, samples.eeg
    sizes, n_loud = np.bincount(y), np.ceil(_TAILS * len(y)).astype(int)
    ranges, variances = np.array(
        [[np.ptp(x[eeg], axis=1), x[eeg].var(axis=1)] for x in X]
    ).swapaxes(0, 1)
    best = {"p": 1.0, "seen": ""}
    for amplitude in (ranges.max(axis=1), variances.max(axis=1), variances.mean(axis=1)):
        ranked = y[np.argsort(-amplitude, kind="stable")]
        if np.ptp(amplitude) <= _ROUNDING * amplitude.max():
            continue
        counts = np.array([np.bincount(ranked[:n], minlength=len(sizes)) for n in n_loud])
        p = hypergeom.cdf(counts, len(y), sizes, n_loud[:, None])
        tail, word = np.unravel_index(p.argmin(), p.shape)
        # A real difference in amplitude also sorts the quiet trials, and costs no trials.
        rival, rest = np.argmax(counts[tail] / sizes), ranked[n_loud[tail] :]
        own = rest[np.isin(rest, [word, rival])] == word
        lateness = (np.flatnonzero(own) + 1).sum() / max(own.sum(), 1) / (len(own) + 1)
        is_cut = np.sum(~own) >= 0.3 * sizes[rival] and lateness < 0.58
        evidence = p.min() * len(sizes) * _N_TAIL_TESTS
        if sizes[word] > 0.95 * sizes.max():
            evidence = evidence**0.75 if counts[tail, word] == 0 else 1
        if is_cut and evidence < best["p"]:
            name = samples.class_name(int(word))
            seen = (
                f"{name} has {sizes[word]} of the {len(y)} trials, but only {counts[tail, word]} "
                f"of the {n_loud[tail]} with the largest amplitudes"
            )
            best = {"p": float(evidence), "seen": seen}
    return best


RANK = subject_test(
    "rank", measure_rank, 31, "handling by word",
    passed="No word lacks a mixture of channels that the others have.",
    failed="Trials were cleaned word by word",
    advice=f"Fit ICA, interpolate and re-reference on {_ALL_TOGETHER}.",
)  # fmt: skip
SCALING = subject_test(
    "scaling", measure_scaling, 32, "handling by word",
    passed="The words' variances and ranges agree no better than chance allows.",
    failed="Trials were scaled word by word",
    advice=f"Scale {_ALL_TOGETHER}.",
)  # fmt: skip
PADDING = subject_test(
    "padding", measure_padding, 30, "handling by word",
    passed="The share of constant samples does not depend on the word.",
    failed="Padding gives the word away",
    advice="Cut every trial to the shortest, with the paradigm's `tmax`.",
)  # fmt: skip
REJECTION = subject_test(
    "rejection", measure_rejection, 33, "handling by word",
    passed="No word lacks its trials of large amplitude.",
    failed="Trials were rejected word by word",
    advice="Start from all trials, and give the paradigm one `reject` limit for every word.",
)  # fmt: skip
