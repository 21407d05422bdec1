"""The cost of a solution, from the input data alone. Nothing here is shared with the methods."""

import itertools
import math
from collections.abc import Iterable

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.csgraph import dijkstra

from ..errors import Infeasible
from ..problem import SolutionJson
from ..values import entry, indices, require_distinct
from .network import Network


def read_medians(network: Network, solution: SolutionJson) -> np.ndarray:
    medians = indices(entry(solution, "medians"), network.n, "median")
    require_distinct(medians, "median")
    return medians


def service_cost(network: Network, medians: np.ndarray) -> float:
    return math.fsum(dijkstra(network.graph.adjacency(), indices=medians, min_only=True).tolist())


def tree_cost(network: Network, medians: np.ndarray, solution: SolutionJson) -> float:
    """The cost of the solution's edges, which must be edges of the graph and form one tree through every median."""
    n, graph = network.n, network.graph
    keys = graph.edges[:, 0] * n + graph.edges[:, 1]
    parts, used = DisjointSet(medians.tolist()), []
    for edge in entry(solution, "edges"):
        if not isinstance(edge, list) or len(edge) != 2:
            raise Infeasible(f"an edge must be a pair of nodes, not {edge!r}")
        low, high = sorted(indices(edge, n, "node").tolist())
        position = int(np.searchsorted(keys, low * n + high))
        if position == len(keys) or keys[position] != low * n + high:
            raise Infeasible(f"the graph has no edge {edge}")
        parts.add(low)
        parts.add(high)
        if not parts.merge(low, high):
            raise Infeasible(f"edge {edge} is repeated or closes a cycle")
        used.append(position)
    first = int(medians[0])
    if parts.n_subsets > 1:
        apart = next(node for node in parts if not parts.connected(first, node))
        raise Infeasible(f"the edges do not join median {first} to {'median' if apart in medians else 'node'} {apart}")
    return network.w * math.fsum(_unit_costs(network)[used].tolist())


def _unit_costs(network: Network) -> np.ndarray:
    return network.graph.lengths if network.installation is None else network.installation


def cheapest_trees(network: Network) -> list[float]:
    """For each set of nodes, as bits, the cheapest spanning tree of it or of any larger set."""
    n = network.n
    edges = sorted(zip(_unit_costs(network).tolist(), network.graph.edges.tolist(), strict=True))
    cheapest = [math.inf] * (1 << n)
    for mask in range((1 << n) - 1, 0, -1):
        parts = DisjointSet(node for node in range(n) if mask >> node & 1)
        length = sum(cost for cost, (i, j) in edges if i in parts and j in parts and parts.merge(i, j))
        spanning = network.w * length if parts.n_subsets == 1 else math.inf
        cheapest[mask] = min(spanning, *(cheapest[mask | 1 << node] for node in range(n)))
    return cheapest


def enumerate_optimum(network: Network, counts: Iterable[int], opening: np.ndarray) -> float:
    """The best of all sets of medians of the given sizes."""
    n, cheapest, paths = network.n, cheapest_trees(network), dijkstra(network.graph.adjacency())
    choices = (list(medians) for count in counts for medians in itertools.combinations(range(n), count))
    return min(
        float(paths[medians].min(axis=0).sum() + opening[medians].sum()) + cheapest[sum(1 << j for j in medians)]
        for medians in choices
    )
