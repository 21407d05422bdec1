"""The cost of a connected facility location solution."""

import math

from ..connected.checking import enumerate_optimum, read_medians, service_cost, tree_cost
from ..errors import Infeasible
from ..problem import SolutionJson
from .instance import Instance


def check(instance: Instance, solution: SolutionJson) -> float:
    medians = read_medians(instance, solution)
    if not len(medians):
        raise Infeasible("there are no medians")
    opening = math.fsum(instance.opening_costs[medians].tolist())
    return opening + service_cost(instance, medians) + tree_cost(instance, medians, solution)


def brute_force(instance: Instance) -> float:
    return enumerate_optimum(instance, range(1, instance.n + 1), instance.opening_costs)
