"""The one-dimensional searches for t in the Lagrangean/surrogate relaxation, whose multipliers are tλ."""

import math
from typing import NamedTuple

import numpy as np

from .subgradient import Relax, Relaxed

PROBES = 5
MAX_EXACT_PROBES = 60


class Probe(NamedTuple):
    """A point of the concave, piecewise linear function t → value at tλ."""

    t: float
    slope: float
    relaxed: Relaxed


def _probe(relax: Relax, multipliers: np.ndarray, t: float) -> Probe:
    relaxed = relax(t * multipliers)
    terms = multipliers * relaxed.subgradient
    slope = float(terms.sum())
    return Probe(t, slope if abs(slope) > 1e-10 * np.abs(terms).sum() else 0.0, relaxed)


class BracketSearch:
    """Doubling, then bisection, in five probes at most (Narciso 1998, section 4.3).

    t is fixed once `repeats` searches in a row have given the same value.
    """

    def __init__(self, increment: float, precision: float, repeats: int) -> None:
        self.t = 1.0
        self._increment, self._precision, self._repeats_to_fix = increment, precision, repeats
        self._repeats = 0

    def __call__(self, relax: Relax, multipliers: np.ndarray) -> Relaxed:
        if self._repeats >= self._repeats_to_fix or not multipliers.any():
            return relax(self.t * multipliers)
        low, high = 0.0, math.inf
        t = increment = self._increment
        probes: list[Probe] = []
        while len(probes) < PROBES and high - low >= self._precision:
            probes.append(_probe(relax, multipliers, t))
            low, high = (low, t) if probes[-1].slope < 0 else (t, high)
            increment *= 2
            t = low + increment if math.isinf(high) else (low + high) / 2
        best = max(probes, key=lambda probe: probe.relaxed.value)
        self._repeats = self._repeats + 1 if math.isclose(best.t, self.t) else 1
        self.t = best.t
        return best.relaxed


class ExactSearch:
    """The best t, by intersecting tangents (Handler and Zang 1980). λ is then rescaled so that the best t is 1.

    Where the relaxation has the integrality property, this solves the continuous surrogate relaxation: its optimum is
    the mixture of the minimisers on either side of t that makes the surrogate constraint tight.
    """

    def __init__(self, ceiling: float = math.inf) -> None:
        self.t = 1.0
        self._ceiling = ceiling  # a value that proves the instance infeasible: the function may have no maximum

    def __call__(self, relax: Relax, multipliers: np.ndarray) -> Relaxed:
        rising: Probe | None = None
        falling: Probe | None = None
        t, reach, peak = 1.0, 0.05, math.inf
        for _ in range(MAX_EXACT_PROBES):
            probe = _probe(relax, multipliers, t)
            relaxed = probe.relaxed
            if probe.slope == 0 or relaxed.value > self._ceiling or (t == 0 and probe.slope < 0):
                break
            if rising and falling and relaxed.value >= peak - 1e-11 * abs(relaxed.value):
                share = falling.slope / (falling.slope - rising.slope)
                mixture = share * rising.relaxed.subgradient + (1 - share) * falling.relaxed.subgradient
                relaxed = relaxed._replace(subgradient=mixture)
                break
            rising, falling = (probe, falling) if probe.slope > 0 else (rising, probe)
            if rising and falling:
                t, peak = _intersection(rising, falling)
            else:
                t, reach = max(0.0, t + math.copysign(reach, probe.slope)), 3 * reach
        self.t = probe.t
        if self.t > 1e-6:  # at t = 0, rescaling would lose the direction that the steps have built up
            multipliers *= self.t
        return relaxed


def _intersection(rising: Probe, falling: Probe) -> tuple[float, float]:
    width = falling.t - rising.t
    run = (falling.relaxed.value - rising.relaxed.value - falling.slope * width) / (rising.slope - falling.slope)
    run = min(max(run, 0.0), width)
    return rising.t + run, rising.relaxed.value + rising.slope * run
