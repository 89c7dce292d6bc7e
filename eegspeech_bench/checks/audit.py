"""Judge the audit's controls, and say what each verdict means."""

from dataclasses import dataclass

import pandas as pd
from scipy.stats import binomtest

from eegspeech_bench.checks.confounds import Confounds
from eegspeech_bench.stats.significance import above_chance

#: A control fails below this p-value, divided by the number of methods that are audited.
ALPHA = 0.01
# Contiguous folds cost a little even without drift, since they unbalance the training classes.
_LEAST_DRIFT = 0.05
_TRIAL = ["subject", "session", "trial", "segment"]
#: For each control that must stay at chance: what it is fitted on, and what failing means.
MEANINGS = {
    "noise": (
        "white noise in place of the signals",
        "the method, the split or the preprocessing lets labels reach the test trials",
    ),
    "permutation": ("shuffled labels", "the method or the split lets test labels in"),
    "order": (
        "each trial's position and no EEG",
        "the order of recording gives the label away, so anything that drifts can pass for speech",
    ),
    "reference": (
        "the reference segments alone",
        "the label can be read outside the trial, from drift or from the neighbouring phase",
    ),
    "surroundings": (
        "noise inside each window and the recording around it",
        "the filter carries in what comes before or after a trial; use `filtering: trial`",
    ),
    "non-eeg": (
        "the eye and muscle channels alone",
        "movements carry the label, and reach the EEG too",
    ),
}


@dataclass(frozen=True)
class Verdict:
    """One row of ``audit.csv``. ``passed`` is ``None`` where the control does not apply."""

    score: float | None = None
    chance: float | None = None
    p_value: float | None = None
    passed: bool | None = None
    explanation: str = ""


def not_applicable(reason: str) -> Verdict:
    return Verdict(explanation=f"Does not apply: {reason.rstrip('.')}.")


def at_chance(control: str, predictions: pd.DataFrame, alpha: float) -> Verdict:
    """Pass a control whose predictions cannot be told from chance."""
    score, chance, p_value = above_chance(predictions, control=True)
    fitted_on, meaning = MEANINGS[control]
    ending = ", which is no better than chance" if p_value >= alpha else f": {meaning}"
    sentence = f"With {fitted_on} the score is {score:.1%} (chance {chance:.1%}){ending}."
    return Verdict(score, chance, p_value, p_value >= alpha, sentence)


def drift(shuffled: pd.DataFrame, contiguous: pd.DataFrame, alpha: float, advice: str) -> Verdict:
    """Fail where shuffled folds beat both chance and contiguous folds, trial for trial.

    The row's ``score`` is that of shuffled folds, and its ``chance`` that of contiguous ones.
    """
    shuffled = shuffled[shuffled["subject"].isin(contiguous["subject"])]
    score, _, p_chance = above_chance(shuffled, control=True)
    apart, _, _ = above_chance(contiguous)
    first, second = (
        rows.astype(dict.fromkeys((*_TRIAL, "y_true", "y_pred"), str)).set_index(_TRIAL)
        for rows in (shuffled, contiguous)
    )
    gains = (
        (first["y_true"] == first["y_pred"]).astype(int) - (second["y_true"] == second["y_pred"])
    ).dropna()
    wins, n_differing = int((gains > 0).sum()), int((gains != 0).sum())
    p_paired = binomtest(wins, n_differing, alternative="greater").pvalue if n_differing else 1.0
    p_value = max(p_chance, float(p_paired))
    passed = p_value >= alpha or score - apart < _LEAST_DRIFT
    ending = (
        "which shows no gain from neighbouring trials"
        if passed
        else "so part of the score comes from when a trial was recorded"
    )
    sentence = f"Shuffled folds score {score:.1%} and contiguous ones {apart:.1%}, {ending}."
    return Verdict(
        score, apart, p_value, passed, sentence if passed else f"{sentence} {advice}".strip()
    )


def design(confounds: Confounds) -> Verdict:
    """Fail where the checks that every run makes find that the design gives the label away."""
    if confounds.leak:
        return Verdict(passed=False, explanation=confounds.warning)
    if confounds.unchecked:
        return not_applicable(confounds.unchecked)
    return Verdict(
        passed=True, explanation="Neither a trial's file nor its time gives its label away."
    )


def duplicates(n_affected: int, n_trials: int) -> Verdict:
    """Fail where any trial equals or overlaps another. The ``score`` is their share."""
    sentence = (
        f"{n_affected} of {n_trials} trials equal or overlap another, so folds share samples."
        if n_affected
        else f"None of the {n_trials} trials equals or overlaps another."
    )
    return Verdict(n_affected / n_trials, 0.0, None, not n_affected, sentence)
