import dataclasses
from typing import NamedTuple

import numpy as np
import pytest

from optbench.algorithms import Run
from optbench.algorithms.clock import Clock
from optbench.algorithms.connected.network import Network
from optbench.algorithms.judge import Judge
from optbench.algorithms.outcome import Outcome
from optbench.algorithms.registry import get_problem


class Solved(NamedTuple):
    instance: Network
    optimum: float


@pytest.fixture(scope="session", params=["connected-pmedian", "connected-facility"])
def problem(request):
    return get_problem(request.param)


@pytest.fixture(scope="session")
def solved(problem):
    """Instances of up to 10 nodes, with ties, zeros, real costs and any p, and their optima by enumeration."""
    rng, cases = np.random.default_rng(0), []
    for n in [1, 2, 3, 4, 5, *[7, 8, 9, 10] * 10]:
        instance = dataclasses.replace(problem.sample(rng, n), w=rng.choice([0.25, 0.5, 1, 2, 5]))
        if problem.name == "connected-pmedian":
            instance = dataclasses.replace(instance, p=int(rng.integers(1, n + 1)))
        cases.append(Solved(instance, problem.brute_force(instance)))
    return cases


@pytest.fixture
def start_run(problem):
    """A run for calling the parts of a method, and what is reported to it."""
    with (clock := Clock(600)):

        def start(instance):
            outcome = Outcome()
            return Run(0, clock, Judge(problem, instance, outcome.apply)), outcome

        yield start
