"""The directed-cut relaxation of a subproblem as an LP: a tree directed away from a root, which is one of its nodes."""

import math

import numpy as np

from ..kernels.cutting_lp import CuttingLp, Relaxed
from ..kernels.deadline import deadline_of
from ..kernels.max_flow import EPSILON, arcs_by_head, new_flow
from ..kernels.model import Model
from ..run import Run
from .network import Network
from .separation import ARCS, OPEN, ROOT, USED, Arcs, new_cuts, service_cuts, take_cuts, tree_cuts
from .subproblem import Subproblem

RANKED_ROOTS = 20
"""If the tree has any of this many central nodes, the first is its root. With a free root, cuts converge slowly."""


class CutRelaxation:
    """Limits on the variables travel as two rows, lower and upper. Bounds are in the instance's own units."""

    def __init__(self, network: Network, part: Subproblem, run: Run, cutoff: float, roles: np.ndarray) -> None:
        n = self._n = network.n
        self.open, self.used, self._root = (slice(k * n, k * n + n) for k in (OPEN, USED, ROOT))
        self.whole = slice(self.used.stop)
        self._run, self._unit = run, 2.0 ** round(math.log2(cutoff / n / 8))  # suits the solver's tolerances
        self._distances = np.minimum(network.distances, cutoff) / self._unit
        sites = np.flatnonzero(part.sites)
        self._order = sites[np.argsort(self._distances[:, sites], axis=1, kind="stable")].copy(order="C")
        self._edges = part.cables(network).edges
        ranked = np.lexsort((self._distances.sum(axis=0), -roles, ~part.forced))[:RANKED_ROOTS]
        arrays = self._model(network, part, cutoff, ranked).arrays()
        self.limits = np.array([arrays.lower, arrays.upper])
        self._lp = CuttingLp(run, arrays)
        self._cuts = new_cuts(n, len(arrays.cost))
        starts, arcs, tails = arcs_by_head(n, self._edges)
        self._arcs = Arcs(starts, tails[arcs], ARCS * n + arcs)

    def _model(self, network: Network, part: Subproblem, cutoff: float, ranked: np.ndarray) -> Model:
        model, n, tails, heads = Model(), self._n, self._edges, self._edges[:, ::-1]
        opening, lengths = np.minimum(network.opening, cutoff) / self._unit, part.cables(network).lengths / self._unit
        is_open = model.variables(opening, lower=part.forced, upper=part.sites)
        used, is_root = model.variables(np.zeros((2, n)), upper=np.isin(np.arange(n), self._edges))
        model.variables(np.ones(n), upper=self._distances.max(axis=1))
        arcs = model.variables(np.column_stack([lengths, lengths]))
        model.add(model.rows(1, lower=max(2, network.count_range[0]), upper=network.count_range[1]), is_open)
        model.add(model.rows(1, lower=1, upper=1), is_root)
        rooted_by_then = model.rows(len(ranked), lower=0)
        model.add(rooted_by_then[:, None], is_root[ranked], np.tri(len(ranked)))
        model.add(rooted_by_then, used[ranked], -1.0)
        model.add(model.rows(n, lower=0), [used, is_open], [[1.0], [-1.0]])
        has_parent = model.rows(n, lower=0, upper=0)
        model.add(has_parent[heads], arcs)
        model.add(has_parent, [is_root, used], [[1.0], [-1.0]])
        has_child = model.rows(n, lower=0)  # one for being the root, and one for being in the tree but no median
        model.add(has_child[tails], arcs)
        model.add(has_child, [is_open, used, is_root], [[1.0], [-1.0], [-1.0]])
        for ends in self._edges.T:  # the tree cuts on two nodes
            within_end = model.rows(len(ends), lower=0)
            model.add(within_end, used[ends])
            model.add(within_end[:, None], arcs, -1.0)
        return model

    def solve(self, limits: np.ndarray, cutoff: float) -> Relaxed:
        relaxed = self._lp.solve(limits[0], limits[1], cutoff / self._unit)
        return relaxed._replace(bound=relaxed.bound * self._unit)

    def separate(self, point: np.ndarray, least: float) -> int:
        """Add cuts that are violated by more than `least`, and return their number."""
        deadline, used, arcs = deadline_of(self._run), point[self.used], point[ARCS * self._n :].reshape(-1, 2)
        support = arcs.sum(axis=1) > EPSILON
        flow = new_flow(self._edges[support], arcs[support], point[self._root])
        nodes = np.argsort(-used, kind="stable")[: (used > least).sum()]
        tree_cuts(self._cuts, self._arcs, flow, point, nodes, least, deadline)
        service_cuts(self._cuts, self._arcs, flow, point, self._distances, self._order, least, deadline)
        rows, lower = take_cuts(self._cuts, len(point))
        if len(lower):
            self._lp.purge(patience=5)
            self._lp.add_cuts(rows, lower)
        return len(lower)
