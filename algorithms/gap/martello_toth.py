"""Martello and Toth's regret heuristic."""

import numpy as np

from ..kernels.deadline import deadline_of, expired
from ..kernels.jit import kernel
from ..registry import algorithm
from ..run import Run
from .feasibility import reported_infeasible
from .improvement import move, shift_pass
from .instance import Instance, Minimised, Solution
from .subproblem import FREE


@algorithm("gap", "martello-toth", deterministic=True)
def martello_toth(instance: Instance, run: Run) -> None:
    """Assign by largest regret under four measures of merit, then shift jobs (MTHG: Martello and Toth 1990)."""
    data = instance.minimised
    if reported_infeasible(data, run):
        return
    profits, weights = data.profits, np.maximum(data.weights, 1e-9)
    for merit in (profits.copy(), profits / weights, -weights, -weights / np.maximum(data.capacities, 1)[:, None]):
        agents, room = np.full(profits.shape[1], FREE), data.capacities.copy()
        if assign_by_regret(data, merit, agents, room, deadline_of(run)):
            shift_pass(data, agents, room)
            run.report(solution=Solution(agents))


@kernel
def assign_by_regret(
    data: Minimised, merit: np.ndarray, agents: np.ndarray, room: np.ndarray, deadline: np.ndarray
) -> bool:
    """The next job is the one whose best agent with room is furthest ahead of its second. False if one fits nowhere."""
    weights = data.weights
    first, second = agents.copy(), agents.copy()
    for step in range(len(agents)):
        if step % 256 == 255 and expired(deadline):
            return False
        most, job = -1.0, FREE
        for j in range(len(agents)):
            if agents[j] != FREE:
                continue
            a, b = first[j], second[j]
            if a == FREE or weights[a, j] > room[a] or (b != FREE and weights[b, j] > room[b]):
                a = b = FREE
                for i in range(len(room)):
                    if weights[i, j] <= room[i]:
                        if a == FREE or merit[i, j] > merit[a, j]:
                            a, b = i, a
                        elif b == FREE or merit[i, j] > merit[b, j]:
                            b = i
                if a == FREE:
                    return False
                first[j], second[j] = a, b
            regret = np.inf if b == FREE else merit[a, j] - merit[b, j]
            if regret > most:
                most, job = regret, j
        move(weights, agents, room, job, first[job])
    return True
