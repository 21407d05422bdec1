"""Undirected graphs with edge lengths."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array


class Graph(NamedTuple):
    n: int
    edges: np.ndarray
    """m × 2, the smaller end first, sorted, without repeats or loops."""
    lengths: np.ndarray

    @classmethod
    def from_edges(cls, n: int, edges: np.ndarray, lengths: np.ndarray) -> "Graph":
        """Where an edge is repeated, in either direction, its last length counts."""
        ends = np.sort(np.asarray(edges, dtype=np.int64).reshape(-1, 2), axis=1)[::-1]
        _, last = np.unique(ends[:, 0] * n + ends[:, 1], return_index=True)
        last = last[ends[last, 0] != ends[last, 1]]
        return cls(n, ends[last], np.asarray(lengths, dtype=np.float64)[::-1][last])

    def adjacency(self) -> csr_array:
        """Both directions of every edge. A length of 0 is stored, and scipy reads it as an edge."""
        tails, heads = self.edges.T.astype(np.int32)
        arcs = (np.concatenate([tails, heads]), np.concatenate([heads, tails]))
        return csr_array((np.tile(self.lengths, 2), arcs), shape=(self.n, self.n))

    def unreachable_node(self) -> int | None:
        """A node that no path joins to node 0."""
        count, component = csgraph.connected_components(self.adjacency(), directed=False)
        return int((component != component[0]).argmax()) if count > 1 else None

    def shortest_paths(self) -> np.ndarray:
        return np.ascontiguousarray(csgraph.dijkstra(self.adjacency()))


def random_connected_edges(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    """A random spanning tree, then random further edges up to m in all (or the complete graph)."""
    order = rng.permutation(n)
    tree = np.column_stack([order[1:], order[rng.integers(0, np.arange(1, n))]])
    keys = tree.min(axis=1) * n + tree.max(axis=1)
    m = min(m, n * (n - 1) // 2)
    while len(keys) < m:
        low, high = np.sort(rng.integers(0, n, size=(2, 2 * m)), axis=0)
        keys = np.concatenate([keys, (low * n + high)[low != high]])
        keys = keys[np.sort(np.unique(keys, return_index=True)[1])][:m]
    return np.column_stack(np.divmod(keys, n))
