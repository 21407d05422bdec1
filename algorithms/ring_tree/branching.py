"""Branching on sums of features, chosen by strong branching.

Ring arcs, tree arcs and facilities are separate features. When all the sums below are whole, they describe one
solution, which costs what the master does; so the branching is complete.
"""

import numpy as np
from scipy.sparse import csr_array, vstack

from ..kernels.column_generation import Master
from .columns import Batch, Features, feature_count
from .instance import Instance
from .master import Node, Support
from .rows import Row

WHOLE = 1e-6
PROBE_ITERATIONS = 30


class Branching:
    def __init__(self, instance: Instance) -> None:
        self._n = n = instance.n
        ring, tree, facility = Features.numbers(n)
        i, j = np.triu_indices(n, 1)
        steiner = 1 + np.flatnonzero(instance.types[1:] == 0)
        shapes = [
            ring[:1],  # the number of rings
            tree[:1],  # of depot trees
            np.hstack([ring[:1], tree[:1]]),  # of components
            facility[None, 1:],  # of facilities
            ring.T[1:],  # whether a vertex is on a ring
            np.hstack([ring.T[steiner], tree.T[steiner]]),  # whether a Steiner point is used
            facility[instance.facility_costs > 0, None],
        ]
        arcs = [
            np.column_stack([ring[i, j], ring[j, i]]),
            np.column_stack([tree[i, j], tree[j, i], ring[i, j], ring[j, i]]),
            tree.reshape(-1, 1),
        ]
        if not instance.facility_costs.any():
            del shapes[3]
        self.directed = not np.array_equal(instance.ring_costs, instance.ring_costs.T)
        """Otherwise a ring costs the same both ways round, and its direction is left open."""
        if self.directed:
            arcs.append(ring.reshape(-1, 1))
        self._sums = csr_array(vstack([self._block(block) for block in [*shapes, *arcs]], format="csr"))
        self._is_shape = np.arange(self._sums.shape[0]) < sum(map(len, shapes))
        self._lengths = (
            self._sums @ np.tile(instance.ring_costs.ravel(), 3)[: feature_count(n)] / np.diff(self._sums.indptr)
        )
        self._scores, self._trials = np.zeros((2, self._sums.shape[0]))

    def is_whole(self, flow: np.ndarray) -> bool:
        values = self._sums @ flow
        return bool(np.abs(values - np.round(values)).max() <= WHOLE)

    def children(self, node: Node, lp: Master, support: Support) -> list[Node]:
        """`node` with a fractional sum rounded up, and with it rounded down."""
        solution, values = support.solution, self._sums @ support.flow
        candidates = self._candidates(values, max(8, 28 - 4 * node.depth))
        floors, count = np.floor(values[candidates]), len(candidates)
        rows = csr_array(self._sums[np.tile(candidates, 2)] @ Batch.of(lp.items).features(self._n).T)
        lower, upper = np.append(floors + 1, np.full(count, -np.inf)), np.append(np.full(count, np.inf), floors)
        gains = lp.probe(rows, lower, upper, PROBE_ITERATIONS) - solution.objective
        scale = max(1.0, abs(solution.objective))
        scores = np.sqrt(np.clip(gains, 1e-6 * scale, 0.05 * scale).reshape(2, count).prod(axis=0))
        self._scores[candidates] += scores
        self._trials[candidates] += 1

        best = int(scores.argmax())
        features, floor = self._sums[[candidates[best]]].indices, float(floors[best])
        ones = np.ones(len(features))
        up = node._replace(rows=[*node.rows, Row(features, ones, floor + 1, np.inf)])
        if floor == 0:
            return [up, node._replace(forbidden=[*node.forbidden, features])]
        return [up, node._replace(rows=[*node.rows, Row(features, ones, -np.inf, floor)])]

    def _candidates(self, values: np.ndarray, count: int) -> np.ndarray:
        """By turns: those that scored best before, the most fractional shapes, and long fractional arcs."""
        distance = np.abs(values - np.round(values))
        fractional = np.flatnonzero(distance > WHOLE)
        near, is_shape, trials = distance[fractional], self._is_shape[fractional], self._trials[fractional]
        merits = (
            near * self._scores[fractional] / np.maximum(trials, 1),
            near * is_shape / (1 + trials),
            near * ~is_shape * self._lengths[fractional] / (1 + trials),
        )
        ranked = np.column_stack([np.argsort(-merit, kind="stable")[:count] for merit in merits])
        return fractional[list(dict.fromkeys(ranked.ravel().tolist()))[:count]]

    def _block(self, features: np.ndarray) -> csr_array:
        count, width = features.shape
        entries = np.ones(features.size), features.ravel(), width * np.arange(count + 1, dtype=np.int32)
        return csr_array(entries, shape=(count, feature_count(self._n)))
