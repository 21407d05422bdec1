"""Branch-and-cut for both problems, and for the Steiner tree of given medians."""

import math, os
from typing import NamedTuple

import numpy as np

from ..kernels.search_tree import SearchTree
from ..kernels.steiner import Routes
from ..run import Run
from .annealing import anneal
from .cut_search import CutSearch
from .flow_relaxation import E, STRIDE, FlowRelaxation, Snapshot, cold_start
from .moves import MEDIAN
from .network import Network, Solution
from .subproblem import Subproblem, useful_edges
from .trees import find_routes
from .walker import Walker, best_single_site, roles_of

FIRST_ROUNDS = 2
RESOLUTION = 2e-5
"""The relative gap below which single precision cannot be relied on to close a node."""
FRACTIONAL = 0.02
START_BYTES = 2**29
"""Room for the points that open nodes start from. Once it is full, further ones start from the root's."""


class Node(NamedTuple):
    part: Subproblem
    start: Snapshot
    depth: int


def run_branch_and_cut(network: Network, run: Run) -> None:
    if (routes := find_routes(network, run)) is None:
        return
    walker = Walker(network, routes, run, np.random.default_rng(0))
    if network.count_range[0] == 1:  # a subproblem leaves out the solutions with one median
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
        run.record(nodes=search.tree.nodes, iterations=search.iterations, cuts=search.cuts)


def exact_steiner_tree(network: Network, routes: Routes, run: Run, start: Solution) -> bool:
    """Report the medians of `start` with their cheapest tree, and say whether there was time to prove it."""
    walker = Walker(network, routes, run, np.random.default_rng(0))
    walker.start_at(roles_of(network.n, start.medians, start.edges.ravel()))
    walker.report()
    if len(start.medians) == 1 or walker.best_value == 0:
        return True
    return not run.should_stop() and Search(walker, start.medians).solve()


class Search:
    """Branches on the sites, with bounds from the flow form. What that cannot decide goes to a `CutSearch`."""

    def __init__(self, walker: Walker, medians: np.ndarray | None = None) -> None:
        network, cutoff, n = walker.network, walker.best_value, walker.network.n
        self._walker, self._medians, self.iterations, self.cuts = walker, medians, 0, 0
        self.tree: SearchTree[Node] = SearchTree(
            walker.run, integral=network.integral, cutoff=cutoff, report=medians is None, dive=True
        )
        sites, clients, self._constant = np.ones(n, bool), np.arange(n), 0.0
        if medians is not None:  # the other clients' costs are settled, so they need no commodity
            sites, clients = np.isin(np.arange(n), medians), np.sort(medians)
            self._constant = network.distances[:, medians].min(axis=1).sum()
        self._distances = np.minimum(network.distances[:, clients], cutoff)
        self._columns = np.cumsum(sites) - 1
        part = Subproblem(sites, sites & (medians is not None), useful_edges(network.cables, walker.routes, cutoff))
        count = int((walker.best_roles == MEDIAN).sum())
        self._root = Node(part, cold_start(self._distances, count, cutoff - self._constant or cutoff), 0)
        self._stored = 0

    def solve(self) -> bool:
        return self.tree.search(self._root, self._process, 0.0)

    def _relax(self, part: Subproblem, start: Snapshot) -> FlowRelaxation:
        return FlowRelaxation(self._walker.network, self._distances, self._columns, part, start)

    def _process(self, node: Node) -> list[tuple[float, Node]] | None:
        walker, tree = self._walker, self.tree
        if (part := node.part.trimmed(walker.network)) is None:
            return []
        relaxation, bounds = self._relax(part, node.start), [-math.inf]
        while not self._has_stalled(bounds, node.depth):
            strides = min(int(E("S0", 3)) + len(bounds), 16)
            relaxation.advance(strides, walker.run)
            self.iterations += strides * STRIDE
            prices = relaxation.prices()
            bound = self._constant + prices.bound
            if bounds[-1] - bound > tree.cutoff - bounds[-1] + 0.01 * tree.cutoff:
                relaxation.damp()
                if os.environ.get("DBG"): print("damp")
            bounds.append(max(bounds[-1], bound))
            tree.raise_bound(bound)
            if node.depth == 0 and len(bounds) % 3 == 0:
                self._round(relaxation)
            if os.environ.get("DBG"):
                print(f"{walker.run._clock.cpu_seconds:.2f} n{tree.nodes} d{node.depth} {tree.cutoff - bound:.2f} {tree.cutoff}", part.sites.sum(), part.forced.sum(), len(part.edges), self.iterations, round(relaxation.weight, 3), (np.abs(relaxation.is_open - .5) < .48).sum())
            if tree.prunes(bounds[-1]):
                return []
            if walker.run.should_stop():
                return None
            part = relaxation.reduced(part, prices, tree.threshold - bound).trimmed(walker.network)
            if part is None:
                return []
            if len(part.edges) + part.sites.sum() < 0.9 * (len(relaxation.part.edges) + relaxation.part.sites.sum()):
                relaxation = self._relax(part, relaxation.snapshot())
        self._round(relaxation)
        return [] if tree.prunes(bounds[-1]) else self._branch(node, part, relaxation, bounds[-1])

    def _has_stalled(self, bounds: list[float], depth: int) -> bool:
        window, share = (int(E("RW", 4)), E("RS", 0.1)) if depth == 0 else (int(E("W", 2)), E("SH", 0.15))
        return len(bounds) > window + 1 and bounds[-1] - bounds[-1 - window] < share * (self.tree.threshold - bounds[-1])

    def _round(self, relaxation: FlowRelaxation) -> None:
        self._walker.round(relaxation.is_open, relaxation.is_used)
        if self._medians is None:
            self._walker.descend()
            self._walker.report()
        self.tree.offer(self._walker.best_value)

    def _branch(
        self, node: Node, part: Subproblem, relaxation: FlowRelaxation, bound: float
    ) -> list[tuple[float, Node]] | None:
        is_open = relaxation.is_open
        doubt = np.where(part.sites & ~part.forced, np.minimum(is_open, 1 - is_open), 0)
        if doubt.max() < FRACTIONAL or self.tree.cutoff - bound < RESOLUTION * self.tree.cutoff:
            search = CutSearch(self._walker, part)
            solved = search.solve()
            if os.environ.get("DBG"): print("LP", search.cuts, search.tree.nodes, self._walker.run._clock.cpu_seconds)
            self.cuts += search.cuts
            self.tree.offer(self._walker.best_value)
            return [] if solved else None
        site = int(np.argmax(doubt * (relaxation.served / np.maximum(is_open, FRACTIONAL)) ** E("SV", 1)))
        start = relaxation.snapshot()
        return [(bound, Node(child, start, node.depth + 1)) for child in part.split(site)]
