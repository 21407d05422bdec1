"""The two tree searches, and the Lagrangean core that `branch-and-bound` rests on."""

import numpy as np
import pytest

from optbench.algorithms import solve
from optbench.algorithms.pmedian import Instance, branch_and_bound, hybrid, primal_dual, swap
from optbench.algorithms.pmedian.arcs import nearest_sites
from optbench.algorithms.pmedian.core import CLOSED, OPEN, Core


@pytest.fixture
def without_heuristics(monkeypatch):
    """The trees must find the optimum themselves, so that cutting it off shows."""
    monkeypatch.setattr(swap, "descend", lambda *_: (0.0, 0))
    monkeypatch.setattr(hybrid.GuidedSearch, "sample", lambda *_: None)
    monkeypatch.setattr(primal_dual, "greedy_medians", lambda _, p: np.arange(p))


def assert_proves(solved, name):
    nodes = 0
    for instance, _, costs in solved:
        outcome = solve("pmedian", instance, name)
        assert outcome.optimal and outcome.objective == pytest.approx(costs.min(), rel=1e-7)
        nodes += outcome.metrics["nodes"]
    return nodes


@pytest.mark.parametrize("name", ["branch-and-ascent", "branch-and-bound"])
def test_agrees_with_brute_force(solved, name):
    assert_proves(solved, name)


@pytest.mark.parametrize("name", ["branch-and-ascent", "branch-and-bound"])
def test_tree_alone_agrees_with_brute_force(solved, without_heuristics, name):
    assert assert_proves(solved, name) > len(solved)


@pytest.mark.parametrize("most_medians", [0, 100], ids=["highs", "lagrangean"])
def test_short_lists_do_not_change_the_optimum(solved, without_heuristics, monkeypatch, most_medians):
    monkeypatch.setattr(branch_and_bound, "MOST_MEDIANS_FOR_TREE", most_medians)
    monkeypatch.setattr(hybrid, "nearest_sites", lambda distances, *_: nearest_sites(distances, 2))
    assert assert_proves(solved, "branch-and-bound") > 10


@pytest.mark.parametrize("width", [2, 100])
def test_fixing_keeps_every_solution_below_the_threshold(solved, width):
    fixed = 0
    for instance, medians, costs in solved:
        distances, threshold = instance.distances, np.quantile(costs, 0.02) * (1 + 1e-9) + 1e-9
        core = Core(
            nearest_sites(distances, width),
            instance.sites,
            instance.p,
            distances.min(axis=1),
            np.ones(instance.clients),
        )
        for _ in range(4):
            if not core.is_decided:
                core.raise_bound(15, 0.1, threshold, np.inf, np.array([np.inf]))
                core.fix(threshold)
        assert core.bound < threshold and core.bound <= costs.min() * (1 + 1e-9) + 1e-9
        start, site, cost, limit = core.arcs
        paid = np.repeat(limit[:, None], instance.sites, axis=1)
        paid[np.repeat(np.arange(instance.clients), np.diff(start).astype(int)), site[: start[-1]]] = cost[: start[-1]]
        for solution in medians[costs < threshold]:
            assert (core.status[solution] != CLOSED).all() and (np.delete(core.status, solution) != OPEN).all()
            assert (paid[:, solution].min(axis=1) <= distances[:, solution].min(axis=1)).all()
        fixed += instance.sites - len(core.free)
    assert fixed > len(solved)


@pytest.mark.parametrize("most_medians", [0, 100], ids=["highs", "lagrangean"])
def test_agrees_with_mip_where_the_relaxation_is_weak(monkeypatch, most_medians):
    monkeypatch.setattr(branch_and_bound, "MOST_MEDIANS_FOR_TREE", most_medians)
    instance = Instance(p=5, matrix=np.random.default_rng(1).random((40, 25)))
    outcome = solve("pmedian", instance, "branch-and-bound")
    assert outcome.optimal and outcome.metrics["root_bound"] < 0.999 * outcome.objective
    assert outcome.objective == pytest.approx(solve("pmedian", instance, "mip").objective)


@pytest.mark.parametrize(("name", "count"), [("branch-and-bound", 40), ("branch-and-ascent", 10)])
def test_published_optima_are_proved(orlib, name, count):
    for instance, optimum in orlib[:count]:
        outcome = solve("pmedian", instance, name)
        assert outcome.objective == outcome.bound == optimum
