import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from optbench.algorithms.kernels.graph import Graph, random_connected_edges
from optbench.algorithms.kernels.steiner import Routes, grow, new_growth, new_replay, varied_length

N = 20


def random_case(seed, lengths):
    rng = np.random.default_rng(seed)
    graph = Graph.from_edges(N, random_connected_edges(rng, N, 35), lengths(rng))
    return Routes(*dijkstra(graph.adjacency(), return_predecessors=True)), rng.permutation(N)[: rng.integers(2, 12)]


def plain_prim(routes, terminals):
    tree, waiting, length = {terminals[0]}, set(terminals[1:]), 0.0
    while waiting:
        reach, node, start = min((routes.cost[v, t], t, v) for t in waiting for v in tree)
        waiting.remove(node)
        length += reach
        while node != start:
            tree.add(node)
            node = routes.previous[start, node]
    return length, tree


@pytest.mark.parametrize("seed", range(10))
def test_tree_is_that_of_the_plain_heuristic(seed):
    routes, terminals = random_case(seed, lambda rng: rng.random(35))
    growth = new_growth(N, N)
    length, nodes = plain_prim(routes, terminals)
    assert grow(routes, growth, terminals) == pytest.approx(length)
    assert set(np.flatnonzero(growth.parent >= 0)) == nodes
    assert sum(routes.cost[v, growth.parent[v]] for v in nodes) == pytest.approx(length)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("longest", [3, 100])
def test_replay_gives_the_length_of_a_new_tree_even_with_ties_and_zeros(seed, longest):
    routes, terminals = random_case(seed, lambda rng: rng.integers(0, longest, 35))
    growth, fresh, replay = new_growth(N, N), new_growth(N, N), new_replay(N)
    grow(routes, growth, terminals)
    for entering in np.setdiff1d(np.arange(N), terminals):
        for leaving in [-1, *terminals[1:]]:
            changed = np.append(terminals[terminals != leaving], entering)
            assert varied_length(routes, growth, replay, leaving, entering) == grow(routes, fresh, changed)
