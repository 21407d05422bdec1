"""The candidate graph: the few edges of each city that a search looks at."""

from typing import NamedTuple

import numpy as np

from .partners import Partners
from .space import Space, lengths


class Neighbours(NamedTuple):
    """Those of city i are at `starts[i]` to `starts[i + 1]`, the nearest first."""

    starts: np.ndarray
    cities: np.ndarray
    distances: np.ndarray


class Candidates:
    """At first the edges from each city to its listed partners. Each edge is held once."""

    def __init__(self, space: Space, partners: Partners) -> None:
        self._metric, self._n = space.metric, len(space.points)
        self._keys = np.empty(0, np.int64)
        self.edges, self.distances = np.empty((0, 2), np.int64), np.empty(0)
        edges = np.column_stack([np.arange(self._n).repeat(partners.lists.shape[1]), partners.lists.ravel()])
        self.add(edges[edges[:, 0] != edges[:, 1]])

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
