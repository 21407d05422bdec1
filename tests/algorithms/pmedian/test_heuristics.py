import numpy as np
import pytest

from optbench.algorithms import solve


def test_greedy_opens_the_best_site_each_time(small_instances):
    for instance in small_instances:
        medians = solve("pmedian", instance, "greedy").solution["medians"]
        nearest = np.full((instance.clients, 1), np.inf)
        for site in medians:
            costs = np.minimum(nearest, instance.distances).sum(axis=0)
            assert costs[site] == pytest.approx(costs.min(), abs=1e-9 * instance.distances.sum())
            nearest = np.minimum(nearest, instance.distances[:, [site]])


def test_swap_ends_where_no_swap_pays(solved):
    for instance, medians, costs in solved:
        outcome = solve("pmedian", instance, "swap")
        neighbours = np.isin(medians, outcome.solution["medians"]).sum(axis=1) >= instance.p - 1
        assert outcome.objective == pytest.approx(costs[neighbours].min(), rel=1e-9)


@pytest.mark.parametrize("name", ["greedy", "sample-greedy", "swap", "dual-ascent"])
def test_published_optima_are_never_passed(orlib, name):
    for instance, optimum in orlib:
        outcome = solve("pmedian", instance, name)
        assert (outcome.bound or 0) <= optimum <= outcome.objective
