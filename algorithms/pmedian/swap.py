"""Local search by swaps."""

import numpy as np

from ..kernels.deadline import deadline_of, expired
from ..kernels.jit import kernel
from ..kernels.swap_tables import SwapTables, apply_swap, best_swap, swap_tables
from ..registry import algorithm
from ..run import Run
from .construction import sample_greedy_medians
from .instance import Instance, Solution


@algorithm("pmedian", "swap")
def swap(instance: Instance, run: Run) -> None:
    """Best-improvement swaps from a sample-greedy start (Resende and Werneck 2007)."""
    start = sample_greedy_medians(instance.distances, instance.p, run.rng)
    run.report(solution=Solution(start))
    tables = swap_tables(instance.distances, start)
    swaps = descend(tables, deadline_of(run))
    run.report(solution=Solution(tables.medians))
    run.record(swaps=swaps)


@kernel
def descend(tables: SwapTables, deadline: np.ndarray) -> int:
    """Make the best swap until none pays, and return how many were made."""
    noise = 1e-12 * tables.d2.sum()  # what the running sums may have drifted by
    swaps = 0
    while not expired(deadline):
        profit, slot, site = best_swap(tables)
        if profit <= noise:
            break
        apply_swap(tables, slot, site)
        swaps += 1
    return swaps
