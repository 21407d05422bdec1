"""Branch-cut-and-price: the search over a whole instance, or over the part of it that extra rows describe."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..kernels.search_tree import SearchTree
from ..run import Run
from .branching import branch
from .enumeration import make_ordering
from .network import Network, Routes
from .node import Context, Node, NodeSolver, decode
from .pricing import RouteGraph, RouteList, TooManyLabels
from .rows import EdgeRow, SetRows
from .walks import key

LOG = False
TAILING_OFF = 0.02
CANDIDATES = 8

Children = list[tuple[float, Node]]


class BranchCutPrice:
    """Looks for the cheapest solution that keeps `rows` and costs less than `cutoff`, or for the `first` such.

    Solutions go to the run as they are found. Bounds do too, unless there are `rows`.
    """

    def __init__(
        self,
        network: Network,
        run: Run,
        *,
        rows: Sequence[EdgeRow] = (),
        cutoff: float = math.inf,
        first: bool = False,
    ) -> None:
        self.best: Routes | None = None
        self.root_bound: float | None = None
        self.out_of_memory = False
        self._network, self._run, self._first = network, run, first
        # No solution costs this much, so a search with no cut-off still ends where there is no solution.
        ceiling = 2 * float(network.distances.max(axis=1).sum()) + 1
        self.tree: SearchTree[Node] = SearchTree(
            run, integral=network.integral, cutoff=min(cutoff, ceiling), report=not rows, dive=first
        )
        self._scale = _scale(network)
        scaled = replace(network, distances=network.distances * self._scale)
        ordering = make_ordering(scaled.distances, [row.coefficients for row in rows])
        self._context = Context(scaled, run, rows, ordering, np.random.default_rng(0))

    def search(self, known: Routes) -> bool:
        """Whether the search was completed. The routes `known` are its first columns."""
        n = len(self._network.demands)
        keys = list(dict.fromkeys(map(key, [*known, *np.arange(1, n)[:, None]])))
        try:
            return self.tree.search(Node(RouteGraph.of(self._network), SetRows.none(n), keys), self._process, 0.0)
        except TooManyLabels:
            self.out_of_memory = True
            return False

    def _process(self, node: Node) -> Children | None:
        tree, solver = self.tree, NodeSolver(self._context, node)
        is_root = tree.nodes == 1
        exact, last, slow_rounds, previous = False, -math.inf, 0, -math.inf
        while True:
            threshold = tree.threshold * self._scale
            relaxation = solver.relax(threshold, lambda bound: tree.raise_bound(bound / self._scale), exact=exact)
            if is_root:
                self.root_bound = tree.bound
            if relaxation.status != "solved" or (solution := relaxation.solution) is None:
                return [] if relaxation.status == "cut-off" else None
            support, values = solver.support(solution)
            flow = support.flow(values, len(self._network.demands))
            whole = np.abs(flow - flow.round())[1:, 1:].max() <= 1e-6
            cuts = solver.capacity_cuts(flow)
            proved = relaxation.bound >= solution.objective - 1e-3 and relaxation.duals is not None
            if LOG and (proved or LOG > 1):
                r, m = solver.routes, solver.master
                print(
                    f"{self._run.elapsed:6.1f} node {tree.nodes} lb {tree.bound} obj {solution.objective:.2f} ub {tree.cutoff} rcc {(~m.sets.is_subset).sum()} src {m.sets.is_subset.sum()} cols {len(m.items)} solves {m.solves}",
                    r.walks.size if isinstance(r, RouteList) else (r.edges.sum() // 2, r.effort),
                )
            if whole and not cuts.size:
                if not exact and not proved:
                    exact = True
                    continue
                if self._accept(decode(flow)) and self._first:
                    return None
                return [] if tree.prunes(relaxation.bound / self._scale) else None
            gain, previous = solution.objective - previous, solution.objective
            gap = min(threshold - solution.objective, 0.02 * solution.objective)
            if whole or (not exact and cuts.size and gain > 0.25 * TAILING_OFF * gap):
                if gain > 1e-6:
                    solver.master.drop_idle_cuts(solution)
                solver.master.add_sets(cuts)
                continue
            if not exact and not proved:
                exact = True
                continue
            slow_rounds += solution.objective - last < TAILING_OFF * gap + 1e-6
            last = solution.objective
            if relaxation.duals is not None and solver.reduce(relaxation.duals, threshold - relaxation.bound):
                slow_rounds, last = 0, -math.inf
                continue
            grew = solver.forbid_cycles(support)
            if not (grew and cuts.size and is_root and not solver.master.sets.is_subset.any()):
                cuts = cuts.plus(solver.subset_rows(support, values))
            if slow_rounds >= (3 if is_root else 1) or not (cuts.size or grew):
                break
            solver.master.drop_idle_cuts(solution)
            solver.drop_forbidden_columns()
            solver.master.add_sets(cuts)
            exact = False
        keys = solver.master.best_keys(solution)
        rows = branch(
            solver.master, flow, solution.objective, threshold - solution.objective, CANDIDATES, self._context.rng
        )
        if LOG:
            print("branch", rows[0].members.sum())
        return [(-math.inf, solver.child(row, keys)) for row in rows]

    def _accept(self, routes: Routes) -> bool:
        cost = self._network.cost(routes)
        if self.tree.prunes(cost):
            return False
        self.best = routes
        self._run.report(solution=self._network.solution(routes))
        return self.tree.offer(cost)


def _scale(network: Network) -> float:
    """A power of two that lifts small fractional costs clear of the linear solver's absolute tolerances."""
    shortest = np.where(network.distances > 0, network.distances, np.inf).min(axis=1)
    if network.integral or not (total := shortest[np.isfinite(shortest)].sum()):
        return 1.0
    return 2.0 ** max(0, math.ceil(math.log2(1e4 / total)))
