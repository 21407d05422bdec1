"""Local changes to an assignment. `room` is each agent's capacity less its load, and is kept up to date."""

import numpy as np

from ..kernels.deadline import expired
from ..kernels.jit import inline_kernel, kernel
from .instance import Minimised
from .subproblem import FREE


@inline_kernel
def move(weights: np.ndarray, agents: np.ndarray, room: np.ndarray, job: int, agent: int) -> None:
    if agents[job] != FREE:
        room[agents[job]] += weights[agents[job], job]
    if agent != FREE:
        room[agent] -= weights[agent, job]
    agents[job] = agent


@kernel
def shift_pass(data: Minimised, agents: np.ndarray, room: np.ndarray) -> bool:
    """Martello and Toth's improvement: each job in turn goes to the cheapest agent with room. True if any moved."""
    costs, weights = data.costs, data.weights
    moved = False
    for j in range(len(agents)):
        best = agents[j]
        for i in range(len(room)):
            if weights[i, j] <= room[i] and costs[i, j] < costs[best, j]:
                best = i
        if best != agents[j]:
            move(weights, agents, room, j, best)
            moved = True
    return moved


@kernel
def swap_pass(data: Minimised, agents: np.ndarray, room: np.ndarray, deadline: np.ndarray) -> bool:
    """Exchange the agents of two jobs wherever that fits and is cheaper. True if any moved."""
    costs, weights = data.costs, data.weights
    moved = False
    for j in range(len(agents)):
        a = agents[j]
        cheapest = True  # one of the two jobs must gain, so j need only be tried as that one
        for i in range(len(room)):
            cheapest &= costs[i, j] >= costs[a, j]
        if cheapest or expired(deadline):
            continue
        for k in range(len(agents)):
            b = agents[k]
            if (
                (costs[b, j] + costs[a, k] < costs[a, j] + costs[b, k])
                & (weights[a, k] - weights[a, j] <= room[a])
                & (weights[b, j] - weights[b, k] <= room[b])
            ):
                move(weights, agents, room, j, b)
                move(weights, agents, room, k, a)
                a, moved = b, True
    return moved


@kernel
def relieve(data: Minimised, agents: np.ndarray, room: np.ndarray, deadline: np.ndarray) -> bool:
    """End all overloads. The overloaded agents take turns, and exchange jobs only when none of them can shift one."""
    exchanging = False
    while not expired(deadline):
        overloaded = moved = False
        for a in range(len(room)):
            if room[a] < 0:
                overloaded = True
                moved |= _exchange_one(data, agents, room, a) if exchanging else _shift_one(data, agents, room, a)
        if not overloaded or (exchanging and not moved):
            return not overloaded
        exchanging = not moved
    return False


@kernel
def _shift_one(data: Minimised, agents: np.ndarray, room: np.ndarray, a: int) -> bool:
    """Pass on the job of agent `a` that costs least for the overload it removes, if any removes some."""
    costs, weights = data.costs, data.weights
    least, job, agent = np.inf, FREE, FREE
    for j in range(len(agents)):
        for b in range(len(room) if agents[j] == a else 0):
            relief = _relief(room[a], -weights[a, j]) + _relief(room[b], weights[b, j])
            if b != a and relief > 0 and costs[b, j] - costs[a, j] < least * relief:
                least, job, agent = (costs[b, j] - costs[a, j]) / relief, j, b
    if job != FREE:
        move(weights, agents, room, job, agent)
    return job != FREE


@kernel
def _exchange_one(data: Minimised, agents: np.ndarray, room: np.ndarray, a: int) -> bool:
    """The same, with a job taken in return."""
    costs, weights = data.costs, data.weights
    least, job, other = np.inf, FREE, FREE
    for j in range(len(agents)):
        for k in range(len(agents) if agents[j] == a else 0):
            b = agents[k]
            relief = _relief(room[a], weights[a, k] - weights[a, j]) + _relief(room[b], weights[b, j] - weights[b, k])
            if b != a and relief > 0:
                price = (costs[b, j] + costs[a, k] - costs[a, j] - costs[b, k]) / relief
                if price < least:
                    least, job, other = price, j, k
    if job != FREE:
        move(weights, agents, room, job, agents[other])
        move(weights, agents, room, other, a)
    return job != FREE


@inline_kernel
def _relief(room: int, added: int) -> int:
    return min(0, room - added) - min(0, room)
