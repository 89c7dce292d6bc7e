"""Whether each word was recorded in a block of its own, although the trials' order hides that.

Electrodes drift, so a block has its own offsets, its own mains and its own noise. None of those
is brain. Where neighbouring trials resemble each other, the order is the true one, which the check
of the design has seen, and only mains that plainly tells the word counts.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import rankdata

from eegspeech_bench.checks.base import Check, Evidence, at_fault
from eegspeech_bench.checks.probes import muscle_bands
from eegspeech_bench.montage import Montage
from eegspeech_bench.results.model import FAILED, PASSED, CheckResult
from eegspeech_bench.runner.measurement import Measurement, Samples
from eegspeech_bench.stats.association import association, class_means, components, over_subjects
from eegspeech_bench.stats.pairs import codes

_ALPHA = 0.01
_MAINS = (50.0, 60.0)
_BANDS = ((1, 4), (4, 8), (8, 13), (13, 30), (30, 150))
_NEAR = 3
_LEAST_Z = 3.5
_SIGNS = {
    "mains": "the amplitude of the mains",
    "offsets": "the offset of the channels",
    "noise": "the noise in the highest band",
}


def measure(samples: Samples) -> dict[str, Any]:
    freqs, power = samples.spectra
    eeg = samples.eeg
    bands = [band for low, high in _BANDS if (band := (freqs >= low) & (freqs < high)).sum() > 1]
    levels = [np.log(power[..., band][:, eeg].mean(axis=-1)) for band in bands]
    signs = {"mains": _mains(samples), "offsets": _offsets(samples), "noise": _noise(samples)}
    tests = {
        name: association(components(own), samples.y, samples.groups, samples.sessions)
        for name, own in signs.items()
        if own.size
    }
    states = np.hstack([*levels, signs["mains"]])
    found = {name: [test.p, test.score, test.chance] for name, test in tests.items() if test}
    return {"signs": found, "continuity": _continuity(states, samples)}


def _mains(samples: Samples) -> np.ndarray:
    """Return the mains' power, less what the frequencies beside it explain, as muscle would."""
    freqs, power = samples.spectra
    step, found = freqs[1] if len(freqs) > 1 else np.inf, []
    for line in (line for line in _MAINS if line + step <= freqs[-1]):
        distance = np.abs(freqs - line)
        beside = (distance > 2 * step) & (distance <= 2 * step + 8)
        at = np.log(power[..., distance <= max(0.6 * step, 0.3)].mean(axis=-1))
        around = np.log(power[..., beside].mean(axis=-1))
        for row in samples.eeg:
            if class_means(at[:, row] - around[:, row], samples.y).max() > np.log(3):
                model = np.vander(around[:, row] - around[:, row].mean(), 3)
                found.append(at[:, row] - model @ np.linalg.lstsq(model, at[:, row])[0])
    return np.reshape(found, (-1, len(samples.y))).T


def _offsets(samples: Samples) -> np.ndarray:
    """Return the offsets that vary more than a slow wave would make them, away from the eyes."""
    X, near_eyes = samples.trials.X, Montage.of(samples.trials.info, samples.eeg).near_eyes
    rows = samples.eeg[~near_eyes[samples.eeg]]
    offsets, spreads = np.array([[x[rows].mean(axis=1), x[rows].std(axis=1)] for x in X]).swapaxes(
        0, 1
    )
    return offsets[:, offsets.std(axis=0) > np.median(spreads, axis=0)]


def _noise(samples: Samples) -> np.ndarray:
    """Return the power in the highest band, if it varies between trials as real EEG's does."""
    band = np.flatnonzero(muscle_bands(samples)[0] & (samples.spectra[0] >= 30))
    if len(band) < 6:
        return np.empty((len(samples.y), 0))
    logs = np.log(samples.spectra[1][..., band][:, samples.eeg])
    lower, upper = (part.mean(axis=-1) for part in np.array_split(logs, 2, axis=-1))
    lower, upper = (own - class_means(own, samples.y)[samples.y] for own in (lower, upper))
    varies = (lower * upper).sum() > 0.2 * np.linalg.norm(lower) * np.linalg.norm(upper)
    return logs.mean(axis=-1)[:, : len(samples.eeg) if varies else 0]


def _continuity(states: np.ndarray, samples: Samples) -> float:
    """Return by how many standard errors a trial resembles the next few in its run."""
    first = np.sort(np.unique(codes(samples.groups, samples.y), return_index=True)[1])
    if len(first) < 4 * _NEAR or not states.size:
        return 0.0
    ranks, runs = rankdata(states[first], axis=0), samples.trials.table["recording"].to_numpy()
    for kind in (runs[first], samples.y[first]):
        kind = np.unique(kind, return_inverse=True)[1]
        ranks -= class_means(ranks, kind)[kind]
    if not (main := components(ranks, min(16, len(first) // 4))).size:
        return 0.0
    main /= np.sqrt(main.std(axis=0))
    alike = sum(np.sum(main[lag:] * main[:-lag]) for lag in range(1, _NEAR + 1))
    variances, n_pairs = main.var(axis=0), _NEAR * len(first)
    return float((alike + _NEAR * variances.sum()) / np.sqrt(n_pairs * np.square(variances).sum()))


def judge(evidence: Evidence) -> Iterator[CheckResult]:
    if isinstance(found := evidence.measured("hidden-blocks"), CheckResult):
        yield found
        return
    together = sum(own["continuity"] for own in found.values()) / np.sqrt(len(found))
    for sign, words in _SIGNS.items():
        tests = {
            subject: own["signs"][sign] for subject, own in found.items() if sign in own["signs"]
        }
        p_values = {subject: test[0] for subject, test in tests.items()}
        if (p := over_subjects(p_values.values())) >= _ALPHA / len(_SIGNS):
            continue
        score, chance = np.mean([test[1:] for test in tests.values()], axis=0).tolist()
        # Slow waves and muscle sway the offsets and the noise, and scaling a trial its mains.
        if together < _LEAST_Z or (sign == "mains" and score > (1 + chance) / 2):
            reason = (
                f"The words seem to have been recorded in blocks: {words}, which is not brain, "
                f"tells the word in {at_fault(p_values)}. "
                "Give the trials in the order of their recording, with their runs."
            )
            yield CheckResult(FAILED, reason, "", score, chance, p)
            return
    yield CheckResult(PASSED, "The offsets, the mains and the noise show no hidden blocks.")


HIDDEN_BLOCKS = Check(
    "hidden-blocks", judge, 40, "hidden blocks", measurement=Measurement("hidden-blocks", measure)
)
