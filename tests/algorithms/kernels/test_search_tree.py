import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest

from optbench.algorithms.kernels.search_tree import SearchTree


def search(costs, *, stop_after=math.inf, **options):
    """Assign a column to each row of `costs`. A node is the columns of the first rows."""
    bounds = []
    tree = SearchTree(SimpleNamespace(should_stop=lambda: False, report=lambda bound: bounds.append(bound)), **options)

    def process(chosen):
        if tree.nodes > stop_after:
            return None
        spent = sum(costs[row, column] for row, column in enumerate(chosen))
        if len(chosen) == len(costs):
            tree.offer(spent)
        tree.raise_bound(spent + costs[len(chosen) :].min(axis=1).sum())
        return [(-math.inf, (*chosen, column)) for column in range(len(costs)) if column not in chosen]

    return tree.search((), process), tree, bounds


def instance(seed, integral):
    costs = np.random.default_rng(seed).uniform(0, 20, (5, 5))
    costs = costs.round() if integral else costs
    return costs, min(costs[range(5), order].sum() for order in itertools.permutations(range(5)))


@pytest.mark.parametrize(("seed", "integral", "dive"), list(itertools.product(range(3), [True, False], [True, False])))
def test_the_bound_rises_to_the_optimum_and_never_passes_it(seed, integral, dive):
    costs, optimum = instance(seed, integral)
    finished, tree, bounds = search(costs, integral=integral, dive=dive)
    assert finished
    assert bounds == sorted(bounds)
    assert (bounds[-1], tree.cutoff) == pytest.approx((optimum, optimum))
    for nodes in range(1, tree.nodes, 3):
        finished, stopped, _ = search(costs, integral=integral, dive=dive, stop_after=nodes)
        assert not finished
        assert stopped.bound <= optimum + 1e-9


def test_a_search_of_a_part_reports_no_bound():
    costs, optimum = instance(0, True)
    _, tree, bounds = search(costs, integral=True, report=False)
    assert (tree.bound, bounds) == (optimum, [])


@pytest.mark.parametrize(("cutoff", "kept", "pruned"), [(10, 9.000001, 9.01), (9.5, 9.000001, 9.01)])
def test_whole_costs_prune_a_unit_early_but_not_on_noise(cutoff, kept, pruned):
    tree = SearchTree(None, integral=True, cutoff=cutoff)
    assert (tree.prunes(kept), tree.prunes(pruned)) == (False, True)
