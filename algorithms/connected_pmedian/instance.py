"""Instances of the connected p-median problem."""

from dataclasses import dataclass

import numpy as np

from ..connected.network import Network
from ..errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(Network):
    """A network in which exactly p medians are opened, at no cost."""

    p: int

    def __post_init__(self) -> None:
        if not isinstance(self.p, int | np.integer) or not 1 <= self.p <= self.n:
            raise InputError(f"p must be from 1 to {self.n}, the number of nodes, not {self.p}")
        super().__post_init__()

    @property
    def count_range(self) -> tuple[int, int]:
        return self.p, self.p

    @property
    def opening(self) -> np.ndarray:
        return np.zeros(self.n)
