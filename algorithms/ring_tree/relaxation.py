"""The bound of one node: column generation, tightened by longer memories and by cuts while that pays."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernels.column_generation import REDUCED_COST_TOLERANCE, Priced, generate_columns
from ..run import Run
from .capacity_cuts import violated_capacity_cuts
from .columns import Batch, Features
from .instance import Instance
from .master import NodeMaster, Support
from .memory import breaks_memory
from .pricing import Duals, Labelling, Offer
from .pricing_heuristic import price_by_heuristic
from .pricing_mip import price_by_mip
from .rows import Row
from .subset_rows import MOST_ROWS, SubsetRow, violated_subset_rows

WIDTHS = (2, 10)
"""Of the buckets in the quick searches that come before a proof."""
SMOOTHING = 0.5
WORK_LIMIT = 3e7
"""Once a proof takes more comparisons of labels than this, nothing is added that would make it harder."""
LEAST_PROGRESS = 0.02
"""The share of the gap that a round of tightening must close."""
CAPACITY_CUTS, SUBSET_ROWS = 15, 20


class NodeBound(NamedTuple):
    bound: float
    """Valid in every case."""
    support: Support | None
    """None if the bound reached the cut-off, or time ran out."""
    finished: bool
    """False if the pricing has not proved the master's value."""


class Relaxation:
    def __init__(self, instance: Instance, run: Run, *, heuristic: bool, by_mip: bool, cuts: bool) -> None:
        self.cuts = cuts
        self._instance, self._run, self._heuristic, self._by_mip = instance, run, heuristic, by_mip
        self._labelling = Labelling(instance, run)

    def solve(
        self,
        master: NodeMaster,
        cutoff: float,
        on_bound: Callable[[float], None],
        is_whole: Callable[[np.ndarray], bool],
    ) -> NodeBound:
        most, scale = self._instance.limits[0], master.scale
        bounds: list[float] = []
        while True:
            status, bound, solution, _ = generate_columns(
                master.lp,
                self._pricers(master),
                most_columns=most,
                cutoff=cutoff * scale,
                smoothing=0.0 if self._by_mip or self._heuristic else SMOOTHING,
                on_bound=lambda value: on_bound(value / scale),
            )
            bounds.append(max([bound / scale, *bounds[-1:]]))
            if status != "solved" or solution is None:
                return NodeBound(bounds[-1], None, status == "cut-off")
            support = master.support(solution)
            slack = 2 * most * REDUCED_COST_TOLERANCE + 1e-9 * abs(solution.objective)
            proved = bound >= solution.objective - slack
            if is_whole(support.flow) or not self._tighten(master, support, bounds, cutoff):
                return NodeBound(bounds[-1], support, proved)

    def _tighten(self, master: NodeMaster, support: Support, bounds: list[float], cutoff: float) -> bool:
        """Forbid repeats or add cuts. Without cuts, this goes on until the columns in use have no repeats."""
        gap, window = min(cutoff - bounds[-1], 0.05 * bounds[-1]), 2 if master.depth else 4
        if self.cuts and len(bounds) > window and bounds[-1] - bounds[-1 - window] <= LEAST_PROGRESS * window * gap:
            return False
        instance, batch, is_easy = self._instance, Batch.of(support.columns), self._labelling.work < WORK_LIMIT
        repeats = (is_easy or not self.cuts) and breaks_memory(master.memory, batch, instance.n).any()
        rows: list[Row | SubsetRow] = []
        if self.cuts:
            rows += violated_capacity_cuts(instance, Features.of(support.flow, instance.n), CAPACITY_CUTS)
            is_late = len(bounds) > 2 or master.depth or not (rows or repeats)
            if is_easy and is_late and len(rows) < 5 and not self._by_mip:
                room = MOST_ROWS - sum(isinstance(row, SubsetRow) for row in master.binding_rows(support))
                rows += violated_subset_rows(batch, support.values, instance.types, min(SUBSET_ROWS, room))
        if repeats or rows:
            master.renew(support, rows)
        return bool(repeats or rows)

    def _pricers(self, master: NodeMaster) -> list[Callable[[np.ndarray], Priced]]:
        prices: list[Callable[[Duals], Offer]] = []
        if self._heuristic:
            prices.append(partial(price_by_heuristic, self._instance, self._run))
        if self._by_mip:
            prices.append(partial(price_by_mip, self._instance, self._run))
        else:
            prices += [partial(self._labelling.search, memory=master.memory, width=width) for width in WIDTHS]
            prices.append(partial(self._labelling.prove, memory=master.memory))
        return [master.pricer(price) for price in prices]
