"""An LP over integer variables and rows of integers, which can grow new variables and find its own cuts."""

from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from ..kernels.cutting_lp import CuttingLp

_MODULI = np.arange(2, 13)
"""Cuts with larger denominators are dense, and slow the LP more than they lift it."""


class GomoryLp(CuttingLp):
    """Every variable's lower limit is 0 for the problem as a whole, whatever a node sets it to."""

    def add_variables(self, cost: np.ndarray, upper: np.ndarray) -> np.ndarray:
        count, none = len(cost), np.zeros(0, np.int32)
        self._solver.addCols(count, cost, np.zeros(count), upper, 0, np.zeros(count, np.int32), none, np.zeros(0))
        self.cost, self.width = np.append(self.cost, cost), self.width + count
        self._lower, self._upper = np.append(self._lower, np.zeros(count)), np.append(self._upper, upper)
        self._matrix.resize(self._matrix.shape[0], self.width)
        return np.arange(self.width - count, self.width)

    def gomory_cuts(self, point: np.ndarray, upper: np.ndarray, sources: np.ndarray) -> tuple[csr_array, np.ndarray]:
        """Chvátal-Gomory cuts from the basis rows of the variables `sources`: the rows and their lower sides.

        A row of the inverse basis only suggests multipliers w / k. The cut is then summed and rounded in integers, so
        it holds for every integer point between 0 and `upper`, whatever errors the solver has made.
        """
        weights, modulus = self._multipliers(sources)
        sums, side = weights @ self._matrix, weights @ self._row_lower
        at_upper = np.where(point > upper - 1e-6, upper, 0.0)  # such a variable is rounded as upper − x
        side -= sums @ at_upper
        quotients = sums.data / np.repeat(modulus, np.diff(sums.indptr))
        sums.data = np.where(at_upper[sums.indices] > 0, np.floor(quotients), np.ceil(quotients))
        sums.eliminate_zeros()
        return sums, np.ceil(side / modulus) + sums @ at_upper

    def _multipliers(self, sources: np.ndarray) -> tuple[csr_array, np.ndarray]:
        """Rows of whole numbers from 0 to k − 1, none repeated, and each row's k."""
        solver: Any = self._solver  # its type stubs lack the basis functions
        status, basic = solver.getBasicVariables()
        found: dict[bytes, tuple[np.ndarray, np.ndarray, int]] = {}
        for position in np.flatnonzero(np.isin(basic, sources)) if status == highspy.HighsStatus.kOk else ():
            if self._run.should_stop():
                break
            inverse = solver.getBasisInverseRow(int(position))[1]
            rows = np.flatnonzero(inverse)
            rows = rows[np.abs(inverse[rows] - np.round(inverse[rows])) > 1e-7]
            scaled = _MODULI[:, None] * inverse[rows]
            fits = np.flatnonzero((np.abs(scaled - np.round(scaled)) < 1e-5).all(axis=1))
            if len(fits) and len(rows):
                k, whole = int(_MODULI[fits[0]]), np.round(scaled[fits[0]])
                remainders = np.arange(1, k) * (whole @ self._row_lower[rows]) % k
                factor = 1 + np.argmin(np.where(remainders > 0, remainders, k))  # the most violated multiple
                weights = factor * whole % k
                found[rows.tobytes() + weights.tobytes()] = rows, weights, k
        columns, entries, moduli = zip(*found.values(), strict=True) if found else ((), (), ())
        arrays = np.concatenate([np.zeros(0), *entries]), np.concatenate([np.zeros(0, np.int64), *columns])
        starts = np.cumsum([0, *map(len, columns)])
        return csr_array((*arrays, starts), shape=(len(found), len(self._row_lower))), np.array(moduli, dtype=float)
