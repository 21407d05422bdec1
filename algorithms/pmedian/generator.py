"""Random p-median instances."""

import numpy as np

from ..kernels.graph import Graph, random_connected_edges
from ..parameters import Count
from ..problem import Generators
from .instance import Instance, Rounding


def uniform(rng: np.random.Generator, *, n: Count = 100, p: Count = 10, rounding: Rounding = "none") -> Instance:
    """Points drawn uniformly from a square of side 1000."""
    return Instance(p=p, points=rng.uniform(0, 1000, size=(n, 2)), rounding=rounding)


def graph(rng: np.random.Generator, *, n: Count = 100, p: Count = 10, edges: Count | None = None) -> Instance:
    """A connected graph like OR-Library's: lengths from 1 to 100, and by default n²/50 edges, at least 2n."""
    ends = random_connected_edges(rng, n, edges or max(2 * n, n * n // 50))
    return Instance(p=p, graph=Graph.from_edges(n, ends, rng.integers(1, 101, size=len(ends))))


GENERATORS: Generators = {"uniform": uniform, "graph": graph}


def sample(rng: np.random.Generator, size: int) -> Instance:
    """A graph, points on a coarse grid (ties and zero distances), or points with real distances."""
    p = int(rng.integers(1, size + 1 if size < 10 else size // 4))
    match rng.integers(3):
        case 0:
            return graph(rng, n=size, p=p)
        case 1:
            return Instance(p=p, points=rng.integers(0, 1 + size // 2, size=(size, 2)), rounding="floor")
    return uniform(rng, n=size, p=p)
