"""Bounds and reductions from multipliers that are far from optimal, against every solution of small instances."""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from optbench.algorithms.connected.flow_relaxation import Commodities, FlowRelaxation, cold_start
from optbench.algorithms.connected.subproblem import Subproblem


def every_solution(instance):
    """Cost, medians and edges of each tree and each choice of two or more medians that holds its leaves."""
    n, (fewest, most), cables = instance.n, instance.count_range, instance.cables
    choices = (np.arange(1 << n)[:, None] >> np.arange(n) & 1).astype(bool)
    choices = choices[(choices.sum(axis=1) >= max(2, fewest)) & (choices.sum(axis=1) <= most)]
    costs = np.array([instance.distances[:, row].min(axis=1).sum() + instance.opening[row].sum() for row in choices])
    for bits in range(1, 1 << len(cables.edges)):
        edges = np.flatnonzero(bits >> np.arange(len(cables.edges)) & 1)
        degree = np.bincount(cables.edges[edges].ravel(), minlength=n)
        if np.count_nonzero(degree) != len(edges) + 1:
            continue
        parts = DisjointSet(range(n))
        if all(parts.merge(*ends) for ends in cables.edges[edges]):
            fits = (choices <= (degree > 0)).all(axis=1) & (choices >= (degree == 1)).all(axis=1)
            yield from ((costs[k] + cables.lengths[edges].sum(), choices[k], edges) for k in np.flatnonzero(fits))


def holds(part, medians, edges):
    return bool(part and (part.forced <= medians).all() and (medians <= part.sites).all()) and {*edges} <= {*part.edges}


def test_no_solution_below_the_threshold_is_lost(problem, start_run):
    rng, removed = np.random.default_rng(1), 0
    for _ in range(12):
        instance = problem.sample(rng, 6)
        whole = Subproblem(np.ones(6, bool), np.zeros(6, bool), np.arange(len(instance.graph.edges)))
        solutions = list(every_solution(instance))
        commodities = Commodities(instance.distances, np.arange(6), 5.0)
        for part in (whole, *whole.split(rng.integers(6))):
            inside = sorted((found for found in solutions if holds(part, *found[1:])), key=lambda found: found[0])
            threshold = inside[min(3, len(inside) - 1)][0] + 1e-6
            relaxation = FlowRelaxation(instance, commodities, part, cold_start(commodities, 2))
            for strides in (1, 1, 2, 8, 8):
                relaxation.advance(strides, start_run(instance)[0])
                prices = relaxation.prices()
                assert prices.bound <= inside[0][0] + 1e-9
                reduced = relaxation.reduced(part, prices, threshold - prices.bound)
                assert all(holds(reduced, medians, edges) for cost, medians, edges in inside if cost < threshold)
            removed += part.size - reduced.size
    assert removed > 30
