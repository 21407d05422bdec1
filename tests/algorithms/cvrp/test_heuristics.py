import itertools
import math

import numpy as np
import pytest

from optbench.algorithms import generate_instance, read_instance, solve
from optbench.algorithms.cvrp import Instance
from routing import optimum, random_instance, total

RULES = ["first-fit", "best-fit", "worst-fit", "greedy"]


def packed(instance, rule):
    return solve("cvrp", instance, "bin-packing", params={"rule": rule}).solution["routes"]


@pytest.mark.parametrize(
    ("rule", "loads"),
    [
        ("first-fit", [[1, 5, 13], [3, 3, 4, 9]]),
        ("best-fit", [[1, 3, 3, 4, 9], [5, 13]]),
        ("worst-fit", [[1, 3, 5, 9], [3, 4, 13]]),
        ("greedy", [[1, 3, 3, 4, 5], [9], [13]]),
    ],
)
def test_each_rule_packs_in_its_own_way(rule, loads):
    instance = Instance(weights=np.zeros((8, 2)), demands=[0, 3, 13, 1, 9, 5, 3, 4], capacity=20)
    assert sorted(sorted(instance.demands[route].tolist()) for route in packed(instance, rule)) == loads


@pytest.mark.parametrize("rule", RULES)
def test_packed_routes_are_two_optimal(rule):
    instance = generate_instance("cvrp", "uniform", customers=40, vehicles=5)
    for route in packed(instance, rule):
        for i, j in itertools.combinations(range(len(route) + 1), 2):
            reversed_part = route[:i] + route[i:j][::-1] + route[j:]
            assert total(instance.distances, [reversed_part]) >= total(instance.distances, [route])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("vehicles", [2, 6])
def test_packing_meets_a_tight_or_an_ample_fleet(rule, vehicles):
    instance = Instance(weights=np.zeros((7, 2)), demands=[0, 4, 4, 3, 3, 3, 3], capacity=10, vehicles=vehicles)
    assert len(packed(instance, rule)) == vehicles


@pytest.mark.parametrize("seed", range(25))
def test_ruin_and_recreate_solves_small_instances(seed):
    instance = random_instance(seed, 8)
    found = solve("cvrp", instance, "ruin-and-recreate", params={"iterations": 5000}).objective
    assert (math.inf if found is None else found) == pytest.approx(optimum(instance))


def test_ruin_and_recreate_follows_its_seed():
    instance = generate_instance("cvrp", "uniform", customers=80)
    runs = [solve("cvrp", instance, "ruin-and-recreate", seed=seed, params={"iterations": 500}) for seed in (1, 1, 2)]
    assert runs[0].solution == runs[1].solution != runs[2].solution
    assert runs[0].metrics == {"iterations": 500}


@pytest.mark.parametrize(("name", "best"), [("A/A-n45-k6", 944), ("P/P-n50-k8", 631), ("X/X-n101-k25", 27591)])
def test_ruin_and_recreate_comes_close_where_the_vehicles_are_nearly_full(data, name, best):
    instance = read_instance("cvrp", data / "cvrp" / f"{name}.vrp")
    assert best <= solve("cvrp", instance, "ruin-and-recreate", params={"iterations": 100_000}).objective < 1.02 * best
