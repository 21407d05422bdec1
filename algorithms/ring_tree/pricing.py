"""Pricing by labels: narrow buckets for a quick search, and ever wider ones for a proof."""

from typing import NamedTuple

import numpy as np

from ..kernels.column_generation import REDUCED_COST_TOLERANCE
from ..kernels.deadline import deadline_of
from ..run import Run
from .columns import Column, Features
from .instance import Instance
from .labelling import INCOMPLETE, LEARNT, Prices, Progress, endings, label
from .labels import BUCKET, LABEL, TRAIL, Store, unfold
from .memory import Memory
from .subset_rows import SubsetPrices

MOST_COLUMNS = 40
MOST_LABELS = 2**24
"""About 1 GB with the trail, of which only the part in use is ever touched."""


class Duals(NamedTuple):
    """The multipliers of the master, as a pricer needs them."""

    features: Features
    subsets: SubsetPrices


class Offer(NamedTuple):
    columns: list[Column]
    least: float | None = None
    """A proven lower bound on the reduced cost of every column."""


class OutOfRoom(Exception):
    """A proof would need more labels, or a longer memory, than there is room for."""


class Labelling:
    def __init__(self, instance: Instance, run: Run) -> None:
        _, q, self._qt = instance.limits
        self.work = 0
        """Of the last search, in comparisons of labels: a measure of time that is the same in every run."""
        self._run, self._demand = run, (instance.types > 0).astype(np.int64)
        self._buckets = np.zeros((3, instance.n, q + 1), dtype=BUCKET)
        self._labels, self._trail = np.empty(0, dtype=LABEL), np.empty(0, dtype=TRAIL)
        self._exact_width = 32
        # Each customer, and each joining of two labels, may bring a path through all the Steiner points.
        longest = (2 * q + 2) * (instance.n - len(instance.customers) + 1)
        self._visits, self._pending = np.empty((longest, 3), dtype=np.int32), np.empty((q + 2, 2), dtype=np.int32)

    def search(self, duals: Duals, memory: Memory, width: int) -> Offer:
        """Keep the `width` cheapest labels of each bucket. If that loses none, the search is exact."""
        return self._search(duals, memory, width)[0]

    def prove(self, duals: Duals, memory: Memory) -> Offer:
        """Find columns, or prove that there are none, unless time runs out."""
        while True:
            found, learnt = self._search(duals, memory, self._exact_width)
            if found.columns or found.least is not None or self._run.should_stop():
                return found
            if not learnt:
                if 2 * self._exact_width * self._buckets.size > MOST_LABELS or not self._buckets["dropped"].any():
                    raise OutOfRoom
                self._exact_width *= 2

    def _search(self, duals: Duals, memory: Memory, width: int) -> tuple[Offer, bool]:
        size = width * self._buckets.size
        if size > MOST_LABELS:
            return Offer([]), False
        if size > len(self._labels):
            self._labels, self._trail = np.empty(size, dtype=LABEL), np.empty(2 * size, dtype=TRAIL)
        subsets = duals.subsets
        prices = Prices(*duals.features, self._demand, subsets.counted_by, subsets.kept_by, self._qt)
        store = Store(self._buckets, self._labels[:size].reshape(*self._buckets.shape, width), subsets.penalties)
        progress = Progress(self._trail, np.zeros(3, dtype=np.int64), deadline_of(self._run))
        label(prices, memory, store, progress)
        self.work = int(self._buckets["work"].sum())
        costs, numbers = endings(prices, store)
        exact = not (progress.state[INCOMPLETE] or self._buckets["dropped"].any())
        return Offer(self._columns(costs, numbers), float(costs.min()) if exact else None), progress.state[LEARNT]

    def _columns(self, costs: np.ndarray, numbers: np.ndarray) -> list[Column]:
        """The cheapest, one for each cost: two with the same are mostly one ring in both directions."""
        ends = np.flatnonzero(costs < -REDUCED_COST_TOLERANCE)
        ends = ends[np.unique(costs.ravel()[ends].astype(np.float32), return_index=True)[1][:MOST_COLUMNS]]
        columns = []
        for end, number in zip(ends.tolist(), numbers.ravel()[ends].tolist(), strict=True):
            size = unfold(self._trail, number, end >= costs[0].size, self._visits, self._pending)
            columns.append(Column(self._visits[:size].copy(), "exact"))
        return columns
