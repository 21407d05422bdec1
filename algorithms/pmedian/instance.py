"""Instances and solutions of the p-median problem."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ..errors import InputError
from ..instances import derived, freeze
from ..kernels.graph import Graph

Rounding = Literal["none", "floor", "nearest"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Distances come from exactly one of `points` (Euclidean), `graph` (shortest paths) and `matrix`."""

    p: int
    points: np.ndarray | None = None
    graph: Graph | None = None
    matrix: np.ndarray | None = None
    rounding: Rounding = "none"

    def __post_init__(self) -> None:
        if sum(source is not None for source in (self.points, self.graph, self.matrix)) != 1:
            raise InputError("an instance needs exactly one of points, graph and matrix")
        for name in ("points", "matrix"):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, np.array(given, dtype=np.float64, order="C"))
        if not 1 <= self.p <= self.sites:
            raise InputError(f"p must be from 1 to {self.sites}, the number of sites, not {self.p}")
        freeze(self)

    @property
    def sites(self) -> int:
        if self.matrix is not None:
            return self.matrix.shape[1]
        return self.graph.n if self.graph else len(np.asarray(self.points))

    @derived
    def distances(self) -> np.ndarray:
        """The cost of serving each client (row) from each site (column)."""
        if self.matrix is not None:
            distances = self.matrix.copy()
        else:
            distances = self.graph.shortest_paths() if self.graph else cdist(self.points, self.points)
        if self.rounding == "nearest":
            distances += 0.5
        return distances if self.rounding == "none" else np.floor(distances, out=distances)

    @derived
    def integral(self) -> bool:
        """Whether every solution costs a whole number."""
        return self.rounding != "none" or all((row == np.floor(row)).all() for row in self.distances)


class Solution(NamedTuple):
    medians: np.ndarray
