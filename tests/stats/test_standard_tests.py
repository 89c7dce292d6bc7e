import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eegspeech_bench.paradigms.controls import shuffled
from eegspeech_bench.stats.association import association
from eegspeech_bench.stats.paired import wilcoxon
from eegspeech_bench.stats.permutation import permutation_p
from eegspeech_bench.stats.significance import prevalence


@pytest.mark.parametrize("seed", range(4))
def test_wilcoxon_is_scipys_under_ties_and_zeros(seed):
    differences = np.random.default_rng(seed).integers(-3, 6, 10) / 8
    assert wilcoxon(differences) == pytest.approx(stats.wilcoxon(differences).pvalue)


@pytest.mark.parametrize(("n_found", "n"), [(0, 8), (3, 8), (24, 50), (8, 8)])
def test_prevalence_is_the_posteriors_mode_and_lower_bound(n_found, n):
    shares = np.linspace(0, 1, 20001)
    posterior = stats.binom.pmf(n_found, n, 0.05 + 0.95 * shares)
    mode = shares[posterior.argmax()]
    low = shares[np.searchsorted(posterior.cumsum() / posterior.sum(), 0.05)]
    found = prevalence(np.where(np.arange(n) < n_found, 0.01, 0.5))
    assert found == pytest.approx((mode, min(low, mode)), abs=1e-3)


@pytest.mark.parametrize(("n_parts", "n_shuffles"), [(1, 99), (3, 33), (8, 20)])
def test_the_permutation_test_keeps_its_level(n_parts, n_shuffles):
    rng, subjects, n_passed = np.random.default_rng(0), list(map(str, range(n_parts))), 0
    for _ in range(300):
        observed, *null = rng.gamma(8, size=(n_shuffles + 1, n_parts))
        parts = [[{s: own[i]} for own in null] for i, s in enumerate(subjects)]
        n_passed += permutation_p(observed.mean(), parts, subjects)[0] < 0.05
    assert 0.02 < n_passed / 300 < 0.075


def test_shuffles_keep_cues_whole_and_labels_in_their_session():
    labels = np.repeat(list("aabbab" + "ccddcd"), 2)
    table = pd.DataFrame(
        {"subject": "1", "session": np.repeat(["1", "2"], 12), "group": np.arange(24) // 2}
    ).assign(segment="imagery", word=labels, label=labels)
    other = shuffled(table, np.random.default_rng(0))
    assert (other["label"] != labels).any() and (
        other.groupby("group")["label"].nunique() == 1
    ).all()
    assert (
        other.groupby("session")["label"]
        .agg(sorted)
        .equals(table.groupby("session")["label"].agg(sorted))
    )


def test_a_probe_is_not_misled_by_sessions_or_by_repeats():
    rng, n_passed = np.random.default_rng(0), 0
    groups = np.arange(120) // 3
    sessions = groups // 20
    for _ in range(200):
        y = (rng.random(40) < 0.3 + 0.4 * sessions[::3]).astype(int)[groups]
        features = rng.normal(size=(40, 6))[groups] + 5 * sessions[:, None]
        n_passed += association(features, y, groups, sessions).p < 0.05
    assert n_passed <= 18
    assert association(features + 2 * y[:, None], y, groups, sessions).p < 1e-4
