"""Instances and solutions of the symmetric travelling salesman problem."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..instances import derived, freeze
from ..kernels.metric import Metric, make_metric


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """`data` has a row a city: its coordinates under a TSPLIB `weight_type`, or for EXPLICIT its distances."""

    data: np.ndarray
    weight_type: str = "EUC_2D"
    display: np.ndarray | None = None
    """Where to draw the cities of an explicit matrix."""

    def __post_init__(self) -> None:
        for name in ("data", "display"):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, np.array(given, dtype=np.float64, order="C"))
        if not np.isfinite(self.data).all():
            raise InputError("coordinates and distances must be finite: give an absent edge a prohibitive length")
        make_metric(self.weight_type, self.data)
        if self.n < 3:
            raise InputError(f"a tour needs at least 3 cities, not {self.n}")
        if self.weight_type == "EXPLICIT" and (self.data.min() < 0 or (self.data != self.data.T).any()):
            raise InputError("the matrix must be symmetric, and no distance can be negative")
        freeze(self)

    @property
    def n(self) -> int:
        return len(self.data)

    @derived
    def metric(self) -> Metric:
        return make_metric(self.weight_type, self.data)

    @derived
    def integral(self) -> bool:
        """Whether every tour has a whole length."""
        return self.weight_type != "EXPLICIT" or all((row == np.floor(row)).all() for row in self.data)


class Solution(NamedTuple):
    tour: np.ndarray
