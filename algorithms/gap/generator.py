"""Random instances of classes A to D, by the rules in Narciso (1998, appendix A)."""

from collections.abc import Callable

import numpy as np

from ..parameters import Count
from ..problem import Generators, Sense
from .instance import Instance


def _generator(kind: str, rule: str) -> Callable[..., Instance]:
    def generate(rng: np.random.Generator, *, agents: Count = 5, jobs: Count = 100, sense: Sense = "min") -> Instance:
        shape = (agents, jobs)
        weights = rng.integers(1, 101, shape) if kind == "d" else rng.integers(5, 26, shape)
        costs = weights + rng.integers(0, 21, shape) if kind == "d" else rng.integers(1, 41, shape)
        if kind == "d" and sense == "min":  # the class is hard because the better choices are the heavier ones
            costs = 121 - costs
        if kind in "ab":
            best = (costs if sense == "min" else -costs).argmin(axis=0)
            heaviest = np.bincount(best, weights[best, np.arange(jobs)]).max()
            capacities = np.full(agents, (9 * jobs / agents + 0.4 * heaviest) * (1.0 if kind == "a" else 0.7))
        else:
            capacities = 0.8 * weights.sum(axis=1) / agents
        return Instance(costs=costs, weights=weights, capacities=np.floor(capacities + 1e-9), sense=sense)

    generate.__doc__ = rule
    return generate


GENERATORS: Generators = {
    "a": _generator("a", "Class A: independent costs and weights, with loose capacities."),
    "b": _generator("b", "Class B: class A with 70% of the capacity."),
    "c": _generator("c", "Class C: each capacity is 80% of the agent's total weight over the number of agents."),
    "d": _generator("d", "Class D: capacities as in C, and costs that go with the weights."),
}


def sample(rng: np.random.Generator, size: int) -> Instance:
    """Tight but feasible: the capacities are a random assignment's loads and a little more. Some costs are real."""
    shape = (int(rng.integers(2, 4)) + size // 40, size)
    weights = rng.integers(0, 12, shape)
    agents = rng.integers(shape[0], size=size)
    capacities = np.bincount(agents, weights[agents, np.arange(size)], shape[0]) + rng.integers(0, 3, shape[0])
    costs = rng.uniform(-5, 20, shape) if rng.random() < 0.3 else rng.integers(0, 20, shape)
    sense: Sense = "min" if rng.random() < 0.5 else "max"
    return Instance(costs=costs, weights=weights, capacities=capacities, sense=sense)
