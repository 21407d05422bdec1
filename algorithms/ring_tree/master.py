"""The master problem of one node: its rows, its columns, and what its multipliers mean to a pricer."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from ..kernels.column_generation import REDUCED_COST_TOLERANCE, Columns, Master, MasterSolution, Priced
from ..run import Run
from .columns import Batch, Column, Features
from .memory import Memory, breaks_memory
from .pricing import Duals, Offer
from .rows import Row, matrix_of
from .subset_rows import SubsetPrices, SubsetRow, bits_of, coefficients

KEPT_COLUMNS = 300
_NO_FEATURES = Row(np.empty(0, dtype=np.int32), np.empty(0), -np.inf, 1.0, True)


class Node(NamedTuple):
    rows: Sequence[Row | SubsetRow]
    forbidden: Sequence[np.ndarray]
    """Numbers of the features that branching has ruled out."""
    columns: Sequence[Column]
    memory: Memory
    depth: int = 0


class Support(NamedTuple):
    """A solution of the master, with the columns in use, their values, and the sum of their features."""

    solution: MasterSolution
    columns: list[Column]
    values: np.ndarray
    flow: np.ndarray


class NodeMaster:
    def __init__(self, run: Run, node: Node, costs: np.ndarray, impossible: np.ndarray, typical: float) -> None:
        """`typical` is about what a solution costs."""
        self.scale = 2.0 ** round(math.log2(min(max(typical, 2**8), 2**24) / max(typical, 1e-200)))
        """The linear program's tolerances are absolute, so very small and very large costs are multiplied by this."""
        self.lp, self.memory, self.depth = Master(run, typical * self.scale), node.memory.copy(), node.depth
        self.rows: list[Row | SubsetRow] = []
        self._node, self._n, self._costs = node, len(node.memory.size), costs * self.scale
        forbidden = impossible.copy()
        for features in node.forbidden:
            forbidden[features] = True
        self._open_costs = np.where(forbidden, np.inf, self._costs)
        self._add_rows(node.rows)
        allowed = Batch.of(node.columns).features(self._n) @ forbidden == 0
        if allowed.any():
            self.lp.add_columns(self._columns(list(itertools.compress(node.columns, allowed))))

    def support(self, solution: MasterSolution) -> Support:
        used = solution.values > 1e-9
        columns, values = list(itertools.compress(self.lp.items, used)), solution.values[used]
        return Support(solution, columns, values, values @ Batch.of(columns).features(self._n))

    def binding_rows(self, support: Support) -> list[Row | SubsetRow]:
        return list(itertools.compress(self.rows, ~self._idle_cuts(support)))

    def inheritance(self, support: Support) -> Node:
        """What the children start from."""
        columns = list(itertools.compress(self.lp.items, _promising(support.solution)))
        return Node(self.binding_rows(support), self._node.forbidden, columns, self.memory, self.depth + 1)

    def renew(self, support: Support, rows: Sequence[Row | SubsetRow]) -> None:
        """Add `rows`. Drop the idle cuts, the dear columns and those that the memory now forbids."""
        self.lp.remove_columns(~_promising(support.solution) | breaks_memory(self.memory, Batch.of(self.lp.items), 0))
        if (idle := self._idle_cuts(support)).any():
            self.lp.remove_rows(idle)
            self._set_rows(list(itertools.compress(self.rows, ~idle)))
        if rows:
            self._add_rows(rows)

    def pricer(self, price: Callable[[Duals], Offer]) -> Callable[[np.ndarray], Priced]:
        """`price`, in the form that column generation asks for."""

        def priced(multipliers: np.ndarray) -> Priced:
            penalties = -multipliers[self._subsets]
            active = int((1 << np.flatnonzero(penalties > 0)).sum())
            subsets = SubsetPrices(self._counted_by & active, self._kept_by & active, penalties)
            found, least = price(Duals(Features.of(self._open_costs - self._weights @ multipliers, self._n), subsets))
            return Priced(self._columns(found, multipliers) if found else None, least)

        return priced

    def _idle_cuts(self, support: Support) -> np.ndarray:
        is_cut = np.array([isinstance(row, SubsetRow) or row.is_cut for row in self.rows])
        return is_cut & (np.abs(support.solution.duals) < 1e-9)

    def _add_rows(self, rows: Sequence[Row | SubsetRow]) -> None:
        first = len(self.rows)
        linear = self._set_rows([*self.rows, *rows])[first:]
        matrix = csr_array(self._coefficients(self.lp.items)[1][:, first:].T) if self.lp.items else None
        self.lp.add_rows([row.lower for row in linear], [row.upper for row in linear], matrix)

    def _set_rows(self, rows: list[Row | SubsetRow]) -> list[Row]:
        self.rows = rows
        self._subsets = np.flatnonzero([isinstance(row, SubsetRow) for row in rows])
        self._counted_by, self._kept_by = bits_of([row for row in rows if isinstance(row, SubsetRow)], self._n)
        linear = [row if isinstance(row, Row) else _NO_FEATURES for row in rows]
        self._weights = matrix_of(linear, self._n).T.tocsr()
        return linear

    def _coefficients(self, columns: Sequence[Column]) -> tuple[np.ndarray, np.ndarray]:
        """The columns' costs, and their coefficients by [column, row]."""
        batch = Batch.of(columns)
        features = batch.features(self._n)
        matrix = (features @ self._weights).toarray()
        matrix[:, self._subsets] = coefficients(batch, self._counted_by, self._kept_by, len(self._subsets))
        return features @ self._costs, matrix

    def _columns(self, columns: list[Column], multipliers: np.ndarray | None = None) -> Columns:
        """With multipliers, only those of negative reduced cost: a heuristic does not see the subset rows."""
        costs, matrix = self._coefficients(columns)
        if multipliers is not None:
            wanted = costs - matrix @ multipliers < -0.5 * REDUCED_COST_TOLERANCE
            costs, matrix, columns = costs[wanted], matrix[wanted], list(itertools.compress(columns, wanted))
        return Columns(costs, csc_array(matrix.T), columns)


def _promising(solution: MasterSolution) -> np.ndarray:
    """A mask of the columns in use and those of least reduced cost."""
    wanted = solution.values > 0
    wanted[np.argsort(solution.reduced_costs, kind="stable")[:KEPT_COLUMNS]] = True
    return wanted
