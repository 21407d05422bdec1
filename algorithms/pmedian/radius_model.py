"""The core as an integer programme over the levels of each client's costs (Elloumi 2010), solved by HiGHS."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from ..kernels.highs import load, optimise
from ..kernels.model import Model
from ..kernels.search_tree import SearchTree
from ..run import Run
from .core import OPEN, Core

_Status = highspy.HighsModelStatus


def radius_model(core: Core, unit: float) -> tuple[Model, float]:
    """The model, with costs in multiples of `unit`, and the constant that it leaves out. The free sites come first.

    A client pays for the step from one cost to the next if none of its sites so far is open: z ≥ z' − Σ y, with z'
    from the step before and y the sites between the two. Clients that have the same sites so far share one z.
    """
    site, cost, limit, start = core.arcs.site, core.arcs.cost, core.arcs.limit, core.arcs.start.astype(np.int64)
    sizes = np.diff(start)
    client, listed = np.repeat(np.arange(len(sizes)), sizes), sizes > 0
    following = np.append(cost[1:], 0.0)
    following[start[1:][listed] - 1] = limit[listed]
    steps = np.flatnonzero(following > cost)

    keys = np.random.default_rng(0).integers(2**64, size=(len(core.status), 2), dtype=np.uint64)
    sums = np.vstack([np.zeros((1, 2), np.uint64), np.cumsum(keys[site], axis=0)])
    fingerprints = sums[steps + 1] - sums[start[client[steps]]]  # 128 bits for each set of sites
    _, first, term = np.unique(fingerprints.view("V16").ravel(), return_index=True, return_inverse=True)
    rise = np.bincount(term, (following - cost)[steps], len(first))

    model = Model()
    is_open = np.zeros(len(core.status), np.int64)
    is_open[core.free] = model.variables(np.zeros(len(core.free)), integer=True)
    possible = np.isfinite(rise)
    uncovered = model.variables(np.where(possible, rise / unit, 0.0), upper=possible)
    continues = (first > 0) & (client[steps[first - 1]] == client[steps[first]])
    rows = model.rows(len(first), lower=~continues)
    model.add(rows, uncovered)
    model.add(rows[continues], uncovered[term[first[continues] - 1]], -1.0)
    begin = np.where(continues, steps[first - 1] + 1, start[client[steps[first]]])
    counts = steps[first] + 1 - begin
    entries = np.repeat(begin - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    model.add(np.repeat(rows, counts), is_open[site[entries]])
    model.add(model.rows(1, lower=core.wanted, upper=core.wanted), is_open[core.free])
    return model, float(cost[start[:-1][listed]].sum() + limit[~listed].sum())


def solve_core(core: Core, run: Run, tree: SearchTree, offer: Callable[[np.ndarray], None]) -> None:
    """Hand each solution found to `offer`, which lowers the tree's cut-off, and each bound to the tree."""
    unit = 1.0 if 1e2 <= tree.cutoff <= 1e8 else 2.0 ** round(math.log2(tree.cutoff / 1e6))
    model, constant = radius_model(core, unit)
    solver = load(run, model.arrays())
    solver.setOptionValue("objective_bound", (tree.threshold - constant) / unit)
    opened = np.flatnonzero(core.status == OPEN)

    def take(values: Any) -> None:
        offer(np.append(opened, core.free[np.array(values)[: len(core.free)] > 0.5]))

    def on_progress(event: Any) -> None:
        tree.raise_bound(constant + unit * event.data_out.mip_dual_bound)
        if run.should_stop() or tree.bound >= tree.cutoff:
            event.interrupt()

    solver.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
    solver.cbMipInterrupt.subscribe(on_progress)
    status, info = optimise(solver, run), solver.getInfo()
    tree.nodes += max(0, info.mip_node_count)
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        take(solver.getSolution().col_value)
    stopped = status in (_Status.kTimeLimit, _Status.kInterrupt)
    tree.raise_bound(constant + unit * info.mip_dual_bound if stopped else math.inf)
