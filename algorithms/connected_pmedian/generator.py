"""Random connected p-median instances."""

import numpy as np

from ..connected.generating import complete_network, sample_network, sparse_network
from ..parameters import Count, NonNegative
from ..problem import Generators
from .instance import Instance


def sparse(
    rng: np.random.Generator,
    *,
    n: Count = 100,
    p: Count = 10,
    w: NonNegative = 2.0,
    proportional: bool = True,
    edges: Count | None = None,
) -> Instance:
    """A connected graph like OR-Library's: lengths from 1 to 100, and by default n²/50 edges, at least 2n."""
    return Instance(p=p, **sparse_network(rng, n, edges, w, proportional))


def complete(
    rng: np.random.Generator, *, n: Count = 100, p: Count = 10, w: NonNegative = 2.0, proportional: bool = True
) -> Instance:
    """A complete graph with lengths from 1 to 100."""
    return Instance(p=p, **complete_network(rng, n, w, proportional))


GENERATORS: Generators = {"sparse": sparse, "complete": complete}


def sample(rng: np.random.Generator, size: int) -> Instance:
    # Never p = 1 or p = n: their short cuts would leave code cold in a warm-up.
    p = int(rng.integers(2, max(3, min(size - 1, 5 + size // 20))))
    return Instance(p=min(p, size), **sample_network(rng, size))
