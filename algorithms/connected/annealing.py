"""Rounds of simulated annealing, by turns from a new start and from the best solution."""

import math

import numpy as np

from .moves import MEDIAN
from .walker import Walker, roles_of

HOT, WARM = 0.3, 0.12
"""Moves uphill in a sweep, for each median, at the start of a round: from a new start, and from the best solution."""
COOLING = 8.0
SHORTEST, LONGEST, LENGTHENING = 20, 2000, 1.25
_BATCH = 10


def anneal(walker: Walker, iteration: int) -> None:
    """One round. Later rounds are longer, so the path does not depend on the time limit."""
    network, fresh = walker.network, iteration % 2 == 0
    if fresh:
        walker.start_at(roles_of(network.n, walker.rng.choice(network.n, network.count_range[0], replace=False)))
    else:
        walker.start_at(walker.best_roles)
    walker.descend()
    walker.report()
    temperature = _heat(walker, HOT if fresh else WARM)
    sweeps = int(min(LONGEST, SHORTEST * LENGTHENING ** min(iteration, 100)))
    schedule = np.geomspace(temperature, temperature / COOLING, sweeps)
    for batch in np.array_split(schedule, math.ceil(sweeps / _BATCH)):
        if walker.run.should_stop():
            break
        walker.wander(batch)
        walker.report()
    walker.descend()
    walker.report()


def _heat(walker: Walker, activity: float) -> float:
    """Raise the temperature until enough moves go uphill, which makes the search blind to the scale of the costs."""
    n, medians = walker.network.n, int((walker.roles == MEDIAN).sum())
    wanted = activity * (min(medians, n - medians) + 5)
    temperature = 0.02 * walker.value / n
    for _ in range(40):
        if walker.wander(np.full(1, temperature)) >= wanted or walker.run.should_stop():
            break
        temperature *= 1.25
    return temperature or 1.0
