"""The rows that are added to the route master: on edges, on sets of customers, and subset rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .walks import Walks, count_pairs


class EdgeRow(NamedTuple):
    """lower ≤ Σ coefficients[i, j] × x[i, j] ≤ upper, over the edges i < j. A depot edge may be used twice."""

    coefficients: np.ndarray
    """A symmetric matrix of whole numbers."""
    lower: float = -np.inf
    upper: float = np.inf


class SetRows(NamedTuple):
    """Rows that each belong to a set S of customers.

    A subset row counts every second visit of a route to S, starting afresh at each node outside its memory.
    Any other row counts the edges inside S, which by the degree rows is |S| − x(δ(S)) / 2.
    """

    members: np.ndarray
    memory: np.ndarray
    is_subset: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    idle: np.ndarray
    """For how many rounds a cut has had no multiplier; −∞ for a branching row, which must stay."""

    @classmethod
    def on_edges(cls, members: np.ndarray, lower: ArrayLike, upper: ArrayLike, *, branching: bool = False) -> "SetRows":
        sides = (np.full(len(members), side, dtype=np.float64) for side in (lower, upper, -np.inf if branching else 0))
        return cls(members, members, np.zeros(len(members), dtype=bool), *sides)

    @classmethod
    def subsets(cls, members: np.ndarray, memory: np.ndarray) -> "SetRows":
        rows = cls.on_edges(members, -np.inf, members.sum(axis=1) // 2)
        return rows._replace(memory=memory, is_subset=~rows.is_subset)

    @classmethod
    def none(cls, nodes: int) -> "SetRows":
        return cls.on_edges(np.zeros((0, nodes), dtype=bool), 0, 0)

    @property
    def size(self) -> int:
        return len(self.lower)

    def select(self, chosen: np.ndarray) -> "SetRows":
        return SetRows(*(field[chosen] for field in self))

    def plus(self, other: "SetRows") -> "SetRows":
        return SetRows(*map(np.concatenate, zip(self, other, strict=True)))

    def with_full_memory(self) -> "SetRows":
        """For listed routes, where memory costs nothing."""
        memory = self.memory.copy()
        memory[self.is_subset, 1:] = True
        return self._replace(memory=memory)

    def coefficients(self, walks: Walks) -> np.ndarray:
        """A row a walk, and a column for each of these rows."""
        members, memory = (np.ascontiguousarray(sets.T, dtype=np.uint8) for sets in (self.members, self.memory))
        return count_pairs(walks, members, memory, (~self.is_subset).astype(np.uint8))
