"""Measure how often the leaderboard's tests and intervals are wrong under cross-validation.

Each simulated study draws features, cross-validates two equally good classifiers on them, and
asks the same functions as the leaderboard. Run: python benchmarks/calibration.py [--studies N]
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.spatial.distance import cdist

from eegspeech_bench.stats.dependence import Dependence
from eegspeech_bench.stats.paired import p_better
from eegspeech_bench.stats.scoring import Coded, Score, score
from eegspeech_bench.stats.significance import ALPHA, interval, mean_and_chance, p_value

Classifier = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def centroid(train: np.ndarray, y: np.ndarray, test: np.ndarray) -> np.ndarray:
    members = np.eye(y.max() + 1)[y]
    return cdist(test, members.T @ train / members.sum(axis=0)[:, None]).argmin(axis=1)


def neighbour(train: np.ndarray, y: np.ndarray, test: np.ndarray) -> np.ndarray:
    return y[cdist(test, train).argmin(axis=1)]


def ridge(train: np.ndarray, y: np.ndarray, test: np.ndarray) -> np.ndarray:
    members, centre = np.eye(y.max() + 1)[y], train.mean(axis=0)
    centred = train - centre
    weights = np.linalg.solve(centred.T @ centred + np.eye(len(centre)), centred.T @ members)
    return ((test - centre) @ weights + members.mean(axis=0)).argmax(axis=1)


@dataclass(frozen=True)
class Design:
    """A study. ``split`` is ``within``, ``pooled`` or ``across`` subjects."""

    name: str
    classify: Classifier = centroid
    class_sizes: tuple[int, ...] = (30, 30)
    subjects: int = 1
    features: int = 20
    folds: int = 10
    repeats: int = 1
    segments: int = 1
    split: str = "within"


DESIGNS = (
    Design("10 folds"),
    Design("10 folds, 400 trials", class_sizes=(200, 200), features=100),
    Design("10 folds, 2 features", features=2),
    Design("10 folds, nearest neighbour", neighbour),
    Design("10 folds, ridge, 4 classes of 12", ridge, (12,) * 4),
    Design("10 folds, 16 classes of 10", class_sizes=(10,) * 16),
    Design("10 folds, classes of 10 and 50", class_sizes=(10, 50)),
    Design("leave one trial out", class_sizes=(20, 20), folds=40),
    Design("5 folds, 5 repeats", folds=5, repeats=5),
    Design("10 folds, 3 segments a trial", segments=3),
    Design("3 subjects, 3 folds", class_sizes=(10,) * 4, subjects=3, folds=3),
    Design("8 subjects, 5 folds", subjects=8, folds=5),
    Design("8 subjects pooled, 5 folds", subjects=8, folds=5, split="pooled"),
    Design("leave one of 2 subjects out", subjects=2, split="across"),
    Design("leave one of 3 subjects out", subjects=3, split="across"),
    Design("leave one of 12 subjects out", subjects=12, split="across"),
)


def study(design: Design, effect: float, rng: np.random.Generator) -> list[list[Score]]:
    """Return the subjects' scores for two methods that see different, equally good features."""
    labels = np.repeat(np.arange(len(design.class_sizes)), design.class_sizes)
    trial = np.repeat(np.arange(design.subjects * len(labels)), design.segments)
    subject, y = trial // len(labels), labels[trial % len(labels)]
    folds = [_folds(design, labels, rng)[trial] for _ in range(design.repeats)]
    # Each repeat tests every row once more, with models of its own.
    rows = np.tile(np.arange(len(y)), design.repeats)
    model = np.concatenate([fold + i * (fold.max() + 1) for i, fold in enumerate(folds)])
    pools = subject if design.split == "within" else np.zeros_like(subject)
    methods = []
    for _ in range(2):
        X = _features(design, effect, trial, subject, y, rng)
        guess = np.concatenate([_cross_validate(design, X, y, fold, pools) for fold in folds])
        coded = Coded(y[rows], guess, np.zeros_like(rows), trial[rows], model)
        methods.append([score(coded[subject[rows] == s]) for s in range(design.subjects)])
    return methods


def rates(design: Design, effect: float, studies: int, seed: int = 0) -> dict[str, float]:
    """Return the shares of studies in which each test rejects, and the interval covers."""
    rng = np.random.default_rng(seed)
    dependence = Dependence(design.split != "across", design.split != "within")
    n = design.subjects * sum(design.class_sizes) * design.segments * design.repeats
    records = []
    for _ in range(studies):
        methods = study(design, effect, rng)
        differ = 2 * p_better(methods, dependence).min()
        for own in methods:
            mean, chance = mean_and_chance(own)
            binomial = special.bdtrc(round(mean * n) - 1, n, chance)
            ends, p = interval(own, dependence), p_value(own, dependence)
            records.append((mean, *ends, p, binomial, differ))
    means, low, high, ours, binomial, differ = np.array(records).T
    # The truth is what this design scores on average.
    return {
        "score": means.mean(),
        "binomial": (binomial < ALPHA).mean(),
        "above_chance": (ours < ALPHA).mean(),
        "differ": (differ < ALPHA).mean(),
        "covered": ((low <= means.mean()) & (means.mean() <= high)).mean(),
    }


def _folds(design: Design, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    if design.split == "across":
        return np.repeat(np.arange(design.subjects), len(labels))
    # Dealing shuffled trials out class by class stratifies the folds.
    order = np.argsort(labels + rng.random((design.subjects, len(labels))), axis=1)
    return (np.argsort(order, axis=1) % design.folds).ravel()


def _features(
    design: Design,
    effect: float,
    trial: np.ndarray,
    subject: np.ndarray,
    y: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    shape = (len(design.class_sizes), design.features)
    patterns = np.linalg.qr(rng.standard_normal((max(shape),) * 2))[0][: shape[0], : shape[1]]
    strength = rng.uniform(0.5, 1.5, design.subjects) if design.subjects > 1 else np.ones(1)
    X = rng.standard_normal((trial.max() + 1, design.features))[trial]
    X += effect * strength[subject, None] * patterns[y]
    if design.segments > 1:
        X += 0.3 * rng.standard_normal(X.shape)
    if design.split == "across":
        # Every subject can be decoded alone, by a pattern that says nothing about the others.
        X += 0.3 * rng.standard_normal((design.subjects, *shape))[subject, y]
    return X


def _cross_validate(
    design: Design, X: np.ndarray, y: np.ndarray, fold: np.ndarray, pools: np.ndarray
) -> np.ndarray:
    guess = np.empty_like(y)
    for pool in range(pools.max() + 1):
        for number in range(fold.max() + 1):
            test, train = (pools == pool) & (fold == number), (pools == pool) & (fold != number)
            guess[test] = design.classify(X[train], y[train], X[test])
    return guess


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=1000, help="for each design and effect")
    parser.add_argument("--only", default="", help="the designs whose name has these words")
    args = parser.parse_args()
    print("| Design | Binomial test | Our test | Methods differ | Interval covers | Power |")
    print("|---|--:|--:|--:|--:|--:|")
    for design in (design for design in DESIGNS if args.only in design.name):
        none, some = (rates(design, effect, args.studies) for effect in (0.0, 1.2))
        print(
            f"| {design.name} | {none['binomial']:.1%} | {none['above_chance']:.1%} "
            f"| {none['differ']:.1%}, {some['differ']:.1%} "
            f"| {none['covered']:.1%}, {some['covered']:.1%} "
            f"| {some['above_chance']:.0%} at {some['score']:.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
