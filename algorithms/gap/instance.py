"""Instances and solutions of the generalized assignment problem."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..instances import derived, freeze
from ..problem import Sense

MAX_DECIMALS = 6
MAX_TOTAL = 2.0**53


class Minimised(NamedTuple):
    """The form that the methods work on: costs to minimise, and weights in whole units."""

    costs: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray
    profits: np.ndarray
    """Positive, and larger where the cost is smaller, for the rules that divide profit by weight."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """`costs` and `weights` have a row for each agent and a column for each job. Maximised, the costs are profits."""

    costs: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray
    sense: Sense = "min"

    def __post_init__(self) -> None:
        for name in ("costs", "weights", "capacities"):
            object.__setattr__(self, name, np.array(getattr(self, name), dtype=np.float64, order="C"))
            if not np.isfinite(getattr(self, name)).all():
                raise InputError(f"the {name} must be finite numbers")
        shape = self.costs.shape
        if len(shape) != 2 or 0 in shape or self.weights.shape != shape or self.capacities.shape != shape[:1]:
            raise InputError("costs and weights need a row an agent and a column a job, and each agent a capacity")
        if self.weights.min() < 0 or self.capacities.min() < 0:
            raise InputError("weights and capacities cannot be negative")
        if self.sense not in ("min", "max"):
            raise InputError(f"sense must be 'min' or 'max', not {self.sense!r}")
        self._whole_units()
        freeze(self)

    @property
    def sign(self) -> float:
        return 1.0 if self.sense == "min" else -1.0

    @derived
    def integral(self) -> bool:
        """Whether every solution costs a whole number."""
        return bool((self.costs == np.floor(self.costs)).all())

    @derived
    def minimised(self) -> Minimised:
        weights, capacities = self._whole_units()
        unit = np.maximum(1, np.gcd.reduce(weights, axis=1))
        weights = weights // unit[:, None]
        costs = self.sign * self.costs
        profits = -costs if costs.max() < 0 else costs.max() + 1 - costs
        return Minimised(costs, weights, np.minimum(capacities // unit, weights.sum(axis=1)), profits)

    def _whole_units(self) -> tuple[np.ndarray, np.ndarray]:
        """Weights and capacities, scaled by a power of ten: whether a job fits must not hang on rounding."""
        values = np.column_stack([self.weights, self.capacities])
        for decimals in range(MAX_DECIMALS + 1):
            scaled = np.rint(values * 10**decimals)
            if (scaled / 10**decimals == values).all():
                if scaled.sum(axis=1).max() >= MAX_TOTAL:
                    raise InputError("an agent's weights and capacity are too large to be added up exactly")
                return scaled[:, :-1].astype(np.int64), scaled[:, -1].astype(np.int64)
        raise InputError(f"weights and capacities may have at most {MAX_DECIMALS} decimal places: round them")


class Solution(NamedTuple):
    agents: np.ndarray
