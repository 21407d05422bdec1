"""A whole subproblem solved by the simplex method and cuts, to a precision that the flow form cannot reach."""

import numpy as np

from ..kernels.cutting_lp import Relaxed
from ..kernels.search_tree import SearchTree
from .cut_relaxation import CutRelaxation
from .subproblem import Subproblem
from .walker import Walker

WHOLE = 1e-6
TAILING_OFF = 0.05
"""A node branches once three rounds of cuts have closed less than this share of its gap."""


class CutSearch:
    """Branches on y and u alone: once they are whole, the best tree is a minimum spanning tree of the nodes in use."""

    def __init__(self, walker: Walker, part: Subproblem) -> None:
        self._walker, self.cuts = walker, 0
        self.tree: SearchTree[np.ndarray] = SearchTree(
            walker.run, integral=walker.network.integral, cutoff=walker.best_value, report=False, dive=True
        )
        self._relaxation = CutRelaxation(walker.network, part, walker.run, walker.best_value, walker.best_roles)

    def solve(self) -> bool:
        return self.tree.search(self._relaxation.limits, self._process, 0.0)

    def _process(self, limits: np.ndarray) -> list[tuple[float, np.ndarray]] | None:
        relaxation = self._relaxation
        bound, point, _ = self._cut(limits)
        if self.tree.prunes(bound):
            return []
        if point is None:
            return None
        self._walker.round(point[relaxation.open], point[relaxation.used])
        self.tree.offer(self._walker.best_value)
        free = np.flatnonzero((limits[0] < limits[1])[relaxation.whole])
        if not len(free):
            return []
        variable, children = free[np.abs(point[free] - 0.5).argmin()], (limits.copy(), limits.copy())
        children[0][0, variable], children[1][1, variable] = 1, 0
        return [(bound, child) for child in children]

    def _cut(self, limits: np.ndarray) -> Relaxed:
        relaxation, bounds = self._relaxation, []
        while True:
            relaxed = relaxation.solve(limits, self.tree.threshold)
            if (point := relaxed.point) is None or self.tree.prunes(relaxed.bound):
                return relaxed
            bounds.append(relaxed.bound)
            whole = np.abs(point - np.round(point))[relaxation.whole].max() < WHOLE
            gap = self.tree.threshold - relaxed.bound
            if not whole and len(bounds) > 3 and bounds[-1] - bounds[-4] < TAILING_OFF * gap:
                return relaxed
            added = relaxation.separate(point, WHOLE if whole else 1e-4)
            self.cuts += added
            if self._walker.run.should_stop():
                return relaxed._replace(point=None)
            if not added:
                return relaxed
