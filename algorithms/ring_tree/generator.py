"""Random ring tree instances."""

import dataclasses

import numpy as np
from scipy.spatial.distance import cdist

from ..errors import InputError
from ..parameters import Count, Natural, Share
from ..problem import Generators
from .instance import MAX_VERTICES, STEINER, TYPE_1, TYPE_2, Instance, usual_capacity
from .reader import FacilityCost


def uniform(
    rng: np.random.Generator,
    *,
    nodes: Count = 26,
    customers: Count | None = None,
    type1_share: Share = 0.5,
    m: Count = 4,
    q: Count | None = None,
    qt: Natural | None = None,
    facility_cost: FacilityCost = 0.0,
    asymmetry: Share = 0.0,
) -> Instance:
    """The study's costs on points from a square of side 100. Arcs are stretched by up to the share `asymmetry`."""
    if not 2 <= nodes <= MAX_VERTICES:
        raise InputError(f"nodes must be from 2 to {MAX_VERTICES}, not {nodes}")
    customers = customers or nodes - 1
    if customers >= nodes:
        raise InputError(f"customers must be from 1 to {nodes - 1}, as one node is the depot, not {customers}")
    points = rng.uniform(0, 100, size=(nodes, 2))
    types = np.full(nodes, STEINER)
    types[1 : customers + 1] = np.where(rng.permutation(customers) < round(type1_share * customers), TYPE_1, TYPE_2)
    lengths = np.floor(cdist(points, points) * (1 + asymmetry * rng.random((nodes, nodes))) + 0.5)
    q = q or usual_capacity(customers, m)
    return Instance(
        ring_costs=lengths,
        tree_costs=np.floor(lengths / 2),
        facility_costs=np.full(nodes, facility_cost),
        types=types,
        m=m,
        q=q,
        qt=q if qt is None else qt,
        points=points,
    )


GENERATORS: Generators = {"uniform": uniform}


def sample(rng: np.random.Generator, size: int) -> Instance:
    """A feasible instance with the study's costs, or with unrelated real ones that obey no triangle inequality."""
    customers = int(rng.integers(max(2, size // 2), size))
    m = int(rng.integers(1, max(2, min(customers // 2, 3 + size // 10) + 1)))
    instance = uniform(
        rng,
        nodes=size,
        customers=customers,
        type1_share=rng.random(),
        m=m,
        qt=int(rng.integers(1, 4)),
        facility_cost=float(rng.choice([0, 15])),
        asymmetry=float(rng.choice([0, 0.5])),
    )
    if rng.integers(3):
        return instance
    ring, tree = rng.uniform(0, 100, size=(2, size, size))
    return dataclasses.replace(instance, ring_costs=ring, tree_costs=tree, facility_costs=rng.uniform(0, 30, size))
