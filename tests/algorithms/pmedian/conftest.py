import csv
from itertools import combinations

import numpy as np
import pytest

from optbench.algorithms import read_instance
from optbench.algorithms.pmedian import Instance
from optbench.algorithms.pmedian.generator import graph


def random_instance(rng, kind, n, p):
    match kind:
        case 0:  # many ties and zeros
            return Instance(p=p, points=rng.integers(0, 4, size=(n, 2)), rounding="floor")
        case 1:
            return graph(rng, n=n, p=p)
        case 2:
            return Instance(p=p, points=rng.random((n, 2)), weights=rng.integers(0, 5, n) / 3)
        case 3:
            return Instance(p=p, lat_lon=rng.uniform(-90, 90, (n, 2)) * [1, 2], weights=rng.integers(0, 10**5, n))
        case 4:  # no metric, so the relaxation is weak and the trees branch
            return Instance(p=p, matrix=rng.integers(0, 30, size=(int(rng.integers(1, 4 * n)), n)))
        case 5:
            return Instance(p=p, matrix=rng.random((3 * n, n)) * 10.0 ** rng.integers(-4, 7))
        case 6:  # as users forbid an assignment
            return Instance(p=p, matrix=np.where(rng.random((2 * n, n)) < 0.2, 1e9, rng.random((2 * n, n))))
    return Instance(p=p, matrix=rng.integers(0, 3, size=(3 * n, n)))


@pytest.fixture(scope="session")
def small_instances():
    """Instances of every kind with at most 12 sites, p = 1 and p = n among them."""
    rng = np.random.default_rng(0)
    sizes = [(1, 1), (2, 1), (6, 6), (8, 1), (7, 6), (9, 2), (10, 3), (11, 3), (12, 4), (10, 5)]
    return [random_instance(rng, kind, n, p) for n, p in sizes for kind in range(8)]


@pytest.fixture(scope="session")
def orlib(data):
    """The 40 OR-Library instances, each with its published optimum."""
    with (data / "pmed" / "optima.csv").open() as stream:
        optima = {row["instance"]: float(row["value"]) for row in csv.DictReader(stream)}
    return [(read_instance("pmedian", data / "pmed" / f"pmed{k}.txt"), optima[f"pmed{k}"]) for k in range(1, 41)]


@pytest.fixture(scope="session")
def solved(small_instances):
    """Each small instance with every solution (a row of medians) and its cost."""
    choices = [np.array(list(combinations(range(each.sites), each.p))) for each in small_instances]
    return [
        (each, medians, each.distances[:, medians].min(axis=2).sum(axis=0))
        for each, medians in zip(small_instances, choices, strict=True)
    ]
