"""The candidate graph: the few edges of each city that a search looks at."""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import kernel
from .space import MIXED, Space, cheapest, lengths, new_marks


class Neighbours(NamedTuple):
    """Those of city i are at `starts[i]` to `starts[i + 1]`, the nearest first."""

    starts: np.ndarray
    cities: np.ndarray
    distances: np.ndarray


class Candidates:
    """At first the edges from each city to its `count` nearest. Each edge is held once."""

    def __init__(self, space: Space, count: int) -> None:
        self._metric, self._n = space.metric, len(space.points)
        self._keys = np.empty(0, np.int64)
        self.edges, self.distances = np.empty((0, 2), np.int64), np.empty(0)
        self.add(nearest_edges(space, min(count, self._n - 1)))

    def add(self, edges: np.ndarray) -> None:
        tails, heads = edges.T
        keys = np.minimum(tails, heads) * self._n + np.maximum(tails, heads)
        keys = np.unique(keys[self._keys.searchsorted(keys) == self._keys.searchsorted(keys, side="right")])
        if len(keys):
            places, new = self._keys.searchsorted(keys), np.column_stack(np.divmod(keys, self._n))
            self._keys = np.insert(self._keys, places, keys)
            self.edges = np.insert(self.edges, places, new, axis=0)
            self.distances = np.insert(self.distances, places, lengths(self._metric, new))

    def neighbours(self) -> Neighbours:
        tails, heads, distances = self.edges.ravel(), self.edges[:, ::-1].ravel(), self.distances.repeat(2)
        order = np.lexsort((distances, tails))
        return Neighbours(tails[order].searchsorted(np.arange(self._n + 1)), heads[order], distances[order])


@kernel
def nearest_edges(space: Space, count: int) -> np.ndarray:
    n = len(space.points)
    marks, edges = new_marks(space, np.zeros(n)), np.empty((n * count, 2), np.int64)
    marks.shared[:] = MIXED
    for city in range(n):
        for k in range(city * count, (city + 1) * count):
            edges[k, 0], edges[k, 1] = city, cheapest(space, marks, city, np.inf)[0]
            marks.groups[edges[k, 1]] = city  # hidden from the next search
        for k in range(city * count, (city + 1) * count):
            marks.groups[edges[k, 1]] = edges[k, 1]
    return edges
