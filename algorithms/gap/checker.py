"""The cost of an assignment, from the data as given."""

import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from ..errors import Infeasible
from ..problem import SolutionJson
from ..values import entry, indices
from .instance import Instance


def check(instance: Instance, solution: SolutionJson) -> float:
    count, jobs = instance.costs.shape
    agents = indices(entry(solution, "agents"), count, "agent")
    if len(agents) != jobs:
        raise Infeasible(f"there are {jobs} jobs, but the solution assigns {len(agents)}")
    chosen = agents, np.arange(jobs)
    loads = [Decimal(0)] * count
    for agent, weight in zip(agents.tolist(), _decimals(instance.weights[chosen]), strict=True):
        loads[agent] += weight
    for agent, (load, capacity) in enumerate(zip(loads, _decimals(instance.capacities), strict=True)):
        if load > capacity:
            excess = f"a load of {float(load):.16g}, above its capacity of {float(capacity):.16g}"
            raise Infeasible(f"agent {agent} has {excess}")
    return math.fsum(instance.costs[chosen].tolist())


def _decimals(values: np.ndarray) -> list[Decimal]:
    """As they were written, so that 0.1 and 0.2 fit into 0.3."""
    return [Decimal(repr(value)) for value in values.tolist()]


def brute_force(instance: Instance) -> float | None:
    weights = [_decimals(column) for column in instance.weights.T]
    costs = instance.costs.T.tolist()

    def totals(job: int, room: list[Decimal], cost: float) -> Iterator[float]:
        if job == len(costs):
            yield cost
            return
        for agent, weight in enumerate(weights[job]):
            if weight <= room[agent]:
                left = [*room[:agent], room[agent] - weight, *room[agent + 1 :]]
                yield from totals(job + 1, left, cost + costs[job][agent])

    return (min if instance.sense == "min" else max)(totals(0, _decimals(instance.capacities), 0.0), default=None)
