"""Branch-and-cut for both problems, and for the Steiner tree of given medians."""

import math, os
from typing import NamedTuple

import numpy as np

from ..kernels.cutting_lp import Relaxed
from ..kernels.search_tree import SearchTree
from ..kernels.steiner import Routes
from ..run import Run
from .annealing import anneal
from .moves import MEDIAN
from .network import Network, Solution
from .relaxation import Relaxation
from .trees import find_routes
from .walker import Walker, best_single_site, roles_of

FIRST_ROUNDS = 10
WHOLE = 1e-6
DEBUG = os.environ.get("DBG")


class Node(NamedTuple):
    packed: np.ndarray
    """Which variables are held at 1, and which may be above 0, as bits."""
    depth: int = 0
    variable: int = -1
    step: float = 0.0
    """How far the branching moved the variable; `parent_bound` is the bound before it did."""
    parent_bound: float = 0.0


def run_branch_and_cut(network: Network, run: Run) -> None:
    if (routes := find_routes(network, run)) is None:
        return
    walker = Walker(network, routes, run, np.random.default_rng(0))
    if network.count_range[0] == 1:  # the LP leaves out the solutions with one median
        walker.start_at(best_single_site(network))
        walker.report()
    if network.count_range[1] > 1:
        for iteration in run.iterations(FIRST_ROUNDS):
            anneal(walker, iteration)
    if network.count_range[1] == 1 or walker.best_value == 0:
        run.report(bound=walker.best_value)
    elif not run.should_stop():
        search = Search(walker)
        search.solve()
        run.record(nodes=search.tree.nodes, cuts=search.cuts, iterations=search.relaxation.lp.iterations)


def exact_steiner_tree(network: Network, routes: Routes, run: Run, start: Solution) -> bool:
    """Report the medians of `start` with their cheapest tree, and say whether there was time to prove it."""
    walker = Walker(network, routes, run, np.random.default_rng(0))
    walker.start_at(roles_of(network.n, start.medians, start.edges.ravel()))
    walker.report()
    if len(start.medians) == 1 or walker.best_value == 0:
        return True
    return not run.should_stop() and Search(walker, start.medians).solve()


class Search:
    """Branches on y and u alone: once they are whole, the best tree is a minimum spanning tree of the nodes in use."""

    def __init__(self, walker: Walker, medians: np.ndarray | None = None) -> None:
        network, run = walker.network, walker.run
        self.walker, self._medians, self.cuts = walker, medians, 0
        self.tree: SearchTree[Node] = SearchTree(
            run, integral=network.integral, cutoff=walker.best_value, report=medians is None, dive=True
        )
        self.relaxation = relaxation = Relaxation(network, walker.routes, run, walker.best_value)
        if medians is not None:
            relaxation.limits[:, relaxation.open] = np.isin(np.arange(network.n), medians)
            relaxation.set_root(relaxation.limits, medians[0])
            relaxation.lp.drop(relaxation.limits[1] == 0)
        relaxation.seed(np.flatnonzero(walker.best_roles == MEDIAN))
        self._gains, self._trials = np.zeros((2, 2, 2 * network.n))
        self._rounds = FIRST_ROUNDS

    def solve(self) -> bool:
        return self.tree.search(Node(np.packbits(self.relaxation.limits > 0)), self._process, 0.0)

    def _process(self, node: Node) -> list[tuple[float, Node]] | None:
        relaxation, overall = self.relaxation, self.relaxation.limits
        bits = np.unpackbits(node.packed, count=overall.size).reshape(overall.shape)
        limits = overall if node.depth == 0 else np.array([np.maximum(overall[0], bits[0]), overall[1] * bits[1]])
        relaxed = self._cut(limits, node.depth)
        if node.depth:
            side = int(node.step > 0)
            self._gains[side, node.variable] += max(0, min(relaxed.bound, self.tree.cutoff) - node.parent_bound) / max(
                abs(node.step), WHOLE
            )
            self._trials[side, node.variable] += 1
        if self.tree.prunes(relaxed.bound):
            return []
        if relaxed.point is None:
            return None
        self._round(relaxed.point, descend=node.depth < 4 or self.tree.nodes % 10 == 0)
        if self.tree.prunes(relaxed.bound):
            return []
        return self._branch(node, limits, relaxed.bound, relaxed.point)

    def _cut(self, limits: np.ndarray, depth: int) -> Relaxed:
        """Solve, fix and separate until the bound stalls. The limits are tightened in place."""
        relaxation, tree, bounds = self.relaxation, self.tree, []
        while True:
            if (limits[0] > limits[1]).any():
                return Relaxed(math.inf, None, np.zeros(0))
            relaxed = relaxation.solve(limits, tree.threshold)
            tree.raise_bound(relaxed.bound)
            point = relaxed.point
            if DEBUG and (depth == 0 or DEBUG == "2"):
                print(
                    f"{__import__('time').process_time():.2f} n{tree.nodes} d{depth} {relaxed.bound:.2f}/{tree.cutoff}",
                    relaxation.lp.size,
                    relaxation.lp.iterations,
                    int(limits[1, relaxation.open].sum()),
                    relaxation.is_rooted(limits),
                    point is not None
                    and (
                        (point[relaxation.open] > 1e-6).sum(),
                        (point[relaxation.used] > 1e-6).sum(),
                        np.sort(point[relaxation.open])[-3:].round(2),
                    ),
                )
            if point is None or tree.prunes(relaxed.bound):
                return relaxed
            bounds.append(relaxed.bound)
            whole = np.abs(point - np.round(point))[: 2 * relaxation.n].max() < WHOLE
            if depth == 0 and len(bounds) % 5 == 0:
                self._round(point, descend=True)
                if tree.prunes(relaxed.bound):
                    return relaxed
            relaxation.tighten(limits, relaxed, tree.threshold)
            if not relaxation.is_rooted(limits) and limits[0, relaxation.open].any():
                relaxation.set_root(limits, int(np.argmax(limits[0, relaxation.open] * (1 + point[relaxation.root]))))
            if depth == 0:
                relaxation.shrink()
            window, share = (
                (3, float(os.environ.get("RS", 0.03))) if depth == 0 else (1, float(os.environ.get("SH", 0.15)))
            )
            stalled = len(bounds) > window and bounds[-1] - bounds[-1 - window] < share * (tree.threshold - bounds[-1])
            if stalled and not whole:
                return relaxed
            relaxation.lp.purge(int(os.environ.get("PAT", 3)))
            added = relaxation.separate(point, relaxed.reduced_costs, limits, 1e-6 if whole else 1e-3)
            self.cuts += added
            if self.walker.run.should_stop():
                return relaxed._replace(point=None)
            if not added:
                return relaxed

    def _round(self, point: np.ndarray, *, descend: bool) -> None:
        """The sites that are most open, joined through the nodes that are mostly in use."""
        walker, relaxation = self.walker, self.relaxation
        is_open = point[relaxation.open]
        if not descend and np.abs(is_open - np.round(is_open)).max() > WHOLE:
            return
        count = np.clip((is_open > 0.5).sum(), *walker.network.count_range)
        medians = np.argsort(-is_open, kind="stable")[:count]
        walker.start_at(roles_of(relaxation.n, medians, np.flatnonzero(point[relaxation.used] > 0.4)))
        if self._medians is None:
            walker.descend()
        walker.report()
        self.tree.offer(walker.best_value)

    def _branch(self, node: Node, limits: np.ndarray, bound: float, point: np.ndarray) -> list[tuple[float, Node]]:
        relaxation, n = self.relaxation, self.relaxation.n
        free = np.flatnonzero(limits[0, : 2 * n] < limits[1, : 2 * n])
        if not len(free):  # one set of medians and one of nodes are left
            self._round(limits[0], descend=True)
            return []
        values = np.clip(point[free], 0, 1)
        mean = (self._gains.sum(axis=1, keepdims=True) + 1e-9) / (self._trials.sum(axis=1, keepdims=True) + 1e-9)
        down, up = ((self._gains + mean) / (self._trials + 1))[:, free]
        score = down * values * up * (1 - values)
        if not relaxation.is_rooted(limits):
            score = np.where(free < n, 1 + values, 0)
        variable = int(free[score.argmax()])
        children = []
        for value in (1, 0):
            child = limits.copy()
            child[:, variable] = value
            if value and variable < n and not relaxation.is_rooted(limits):
                relaxation.set_root(child, variable)
            step = value - point[variable]
            children.append((bound, Node(np.packbits(child > 0), node.depth + 1, variable, step, bound)))
        return children
