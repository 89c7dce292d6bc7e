"""Check whether the design of a study gives the label away, with no EEG.

Trials of one file, or of one moment, resemble each other whatever was imagined. That helps a
classifier only if such trials also share their class, and lie on both sides of a fold. So each
check takes one kind of likeness, lists the pairs of a test and a training trial that have it,
and asks whether they agree in class more often than chance allows.

``benchmarks/verdicts.py`` measures the error rates.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np
import pandas as pd
from scipy import special

from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.stats.significance import design_effect

#: The chance that any check flags a design that was randomised.
ALPHA = 0.03
_REACHES = (1, 2, 4, 8, 16)
_LONGEST_CYCLE = 64
_POSITION_SLACK = 2
# Agreement this far from chance towards certainty is a rule of the design, not a quirk of it.
_PLAIN_AGREEMENT = 0.5
# Three kinds of recording, the reaches, cycles and three kinds of position; each is tested over
# all subjects and in each alone.
_N_TESTS = 2 * (3 + len(_REACHES) + 1 + 3)
_PERSON = ["source", "subject"]
_SESSION = [*_PERSON, "session"]

Pairs = np.ndarray  # Shaped (2, n_pairs).


@dataclass(frozen=True)
class Finding:
    """Pairs that agree in class too often. ``subjects`` is empty where that holds for the whole.

    With ``calibrates``, all of a tested subject's trials were taken for training trials.
    """

    pairs: str
    agreement: float
    expected: float
    subjects: tuple[str, ...]
    calibrates: bool = False

    @property
    def is_plain(self) -> bool:
        return self.agreement - self.expected >= _PLAIN_AGREEMENT * (1 - self.expected)

    def __str__(self) -> str:
        whose = f" of subject {', '.join(self.subjects)}" if self.subjects else ""
        fact = (
            f"trials{whose} {self.pairs} have the same class in "
            f"{self.agreement:.0%} of pairs, against {self.expected:.0%} by chance"
        )
        if self.calibrates:
            return f"{fact}, so calibration can teach when each class was recorded"
        return f"test and training {fact}"


class Design:
    """The trials of a task, from the rows that the store keeps of them.

    Repeats of a word after one cue are one trial here, as they are in a split.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.of_row = _codes(table, [*_SESSION, "group", "label"])
        self.trials = trials = table.iloc[np.unique(self.of_row, return_index=True)[1]]
        self.person, self.session = _codes(trials, _PERSON), _codes(trials, _SESSION)
        self.file = _codes(trials, [*_SESSION, "recording"])
        self.label = _codes(trials, ["label"])
        self.ordered = trials["ordered"].to_numpy(bool)
        cue = _codes(trials, [*_SESSION, "group"])
        self.place = trials.groupby(cue)["trial"].transform("min").to_numpy()
        self.rank = _ranks(self.place, self.session)
        self.moment = _ranks(self.session, self.person) * (self.place.max() + 1) + self.place
        # Sessions are scored apart, so knowing one earns nothing; unless one has a single class.
        n_classes = pd.Series(self.label).groupby(self.session).transform("nunique")
        pooled = n_classes.groupby(self.person).transform("min").to_numpy() < 2
        self.stratum = pd.factorize(np.where(pooled, -1 - self.person, self.session))[0]
        counts = np.zeros((self.stratum.max() + 1, self.label.max() + 1))
        np.add.at(counts, (self.stratum, self.label), 1)
        self.shares = counts / counts.sum(axis=1, keepdims=True)
        self.pair_variance, self.pair_skew, self.triangle_skew = _moments(self.shares)

    def finding(self, folds: list[Fold], subjects: Collection[str]) -> Finding | None:
        """Say what first gives the label away when ``subjects`` are tested under these folds."""
        # A last, empty fold is that of the trials which are never tested.
        trains = np.zeros((len(folds) + 1, len(self.trials)), bool)
        tested_in = np.full(len(self.trials), -1)
        for number, fold in enumerate(folds):
            trains[number, self.of_row[fold.seen]] = True
            if fold.calibrates:
                # One trial can mark a whole block, yet makes too few pairs to show that there is
                # one. So all of the subject's trials stand in for it.
                trains[number, np.isin(self.person, self.person[self.of_row[fold.test]])] = True
            tested_in[self.of_row[fold.test]] = number
        tested_in[~self.trials["subject"].isin(subjects).to_numpy()] = -1

        def parted(pairs: Pairs) -> Pairs:
            """Keep the pairs that a fold parts, with the tested trial first."""
            forward = trains[tested_in[pairs[0]], pairs[1]]
            backward = trains[tested_in[pairs[1]], pairs[0]] & ~forward
            return np.hstack([pairs[:, forward], pairs[::-1, backward]])

        person = self.person[self.of_row]
        across = any((person[fold.train] != person[fold.test[0]]).any() for fold in folds)
        close = (self._test(text, parted(pairs)) for text, pairs in self._close())
        calibrates = any(fold.calibrates for fold in folds)
        found = chain(
            (replace(one, calibrates=calibrates) for one in close if one),
            (self._test_position(text, parted(pairs)) for text, pairs in self._aligned(across)),
            (self._test_cycle(lag, parted(self._lagged(lag))) for lag in range(2, _LONGEST_CYCLE)),
        )
        return next(filter(None, found), None)

    def blocks(self) -> pd.Series | None:
        """Number the stretches of one class, if classes were recorded in stretches.

        The index is (subject, session, group), for the tested dataset's trials.
        """
        if not any(self._test(text, pairs) for text, pairs in self._close()):
            return None
        own = self.trials.assign(block=self._stretches())[self.trials["source"] == 0]
        return own.groupby(["subject", "session", "group"])["block"].first()

    def _close(self) -> Iterator[tuple[str, Pairs]]:
        """List the trials that were recorded together, or nearly so."""
        run = _codes(self.trials, [*_SESSION, "run"])
        for name, key in (("file", self.file), ("run", run), ("session", self.session)):
            divides = pd.Series(key).groupby(self.stratum).transform("nunique").to_numpy() > 1
            yield f"from one {name}", _matching(key, np.zeros_like(key), 0, divides)
        pairs = np.empty((2, 0), int)
        for done, reach in pairwise((0, *_REACHES)):
            pairs = np.hstack([pairs, *map(self._lagged, range(done + 1, reach + 1))])
            apart = "next to each other" if reach == 1 else f"up to {reach} trials apart"
            yield f"that were recorded {apart}", pairs

    def _aligned(self, across: bool) -> Iterator[tuple[str, Pairs]]:
        """List the trials that have one position in different recordings."""
        pool = np.zeros_like(self.person) if across else self.person
        whose = "different subjects or sessions" if across else "different sessions"
        pairs = np.empty((2, 0), int)
        for shifts, how in (((0,), "one"), (range(1, _POSITION_SLACK + 1), "about one")):
            pairs = np.hstack(
                [pairs, *(_matching(pool, self.place, s, self.ordered) for s in shifts)]
            )
            yield f"at {how} position in {whose}", _unlike(pairs, self.session)
        in_file = _ranks(self.place, self.file)
        long_enough = self.ordered & (np.bincount(self.file)[self.file] > 2)
        pairs = _unlike(_matching(pool, in_file, 0, long_enough), self.file)
        yield "at one position in different files", pairs

    def _lagged(self, lag: int) -> Pairs:
        return _matching(self.session, self.rank, lag, self.ordered)

    def _stretches(self) -> np.ndarray:
        order = np.lexsort((self.place, np.where(self.ordered, 0, self.file), self.session))
        keys = np.array([self.session, self.label, np.where(self.ordered, 0, self.file)])[:, order]
        starts = np.diff(keys, prepend=-1).any(axis=0)
        return np.cumsum(starts)[np.argsort(order)]

    def _test_position(self, text: str, pairs: Pairs) -> Finding | None:
        """Blocks in random order can line up by luck, so each counts once, unless most do."""
        finding = self._test(text, pairs)
        if finding is None or finding.is_plain:
            return finding
        lengths = np.bincount(self._stretches())
        by_chance = (1 + finding.expected) / (1 - finding.expected)
        return self._test(text, pairs, max(1, lengths @ lengths / lengths.sum() / by_chance))

    def _test_cycle(self, lag: int, pairs: Pairs) -> Finding | None:
        """Sound rules, such as no word twice running, also raise the agreement a little."""
        text = f"that lie {lag} trials apart, as in a fixed cycle,"
        finding = self._test(text, pairs, n_tries=_LONGEST_CYCLE)
        return finding if finding and finding.is_plain else None

    def _test(
        self, text: str, pairs: Pairs, inflation: float = 1.0, n_tries: int = 1
    ) -> Finding | None:
        """Test the pairs of all subjects together, and then those of each tested subject."""
        if not pairs.size:
            return None
        excess, strata = self._excess(pairs), self.stratum[pairs]
        # Pairs that share trials skew the sum. A pair is in fewer triangles than either has pairs.
        triangles = np.bincount(pairs.ravel())[pairs].min(axis=0) - 1
        skew = self.pair_skew[strata[0]] + 2 * triangles * self.triangle_skew[strata[0]]
        terms = (excess, self.pair_variance[strata[0], strata[1]], skew)
        person = self.person[pairs[0]]
        sums = np.array([np.bincount(person, term) for term in terms])
        sums = sums * inflation ** np.arange(3)[:, None]
        level = ALPHA / _N_TESTS / n_tries
        flagged = np.flatnonzero(_upper_tail(*sums) < level / len(np.unique(person)))
        together = sums.sum(axis=1)
        if _upper_tail(*together) < level and (person == self.person[pairs[1]]).all():
            # Subjects who were given one sequence share its quirks, and count as one.
            by_trial = np.bincount(pairs.ravel(), np.tile(excess, 2), len(self.trials))
            together *= design_effect(by_trial, self.person, self.moment) ** np.arange(3)
        if _upper_tail(*together) < level:
            # It is the fault of some subjects if the others, together, show nothing of it.
            others = np.delete(sums, flagged, axis=1).sum(axis=1)
            if not others[1] or _upper_tail(*others) < ALPHA:
                flagged = flagged[:0]
        elif not len(flagged):
            return None
        elif len(flagged) == len(np.unique(person)):
            flagged = flagged[:0]
        shown = np.isin(person, flagged) if len(flagged) else slice(None)
        agreement = float(np.equal(*self.label[pairs])[shown].mean())
        names = self.trials["subject"][np.isin(self.person, flagged)].unique()
        return Finding(text, agreement, agreement - float(excess[shown].mean()), tuple(names))

    def _excess(self, pairs: Pairs) -> np.ndarray:
        """Return each pair's agreement in class, less what the classes' shares explain."""
        (first, second), (of_first, of_second) = self.label[pairs], self.stratum[pairs]
        expected = self.shares[of_first, second] + self.shares[of_second, first]
        return (first == second) - expected + (self.shares @ self.shares.T)[of_first, of_second]


def _moments(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the moments of a pair's excess under random labels, by stratum.

    They are its variance for each two strata, its third moment, and that of a triangle of pairs.
    """
    centred = np.eye(shares.shape[1]) - shares[:, None]
    covariance = centred.mT @ (shares[:, :, None] * centred)
    flat = covariance.reshape(len(shares), -1)
    third = np.einsum("sa,sb,sab->s", shares, shares, (centred @ centred.mT) ** 3)
    return flat @ flat.T, third, np.einsum("sab,sba->s", covariance @ covariance, covariance)


def _upper_tail(total: np.ndarray, variance: np.ndarray, skew: np.ndarray) -> np.ndarray:
    """Return the p-value of a sum of pairs, from the gamma distribution with its moments."""
    variance = np.maximum(variance, 1e-12)
    scale = np.maximum(skew / variance / 2, 1e-3)
    shape = variance / scale**2
    # Less half a pair, since the sum moves in whole ones.
    return special.gammaincc(shape, np.maximum(shape + (total - 0.5) / scale, 0))


def _codes(table: pd.DataFrame, columns: list[str]) -> np.ndarray:
    return table.groupby(columns, sort=False).ngroup().to_numpy()


def _ranks(values: np.ndarray, within: np.ndarray) -> np.ndarray:
    return pd.Series(values).groupby(within).rank(method="dense").to_numpy(int)


def _matching(key: np.ndarray, place: np.ndarray, shift: int, among: np.ndarray) -> Pairs:
    """Pair the trials that share a key, and whose places differ by ``shift``."""
    rows = np.flatnonzero(among)
    codes = key[rows] * (np.ptp(place) + shift + 1) + place[rows]
    order = np.argsort(codes, kind="stable")
    low, high = (np.searchsorted(codes[order], codes + shift, side) for side in ("left", "right"))
    first = np.repeat(np.arange(len(rows)), high - low)
    second = order[np.arange(len(first)) + (high - np.cumsum(high - low))[first]]
    pairs = rows[np.array([first, second])]
    return pairs if shift else pairs[:, first < second]


def _unlike(pairs: Pairs, key: np.ndarray) -> Pairs:
    return pairs[:, np.not_equal(*key[pairs])]
