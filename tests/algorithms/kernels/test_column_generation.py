import math

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csc_array, csr_array

from optbench.algorithms.clock import Clock
from optbench.algorithms.kernels.column_generation import Columns, Master, Priced, generate_columns
from optbench.algorithms.run import Run

MOST = 4


@pytest.fixture
def run():
    with Clock(60) as clock:
        yield Run(0, clock, None)


def partitioning(seed):
    """Eight rows to cover once each, by at most MOST of 60 columns. Some seeds allow no solution."""
    rng = np.random.default_rng(seed)
    matrix = np.vstack([rng.random((8, 60)) < rng.uniform(0.08, 0.4), np.ones(60)])
    return rng.uniform(1, 50, 60), matrix


def optimum(cost, matrix):
    return linprog(cost, A_eq=matrix[:8], b_eq=np.ones(8), A_ub=matrix[8:], b_ub=[MOST]).fun


def empty_master(run):
    master = Master(run, penalty=2)
    master.add_rows(np.ones(8), 1)
    master.add_rows(-math.inf, MOST)
    return master


def pricer(cost, matrix, after=lambda: None):
    def price(duals):
        reduced = cost - duals @ matrix
        best = [int(reduced.argmin())]
        after()
        return Priced(Columns(cost[best], csc_array(matrix[:, best]), best), reduced.min())

    return price


@pytest.mark.parametrize("smoothing", [0, 0.7])
def test_it_reaches_the_optimum_over_all_columns_or_cuts_off_an_infeasible_master(run, smoothing):
    statuses = set()
    for seed in range(25):
        cost, matrix = partitioning(seed)
        pricers = [lambda duals: Priced(None), pricer(cost, matrix)]
        result = generate_columns(empty_master(run), pricers, most_columns=MOST, cutoff=201, smoothing=smoothing)
        statuses.add(result.status)
        if (expected := optimum(cost, matrix)) is None:
            assert result.status == "cut-off"
        else:
            assert (result.bound, result.solution.objective) == pytest.approx((expected, expected))
    assert statuses == {"solved", "cut-off"}


@pytest.mark.parametrize("rounds", [1, 4, 8])
def test_the_bound_is_valid_when_time_runs_out(rounds):
    cost, matrix = partitioning(0)
    calls = iter(range(1, 100))
    with Clock(60) as clock:
        price = pricer(cost, matrix, lambda: next(calls) == rounds and clock.expire())
        result = generate_columns(empty_master(Run(0, clock, None)), [price], most_columns=MOST, cutoff=201)
    assert result.status == "stopped"
    assert -math.inf < result.bound < optimum(cost, matrix)


def test_a_heuristic_pricer_gives_no_bound(run):
    price = pricer(*partitioning(0))
    result = generate_columns(empty_master(run), [lambda y: Priced(price(y).columns)], most_columns=MOST, cutoff=201)
    assert (result.status, result.bound) == ("solved", -math.inf)


def test_rows_and_columns_come_and_go(run):
    master = Master(run, penalty=100)
    master.add_rows([1], [1])
    master.add_columns(Columns(np.array([1.0, 2.0, 3.0]), csc_array(np.ones((1, 3))), "abc"))
    master.add_rows([0.25, 0.5], math.inf, csr_array([[0.0, 0, 1], [0, 1, 0]]))
    assert master.solve().values == pytest.approx([0.25, 0.5, 0.25])
    master.remove_rows(np.array([False, True, False]))
    assert master.solve().values == pytest.approx([0.5, 0.5, 0])
    estimates = master.probe(csr_array([[0.0, 0, 1], [0, 1, 0]]), np.array([0.5, 1]), np.full(2, math.inf), 100)
    assert estimates == pytest.approx([2.5, 2])
    master.remove_columns(np.array([False, True, False]))
    assert (master.items, master.solve().shortfall) == (["a", "c"], pytest.approx(0.5))
