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
    """End all overloads, each time by the shift or exchange that costs least for the overload it removes."""
    costs, weights = data.costs, data.weights
    while not expired(deadline):
        least, job, agent, other, overloaded = np.inf, FREE, FREE, FREE, False
        for j in range(len(agents)):
            a = agents[j]
            if room[a] >= 0:
                continue
            overloaded = True
            for b in range(len(room)):
                relief = _relief(room[a], -weights[a, j]) + _relief(room[b], weights[b, j])
                if b != a and relief > 0 and costs[b, j] - costs[a, j] < least * relief:
                    least, job, agent = (costs[b, j] - costs[a, j]) / relief, j, b
        if not overloaded:
            return True
        for j in range(len(agents) if job == FREE else 0):
            a = agents[j]
            if room[a] >= 0 or expired(deadline):
                continue
            for k in range(len(agents)):
                b = agents[k]
                relief = _relief(room[a], weights[a, k] - weights[a, j])
                relief += _relief(room[b], weights[b, j] - weights[b, k])
                if b != a and relief > 0:
                    price = (costs[b, j] + costs[a, k] - costs[a, j] - costs[b, k]) / relief
                    if price < least:
                        least, job, agent, other = price, j, b, k
        if job == FREE:
            break
        if other != FREE:
            move(weights, agents, room, other, agents[job])
        move(weights, agents, room, job, agent)
    return False


@inline_kernel
def _relief(room: int, added: int) -> int:
    return min(0, room - added) - min(0, room)
