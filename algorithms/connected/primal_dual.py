"""Chambolle and Pock's (2011) primal-dual iterations on the flow relaxation, in which each client is a commodity.

A unit of each commodity goes from the root, along arcs, to an open site. An arc's x, or a site's y, is the most that
any one commodity sends through it, and a site serves its own node in full. The multipliers are a price λ for each
client, a potential φ ≥ 0 for each node and client, and μ for the number of medians.

Sites and arcs are both called links, sites first. Arrays have a column a client, in single precision, for speed.
"""

from typing import Any, NamedTuple

import numpy as np

from ..kernels.jit import vector_kernel

single: Any = np.float32
ZERO, ONE = single(0), single(1)


class Links(NamedTuple):
    tails: np.ndarray
    """For a site, its node."""
    heads: np.ndarray
    """For a site, one past the last node: the row of λ."""
    costs: np.ndarray
    distances: np.ndarray
    """A row for each site. `columns` has each site's own client, and `forced` says whether it must be open."""
    columns: np.ndarray
    forced: np.ndarray
    fewest: int
    most: int


class Iterate(NamedTuple):
    flows: np.ndarray
    """A row for each link."""
    levels: np.ndarray
    """y or x for each link."""
    roots: np.ndarray
    potentials: np.ndarray
    """A row of φ for each node, then one of λ."""
    mu: np.ndarray


class StepSizes(NamedTuple):
    links: np.ndarray
    roots: np.ndarray
    nodes: np.ndarray
    clients: np.ndarray
    mu: float


@vector_kernel
def _level(wanted: np.ndarray, cost: float, slope: float, guess: float) -> float:
    """The x in [0, 1] at which Σ (wanted − x)⁺ = cost + slope · x, by Newton's method. Below 0, how far it is off."""
    level, previous = single(guess), np.int32(-1)
    for _ in range(8):
        total, count = ZERO, np.int32(0)
        for i in range(len(wanted)):
            total += max(wanted[i] - level, ZERO)
            count = np.int32(count + (wanted[i] > level))
        if level == 0 and total <= cost:
            return total - cost
        if count == previous:
            break
        step = (total - cost - slope * level) / (count + slope) if count + slope else -0.1 * level - 1e-3
        level, previous = single(min(1.0, max(0.0, level + step))), count if count + slope else np.int32(-1)
        if abs(step) < 1e-6 or (level == 1 and step > 0):
            break
    return level


@vector_kernel
def _move_roots(roots: np.ndarray, potentials: np.ndarray, steps: np.ndarray, moved: np.ndarray) -> None:
    """A step towards the nodes of most potential, projected so that the shares add up to 1."""
    n = len(roots)
    for v in range(n):
        total = ZERO
        for i in range(potentials.shape[1]):
            total += potentials[v, i]
        moved[v] = roots[v] + steps[v] * total
    shift = -1.0  # below the answer, from where Newton's method rises to it
    for _ in range(50):
        excess, weight = -1.0, 0.0
        for v in range(n):
            if moved[v] > steps[v] * shift:
                excess, weight = excess + moved[v] - steps[v] * shift, weight + steps[v]
        shift += excess / weight
        if excess < 1e-7:
            break
    for v in range(n):
        moved[v] = max(0.0, moved[v] - steps[v] * shift)


@vector_kernel
def _move_links(
    links: Links, point: Iterate, steps: np.ndarray, shortfall: np.ndarray, rest: np.ndarray, wanted: np.ndarray
) -> float:
    """The primal step, with the extrapolated flows added to `shortfall`. Returns the extrapolated number of medians.

    An idle link rests for some iterations: the further it is from paying, the more.
    """
    flows, levels, _, potentials, mu = point
    clients, opened = len(wanted), 0.0
    for k in range(len(levels)):
        if rest[k]:
            rest[k] -= 1
            continue
        tail, head, step, old = links.tails[k], links.heads[k], steps[k], levels[k]
        is_site, cost = k < len(links.forced), step * links.costs[k]
        if is_site:
            for i in range(clients):
                wanted[i] = flows[k, i] + step * (potentials[head, i] - potentials[tail, i] - links.distances[k, i])
            cost -= step * mu[0] + wanted[links.columns[k]]
            wanted[links.columns[k]] = ZERO
        else:
            for i in range(clients):
                wanted[i] = step * (potentials[head, i] - potentials[tail, i])
            for i in range(clients if old > 0 else 0):
                wanted[i] += flows[k, i]
        found = 1.0 if is_site and links.forced[k] else _level(wanted, cost, 1.0 * is_site, old)
        level = levels[k] = single(max(0.0, found))
        if level == 0 and old == 0:
            rest[k] = int(min(15.0, -30 * found / (abs(cost) + 1e-9)))
            continue
        if is_site:
            wanted[links.columns[k]] = level
            opened += 2 * level - old
        for i in range(clients):
            flow = min(max(wanted[i], ZERO), level)
            wanted[i], flows[k, i] = flow + flow - flows[k, i], flow
        for i in range(clients):
            shortfall[tail, i] += wanted[i]
        for i in range(clients):
            shortfall[head, i] -= wanted[i]
        rest[len(levels) + tail] = rest[len(levels) + head] = 0
    return opened


@vector_kernel
def iterate(links: Links, point: Iterate, steps: StepSizes, shortfall: np.ndarray, total: Iterate, count: int) -> None:
    """Add the point after `count` iterations to `total`. `shortfall` is all 0, in the shape of the potentials."""
    flows, levels, roots, potentials, mu = point
    n, clients = len(roots), flows.shape[1]
    wanted, moved = np.zeros(clients, np.float32), np.zeros(n)
    rest = np.zeros(len(levels) + n + 1, np.int64)  # for the links, then for the nodes that no flow has touched
    for _ in range(count):
        opened = _move_links(links, point, steps.links, shortfall, rest, wanted)
        _move_roots(roots, potentials, steps.roots, moved)
        for v in range(n):
            supply, step, roots[v] = single(2 * moved[v] - roots[v]), steps.nodes[v], moved[v]
            if supply != 0 or not rest[len(levels) + v]:
                for i in range(clients):
                    potentials[v, i] = max(ZERO, potentials[v, i] + step * (shortfall[v, i] - supply))
                    shortfall[v, i] = ZERO
            rest[len(levels) + v] = 1
        for i in range(clients):
            potentials[n, i] += steps.clients[i] * (ONE + shortfall[n, i])
            shortfall[n, i] = ZERO
        mu[0] += steps.mu * (min(max(opened - mu[0] / steps.mu, links.fewest), links.most) - opened)

    for k in range(len(levels)):
        total.levels[k] += levels[k]
        for i in range(clients if levels[k] else 0):
            total.flows[k, i] += flows[k, i]
    for v in range(n + 1):
        for i in range(clients):
            total.potentials[v, i] += potentials[v, i]
    for v in range(n):
        total.roots[v] += roots[v]
    total.mu[0] += mu[0]


@vector_kernel
def reduced_costs(links: Links, distances: np.ndarray, potentials: np.ndarray) -> np.ndarray:
    """Each link's cost less what the clients would pay for it, in double precision and from the exact `distances`."""
    reduced = links.costs.copy()
    for k in range(len(reduced)):
        tail, head, paid = links.tails[k], links.heads[k], 0.0
        if k < len(distances):
            for i in range(potentials.shape[1]):
                paid += max(0.0, np.float64(potentials[head, i]) - potentials[tail, i] - distances[k, i])
            own = links.columns[k]
            paid += min(0.0, np.float64(potentials[head, own]) - potentials[tail, own])
        else:
            for i in range(potentials.shape[1]):
                paid += max(0.0, np.float64(potentials[head, i]) - potentials[tail, i])
        reduced[k] -= paid
    return reduced
