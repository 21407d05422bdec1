"""Random CVRP instances."""

import dataclasses
import math

import numpy as np

from ..parameters import Count, Natural, Positive
from ..problem import Generators
from .instance import Instance


def uniform(
    rng: np.random.Generator,
    *,
    customers: Count = 100,
    route_size: Positive = 10,
    max_demand: Count = 100,
    clusters: Natural = 0,
    vehicles: Count | None = None,
) -> Instance:
    """A square of side 1000, with the customers spread evenly or round `clusters` centres.

    Demands are uniform from 1 to `max_demand`, and a vehicle holds `route_size` customers of mean demand.
    """
    points = rng.uniform(0, 1000, size=(customers + 1, 2))
    if clusters:
        centres = rng.uniform(0, 1000, size=(clusters, 2))
        points[1:] = rng.normal(centres[rng.integers(clusters, size=customers)], 40).clip(0, 1000)
    demands = rng.integers(1, max_demand + 1, size=customers)
    capacity = max(int(demands.max()), math.ceil(min(route_size, customers) * demands.mean()))
    return Instance(weights=points.round(), demands=np.append(0, demands), capacity=capacity, vehicles=vehicles)


GENERATORS: Generators = {"uniform": uniform}


def sample(rng: np.random.Generator, size: int) -> Instance:
    """Any depot and some zero demands; points, or real distances with no triangle inequality; a free or a set fleet."""
    depot, demands = int(rng.integers(size)), rng.integers(0, 10, size=size)
    demands[depot] = 0
    instance = Instance(
        weights=rng.integers(0, 100, size=(size, 2)), demands=demands, capacity=int(rng.integers(10, 30)), depot=depot
    )
    if rng.random() < 0.3:
        lengths = rng.uniform(0, 1, size=(size, size))
        instance = dataclasses.replace(instance, weights=lengths + lengths.T, weight_type="EXPLICIT")
    fleet = min(size - 1, math.ceil(1.1 * demands.sum() / instance.capacity) + 1)
    return dataclasses.replace(instance, vehicles=fleet if rng.random() < 0.6 else None)
