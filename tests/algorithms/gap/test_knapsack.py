import itertools

import numpy as np
import pytest

from optbench.algorithms.gap import Instance
from optbench.algorithms.gap.fixing import reduced_costs
from optbench.algorithms.gap.knapsack import new_items, solve_knapsack
from optbench.algorithms.gap.subproblem import relax_assignment, restrict, whole

SUBSETS = np.array(list(itertools.product((0, 1), repeat=9)))


@pytest.mark.parametrize("heaviest", [12, 10**9], ids=["table", "depth first"])
def test_knapsack_is_exact(heaviest):
    rng, items = np.random.default_rng(0), new_items(9)
    for _ in range(100):
        items.profits[:], items.weights[:] = rng.uniform(0.1, 5, 9), rng.integers(0, heaviest, 9)
        capacity = int(rng.integers(heaviest, 5 * heaviest))
        best = (SUBSETS @ items.profits)[SUBSETS @ items.weights <= capacity].max()
        assert solve_knapsack(items, 9, capacity) == pytest.approx(best)
        assert items.profits[items.taken].sum() == pytest.approx(best)
        assert items.weights[items.taken].sum() <= capacity


@pytest.mark.parametrize("unit", [1, 100_000], ids=["exact", "coarse"])
def test_reduced_cost_is_the_rise_in_the_bound_from_fixing_a_pair(unit):
    rng, items = np.random.default_rng(1), new_items(9)
    for _ in range(10):
        costs, weights = rng.uniform(0, 10, (3, 9)), rng.integers(unit, 9 * unit, (3, 9))
        data = Instance(costs=costs, weights=weights, capacities=[14 * unit] * 3).minimised
        problem, prices = restrict(whole(data), np.ones(27, bool))[0], rng.uniform(3, 9, 9)
        value, _, packed = relax_assignment(problem, items, prices)
        profits = np.where(weights @ SUBSETS.T <= 14 * unit, (prices - costs) @ SUBSETS.T, -np.inf)
        assert value == pytest.approx(prices.sum() - profits.max(axis=1).sum())
        fixed = [
            prices.sum() - sum(profits[k, SUBSETS[:, j] == (k == i)].max() for k in range(3))
            for i, j in np.ndindex(3, 9)
        ]
        claimed = value + reduced_costs(problem, items, prices, packed)
        assert (claimed <= np.array(fixed) + 1e-9).all()
        assert np.isclose(claimed, fixed).mean() >= (1 if unit == 1 else 0.5)
