"""Random connected facility location instances."""

import numpy as np

from ..connected.generating import complete_network, sample_network, sparse_network
from ..parameters import Count, NonNegative
from ..problem import Generators
from .instance import Instance


def sparse(
    rng: np.random.Generator,
    *,
    n: Count = 100,
    opening_cost: NonNegative = 100.0,
    w: NonNegative = 2.0,
    proportional: bool = True,
    edges: Count | None = None,
) -> Instance:
    """A connected graph like OR-Library's: lengths from 1 to 100, and by default n²/50 edges, at least 2n."""
    return Instance(**sparse_network(rng, n, edges, w, proportional), opening_costs=np.full(n, opening_cost))


def complete(
    rng: np.random.Generator,
    *,
    n: Count = 100,
    opening_cost: NonNegative = 10.0,
    w: NonNegative = 2.0,
    proportional: bool = True,
) -> Instance:
    """A complete graph with lengths from 1 to 100."""
    return Instance(**complete_network(rng, n, w, proportional), opening_costs=np.full(n, opening_cost))


GENERATORS: Generators = {"sparse": sparse, "complete": complete}


def sample(rng: np.random.Generator, size: int) -> Instance:
    return Instance(**sample_network(rng, size), opening_costs=rng.integers(0, rng.choice([2, 8, 30]), size=size))
