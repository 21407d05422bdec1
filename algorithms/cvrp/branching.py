"""Strong branching on x(E(S)), for S the two ends of an edge or a larger set of customers."""

import numpy as np

from .capacity_cuts import grow_chains
from .route_master import RouteMaster
from .rows import SetRows

PROBE_ITERATIONS = 60


def branch(
    master: RouteMaster, flow: np.ndarray, objective: float, gap: float, candidates: int, rng: np.random.Generator
) -> list[SetRows]:
    """The two children's rows, the more promising first. Some edge between customers must be fractional."""
    members = np.unique(
        np.concatenate([_edges(master, flow, candidates), _sets(master, flow, candidates, rng)]), axis=0
    )
    inner = ((members @ flow) * members).sum(axis=1) / 2
    up = SetRows.on_edges(members, np.ceil(inner), np.inf, branching=True)
    rows = up.plus(SetRows.on_edges(members, -np.inf, np.floor(inner), branching=True))
    estimates = master.probe(master.matrix_of(rows), rows.lower, rows.upper, PROBE_ITERATIONS)
    gains = (estimates - objective).clip(1e-6, max(gap, 1e-5)).reshape(2, -1)
    best = int(gains.prod(axis=0).argmax())
    return [rows.select(np.array([best + side * len(members)])) for side in np.argsort(gains[:, best], kind="stable")]


def _fractionality(values: np.ndarray) -> np.ndarray:
    return np.abs(values - values.round())


def _edges(master: RouteMaster, flow: np.ndarray, count: int) -> np.ndarray:
    """The most fractional edges, the longer first among near equals."""
    fractionality = np.triu(_fractionality(flow))
    i, j = np.nonzero(fractionality[1:] > 1e-6)
    lengths = master.network.distances[i + 1, j]
    best = np.argsort(-fractionality[i + 1, j] * (1 + lengths / (lengths.max() or 1)), kind="stable")[:count]
    nodes = np.arange(len(flow))
    return (nodes == i[best, None] + 1) | (nodes == j[best, None])


def _sets(master: RouteMaster, flow: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Sets that about one and a half routes enter, far from the other nodes; and, for a free fleet, all customers."""
    network = master.network
    chains = grow_chains(network, flow, rng)
    entering = np.arange(1, len(flow)) - chains.inner
    needed = network.demands[chains.order].cumsum(axis=1) // network.capacity + 1
    suitable = np.flatnonzero((_fractionality(entering) > 0.25) & (entering < needed + 1) & (needed <= 2))
    members = np.unique(chains.members(rng.permutation(suitable)[:500]), axis=0)
    moats = [network.distances[np.ix_(inside, ~inside)].min(axis=1).mean() for inside in members]
    chosen: list[np.ndarray] = []
    for inside in members[np.argsort(moats, kind="stable")[::-1]]:
        if len(chosen) < count and all((inside & other).sum() < 0.7 * (inside | other).sum() for other in chosen):
            chosen.append(inside)
    if _fractionality(flow[0].sum() / 2) > 0.01:
        chosen.append(np.arange(len(flow)) > 0)
    return np.array(chosen, dtype=bool).reshape(-1, len(flow))
