"""The cost of a connected p-median solution."""

import numpy as np

from ..connected.checking import enumerate_optimum, read_medians, service_cost, tree_cost
from ..errors import Infeasible
from ..problem import SolutionJson
from .instance import Instance


def check(instance: Instance, solution: SolutionJson) -> float:
    medians = read_medians(instance, solution)
    if len(medians) != instance.p:
        raise Infeasible(f"there are {len(medians)} medians, but p is {instance.p}")
    return service_cost(instance, medians) + tree_cost(instance, medians, solution)


def brute_force(instance: Instance) -> float:
    return enumerate_optimum(instance, [instance.p], np.zeros(instance.n))
