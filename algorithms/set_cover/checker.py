"""The cost of a cover, from the data as given."""

import itertools
import math

import numpy as np

from ..errors import Infeasible
from ..problem import SolutionJson
from ..values import entry, indices, require_distinct
from .instance import Instance


def check(instance: Instance, solution: SolutionJson) -> float:
    chosen = indices(entry(solution, "columns"), len(instance.costs), "column")
    require_distinct(chosen, "column")
    rows, columns = instance.entries.T
    times = np.bincount(rows[np.isin(columns, chosen)], minlength=instance.row_count)
    if not times.all():
        raise Infeasible(f"row {times.argmin()} is not covered")
    return math.fsum(instance.costs[chosen].tolist())


def brute_force(instance: Instance) -> float:
    matrix = np.zeros((instance.row_count, len(instance.costs)))
    matrix[tuple(instance.entries.T)] = 1
    choices = np.array(list(itertools.product((0, 1), repeat=len(instance.costs))))
    return float((choices @ instance.costs)[(choices @ matrix.T).all(axis=1)].min())
