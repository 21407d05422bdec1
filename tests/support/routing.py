"""Small CVRP instances, and answers for them that owe nothing to the methods under test."""

import itertools
import math
from collections import Counter
from contextlib import contextmanager

import numpy as np

from optbench.algorithms import Run
from optbench.algorithms.clock import Clock
from optbench.algorithms.cvrp import Instance
from optbench.algorithms.judge import Judge
from optbench.algorithms.outcome import Outcome
from optbench.algorithms.registry import get_problem

CVRP = get_problem("cvrp")


@contextmanager
def running(instance, seed=0):
    """A run, and the outcome that its reports go to."""
    outcome = Outcome()
    with Clock(120) as clock:
        yield Run(seed, clock, Judge(CVRP, instance, outcome.apply)), outcome


def random_instance(seed, customers):
    """The depot is node 0. Zero demands, customers that fill a vehicle, and fleets from too small to ample."""
    rng = np.random.default_rng(seed)
    capacity = int(rng.choice([12, 25, 40, 3000]))
    demands = rng.integers(0, capacity * rng.uniform(0.3, 0.8), size=customers + 1)
    demands[rng.integers(customers + 1)] = rng.choice([0, capacity])
    demands[0] = 0
    fleet = max(1, math.ceil(demands.sum() / capacity) + int(rng.choice([-1, 0, 0, 0, 1, 2])))
    shared = {"demands": demands, "capacity": capacity, "vehicles": fleet if rng.random() < 0.7 else None}
    if seed % 3:
        return Instance(weights=rng.integers(0, rng.choice([6, 100]), size=(customers + 1, 2)), **shared)
    lengths = rng.uniform(0, 1, size=(customers + 1,) * 2) * rng.choice([1e-3, 1, 1e5])
    return Instance(weights=lengths + lengths.T, weight_type="EXPLICIT", **shared)


def edges_of(routes, depot=0):
    return Counter(frozenset(edge) for route in routes for edge in itertools.pairwise([depot, *route, depot]))


def all_solutions(instance):
    """Every feasible solution, with each route in one direction only."""

    def arrangements(customers):
        if not customers:
            yield []
            return
        first, *others = customers
        for size in range(len(others) + 1):
            for mates in itertools.combinations(others, size):
                if instance.demands[[first, *mates]].sum() <= instance.capacity:
                    orders = [order for order in itertools.permutations([first, *mates]) if order[0] <= order[-1]]
                    for rest in arrangements([other for other in others if other not in mates]):
                        yield from ([list(order), *rest] for order in orders)

    return [routes for routes in arrangements(instance.customers.tolist()) if instance.vehicles in (None, len(routes))]


def total(matrix, routes, depot=0):
    return sum(matrix[edge] for route in routes for edge in itertools.pairwise([depot, *route, depot]))


def optimum(instance):
    """By dynamic programming over the sets of customers; ∞ if there is no solution. The depot must be node 0."""
    n, distances = len(instance.customers), instance.distances
    sets = np.arange(2**n)
    members = (sets[:, None] >> np.arange(n)) & 1
    paths = np.full((2**n, n), math.inf)
    paths[2 ** np.arange(n), np.arange(n)] = distances[0, 1:]
    for size, last in itertools.product(range(2, n + 1), range(n)):
        ending = sets[(members.sum(axis=1) == size) & (members[:, last] == 1)]
        paths[ending, last] = (paths[ending ^ 2**last] + distances[1:, last + 1]).min(axis=1)
    tours = (paths + distances[0, 1:]).min(axis=1)
    fitting = sets[1:][members[1:] @ instance.demands[1:] <= instance.capacity]
    cheapest = np.full((2**n, n + 2), math.inf)  # by the set served and the number of routes
    cheapest[0, 0] = 0
    for served in sets[1:]:
        routes = fitting[(fitting & ~served == 0) & (fitting & served & -served != 0)]
        cheapest[served, 1:] = (cheapest[served ^ routes, :-1] + tours[routes, None]).min(axis=0)
    return cheapest[-1, min(n + 1, instance.vehicles)] if instance.vehicles else cheapest[-1].min()
