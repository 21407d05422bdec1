"""Dual ascent on the condensed dual: maximise Σλᵢ + pγ, with γ ≤ 0 and Σᵢ max(0, λᵢ − dᵢⱼ) ≤ −γ for each site j."""

import numpy as np

from ..kernels.deadline import deadline_of, expired
from ..kernels.jit import kernel
from ..kernels.swap_tables import swap_tables
from ..registry import algorithm
from ..run import Run
from .construction import greedy_medians
from .instance import Instance, Solution
from .swap import descend


@algorithm("pmedian", "dual-ascent", deterministic=True)
def dual_ascent(instance: Instance, run: Run) -> None:
    """Dual ascent, then a primal solution from the sites of least slack, and swaps (Captivo 1991)."""
    distances, p, deadline = instance.distances, instance.p, deadline_of(run)
    start = swap_tables(distances, greedy_medians(distances, p))
    descend(start, deadline)
    run.report(solution=Solution(start.medians))

    gamma = -max(0.0, start.gain.max())  # the largest saving from one more median
    slack = np.full(instance.sites, -gamma)
    multipliers = ascend(distances, np.argsort(distances, axis=1), slack, deadline)
    run.report(bound=multipliers.sum() + p * gamma)

    primal = swap_tables(distances, np.argsort(slack, kind="stable")[:p])
    before = primal.d1.sum()
    descend(primal, deadline)
    run.report(solution=Solution(primal.medians))
    run.record(gamma=gamma, before_local_search=before, after_local_search=primal.d1.sum())


@kernel
def ascend(distances: np.ndarray, order: np.ndarray, slack: np.ndarray, deadline: np.ndarray) -> np.ndarray:
    """Raise each λᵢ in turn to the client's next distance, as far as the slacks allow, until all are blocked."""
    clients, sites = distances.shape
    multipliers = np.empty(clients)
    for i in range(clients):
        multipliers[i] = distances[i, order[i, 0]]
    reached = np.zeros(clients, np.int64)  # how many of its nearest sites each client pays into
    raised = True
    while raised and not expired(deadline):
        raised = False
        for i in range(clients):
            while reached[i] < sites and distances[i, order[i, reached[i]]] <= multipliers[i]:
                reached[i] += 1
            level = distances[i, order[i, reached[i]]] if reached[i] < sites else np.inf
            room = np.inf
            for k in range(reached[i]):
                room = min(room, slack[order[i, k]])
            if room > 0:
                step = min(room, level - multipliers[i])
                for k in range(reached[i]):
                    slack[order[i, k]] -= step
                multipliers[i] = level if step < room else multipliers[i] + step
                raised = True
    return multipliers
