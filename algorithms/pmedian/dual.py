"""The condensed dual: maximise Σλᵢ + pγ, with γ ≤ 0 and Σᵢ max(0, λᵢ − dᵢⱼ) ≤ −γ for each site j.

γ is given. Client i *reaches* the sites with dᵢⱼ ≤ λᵢ, and cannot rise while one of them is tight.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.deadline import expired
from ..kernels.jit import kernel
from .arcs import Arcs
from .instance import Instance


class Dual(NamedTuple):
    arcs: Arcs
    """Of every site."""
    columns: np.ndarray
    noise: float
    """A slack up to this counts as none."""
    multipliers: np.ndarray
    ceiling: np.ndarray
    """On each multiplier."""
    radius: np.ndarray
    """A client's arcs beyond this cost are fixed at zero."""
    slack: np.ndarray
    """Each site's reduced cost; infinite where it has no constraint."""
    blocks: np.ndarray
    """How many tight sites each client reaches."""


def new_dual(instance: Instance, arcs: Arcs, gamma: float) -> Dual:
    """To be filled by `restart`."""
    clients = instance.clients
    return Dual(
        arcs=arcs,
        columns=instance.columns,
        noise=-1e-10 * gamma,
        multipliers=np.zeros(clients),
        ceiling=np.full(clients, np.inf),
        radius=np.full(clients, np.inf),
        slack=np.zeros(instance.sites),
        blocks=np.zeros(clients, np.int32),
    )


def restart(dual: Dual, multipliers: np.ndarray, gamma: float, free: np.ndarray) -> None:
    """Start from feasible `multipliers`, cut down to their ceilings. Only the `free` sites have a constraint."""
    np.minimum(multipliers, dual.ceiling, out=dual.multipliers)
    dual.slack[:] = np.where(free, -gamma, np.inf)
    _charge(dual)


@kernel
def _charge(dual: Dual) -> None:
    start, site, cost, _ = dual.arcs
    for counting in range(2):
        for i in range(len(dual.blocks)):
            reach, blocks = min(dual.multipliers[i], dual.radius[i]), 0
            for k in range(start[i], start[i + 1]):
                if cost[k] > reach:
                    break
                if counting:
                    blocks += dual.slack[site[k]] <= dual.noise
                else:
                    dual.slack[site[k]] -= dual.multipliers[i] - cost[k]
            dual.blocks[i] = blocks


def ascend(dual: Dual, deadline: np.ndarray) -> None:
    """Raise each λᵢ in turn to the client's next cost, as far as the slacks allow, until all are blocked.

    A run of rounds in which no site becomes tight is taken in one leap, which ends at the same point.
    """
    clients = np.arange(len(dual.blocks))
    rounds = 1
    while len(clients) and not expired(deadline):
        if rounds > 1 and _leap(dual, clients, rounds):
            rounds *= 2
        elif rounds > 2:
            rounds //= 4
            continue
        else:
            _round(dual, clients, len(clients))
            rounds = 4
        clients = clients[(dual.blocks[clients] == 0) & (dual.multipliers[clients] < dual.ceiling[clients])]


@kernel
def _leap(dual: Dual, clients: np.ndarray, rounds: int) -> bool:
    """Raise each of the clients by `rounds` costs, or to a tight site, unless that would make another site tight."""
    start, site, cost, _ = dual.arcs
    slack, raised, blocks = dual.slack.copy(), dual.multipliers.copy(), dual.blocks.copy()
    for i in clients:
        old = new = raised[i]
        if blocks[i]:
            continue
        left, end = rounds, start[i]
        for k in range(start[i], start[i + 1]):
            if cost[k] > min(dual.ceiling[i], dual.radius[i]):
                break
            if cost[k] > new:
                if blocks[i] or not left:
                    break
                new, left = cost[k], left - 1
            blocks[i] += dual.slack[site[k]] <= dual.noise
            end = k + np.uint64(1)
        if left and not blocks[i]:
            new = dual.ceiling[i]
        for k in range(start[i], end):
            if cost[k] < new:
                slack[site[k]] -= new - max(old, cost[k])
                if not slack[site[k]] > dual.noise:
                    return False
        raised[i] = new
    for i in clients:
        dual.multipliers[i], dual.blocks[i] = raised[i], blocks[i]
    for j in range(len(slack)):
        dual.slack[j] = slack[j]
    return True


@kernel
def _round(dual: Dual, clients: np.ndarray, count: int) -> int:
    """One step for each of the first `count` clients. Those that rose move to the front; returns how many."""
    start, site, cost, _ = dual.arcs
    risen = 0
    for at in range(count):
        i = clients[at]
        old, new = dual.multipliers[i], dual.ceiling[i]
        if dual.blocks[i] or old >= new:
            continue
        room = np.inf
        for k in range(start[i], start[i + 1]):
            if cost[k] > dual.radius[i]:
                break
            if cost[k] > old:
                new = min(new, cost[k])
                break
            room = min(room, dual.slack[site[k]])
        if old + room == old:  # less room than a double can show
            dual.ceiling[i] = old
        _move(dual, i, min(new, old + room))
        clients[at], clients[risen] = clients[risen], i
        risen += 1
    return risen


@kernel
def _move(dual: Dual, i: int, new: float) -> None:
    start, site, cost, _ = dual.arcs
    multipliers, radius, slack, blocks = dual.multipliers, dual.radius, dual.slack, dual.blocks
    old, own_blocks = multipliers[i], 0
    multipliers[i], reach = new, min(max(old, new), radius[i])
    for k in range(start[i], start[i + 1]):
        if cost[k] > reach:
            break
        j = site[k]
        was_tight = slack[j] <= dual.noise
        slack[j] -= max(new, cost[k]) - max(old, cost[k])
        is_tight = slack[j] <= dual.noise
        own_blocks += is_tight and cost[k] <= new
        if is_tight != was_tight:
            sign = 1 if is_tight else -1
            for other in range(len(blocks)):
                blocks[other] += sign * (dual.columns[j, other] <= min(multipliers[other], radius[other]))
    blocks[i] = own_blocks


def adjust(dual: Dual, deadline: np.ndarray) -> None:
    """Erlenkotter's (1978) dual adjustment, in passes over the clients until the objective stops rising."""
    before = -np.inf
    while (total := dual.multipliers.sum()) > before + 1e-7 * total:
        before = total
        _adjustment_pass(dual, deadline)


@kernel
def _adjustment_pass(dual: Dual, deadline: np.ndarray) -> None:
    """Lower a client that pays into several tight sites, so that the clients blocked by just one of them can rise."""
    start, site, cost, _ = dual.arcs
    multipliers, blocks = dual.multipliers, dual.blocks
    clients = len(blocks)
    queue, blocked_once = np.empty(clients, np.int64), np.empty(clients, np.bool_)
    for i in range(clients):
        while not expired(deadline):
            old = lower = multipliers[i]
            paid = 0
            for k in range(start[i], start[i + 1]):
                if cost[k] >= old or cost[k] > dual.radius[i]:
                    break
                lower = cost[k]
                paid += dual.slack[site[k]] <= dual.noise
            if paid < 2:
                break
            for other in range(clients):
                blocked_once[other] = blocks[other] == 1
            _move(dual, i, lower)
            for stage in range(3):  # those clients, then the lowered one, then all
                count = 0
                if stage == 1:
                    queue[0], count = i, 1
                else:
                    for other in range(clients):
                        if blocks[other] == 0 and (stage == 2 or blocked_once[other]):
                            queue[count] = other
                            count += 1
                while count:
                    count = _round(dual, queue, count)
            if multipliers[i] >= old - dual.noise:
                break
