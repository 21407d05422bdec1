"""The volume algorithm (Barahona and Anbil 2000) on the Lagrangean dual of "each client is served once".

L(λ) = Σλᵢ − the `wanted` largest loads, where site j's load is Σᵢ max(0, λᵢ − dᵢⱼ) and no λᵢ passes its list's limit.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.deadline import expired
from ..kernels.jit import kernel
from .arcs import Arcs

BOUND, FACTOR, FAILURES = range(3)


class Volume(NamedTuple):
    multipliers: np.ndarray
    """The best so far."""
    scale: np.ndarray
    """Of each client's steps."""
    direction: np.ndarray
    """A running mean of the subgradients."""
    shares: np.ndarray
    """The same mean of each site's being open: an estimate of the linear relaxation's solution."""
    if_open: np.ndarray
    """The best bound seen for the solutions that open each site; `if_closed` likewise."""
    if_closed: np.ndarray
    control: np.ndarray
    """The best bound, the step factor, and the steps since the last that improved."""


@kernel
def evaluate(
    arcs: Arcs, free: np.ndarray, wanted: int, multipliers: np.ndarray, load: np.ndarray, reach: np.ndarray
) -> float:
    """L(λ). Fills `load` and the end of each client's paying arcs, and puts the chosen sites first in `free`."""
    start, site, cost, _ = arcs
    for j in free:
        load[j] = 0.0
    value = 0.0
    for i in range(len(multipliers)):
        multiplier, end = multipliers[i], start[i + 1]
        value += multiplier
        for k in range(start[i], end):
            if cost[k] >= multiplier:
                end = k
                break
            load[site[k]] += multiplier - cost[k]
        reach[i] = end
    _select(free, load, wanted)
    for at in range(wanted):
        value -= load[free[at]]
    return value


@kernel
def _select(free: np.ndarray, load: np.ndarray, rank: int) -> None:
    """Hoare's selection: free[rank] gets the site of that rank by falling load, with the heavier ones before it."""
    low, high = 0, len(free) - 1
    while low < high:
        pivot, left, right = load[free[rank]], low, high
        while left <= right:
            while load[free[left]] > pivot:
                left += 1
            while load[free[right]] < pivot:
                right -= 1
            if left <= right:
                free[left], free[right] = free[right], free[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right


@kernel
def climb(
    volume: Volume,
    arcs: Arcs,
    free: np.ndarray,
    wanted: int,
    steps: int,
    weight: float,
    target: float,
    threshold: float,
    deadline: np.ndarray,
) -> None:
    """Take `steps` steps towards the value `target`, or fewer if `threshold` is reached.

    The newest subgradient gets a weight of up to `weight` in the direction. Needs 0 < wanted < len(free).
    """
    start, site, _, limit = arcs
    best, scale, direction, shares, if_open, if_closed, control = volume
    clients = len(best)
    trial, slope, reach = np.empty(clients), np.empty(clients), np.empty(clients, np.uint64)
    load, chosen = np.empty(len(shares)), np.zeros(len(shares), np.uint8)
    length = 0.0
    for step in range(steps):
        for i in range(clients):
            trial[i] = max(0.0, min(limit[i], best[i] + length * scale[i] * direction[i]))
        value = evaluate(arcs, free, wanted, trial, load, reach)

        first_out, last_in = load[free[wanted]], np.inf
        for at in range(wanted):
            last_in = min(last_in, load[free[at]])
        for at in range(len(free)):
            j = free[at]
            chosen[j] = at < wanted
            if_open[j] = max(if_open[j], value + max(0.0, last_in - load[j]))
            if_closed[j] = max(if_closed[j], value + max(0.0, load[j] - first_out))

        for i in range(clients):
            served = 0
            for k in range(start[i], reach[i]):
                served += chosen[site[k]]
            slope[i] = 1 - served if served or trial[i] < limit[i] else 0
        old = cross = new = 0.0
        for i in range(clients):
            old += scale[i] * direction[i] * direction[i]
            cross += scale[i] * direction[i] * slope[i]
            new += scale[i] * slope[i] * slope[i]
        share = (old - cross) / max(old - 2 * cross + new, 1e-300)  # gives the shortest direction
        share = min(weight, max(share, weight / 10)) if old > 0 else 1.0
        for i in range(clients):
            direction[i] += share * (slope[i] - direction[i])
        for j in free:
            shares[j] += share * (chosen[j] - shares[j])

        if value > control[BOUND] or not step:
            for i in range(clients):
                best[i] = trial[i]
            if step and cross >= 0:
                control[FACTOR] = min(2.0, 1.1 * control[FACTOR])
            control[BOUND], control[FAILURES] = value, 0
        else:
            control[FAILURES] += 1
            if control[FAILURES] >= 10:
                control[FACTOR], control[FAILURES] = 0.66 * control[FACTOR], 0
        norm = (1 - share) ** 2 * old + 2 * share * (1 - share) * cross + share**2 * new
        if control[BOUND] >= threshold or norm <= 0 or expired(deadline):
            break
        length = control[FACTOR] * (target - control[BOUND]) / norm
