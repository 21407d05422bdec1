import numpy as np
import pytest

from optbench.algorithms.kernels.graph import Graph, random_connected_edges


def test_last_length_of_a_repeated_edge_counts_and_loops_are_dropped():
    graph = Graph.from_edges(3, np.array([[2, 1], [0, 1], [1, 1], [1, 2]]), np.array([9, 4, 7, 5]))
    assert (graph.edges.tolist(), graph.lengths.tolist()) == ([[0, 1], [1, 2]], [4, 5])


def test_edge_of_length_zero_is_an_edge():
    graph = Graph.from_edges(3, np.array([[0, 1], [1, 2]]), np.array([0, 2]))
    assert graph.unreachable_node() is None
    assert graph.shortest_paths().tolist() == [[0, 0, 2], [0, 0, 2], [2, 2, 0]]


def test_unreachable_node_is_named():
    assert Graph.from_edges(4, np.array([[0, 1], [1, 3]]), np.ones(2)).unreachable_node() == 2


@pytest.mark.parametrize(("n", "asked", "made"), [(1, 2, 0), (2, 1, 1), (9, 8, 8), (9, 20, 20), (9, 99, 36)])
def test_random_edges_are_distinct_and_connect_the_nodes(n, asked, made):
    ends = random_connected_edges(np.random.default_rng(0), n, asked)
    graph = Graph.from_edges(n, ends, np.ones(len(ends)))
    assert len(ends) == len(graph.edges) == made and graph.unreachable_node() is None
