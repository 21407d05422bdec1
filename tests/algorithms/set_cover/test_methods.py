import csv

import numpy as np
import pytest
from scipy.optimize import linprog

from optbench.algorithms import generate_instance, read_instance, solve
from optbench.algorithms.kernels.surrogate import ExactSearch
from optbench.algorithms.set_cover import Instance
from optbench.algorithms.set_cover.checker import brute_force
from optbench.algorithms.set_cover.generator import sample
from optbench.algorithms.set_cover.lagrangean import relaxation_of


def dense(instance):
    matrix = np.zeros((instance.row_count, len(instance.costs)))
    matrix[tuple(instance.entries.T)] = 1
    return matrix


@pytest.mark.parametrize("seed", range(12))
def test_methods_agree_with_brute_force(seed):
    instance = sample(np.random.default_rng(seed), 11)
    optimum = brute_force(instance)
    exact = solve("set-cover", instance, "mip")
    assert exact.optimal and exact.objective == pytest.approx(optimum)
    for name in ("lagrangean", "lagsur"):
        outcome = solve("set-cover", instance, name)
        assert outcome.bound - 1e-9 <= optimum <= outcome.objective + 1e-9


def test_greedy_goes_by_cost_for_each_new_row_and_drops_what_is_redundant():
    # It takes columns 0, 1 and 2 in turn, and the last two cover the rows of the first.
    covers = [[0, 1], [0, 2], [1, 3], [0, 1, 2, 3]]
    instance = Instance(costs=[1, 2, 2, 9], entries=[[row, j] for j, rows in enumerate(covers) for row in rows])
    assert solve("set-cover", instance, "greedy").solution == {"columns": [1, 2]}


@pytest.mark.parametrize("seed", range(5))
def test_best_t_gives_the_continuous_surrogate_optimum(seed):
    instance = generate_instance("set-cover", "uniform", seed=seed, rows=20, columns=40, density=0.15)
    weights = np.random.default_rng(seed).uniform(0, 10.0 ** (seed - 2), 20)
    knapsack = linprog(instance.costs, A_ub=[-weights @ dense(instance)], b_ub=[-weights.sum()], bounds=(0, 1))
    assert ExactSearch()(relaxation_of(instance).relax, weights).value == pytest.approx(knapsack.fun)


@pytest.mark.parametrize("number", range(1, 10))
def test_library_instance_is_bracketed_closely(data, number):
    with open(data / "scp" / "optima.csv") as stream:
        optimum = {row["instance"]: float(row["value"]) for row in csv.DictReader(stream)}[f"scp4{number}"]
    instance = read_instance("set-cover", data / "scp" / f"scp4{number}.txt")
    assert (instance.row_count, len(instance.costs)) == (200, 1000)
    for name in ("lagrangean", "lagsur"):
        outcome = solve("set-cover", instance, name)
        assert 0.99 * optimum <= outcome.bound <= optimum <= outcome.objective <= 1.02 * optimum
    assert solve("set-cover", instance, "mip").objective == optimum
