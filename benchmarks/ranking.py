"""Measure how often group A loses the best method, and how often it sheds a worse one.

Each simulated study draws every method's accuracy for every subject, then 300 trials at that
accuracy, and asks the same functions as the leaderboard.
Run: python benchmarks/ranking.py [--studies N] [--only WORDS]
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eegspeech_bench.stats import paired
from eegspeech_bench.stats.significance import ALPHA, CV_VARIANCE_INFLATION

TRIALS = 300
DEVIATION = 0.04
METHODS = (2, 5, 55)
SUBJECTS = (1, 2, 3, 6, 15)
#: Subjects, and points behind the best.
GAPS = ((2, 30), (3, 30), (6, 10), (6, 20))

#: Turns standard normal luck, shape (n_studies, n_subjects, n_methods), into accuracies.
Accuracies = Callable[[np.ndarray, np.random.Generator], np.ndarray]


@dataclass(frozen=True)
class Case:
    """A field whose first method is the best, if only by a hair.

    Parameters
    ----------
    tied : float
        The share of the methods, from the first on, that are equally good.
    alike : bool
        Whether those are interchangeable, so that each of them can stand for the best.
    """

    name: str
    accuracies: Accuracies
    tied: float = 1.0
    alike: bool = False
    shared_training: bool = False


def equal(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    # Trials are noisiest at 50%.
    return 0.5 + DEVIATION * luck


def noisy_best(times: float) -> Accuracies:
    return lambda luck, rng: equal(luck * np.r_[times, np.ones(luck.shape[2] - 1)], rng)


def noisy_rivals(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return equal(luck * np.where(np.arange(luck.shape[2]) % 8 == 1, 3, 1), rng)


def spread(first: float, last: float) -> Accuracies:
    return lambda luck, _: 0.5 + luck * np.linspace(first, last, luck.shape[2])


def families(count: int) -> Accuracies:
    def accuracies(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        family = np.arange(luck.shape[2]) % count
        own = _luck(luck.shape, False, rng)
        return 0.5 + 0.06 * luck[:, :, family] + 0.02 * own

    return accuracies


def outsider(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return equal(luck[:, :, np.minimum(np.arange(luck.shape[2]), 1)], rng)


def half_at_chance(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    skill = 0.12 * rng.standard_normal((*luck.shape[:2], 1))
    return np.where(_first(0.5, luck.shape[2]), equal(luck, rng) + skill, 0.25)


def ceiling(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return 0.98 + DEVIATION * luck


def behind(gap: float, leaders: int = 1, rest: float | None = None) -> Accuracies:
    """Put the first method ``gap`` behind the leaders, and the others with it or at ``rest``."""

    def accuracies(luck: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        means = np.full(luck.shape[2], 0.5 - gap / 2 if rest is None else rest)
        means[0], means[1 : leaders + 1] = 0.5 - gap / 2, 0.5 + gap / 2
        return means + DEVIATION * luck

    return accuracies


CASES = (
    Case("equal deviations", equal, alike=True),
    Case("the best twice as variable", noisy_best(2)),
    Case("the best 3 times as variable", noisy_best(3)),
    Case("one rival in 8 is 3 times as variable", noisy_rivals),
    Case("deviations 2 to 8, the best at 2", spread(0.02, 0.08)),
    Case("deviations 2 to 8, the best at 8", spread(0.08, 0.02)),
    Case("2 families", families(2), alike=True),
    Case("5 families", families(5), alike=True),
    Case("the best outside one family of all others", outsider),
    Case("half follow skill, half at chance", half_at_chance, tied=0.5, alike=True),
    Case("at the ceiling", ceiling, alike=True),
    Case("subjects train each other", equal, alike=True, shared_training=True),
    Case("the same, the best 3 times as variable", noisy_best(3), shared_training=True),
)
FIELDS: dict[str, dict[str, Any]] = {
    "one best, all others behind": {},
    "5 best, all others behind": {"leaders": 5},
    "one best, one behind, the rest at 25%": {"rest": 0.25},
}


def studies(
    case: Case, n_methods: int, n_subjects: int, count: int, seed: int = 0
) -> Iterator[np.ndarray]:
    """Yield the one-sided p-values of each simulated study."""
    rng = np.random.default_rng(seed)
    luck = _luck((count, n_subjects, n_methods), case.shared_training, rng)
    # One subject gets no allowance for cross-validation, as after a single split.
    inflation = CV_VARIANCE_INFLATION if n_subjects > 1 else 1.0
    for scores in rng.binomial(TRIALS, case.accuracies(luck, rng).clip(0, 1)) / TRIALS:
        # How often two methods disagree, if they err independently.
        only_first = scores.T @ (1 - scores)
        noise = inflation * (only_first + only_first.T) / TRIALS / n_subjects**2
        yield paired.p_from_scores(scores, noise, case.shared_training)


def errors(case: Case, n_methods: int, n_subjects: int, count: int) -> np.ndarray:
    """Return how often the best leaves A, an equal pair differs, and an equal beats the first."""
    tied = int(_first(case.tied, n_methods).sum())
    found = []
    for p in studies(case, n_methods, n_subjects, count):
        out = np.array(paired.groups(p, n_subjects)) != "A"
        found.append(
            (
                out[: tied if case.alike else 1].mean(),
                (paired.p_different(p)[:tied, :tied] < ALPHA).any(),
                (paired.holm(p[1:, 0])[: tied - 1] < ALPHA).any(),
            )
        )
    return np.mean(found, axis=0)


def power(accuracies: Accuracies, n_subjects: int, count: int) -> float:
    """Return how often the first of 55 methods leaves group A."""
    found = studies(Case("", accuracies), 55, n_subjects, count)
    return float(np.mean([paired.groups(p, n_subjects)[0] != "A" for p in found]))


def _first(share: float, n_methods: int) -> np.ndarray:
    return np.arange(n_methods) < share * n_methods


def _luck(shape: tuple[int, ...], shared: bool, rng: np.random.Generator) -> np.ndarray:
    count, n, n_methods = shape
    if n == 1:
        # With one subject, the best method is the best for that subject.
        return np.zeros(shape)
    luck = rng.standard_normal(shape)
    if not shared:
        return luck
    mutual = np.zeros(shape)
    for first in range(n - 1):
        pairs = rng.standard_normal((count, n - 1 - first, n_methods)) / np.sqrt(n - 1)
        mutual[:, first] += pairs.sum(axis=1)
        mutual[:, first + 1 :] += pairs
    # Two subjects who shared all their luck would leave nothing to estimate it from.
    return mutual if n > 2 else (mutual + luck) / np.sqrt(2)


def _header(title: str, columns: Sequence[object]) -> None:
    print(f"| {title} | " + " | ".join(map(str, columns)) + " |")
    print("|---|" + "--:|" * len(columns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=1000, help="for each figure")
    parser.add_argument("--only", default="", help="the rows whose name has these words")
    parser.add_argument("--subjects", type=int, nargs="+", default=list(SUBJECTS))
    args = parser.parse_args()
    _header("A worse method leaves A; subjects, gap:", [f"{n}, {gap}" for n, gap in GAPS])
    for name in (name for name in FIELDS if args.only in name):
        shares = (power(behind(gap / 100, **FIELDS[name]), n, args.studies) for n, gap in GAPS)
        print(f"| {name} | " + " | ".join(f"{share:.1%}" for share in shares) + " |", flush=True)
    print()
    _header("The best leaves A, % of 2, 5, 55 methods; subjects:", args.subjects)
    worst = np.zeros((len(args.subjects), len(METHODS), 3))
    for case in (case for case in CASES if args.only in case.name):
        rates = np.array(
            [[errors(case, k, n, args.studies) for k in METHODS] for n in args.subjects]
        )
        worst = np.maximum(worst, rates)
        _row(case.name, rates[:, :, 0])
    _row("`pairwise.csv` parts any equal pair, worst row", worst[:, :, 1])
    _row("`p_baseline` favours any equal method, worst row", worst[:, :, 2])


def _row(name: str, rates: np.ndarray) -> None:
    cells = (", ".join(f"{100 * rate:.1f}" for rate in cell) for cell in rates)
    print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
