"""Branch-and-price on the set-partitioning model."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Literal, get_args

import numpy as np

from ..kernels.column_generation import MasterSolution, Priced, generate_columns
from ..kernels.search_tree import SearchTree
from ..registry import algorithm
from ..run import Run
from .branching import Branching
from .capacity_cuts import violated_capacity_cuts
from .columns import Batch, Column, Features, Origin, columns_of, feature_costs, impossible_features
from .instance import Instance, solution_from_arcs
from .master import Node, NodeMaster
from .memory import breaks_memory, nearest_memory
from .pricing import Duals, Labelling, Offer
from .pricing_heuristic import price_by_heuristic
from .pricing_mip import price_by_mip
from .rows import partitioning_rows
from .starts import Start, starting_solutions
from .subset_rows import MOST_ROWS, violated_subset_rows

import os

P = lambda k, d: type(d)(os.environ.get(k, d))
DEBUG = P("DEBUG", 0)
FIRST_MEMORY = P("MEM", 6)
WIDTHS = eval(P("WIDTHS", "(2, 10)"))
KEPT_COLUMNS = P("KEPT", 300)
WORK_LIMIT = P("WORK", 3e7)
SMOOTHING = P("SMOOTH", 0.5)
TAIL = P("TAIL", 0.02)


@algorithm("ring-tree", "branch-and-price")
def branch_and_price(
    instance: Instance,
    run: Run,
    *,
    start: Start = "local-search",
    pricing_heuristic: bool = False,
    pricing: Literal["labelling", "mip"] = "labelling",
    cuts: bool = True,
    root_only: bool = False,
) -> None:
    """Branch-and-price on the set-partitioning model of Abe et al. (2015), by default with cuts and labelling."""
    _Search(instance, run, pricing_heuristic, pricing == "mip", cuts, root_only).solve(start)


class _Search:
    def __init__(
        self, instance: Instance, run: Run, heuristic: bool, by_mip: bool, cuts: bool, root_only: bool
    ) -> None:
        self.instance, self.run = instance, run
        self.heuristic, self.by_mip, self.cuts, self.root_only = heuristic, by_mip, cuts, root_only
        self.costs, self.impossible = feature_costs(instance), impossible_features(instance)
        ring, tree, _ = Features.of(np.where(self.impossible, np.inf, self.costs), instance.n)
        self.floor = float(np.minimum(ring, tree).min(axis=0)[instance.customers].sum())
        """Each customer is entered by some arc."""
        dearest = np.maximum(instance.ring_costs, instance.tree_costs).max(axis=0)
        self.beyond = 2 * float(dearest.sum() + instance.limits[0] * dearest[0] + instance.facility_costs.sum()) or 1.0
        """More than any solution costs."""
        # The master's tolerances are absolute, so small costs are scaled up, by a power of two.
        self.scale = 2.0 ** max(0, math.ceil(6 - math.log2(max(self.floor or self.beyond / 100, 1e-30))))
        self.tree: SearchTree[Node] = SearchTree(run, integral=instance.integral, cutoff=self.beyond)
        self.labelling, self.branching = Labelling(instance, run), Branching(instance)
        self.generated = 0

    def solve(self, start: Start) -> None:
        self.run.report(bound=self.floor)
        solutions = starting_solutions(self.instance, self.run, start)
        columns = {c.visits.tobytes(): c for _, solution in solutions for c in columns_of(solution, "start")}
        if solutions:
            best = list(columns_of(solutions[0][1], "start"))
            self._accept(solutions[0][0], best, np.ones(len(best)))
        memory = nearest_memory(self.instance, FIRST_MEMORY)
        root = Node(partitioning_rows(self.instance), [], list(columns.values()), memory)
        if self.tree.search(root, self._process) and self.tree.cutoff == self.beyond:
            self.run.report_infeasible()
        self.run.record(nodes=self.tree.nodes, columns=self.generated)

    def _process(self, node: Node) -> list[tuple[float, Node]] | None:
        penalty = min(self.tree.cutoff, max(4 * self.floor, 1 / self.scale)) * self.scale
        master = NodeMaster(self.run, node, self.costs * self.scale, self.impossible, penalty)
        bound, solution = self._relax(master, node.depth)
        self.generated += master.lp.generated
        self.run.record(nodes=self.tree.nodes, columns=self.generated)
        if DEBUG:
            print(
                "node",
                self.tree.nodes,
                node.depth,
                round(bound, 2),
                self.tree.bound,
                self.tree.cutoff,
                "lps",
                master.lp.solves,
                "rows",
                len(master.rows),
                master.subset_rows,
                "mem",
                master.memory.size.mean().round(1),
                "work",
                self.labelling.work,
                self.labelling._exact_width,
                round(self.run.elapsed, 2),
            )
        if bound is None:
            return None
        if not node.depth and bound < self.beyond / 2:
            self.run.record(root_bound=min(bound, self.tree.cutoff))
        if solution is None or self.tree.prunes(bound):
            return []
        if self.root_only:
            return None
        flow = self._flow(master, solution)[2]
        columns = list(itertools.compress(master.lp.items, _promising(solution)))
        slack = np.abs(solution.duals) < 1e-9
        rows = [
            row for row, idle in zip(master.rows, slack, strict=True) if not (idle and getattr(row, "is_cut", True))
        ]
        node = node._replace(rows=rows, columns=columns, memory=master.memory)
        return [(bound, child) for child in self.branching.children(node, master.lp, solution, flow)]

    def _relax(self, master: NodeMaster, depth: int) -> tuple[float | None, MasterSolution | None]:
        """The node's bound, or None if stopped; and the fractional solution, or None if the node is closed."""
        bounds: list[float] = []
        while True:
            # The published relaxation is solved to the end at the root, so that `root_bound` is its value.
            cutoff = self.tree.threshold if self.cuts or depth else self.beyond
            status, bound, solution, _ = generate_columns(
                master.lp,
                self._pricers(master),
                most_columns=self.instance.limits[0],
                cutoff=cutoff * self.scale,
                smoothing=0.0 if self.by_mip or self.heuristic else SMOOTHING,
                on_bound=lambda value: self.tree.raise_bound(value / self.scale),
            )
            bounds.append(max([bound / self.scale, *bounds[-1:]]))
            if DEBUG > 1:
                print(
                    "  ",
                    round(bounds[-1], 2),
                    "lps",
                    master.lp.solves,
                    "rows",
                    len(master.rows),
                    master.subset_rows,
                    "mem",
                    master.memory.size.mean().round(1),
                    "work",
                    self.labelling.work,
                    self.labelling._exact_width,
                    round(self.run.elapsed, 2),
                )
            if status == "cut-off":
                return bounds[-1], None
            if status == "stopped" or solution is None:
                return None, None
            columns, values, flow = self._flow(master, solution)
            if self.branching.is_whole(flow):
                self._report(columns, values, flow)
                return bounds[-1], None
            if not self._tighten(master, solution, bounds, depth):
                return bounds[-1], solution

    def _tighten(self, master: NodeMaster, solution: MasterSolution, bounds: list[float], depth: int) -> bool:
        """Forbid repeats or add cuts, if that is still worth its time. False if the master is left as it is."""
        gap = min(self.tree.cutoff - bounds[-1], 0.05 * bounds[-1])
        window = 2 if depth else 4
        if self.cuts and len(bounds) > window and bounds[-1] - bounds[-1 - window] <= TAIL * window * gap:
            return False
        columns, values, flow = self._flow(master, solution)
        support, is_easy = Batch.of(columns), self.labelling.work < WORK_LIMIT
        repeats = (is_easy or not self.cuts) and breaks_memory(master.memory, support, self.instance.n).any()
        rows = []
        if self.cuts:
            rows = violated_capacity_cuts(self.instance, Features.of(flow, self.instance.n), 15)
            if is_easy and not self.by_mip and len(rows) < 5 and (len(bounds) > 2 or depth or not (rows or repeats)):
                active = sum(isinstance(r, SubsetRow) and abs(d) >= 1e-9 for r, d in zip(master.rows, solution.duals))
                rows += violated_subset_rows(support, values, self.instance.types, min(20, MOST_ROWS - active))
        if not (repeats or rows):
            return False
        master.lp.remove_columns(~_promising(solution) | breaks_memory(master.memory, Batch.of(master.lp.items), 0))
        master.drop_slack_cuts(solution)
        if rows:
            master.add_rows(rows)
        return True

    def _pricers(self, master: NodeMaster) -> list[Callable[[np.ndarray], Priced]]:
        prices: list[Callable[[Duals], Offer]] = []
        if self.heuristic:
            prices.append(partial(price_by_heuristic, self.instance, self.run))
        if self.by_mip:
            prices.append(partial(price_by_mip, self.instance, self.run))
        else:
            prices += [partial(self.labelling.search, memory=master.memory, width=width) for width in WIDTHS]
            prices.append(partial(self.labelling.prove, memory=master.memory))
        return [master.pricer(price) for price in prices]

    def _flow(self, master: NodeMaster, solution: MasterSolution) -> tuple[list[Column], np.ndarray, np.ndarray]:
        """The columns in use, their values, and the sum of their features."""
        used = solution.values > 1e-9
        columns, values = list(itertools.compress(master.lp.items, used)), solution.values[used]
        return columns, values, values @ Batch.of(columns).features(self.instance.n)

    def _report(self, columns: list[Column], values: np.ndarray, flow: np.ndarray) -> None:
        ring, tree, _ = Features.of(flow, self.instance.n)
        solution = solution_from_arcs((ring if self.branching.directed else ring + ring.T) > 0.5, tree > 0.5)
        features = Batch.of(list(columns_of(solution, "exact"))).features(self.instance.n)
        self.run.report(solution=solution)
        self._accept(float((features @ self.costs).sum()), columns, values)

    def _accept(self, cost: float, columns: list[Column], values: np.ndarray) -> None:
        if self.tree.offer(cost):
            origins = np.array([column.origin for column in columns])
            self.run.record(**{f"from_{o}": round(float(values[origins == o].sum()), 6) for o in get_args(Origin)})


def _promising(solution: MasterSolution) -> np.ndarray:
    """A mask of the columns in use and those of least reduced cost."""
    wanted = solution.values > 0
    wanted[np.argsort(solution.reduced_costs, kind="stable")[:KEPT_COLUMNS]] = True
    return wanted


from .subset_rows import SubsetRow
