"""The tests against examples worked out on paper, against enumeration, and against SciPy."""

from itertools import product
from math import exp

import numpy as np
import pytest
from scipy import stats

from optbench.pipeline.stats.rank_tests import friedman, holm, wilcoxon


def test_friedman_on_paper():
    # Rank sums 5, 8 and 11 give 12 / (4·3·4) · 210 − 3·4·4 = 4.5, and χ² with 2 degrees has the tail exp(−x/2).
    ranks = np.array([[1, 2, 3], [1, 2, 3], [1, 3, 2], [2, 1, 3]], float)
    assert friedman(ranks) == pytest.approx((4.5, exp(-2.25), 4.5 / 8))


def test_friedman_when_all_tie():
    assert friedman(np.full((6, 3), 2.0)) == (0, 1, 0)


@pytest.mark.parametrize("seed", range(5))
def test_friedman_with_ties_matches_scipy(seed):
    values = np.random.default_rng(seed).integers(0, 4, (15, 3 + seed))
    assert friedman(stats.rankdata(values, axis=1))[:2] == pytest.approx(tuple(stats.friedmanchisquare(*values.T)))


def test_wilcoxon_on_paper():
    # The negative rank is 2 of 21. Three of the 64 subsets of 1…6 sum to at most 2: {}, {1} and {2}.
    assert wilcoxon(np.array([0.5, -1, 2, 3, 0, 5, 8])) == pytest.approx((2, 6 / 64, 17 / 21))


def test_wilcoxon_without_a_difference():
    assert wilcoxon(np.zeros(9)) == (0, 1, 0)


@pytest.mark.parametrize("seed", range(8))
def test_wilcoxon_with_ties_matches_enumeration(seed):
    differences = np.random.default_rng(seed).choice([-np.inf, -2, -1, 1, 2, 3, np.inf], 4 + seed)
    ranks = stats.rankdata(abs(differences))
    sums = np.array(list(product([-1, 1], repeat=len(ranks)))) @ ranks
    assert wilcoxon(differences).p_value == pytest.approx(np.mean(abs(sums) >= abs(np.sign(differences) @ ranks)))


@pytest.mark.parametrize(
    ("size", "decimals", "method"), [(20, 9, "exact"), (50, 9, "exact"), (51, 9, "approx"), (300, 1, "approx")]
)
def test_wilcoxon_matches_scipy(size, decimals, method):
    differences = np.random.default_rng(size).normal(0.3, 1, size).round(decimals)
    assert wilcoxon(differences)[:2] == pytest.approx(
        tuple(stats.wilcoxon(differences, method=method)), rel=1e-9, abs=0
    )


def test_holm_on_paper():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]
