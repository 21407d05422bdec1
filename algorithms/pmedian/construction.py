"""Greedy constructions."""

import math

import numpy as np

from ..kernels.jit import kernel
from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .instance import Instance, Solution


@algorithm("pmedian", "greedy", deterministic=True)
def greedy(instance: Instance, run: Run) -> None:
    """Open, p times, the site that lowers the cost most (Kuehn and Hamburger 1963)."""
    run.report(solution=Solution(greedy_medians(instance.distances, instance.p)))


@algorithm("pmedian", "sample-greedy")
def sample_greedy(instance: Instance, run: Run, *, q: Count | None = None) -> None:
    """Open, p times, the best of q random sites; by default q = ⌈log₂(n / p)⌉ (Resende and Werneck 2004)."""
    run.report(solution=Solution(sample_greedy_medians(instance.columns.T, instance.p, run.rng, q)))


def sample_greedy_medians(distances: np.ndarray, p: int, rng: np.random.Generator, q: int | None = None) -> np.ndarray:
    """It reads whole columns, so it is fastest on a matrix in column order."""
    sites = distances.shape[1]
    q = min(q or max(1, math.ceil(math.log2(sites / p))), sites)
    return _best_of_samples(distances.T, rng.random((p, q)))


@kernel
def greedy_medians(distances: np.ndarray, p: int) -> np.ndarray:
    """cost[j] is the total if j were opened next. Only the clients that move have their terms replaced."""
    clients, sites = distances.shape
    nearest = np.full(clients, np.inf)
    cost = np.zeros(sites)
    for i in range(clients):
        for j in range(sites):
            cost[j] += distances[i, j]
    medians = np.empty(p, np.int64)
    for k in range(p):
        best = medians[k] = np.argmin(cost)
        cost[best] = np.inf
        for i in range(clients):
            old, new = nearest[i], distances[i, best]
            if new < old:
                for j in range(sites):
                    cost[j] += min(new, distances[i, j]) - min(old, distances[i, j])
                nearest[i] = new
    return medians


@kernel
def _best_of_samples(columns: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """`order` holds the open sites, then the closed ones; each sample is a partial shuffle of those."""
    sites, clients = columns.shape
    p, q = draws.shape
    nearest = np.full(clients, np.inf)
    order = np.arange(sites)
    for k in range(p):
        best, best_cost = k, np.inf
        for slot in range(k, min(k + q, sites)):
            pick = slot + int(draws[k, slot - k] * (sites - slot))
            order[slot], order[pick] = order[pick], order[slot]
            cost = 0.0
            for i in range(clients):
                cost += min(nearest[i], columns[order[slot], i])
            if cost < best_cost:
                best, best_cost = slot, cost
        order[k], order[best] = order[best], order[k]
        for i in range(clients):
            nearest[i] = min(nearest[i], columns[order[k], i])
    return order[:p].copy()
