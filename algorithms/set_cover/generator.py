"""Random set covering instances."""

import numpy as np

from ..parameters import Count, Share
from ..problem import Generators
from .instance import Instance


def uniform(rng: np.random.Generator, *, rows: Count = 200, columns: Count = 1000, density: Share = 0.02) -> Instance:
    """Costs from 1 to 100. Each row is covered by a share `density` of the columns on average, and by two at least."""
    counts = rng.binomial(columns, density, rows).clip(min(2, columns))
    covers = np.concatenate([rng.choice(columns, count, replace=False) for count in counts])
    entries = np.column_stack([np.repeat(np.arange(rows), counts), covers])
    return Instance(costs=rng.integers(1, 101, columns), entries=entries)


GENERATORS: Generators = {"uniform": uniform}


def sample(rng: np.random.Generator, size: int) -> Instance:
    """More rows than columns, so that the linear relaxation leaves a gap. Costs are real, equal, or at times 0."""
    entries = uniform(rng, rows=2 * size, columns=size, density=min(1.0, 3 / size)).entries
    costs = (rng.uniform(1, 5, size), np.ones(size), rng.integers(0, 10, size))[rng.integers(3)]
    return Instance(costs=costs, entries=entries)
