import csv
import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

from optbench.algorithms import read_instance
from optbench.algorithms.ring_tree.checker import brute_force
from optbench.algorithms.ring_tree.generator import uniform

OPTIMA = Path(__file__).parents[3] / "benchmarks" / "ring_tree" / "optima.jsonl"


def random_instance(rng, kind, n):
    """The limits are drawn freely, so some instances have no solution."""
    customers = int(rng.integers(n // 2, n))
    m = int(rng.integers(1, 5))
    instance = uniform(
        rng,
        nodes=n,
        customers=customers,
        type1_share=float(rng.choice([0, 0.5, 0.75, 1])),
        m=m,
        q=max(1, -(-customers // m) + int(rng.choice([-1, 0, 0, 0, 1, 1, 2]))),
        qt=int(rng.integers(0, 4)),
        facility_cost=float(rng.choice([0, 10, 30])),
        asymmetry=0.8 * (kind == 1),
    )
    if kind < 2:
        return instance
    if kind == 2:  # many ties and zeros
        costs = rng.integers(0, 4, size=(3, n, n))
    elif kind == 3:  # symmetric, with no triangle inequality
        costs = rng.integers(0, 50, size=(3, n, n))
        costs = costs + costs.transpose(0, 2, 1)
    else:
        costs = rng.random((3, n, n)) * 10.0 ** rng.integers(-3, 8)
    return dataclasses.replace(instance, ring_costs=costs[0], tree_costs=costs[1], facility_costs=costs[2, 0] / 2)


@pytest.fixture(scope="session")
def draw_instance():
    return random_instance


@pytest.fixture(scope="session")
def solved():
    """Small instances of five kinds, the smallest first, each with its optimum or None."""
    rng = np.random.default_rng(0)
    sizes = [2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 9, 9, 9]
    instances = [random_instance(rng, kind, n) for n in sizes for kind in range(5)]
    return [(instance, brute_force(instance)) for instance in instances]


@pytest.fixture(scope="session")
def study(data):
    """By group and name: the instance, its kept optimum and its row of the published tables."""
    with (data / "ringtree" / "published.csv").open() as stream:
        published = {(row["group"], row["name"]): row for row in csv.DictReader(stream)}
    found = {}
    for kept in map(json.loads, OPTIMA.read_text().splitlines()):
        key = kept["group"], kept["name"]
        found[key] = read_instance("ring-tree", data / "tsplib" / "eil51.tsp", **kept["params"]), kept, published[key]
    return found
