"""The LP of the branch-and-cut: a tree directed away from a root, which may be any of its medians.

It describes the solutions with at least two medians and no leaf that is not a median. Each of them is there once for
each root, which `tighten` makes use of.
"""

import math, os

import numpy as np
from scipy.sparse import csr_array

from ..kernels.cutting_lp import CuttingLp, Relaxed
from ..kernels.deadline import deadline_of
from ..kernels.graph import Graph
from ..kernels.jit import kernel
from ..kernels.max_flow import EPSILON, arcs_by_head, new_flow
from ..kernels.model import Model
from ..kernels.steiner import Routes
from ..run import Run
from .network import Network
from .separation import ARCS, OPEN, ROOT, SERVICE, USED, Arcs, new_cuts, service_cuts, take_cuts, tree_cuts
from .trees import spanning_edges


class Relaxation:
    """Limits on the variables travel as two rows, lower and upper. Bounds are in the instance's own units."""

    def __init__(self, network: Network, routes: Routes, run: Run, cutoff: float) -> None:
        n = self.n = network.n
        self.open, self.used, self.root, self.service = (slice(k * n, k * n + n) for k in (OPEN, USED, ROOT, SERVICE))
        self.arcs = slice(ARCS * n, None)
        self._run, self._unit = run, 2.0 ** round(math.log2(cutoff / n / 8))  # suits the solver's tolerances
        self._distances = np.minimum(network.distances, cutoff) / self._unit
        self._order = np.argsort(self._distances, axis=1, kind="stable").astype(np.int32)
        graph = _useful_edges(network.cables, routes, cutoff)
        self.edges = graph.edges
        arrays = self._model(network, graph, cutoff).arrays()
        self.limits = np.array([arrays.lower, arrays.upper])
        self.lp = CuttingLp(run, arrays)
        self._cuts = new_cuts(n, self.lp.width)
        self._index_arcs()

    def _model(self, network: Network, graph: Graph, cutoff: float) -> Model:
        model, n, tails, heads = Model(), self.n, graph.edges, graph.edges[:, ::-1]
        is_open = model.variables(np.minimum(network.opening, cutoff) / self._unit)
        used, is_root = model.variables(np.zeros((2, n)))
        model.variables(np.ones(n), upper=self._distances.max(axis=1))
        arcs = model.variables(np.column_stack([graph.lengths, graph.lengths]) / self._unit)
        model.add(model.rows(1, lower=max(2, network.count_range[0]), upper=network.count_range[1]), is_open)
        model.add(model.rows(1, lower=1, upper=1), is_root)
        model.add(model.rows(n, lower=0), [is_open, is_root], [[1.0], [-1.0]])
        model.add(model.rows(n, lower=0), [used, is_open], [[1.0], [-1.0]])
        has_parent = model.rows(n, lower=0, upper=0)
        model.add(has_parent[heads], arcs)
        model.add(has_parent, [is_root, used], [[1.0], [-1.0]])
        has_child = model.rows(n, lower=0)  # the root has one, and so has a node of the tree that is no median
        model.add(has_child[tails], arcs)
        model.add(has_child, [is_open, used, is_root], [[1.0], [-1.0], [-1.0]])
        return model

    def _index_arcs(self) -> None:
        alive = np.flatnonzero(self.lp.alive[self.arcs].reshape(-1, 2).any(axis=1))
        starts, arcs, tails = arcs_by_head(self.n, self.edges[alive])
        self._arcs = Arcs(starts, tails[arcs], ARCS * self.n + 2 * alive[arcs // 2] + arcs % 2)

    def seed(self, medians: np.ndarray) -> None:
        """Add the service cuts that are tight at a good solution."""
        nearest = np.sort(self._distances[:, medians], axis=1)[:, :2]
        for level in nearest.T:
            clients = np.flatnonzero(level > 0)
            savings = csr_array(np.maximum(0, level[clients, None] - self._distances[clients]))
            savings.resize((len(clients), self.lp.width))
            own = csr_array(
                (np.ones(len(clients)), (np.arange(len(clients)), SERVICE * self.n + clients)), savings.shape
            )
            self.lp.add_cuts(savings + own, level[clients])

    def solve(self, limits: np.ndarray, cutoff: float) -> Relaxed:
        bound, point, reduced_costs = self.lp.solve(limits[0], limits[1], cutoff / self._unit)
        return Relaxed(bound * self._unit, point, reduced_costs * self._unit)

    def separate(self, point: np.ndarray, reduced_costs: np.ndarray, limits: np.ndarray, least: float) -> int:
        """Add cuts that are violated by more than `least`, and return their number."""
        deadline, used, arcs = deadline_of(self._run), point[self.used], point[self.arcs].reshape(-1, 2)
        support = arcs.sum(axis=1) > EPSILON
        flow = new_flow(self.edges[support], arcs[support], point[self.root])
        nodes = np.argsort(-used, kind="stable")[: (used > least).sum()]
        prices = np.where(limits[1] > 0, np.maximum(0, reduced_costs) / self._unit, np.inf)
        tree_cuts(self._cuts, self._arcs, flow, point, prices, nodes, least, deadline, int(os.environ.get("MOAT", 70)))
        if os.environ.get("PLAIN"):
            flow = new_flow(self.edges[:0], arcs[:0], np.ones(self.n))
        service_cuts(self._cuts, self._arcs, flow, point, self._distances, self._order, 8 * least, deadline)
        rows, lower = take_cuts(self._cuts, self.lp.width)
        if len(lower):
            self.lp.add_cuts(rows, lower)
        return len(lower) + self._separate_edges(used, arcs, least)

    def _separate_edges(self, used: np.ndarray, arcs: np.ndarray, least: float) -> int:
        """The tree cuts on two nodes: an edge is used no more than either of its ends."""
        edges, ends = np.nonzero(arcs.sum(axis=1, keepdims=True) > used[self.edges] + least)
        if count := len(edges):
            first = ARCS * self.n + 2 * edges
            columns = np.column_stack([USED * self.n + self.edges[edges, ends], first, first + 1]).ravel()
            entries = np.tile([1.0, -1.0, -1.0], count), columns, 3 * np.arange(count + 1)
            self.lp.add_cuts(csr_array(entries, shape=(count, self.lp.width)), np.zeros(count))
        return count

    def tighten(self, limits: np.ndarray, relaxed: Relaxed, threshold: float) -> None:
        """Fix the variables that cannot move without the bound reaching `threshold`, and what follows from that."""
        (lower, upper), room, reduced = limits, threshold - relaxed.bound, relaxed.reduced_costs
        free = lower < upper
        free[self.service] = False
        rise = np.where(free, np.maximum(reduced, 0), 0)
        upper[rise >= room] = 0
        lower[free & (-reduced >= room)] = 1
        arcs = upper[self.arcs].reshape(-1, 2)
        if not self.is_rooted(limits):  # any median can be the root, so any edge can point either way
            upper[self.open][rise[self.open] + rise[self.used] + rise[self.root] >= room] = 0
            upper[self.open] *= upper[self.root]
            arcs *= arcs[:, ::-1]
            lower[self.root] = 0
        rises = rise[self.arcs].reshape(-1, 2) + rise[self.used][self.edges].sum(axis=1, keepdims=True)
        arcs[rises >= room] = 0
        arcs *= upper[self.used][self.edges].min(axis=1, keepdims=True)
        upper[self.used] *= np.bincount(self.edges[arcs.any(axis=1)].ravel(), minlength=self.n) > 0
        upper[self.open] *= upper[self.used]
        upper[self.root] *= upper[self.open]

    def is_rooted(self, limits: np.ndarray) -> bool:
        return bool((limits[0, self.root] * limits[0, self.open]).any())

    def set_root(self, limits: np.ndarray, median: int) -> None:
        limits[1, self.root][np.arange(self.n) != median] = 0
        limits[0, self.root][median] = limits[0, self.open][median] = 1

    def shrink(self) -> None:
        """Drop the variables that `limits` holds at 0, once there are enough of them."""
        zero = self.limits[1] == 0
        if (zero & self.lp.alive).sum() > 0.15 * self.lp.alive.sum():
            self.lp.drop(zero)
            self._index_arcs()


def _useful_edges(cables: Graph, routes: Routes, cutoff: float) -> Graph:
    """Leave out an edge that cheaper ones can replace, and all free edges but a spanning forest of them."""
    ends, lengths = cables.edges, cables.lengths
    useful = (lengths > 0) & (lengths < cutoff) & (lengths <= routes.cost[ends[:, 0], ends[:, 1]] * (1 + 1e-9))
    useful[useful] = ~_has_detour(routes.cost, ends[useful], lengths[useful])
    useful[spanning_edges(cables, lengths == 0)] = True
    return Graph(cables.n, ends[useful], lengths[useful])


@kernel
def _has_detour(cost: np.ndarray, ends: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    found = np.zeros(len(lengths), np.bool_)
    for e in range(len(lengths)):
        first, second = cost[ends[e, 0]], cost[ends[e, 1]]
        for k in range(len(first)):
            if first[k] + second[k] <= lengths[e] and max(first[k], second[k]) < lengths[e]:
                found[e] = True
                break
    return found
