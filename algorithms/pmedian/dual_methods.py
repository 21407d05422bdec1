"""The dual heuristics. Each gives a bound and a solution, and ends with fixing by reduced cost."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .instance import Instance
from .primal_dual import PrimalDual

Factor = Annotated[float, Field(gt=0, lt=1)]


@algorithm("pmedian", "dual-ascent", deterministic=True)
def dual_ascent(instance: Instance, run: Run) -> None:
    """Dual ascent, then the primal-dual construction and swaps (Captivo 1991)."""
    first_step(instance, run, adjustment=False).record()


@algorithm("pmedian", "dual-adjustment", deterministic=True)
def dual_adjustment(instance: Instance, run: Run) -> None:
    """Dual ascent and adjustment, then the primal-dual construction and swaps (Erlenkotter 1978)."""
    first_step(instance, run, adjustment=True).record()


def first_step(instance: Instance, run: Run, *, adjustment: bool) -> PrimalDual:
    pair = PrimalDual(instance, run)
    pair.step(adjustment=adjustment)
    pair.fix()
    return pair


@algorithm("pmedian", "dual-scaling")
def dual_scaling(
    instance: Instance, run: Run, *, randomized: bool = False, beta: Factor | None = None, trials: Count = 10
) -> None:
    """Multiply the adjusted dual by β and raise it again, for as long as the bound improves.

    `randomized` draws a new β after each improvement. Without `beta`, `trials` random values of it are tried.
    """
    pair = PrimalDual(instance, run)
    first = best = pair.step(adjustment=True)
    start = best_multipliers = pair.dual.multipliers.copy()
    best_beta = None
    for _ in run.iterations(trials if beta is None else 1):
        factor = run.rng.uniform(0.1, 1.0) if beta is None else beta
        multipliers, reached = start, first
        while not run.should_stop():
            pair.restart(factor * multipliers)
            bound = pair.step(adjustment=True)
            if bound <= reached + 1e-9 * abs(reached):
                break
            multipliers, reached = pair.dual.multipliers.copy(), bound
            if bound > best:
                best, best_multipliers, best_beta = bound, multipliers, factor
            if randomized:
                factor = run.rng.uniform(0.1, 1.0)
    pair.restart(best_multipliers)
    pair.fix()
    pair.record()
    run.record(beta=best_beta, bound_before_scaling=first)


@algorithm("pmedian", "active-fixing", deterministic=True)
def active_fixing(
    instance: Instance, run: Run, *, fix: Literal["arcs", "facilities"] = "facilities", patience: Count = 5
) -> None:
    """Bend the dual so that one more arc or facility can be fixed, again and again (Poggi de Aragão et al. 2001).

    It ends after `patience` attempts in a row that fix nothing of the kind.
    """
    pair = first_step(instance, run, adjustment=True)
    aim = _aim_at_arc if fix == "arcs" else _aim_at_facility
    untried = np.ones(instance.clients if fix == "arcs" else instance.sites, bool)

    def count_left() -> int:
        return int((pair.arcs_left() if fix == "arcs" else pair.free).sum())

    left, failures, attempts = count_left(), 0, 0
    while failures < patience and not run.should_stop() and aim(pair, untried):
        pair.restart(pair.dual.multipliers)
        pair.step(adjustment=True)
        pair.dual.ceiling[:] = np.inf
        pair.fix()
        pair.step(adjustment=True)
        pair.fix()
        before, left = left, count_left()
        failures, attempts = (failures + 1 if left == before else 0), attempts + 1
    pair.record()
    run.record(attempts=attempts)


def _aim_at_arc(pair: PrimalDual, untried: np.ndarray) -> bool:
    """Hold at zero the untried client that has the unfixed arc of largest reduced cost. False if there is none."""
    dual = pair.dual
    dearest = dual.arcs.cost[dual.arcs.start[:-1].astype(np.int64) + pair.arcs_left() - 1]
    client = np.argmax(np.where(untried, dearest - dual.multipliers, -np.inf))
    if not untried[client]:
        return False
    untried[client], dual.ceiling[client] = False, 0.0
    return True


def _aim_at_facility(pair: PrimalDual, untried: np.ndarray) -> bool:
    """Keep all clients from paying into the untried, unfixed site of largest reduced cost. False if there is none."""
    untried &= pair.free
    untried[pair.search.best] = False
    if not untried.any():
        return False
    site = np.argmax(np.where(untried, pair.dual.slack, -np.inf))
    untried[site], pair.dual.ceiling[:] = False, pair.instance.columns[site]
    return True
