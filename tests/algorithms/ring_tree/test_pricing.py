"""The three pricers, on multipliers of any sign and with features forbidden, as deep in a search tree."""

import numpy as np
import pytest

from optbench.algorithms.clock import Clock
from optbench.algorithms.ring_tree.columns import Batch, Features, feature_costs, impossible_features
from optbench.algorithms.ring_tree.memory import nearest_memory, remember
from optbench.algorithms.ring_tree.pricing import Duals, Labelling
from optbench.algorithms.ring_tree.pricing_heuristic import price_by_heuristic
from optbench.algorithms.ring_tree.pricing_mip import price_by_mip
from optbench.algorithms.ring_tree.subset_rows import SubsetPrices, SubsetRow, bits_of, coefficients
from optbench.algorithms.run import Run


@pytest.fixture
def run():
    clock = Clock(1e6)
    with clock:
        yield Run(0, clock, None)


def random_prices(rng, instance):
    prices = feature_costs(instance)
    ring, tree, facility = Features.of(prices, instance.n)
    rewards = rng.uniform(0, 70, instance.n) * (instance.types > 0)
    ring -= rewards
    tree -= rewards
    facility[1:] -= rng.uniform(0, 15)
    prices[: 2 * instance.n**2] -= 60 * (rng.random(2 * instance.n**2) < 0.1)
    forbidden = rng.random(len(prices)) < 0.15
    forbidden[2 * instance.n**2] = False  # the depot's facility, which is never branched on
    return np.where(forbidden | impossible_features(instance), np.inf, prices)


def duals_of(prices, n, rows=(), penalties=()):
    return Duals(Features.of(prices, n), SubsetPrices(*bits_of(rows, n), np.array(penalties, dtype=float)))


def reduced_costs(offer, prices, duals):
    batch, subsets = Batch.of(offer.columns), duals.subsets
    counts = coefficients(batch, subsets.counted_by, subsets.kept_by, len(subsets.penalties))
    return batch.features(len(subsets.kept_by)) @ prices + counts @ subsets.penalties


def full_memory(instance):
    memory = nearest_memory(instance, 0)
    for v in range(1, instance.n):
        for u in range(1, instance.n):
            remember(memory, v, u)
    return memory


def test_labelling_with_a_full_memory_equals_the_mip_and_a_short_one_is_a_relaxation(run, draw_instance):
    rng = np.random.default_rng(0)
    for kind in [0, 1, 3] * 6:
        instance = draw_instance(rng, kind, 7)
        prices = random_prices(rng, instance)
        duals, labelling = duals_of(prices, instance.n), Labelling(instance, run)
        exact, by_mip = labelling.search(duals, full_memory(instance), 512), price_by_mip(instance, run, duals)
        assert exact.least == pytest.approx(by_mip.least, abs=1e-5)
        for offer in (exact, by_mip):
            assert reduced_costs(offer, prices, duals).min(initial=0) == pytest.approx(exact.least, abs=1e-5)
        memory = nearest_memory(instance, 1)
        attempts = [labelling.search(duals, memory, 512).least for _ in range(5)]  # the first may learn of cycles
        assert attempts[-1] <= exact.least + 1e-9


def test_labelling_charges_the_subset_rows_as_the_master_counts_them(run, draw_instance):
    rng, charged = np.random.default_rng(1), 0
    for _ in range(40):
        instance = draw_instance(rng, 0, 9)
        n, prices, labelling, rows = instance.n, random_prices(rng, instance), Labelling(instance, run), []
        for _ in range(4):
            triple = rng.choice(instance.customers, 3, replace=False)
            rows.append(SubsetRow(triple, np.isin(np.arange(n), triple) | (rng.random(n) < 0.5)))
        duals = duals_of(prices, n, rows, rng.uniform(0, 30, 4))
        free, paying = (labelling.search(each, full_memory(instance), 1024) for each in (duals_of(prices, n), duals))
        assert reduced_costs(paying, prices, duals).min(initial=0) == pytest.approx(paying.least, abs=1e-5)
        assert paying.least <= reduced_costs(free, prices, duals).min(initial=0) + 1e-9
        charged += paying.least > free.least + 1e-6
    assert charged >= 10


def test_heuristic_offers_only_allowed_columns_of_negative_reduced_cost(run, draw_instance):
    rng, optimal = np.random.default_rng(2), 0
    for kind in [0, 1] * 8:
        instance = draw_instance(rng, kind, 8)
        prices = random_prices(rng, instance)
        duals = duals_of(prices, instance.n)
        least = Labelling(instance, run).search(duals, full_memory(instance), 512).least
        offer = price_by_heuristic(instance, run, duals)
        costs = reduced_costs(offer, prices, duals)
        assert offer.least is None and (costs < 0).all() and (costs >= least - 1e-6).all()
        optimal += costs.min(initial=0) < least + 1e-6
    assert optimal >= 4
