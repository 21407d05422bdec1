"""The data of both problems, and their solutions."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..formats.numbers import MAX_MAGNITUDE
from ..instances import derived, freeze
from ..kernels.graph import Graph


@dataclass(frozen=True, eq=False, kw_only=True)
class Network(ABC):
    """Every node is a client and a site. A client pays the shortest path in `graph` to its nearest median."""

    graph: Graph
    installation: np.ndarray | None = None
    """One cost for each of `graph.edges`; by default, its length. An edge of the tree costs `w` times this."""
    w: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "w", float(as_costs(self.w, (), "w")))
        as_costs(self.graph.lengths, (len(self.graph.edges),), "the edge lengths")
        if self.installation is not None:
            costs = as_costs(self.installation, self.graph.lengths.shape, "the installation costs")
            object.__setattr__(self, "installation", costs)
        if (node := self.graph.unreachable_node()) is not None:
            raise InputError(f"the graph is disconnected: no path joins node 0 to node {node}")
        freeze(self)

    @property
    def n(self) -> int:
        return self.graph.n

    @property
    @abstractmethod
    def count_range(self) -> tuple[int, int]:
        """The fewest and the most medians that a solution may have."""

    @property
    @abstractmethod
    def opening(self) -> np.ndarray:
        """The cost of making each node a median."""

    @derived
    def distances(self) -> np.ndarray:
        """The cost of serving each client (row) from each site (column)."""
        return self.graph.shortest_paths()

    @derived
    def cables(self) -> Graph:
        """The graph with each edge's cost in the tree for its length."""
        costs = self.graph.lengths if self.installation is None else self.installation
        return self.graph._replace(lengths=self.w * costs)

    @derived
    def integral(self) -> bool:
        """Whether every solution costs a whole number."""
        return all(
            (costs == np.floor(costs)).all() for costs in (self.graph.lengths, self.cables.lengths, self.opening)
        )


class Solution(NamedTuple):
    medians: np.ndarray
    edges: np.ndarray


def as_costs(values: object, shape: tuple[int, ...], what: str) -> np.ndarray:
    try:
        costs = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be numbers") from None
    if costs.shape != shape:
        raise InputError(f"{what} must have the shape {shape}, not {costs.shape}")
    if not (np.isfinite(costs) & (costs >= 0)).all():
        raise InputError(f"{what} must be finite and not negative")
    if (costs > MAX_MAGNITUDE).any():
        raise InputError(f"{what} must be at most {MAX_MAGNITUDE:g}: {costs.max():g} is too large")
    return costs
