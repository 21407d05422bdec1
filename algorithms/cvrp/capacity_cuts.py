"""Rounded capacity cuts, x(E(S)) ≤ |S| − ⌈demand(S) / capacity⌉, from sets grown greedily round each customer."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..kernels.jit import kernel
from .network import Network
from .rows import SetRows

LEAST_VIOLATION = 0.02
CUTS_A_ROUND = 40
DEMAND_BIASES = (0.0, 0.5, 1.5, -0.5)
GROWTH_BUDGET = 10**7
"""Steps of one pass. It limits the seeds from about 200 customers on."""


class Chains(NamedTuple):
    """A row a chain of nested sets: entry k describes the set of the row's first k + 1 customers."""

    order: np.ndarray
    inner: np.ndarray
    """x(E(S))."""

    def members(self, chosen: np.ndarray) -> np.ndarray:
        """The sets at these positions of the flattened rows."""
        chains, lasts = np.divmod(chosen, self.order.shape[1])
        members = np.zeros((len(chosen), self.order.shape[1] + 1), dtype=bool)
        np.put_along_axis(members, self.order[chains], np.arange(self.order.shape[1]) <= lasts[:, None], axis=1)
        return members


def grow_chains(network: Network, flow: np.ndarray, rng: np.random.Generator) -> Chains:
    """Each pass weighs a customer's demand differently against its ties to the set. Complements are chains too."""
    n, orders = len(flow), []
    for bias in DEMAND_BIASES:
        seeds = 1 + rng.permutation(n - 1)[: max(1, GROWTH_BUDGET // n**2)]
        noise = rng.uniform(0, 0.2 * abs(bias) + 1e-6, size=(len(seeds), n))
        orders.append(_grow(flow, seeds, noise + bias * network.demands / network.capacity))
    order = np.concatenate([*orders, orders[0][:, ::-1], orders[1][:, ::-1]])
    return Chains(order, _inner_flows(flow, order))


@kernel
def _grow(flow: np.ndarray, seeds: np.ndarray, bonus: np.ndarray) -> np.ndarray:
    n = len(flow)
    order, ties = np.empty((len(seeds), n - 1), dtype=np.int64), np.empty(n)
    for chain in range(len(seeds)):
        node = seeds[chain]
        for v in range(n):
            ties[v] = 0.0
        for size in range(n - 1):
            order[chain, size], ties[node] = node, -np.inf
            last, strongest = node, -np.inf
            for v in range(1, n):
                ties[v] += flow[last, v]
                score = ties[v] + bonus[chain, v] - (10.0 if ties[v] < 1e-6 else 0.0)
                if score > strongest:
                    node, strongest = v, score
    return order


@kernel
def _inner_flows(flow: np.ndarray, order: np.ndarray) -> np.ndarray:
    inner = np.empty(order.shape)
    for chain in range(len(order)):
        total = 0.0
        for size in range(order.shape[1]):
            for earlier in range(size):
                total += flow[order[chain, size], order[chain, earlier]]
            inner[chain, size] = total
    return inner


def capacity_cuts(network: Network, flow: np.ndarray, rng: np.random.Generator) -> SetRows:
    """The most violated cuts found. Trying the components makes it exact where `flow` is whole."""
    chains = grow_chains(network, flow, rng)
    sizes = np.arange(1, len(flow))
    violation = chains.inner - sizes + _routes_needed(network, network.demands[chains.order].cumsum(axis=1))
    score = np.where(violation > LEAST_VIOLATION, violation / (10 + np.minimum(sizes, sizes[::-1])), 0)
    best = np.arange(len(score)) * len(sizes) + score.argmax(axis=1)
    count, component = connected_components(flow[1:, 1:] > 1e-6, directed=False)
    components = np.append(-1, component) == np.arange(count)[:, None]
    members = np.unique(np.concatenate([chains.members(best[score.max(axis=1) > 0]), components]), axis=0)
    upper = members.sum(axis=1) - _routes_needed(network, members @ network.demands)
    violation = ((members @ flow) * members).sum(axis=1) / 2 - upper
    ranked = np.argsort(-violation / (10 + members.sum(axis=1)), kind="stable")
    chosen = ranked[violation[ranked] > LEAST_VIOLATION][:CUTS_A_ROUND]
    return SetRows.on_edges(members[chosen], -np.inf, upper[chosen])


def _routes_needed(network: Network, demand: np.ndarray) -> np.ndarray:
    return np.maximum(1, -(-demand // network.capacity))
