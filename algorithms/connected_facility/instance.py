"""Instances of the connected facility location problem."""

from dataclasses import dataclass

import numpy as np

from ..connected.network import Network, as_costs


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(Network):
    """A network in which any number of medians, at least one, are opened, each at its node's cost."""

    opening_costs: np.ndarray

    def __post_init__(self) -> None:
        object.__setattr__(self, "opening_costs", as_costs(self.opening_costs, (self.n,), "the opening costs"))
        super().__post_init__()

    @property
    def count_range(self) -> tuple[int, int]:
        return 1, self.n

    @property
    def opening(self) -> np.ndarray:
        return self.opening_costs
