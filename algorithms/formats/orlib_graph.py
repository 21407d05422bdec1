"""OR-Library's p-median graphs: `n m p`, then m edges `i j cost`, numbered from 1."""

import numpy as np

from ..kernels.graph import Graph
from .numbers import Numbers
from .text import MAX_NODES, Text


def read_graph(text: Text) -> tuple[Graph, int]:
    """The connected graph in `text`, and its p."""
    numbers = Numbers(text)
    n = numbers.integer("the number of nodes", 1, MAX_NODES)
    m = numbers.integer("the number of edges", 0)
    p = numbers.integer("p", 1, n)
    start = numbers.position
    table = numbers.take(3 * m, f"{m} edges").reshape(m, 3)
    numbers.finish(f"the {m} edges")
    for column in (0, 1):
        numbers.require(slice(start + column, None, 3), "an edge's end", 1, n, whole=True)
    numbers.require(slice(start + 2, None, 3), "an edge's cost", 0)
    if m < n - 1:
        raise text.error(numbers.line_of(0), f"the graph is disconnected: {m} edges cannot join {n} nodes")

    graph = Graph.from_edges(n, table[:, :2].astype(np.int64) - 1, table[:, 2])
    if (node := graph.unreachable_node()) is not None:
        raise text.error(numbers.line_of(0), f"the graph is disconnected: no path joins node 1 to node {node + 1}")
    return graph, p
