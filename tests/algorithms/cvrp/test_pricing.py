"""The labelling algorithm against a listing of every ng-route, under random multipliers of every kind of row."""

import itertools

import numpy as np
import pytest

from optbench.algorithms.cvrp import EdgeRow, Instance, pricing
from optbench.algorithms.cvrp.capacity_cuts import capacity_cuts
from optbench.algorithms.cvrp.network import Network, edge_counts
from optbench.algorithms.cvrp.route_master import RouteMaster
from optbench.algorithms.cvrp.rows import SetRows
from optbench.algorithms.cvrp.subset_rows import subset_rows
from optbench.algorithms.cvrp.walks import Walks, key
from routing import running

N = 8


def ng_routes(graph, walk=(), memory=frozenset()):
    if walk:
        yield walk
    for j in range(1, N):
        if j not in memory and graph.weights[[*walk, j]].sum() <= graph.capacity:
            yield from ng_routes(graph, (*walk, j), {v for v in memory if graph.place[j, v] >= 0} | {j})


@pytest.fixture(params=range(10))
def priced(request, monkeypatch):
    """A graph, a master, multipliers, and the walks that the graph allows with their reduced costs."""
    rng = np.random.default_rng(request.param)
    monkeypatch.setattr(pricing, "NG_SIZE", 3)
    monkeypatch.setattr(pricing, "BUCKETS", int(rng.choice([2, 7, 128])))
    demands = np.append(0, rng.integers(8, 30, size=N - 1))
    instance = Instance(weights=rng.integers(100, size=(N, 2)), demands=demands, capacity=70)
    members = np.array([np.isin(range(N), 1 + rng.permutation(N - 1)[:3]) for _ in range(70)])
    memory = members | (rng.random(members.shape) < 0.5) & (np.arange(N) > 0)
    sets = SetRows.on_edges(members[:3], -np.inf, 1).plus(SetRows.subsets(members[3:], memory[3:]))
    matrix = rng.integers(2, size=(N, N))
    duals = np.concatenate([rng.uniform(0, 110, N), rng.uniform(-9, 9, 4), rng.uniform(-2, 0, 67)])
    graph = pricing.RouteGraph.of(network := Network.of(instance))
    with running(instance) as (run, _):
        master = RouteMaster(network, run, [EdgeRow(matrix + matrix.T, 1)], sets, [])
        columns = master.columns(list(dict.fromkeys(map(key, ng_routes(graph)))))
        yield graph, master, duals, Walks.from_keys(columns.items), columns.cost - duals @ columns.matrix


def test_exact_pricing_finds_the_least_reduced_cost_and_the_heuristic_claims_none(priced):
    graph, master, duals, walks, costs = priced
    columns, least = graph.price(master, duals, None)
    assert least == pytest.approx(costs.min()) and least < 0
    assert (columns.cost - duals @ columns.matrix).min() == pytest.approx(least)
    quick = graph.price(master, duals, 1)
    assert quick.least is None and {*quick.columns.items, *columns.items} <= set(walks.keys())


def test_fixing_keeps_just_the_edges_of_the_routes_within_the_gap(priced):
    graph, master, duals, walks, costs = priced
    duals[0] += costs.min()
    gap = np.sort(costs)[8] - costs.min() + 1e-6
    fixed, _ = graph.fix_edges(master, duals, gap)
    needed = walks.flow((costs - costs.min() < gap).astype(float), N) > 0
    assert np.array_equal(fixed.edges, needed)


def test_forbidding_a_cycle_removes_its_walk_and_no_elementary_one(priced):
    graph, _, _, walks, _ = priced
    cyclic = walks.visits(N).max(axis=1) > 1
    assert graph.allows(walks).all()
    assert graph.forbid_cycles(walks.select(np.flatnonzero(cyclic))) == cyclic.any()
    assert np.array_equal(graph.allows(walks), ~cyclic)


def test_capacity_cuts_find_a_subtour_and_an_overload_and_pass_a_solution():
    network = Network.of(Instance(weights=np.zeros((7, 2)), demands=[0, 0, 0, 0, 5, 5, 5], capacity=10))
    flow = edge_counts([[4, 5, 6]], 7).astype(float)
    flow[1:4, 1:4] = 1 - np.eye(3)
    cuts = capacity_cuts(network, flow, np.random.default_rng(0))
    found = {tuple(np.flatnonzero(members)): upper for members, upper in zip(cuts.members, cuts.upper, strict=True)}
    assert (found[1, 2, 3], found[4, 5, 6]) == (2, 1)
    assert not capacity_cuts(network, edge_counts([[1, 2, 4, 5], [3, 6]], 7) * 1.0, np.random.default_rng(0)).size


def test_subset_row_cuts_off_three_half_routes_and_remembers_only_what_it_needs():
    support = Walks.from_keys(map(key, [[1, 4, 2], [2, 3], [1, 3], [4, 5], [5]]))
    cuts = subset_rows(support, np.full(5, 0.5), SetRows.none(6), 50)
    (cut,) = np.flatnonzero((cuts.members == [0, 1, 1, 1, 0, 0]).all(axis=1))
    assert np.flatnonzero(cuts.memory[cut]).tolist() == [1, 2, 3, 4]
    assert (np.full(5, 0.5) @ cuts.coefficients(support) > cuts.upper).all()
    for order, split in itertools.product(itertools.permutations(range(1, 6)), range(1, 5)):
        solution = Walks.from_keys([key(order[:split]), key(order[split:])])
        assert (cuts.coefficients(solution).sum(axis=0) <= cuts.upper).all()
