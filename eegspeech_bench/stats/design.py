"""Check whether the design of a study gives the label away, with no EEG.

Trials of one file, or of one moment, resemble each other whatever was imagined. That helps a
classifier only if such trials also share their class, and lie on both sides of a fold. So each
check takes one kind of likeness, counts the pairs of a test and a training trial that have it,
and asks whether they agree in class more often than chance allows.

``benchmarks/verdicts.py`` measures the error rates.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd
from scipy import special

from eegspeech_bench.evaluations.protocol import Fold
from eegspeech_bench.stats.pairs import Pairs, Roles, codes, matching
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


@dataclass(frozen=True)
class Leak:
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

    def leak(self, folds: Iterable[Fold], subjects: Collection[str]) -> Leak | None:
        """Say what first gives the label away when ``subjects`` are tested under these folds."""
        chosen = self.trials["subject"].isin(subjects).to_numpy()
        across = calibrates = False

        def sides(fold: Fold) -> tuple[np.ndarray, np.ndarray]:
            nonlocal across, calibrates
            train, test = self.of_row[fold.seen], self.of_row[fold.test]
            across |= len(np.unique(self.person[np.concatenate([train, test])])) > 1
            calibrates |= fold.calibrates
            if fold.calibrates:
                # One trial can mark a whole block, yet makes too few pairs to show that there is
                # one. So all of the subject's trials stand in for it.
                train = np.union1d(train, np.flatnonzero(np.isin(self.person, self.person[test])))
            return train, test[chosen[test]]

        roles = Roles(map(sides, folds), len(self.trials))
        parted, kind = roles.parted, codes(self.stratum, self.label, roles.kind)
        close = (self._test(text, parted(pairs)) for text, pairs in self._close(kind))
        found = chain(
            (replace(one, calibrates=calibrates) for one in close if one),
            (self._test_position(text, parted(p)) for text, p in self._aligned(across, kind)),
            (self._test_cycle(lag, parted(self._lagged(lag))) for lag in range(2, _LONGEST_CYCLE)),
        )
        return next(filter(None, found), None)

    def blocks(self) -> pd.Series | None:
        """Number the stretches of one class, if classes were recorded in stretches.

        The index is (subject, session, group), for the tested dataset's trials.
        """
        if not any(self._test(*found) for found in self._close(codes(self.stratum, self.label))):
            return None
        own = self.trials.assign(block=self._stretches())[self.trials["source"] == 0]
        return own.groupby(["subject", "session", "group"])["block"].first()

    def _close(self, kind: np.ndarray) -> Iterator[tuple[str, Pairs]]:
        """Pair the trials that were recorded together, or nearly so."""
        run = _codes(self.trials, [*_SESSION, "run"])
        for name, key in (("file", self.file), ("run", run), ("session", self.session)):
            divides = pd.Series(key).groupby(self.stratum).transform("nunique").to_numpy() > 1
            yield f"from one {name}", matching(key, np.zeros_like(key), 0, divides, kind)
        pairs = self._lagged(1)
        yield "that were recorded next to each other", pairs
        for reach in range(2, _REACHES[-1] + 1):
            pairs += self._lagged(reach)
            if reach in _REACHES:
                yield f"that were recorded up to {reach} trials apart", pairs

    def _aligned(self, across: bool, kind: np.ndarray) -> Iterator[tuple[str, Pairs]]:
        """Pair the trials that have one position in different recordings."""
        pool = np.zeros_like(self.person) if across else self.person
        whose = "different subjects or sessions" if across else "different sessions"

        def in_other_sessions(shift: int) -> Pairs:
            pairs = matching(pool, self.place, shift, self.ordered, None)
            return pairs.where(np.not_equal(*self.session[pairs.trials]))

        exact = in_other_sessions(0)
        yield f"at one position in {whose}", exact
        near = map(in_other_sessions, range(1, _POSITION_SLACK + 1))
        yield f"at about one position in {whose}", sum(near, exact)
        # Within a file, only the phases of one trial have one position, and no fold parts those.
        in_file = _ranks(self.place, self.file)
        long_enough = self.ordered & (np.bincount(self.file)[self.file] > 2)
        yield "at one position in different files", matching(pool, in_file, 0, long_enough, kind)

    def _lagged(self, lag: int) -> Pairs:
        return matching(self.session, self.rank, lag, self.ordered, None)

    def _stretches(self) -> np.ndarray:
        order = np.lexsort((self.place, np.where(self.ordered, 0, self.file), self.session))
        keys = np.array([self.session, self.label, np.where(self.ordered, 0, self.file)])[:, order]
        starts = np.diff(keys, prepend=-1).any(axis=0)
        return np.cumsum(starts)[np.argsort(order)]

    def _test_position(self, text: str, pairs: Pairs) -> Leak | None:
        """Blocks in random order can line up by luck, so each counts once, unless most do."""
        leak = self._test(text, pairs)
        if leak is None or leak.is_plain:
            return leak
        lengths = np.bincount(self._stretches())
        by_chance = (1 + leak.expected) / (1 - leak.expected)
        return self._test(text, pairs, max(1, lengths @ lengths / lengths.sum() / by_chance))

    def _test_cycle(self, lag: int, pairs: Pairs) -> Leak | None:
        """Sound rules, such as no word twice running, also raise the agreement a little."""
        text = f"that lie {lag} trials apart, as in a fixed cycle,"
        leak = self._test(text, pairs, n_tries=_LONGEST_CYCLE)
        return leak if leak and leak.is_plain else None

    def _test(
        self, text: str, pairs: Pairs, inflation: float = 1.0, n_tries: int = 1
    ) -> Leak | None:
        """Test the pairs of all subjects together, and then those of each tested subject."""
        trials, counts = pairs.trials, pairs.counts
        if not trials.size:
            return None
        excess, strata = self._excess(trials), self.stratum[trials]
        # Pairs that share trials skew the sum. A pair is in fewer triangles than either has pairs.
        triangles = pairs.by_trial()[trials].min(axis=0) - 1
        skew = self.pair_skew[strata[0]] + 2 * triangles * self.triangle_skew[strata[0]]
        terms = (excess, self.pair_variance[strata[0], strata[1]], skew)
        person = self.person[trials[0]]
        sums = np.array([np.bincount(person, counts * term) for term in terms])
        sums = sums * inflation ** np.arange(3)[:, None]
        level = ALPHA / _N_TESTS / n_tries
        flagged = np.flatnonzero(_upper_tail(*sums) < level / len(np.unique(person)))
        together = sums.sum(axis=1)
        if _upper_tail(*together) < level and (person == self.person[trials[1]]).all():
            # Subjects who were given one sequence share its quirks, and count as one.
            by_trial = pairs.by_trial(excess)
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
        agreement, above = (
            float(np.average(values[shown], weights=counts[shown]))
            for values in (np.equal(*self.label[trials]), excess)
        )
        names = self.trials["subject"][np.isin(self.person, flagged)].unique()
        return Leak(text, agreement, agreement - above, tuple(names))

    def _excess(self, pairs: np.ndarray) -> np.ndarray:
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
