"""Many routes in one array. They are walks, as a priced route may come back to a customer."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..kernels.jit import kernel


class Walks(NamedTuple):
    nodes: np.ndarray
    """Each walk's customers, then the depot."""
    starts: np.ndarray
    """Where each walk begins, and where the last one ends."""

    @classmethod
    def of(cls, nodes: np.ndarray) -> "Walks":
        return cls(nodes, np.append(0, np.flatnonzero(nodes == 0) + 1))

    @classmethod
    def from_keys(cls, keys: Iterable[bytes]) -> "Walks":
        return cls.of(np.frombuffer(b"".join(keys), dtype=np.int32).copy())

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def each(self) -> list[np.ndarray]:
        """The customers of each walk."""
        return [self.nodes[start : end - 1] for start, end in pairwise(self.starts.tolist())]

    def keys(self) -> list[bytes]:
        """The distinct walks."""
        forward, backward, edges = self.nodes.tobytes(), self.nodes[::-1].tobytes(), (4 * self.starts).tolist()
        size, depot = len(forward), bytes(4)
        keys = (min(forward[a : b - 4], backward[size - b + 4 : size - a]) + depot for a, b in pairwise(edges))
        return list(dict.fromkeys(keys))

    def select(self, chosen: np.ndarray) -> "Walks":
        """The walks with these numbers."""
        lengths = self.starts[chosen + 1] - self.starts[chosen]
        starts = np.append(0, np.cumsum(lengths))
        return Walks(self.nodes[np.repeat(self.starts[chosen] - starts[:-1], lengths) + np.arange(starts[-1])], starts)

    def total(self, edge_values: np.ndarray) -> np.ndarray:
        """The sum along each walk of a matrix's entries."""
        return np.add.reduceat(edge_values[np.roll(self.nodes, 1), self.nodes], self.starts[:-1], dtype=np.float64)

    def visits(self, nodes: int) -> np.ndarray:
        """How often each walk (row) comes to each node (column): once to the depot."""
        cells = np.repeat(np.arange(self.size) * nodes, np.diff(self.starts)) + self.nodes
        return np.bincount(cells, minlength=self.size * nodes).reshape(self.size, nodes)

    def flow(self, values: np.ndarray, nodes: int) -> np.ndarray:
        """The symmetric matrix of the edge variables, when each walk is used `values` times."""
        edges = np.roll(self.nodes, 1).astype(np.int64) * nodes + self.nodes
        flow = np.bincount(edges, np.repeat(values, np.diff(self.starts)), nodes * nodes).reshape(nodes, nodes)
        return flow + flow.T


def key(customers: Sequence[int] | np.ndarray) -> bytes:
    """A walk as a hashable value, the same in both directions."""
    nodes = np.asarray(customers, dtype=np.int32)
    return min(nodes.tobytes(), nodes[::-1].tobytes()) + bytes(4)


@kernel
def count_pairs(walks: Walks, members: np.ndarray, memory: np.ndarray, overlap: np.ndarray) -> np.ndarray:
    """For each walk and set, the pairs of successive visits to members with no node outside `memory` in between.

    `members` and `memory` have a row a node and a column a set. With `overlap`, a visit may be in two pairs.
    """
    sets = len(overlap)
    counts, waiting = np.zeros((len(walks.starts) - 1, sets), dtype=np.int32), np.zeros(sets, dtype=np.uint8)
    for walk in range(len(counts)):
        for position in range(walks.starts[walk], walks.starts[walk + 1]):
            node = walks.nodes[position]
            for s in range(sets):
                paired = waiting[s] & members[node, s]
                counts[walk, s] += paired
                waiting[s] = ((waiting[s] & memory[node, s]) ^ members[node, s]) | (paired & overlap[s])
    return counts
