"""A minimising LP whose rows come and go, with bounds that do not rest on the solver's tolerances."""

import math
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, vstack

from ..run import Run
from .highs import load
from .model import Arrays

_Status = highspy.HighsModelStatus


class Relaxed(NamedTuple):
    bound: float
    """Valid however the solve ended. Infinite if the LP has no solution."""
    point: np.ndarray | None
    """None unless the LP was solved to the end."""
    reduced_costs: np.ndarray
    """Moving a variable off its better limit raises `bound` by this much a unit."""


class CuttingLp:
    """Every variable must have finite limits."""

    def __init__(self, run: Run, arrays: Arrays) -> None:
        self.cost, self.width = arrays.cost, len(arrays.cost)
        self.iterations = 0
        self._run, self._solver = run, load(run, arrays, relax=True)
        self._solver.setOptionValue("presolve", "off")
        self._solver.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex: new rows reset the weights
        self._matrix, self._row_lower, self._row_upper = arrays.matrix, arrays.row_lower, arrays.row_upper
        self._lower, self._upper = arrays.lower.copy(), arrays.upper.copy()
        self._kept_rows = len(arrays.row_lower)
        self._idle = np.zeros(0, np.int64)

    @property
    def rows(self) -> int:
        return len(self._row_lower)

    def add_cuts(self, rows: csr_array, lower: np.ndarray) -> None:
        """Add rows ≥ lower."""
        rows, upper = rows.copy(), np.full(len(lower), math.inf)
        rows.eliminate_zeros()
        status = self._solver.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the cuts")
        self._matrix = vstack([self._matrix, rows], format="csr")
        self._row_lower, self._row_upper = np.append(self._row_lower, lower), np.append(self._row_upper, upper)
        self._idle = np.append(self._idle, np.zeros(len(lower), np.int64))

    def purge(self, patience: int) -> None:
        """Delete the cuts that were slack in each of the last `patience` solutions, once there are enough of them."""
        idle = self._idle >= patience
        if idle.sum() > 0.1 * len(self._row_lower):
            keep = np.concatenate([np.ones(self._kept_rows, bool), ~idle])
            self._solver.deleteRows(int(idle.sum()), np.flatnonzero(~keep).astype(np.int32))
            self._matrix, self._idle = self._matrix[keep], self._idle[~idle]
            self._row_lower, self._row_upper = self._row_lower[keep], self._row_upper[keep]

    def solve(self, lower: np.ndarray, upper: np.ndarray, cutoff: float = math.inf) -> Relaxed:
        """It may stop as soon as the bound reaches `cutoff`."""
        solver, lower, upper = self._solver, lower.copy(), upper.copy()
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        solver.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._lower, self._upper = lower, upper
        for attempt in range(3):
            solver.setOptionValue("objective_bound", math.inf if attempt else cutoff + 1e-7 * abs(cutoff))
            solver.setOptionValue("time_limit", solver.getRunTime() + self._run.remaining)
            solver.run()
            status, solution = solver.getModelStatus(), solver.getSolution()
            self.iterations += max(0, solver.getInfo().simplex_iteration_count)
            if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
                return Relaxed(math.inf, None, np.zeros(self.width))
            bound, reduced_costs = self._dual_bound(solution)
            if status == _Status.kOptimal:
                values = np.array(solution.col_value)
                slack = (self._matrix @ values - self._row_lower)[self._kept_rows :] > 1e-6
                self._idle = np.where(slack, self._idle + 1, 0)
                return Relaxed(bound, values, reduced_costs)
            if bound >= cutoff or status == _Status.kTimeLimit:
                return Relaxed(bound, None, reduced_costs)
            if status != _Status.kObjectiveBound:
                solver.clearSolver()
        raise RuntimeError(f"HiGHS ended with: {solver.modelStatusToString(status)}")

    def _dual_bound(self, solution: highspy.HighsSolution) -> tuple[float, np.ndarray]:
        """The Lagrangean bound of the solver's multipliers, which holds whatever they are."""
        duals = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(self._row_lower))
        sides = np.where(duals > 0, self._row_lower, self._row_upper)
        usable = np.isfinite(sides) & np.isfinite(duals)
        duals, sides = np.where(usable, duals, 0.0), np.where(usable, sides, 0.0)
        reduced = self.cost - duals @ self._matrix
        bound = (duals * sides).sum() + (reduced * np.where(reduced > 0, self._lower, self._upper)).sum()
        return float(bound), reduced
