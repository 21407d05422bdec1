"""The master problem of one node: its rows, its columns, and what its multipliers mean to a pricer."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from ..kernels.column_generation import REDUCED_COST_TOLERANCE, Columns, Master, MasterSolution, Priced
from ..run import Run
from .columns import Batch, Column, Features
from .memory import Memory
from .pricing import Duals, Offer
from .rows import Row, matrix_of
from .subset_rows import SubsetPrices, SubsetRow, bits_of, coefficients

_NO_FEATURES = Row(np.empty(0, dtype=np.int32), np.empty(0), -np.inf, 1.0, True)


class Node(NamedTuple):
    rows: Sequence[Row | SubsetRow]
    forbidden: Sequence[np.ndarray]
    """Numbers of the features that branching has ruled out."""
    columns: Sequence[Column]
    memory: Memory
    depth: int = 0


class NodeMaster:
    def __init__(self, run: Run, node: Node, costs: np.ndarray, impossible: np.ndarray, penalty: float) -> None:
        self.lp, self.memory = Master(run, penalty), node.memory.copy()
        self.rows: list[Row | SubsetRow] = []
        self._n, self._costs = len(node.memory.size), costs
        forbidden = impossible.copy()
        for features in node.forbidden:
            forbidden[features] = True
        self._open_costs = np.where(forbidden, np.inf, costs)
        self.add_rows(node.rows)
        allowed = Batch.of(node.columns).features(self._n) @ forbidden == 0
        if allowed.any():
            self.lp.add_columns(self._columns(list(itertools.compress(node.columns, allowed))))

    @property
    def subset_rows(self) -> int:
        return len(self._subsets)

    def add_rows(self, rows: Sequence[Row | SubsetRow]) -> None:
        first = len(self.rows)
        linear = self._set_rows([*self.rows, *rows])[first:]
        matrix = csr_array(self._coefficients(self.lp.items)[1][:, first:].T) if self.lp.items else None
        self.lp.add_rows([row.lower for row in linear], [row.upper for row in linear], matrix)

    def drop_slack_cuts(self, solution: MasterSolution) -> None:
        is_cut = np.array([isinstance(row, SubsetRow) or row.is_cut for row in self.rows])
        if (unwanted := is_cut & (np.abs(solution.duals) < 1e-9)).any():
            self.lp.remove_rows(unwanted)
            self._set_rows(list(itertools.compress(self.rows, ~unwanted)))

    def pricer(self, price: Callable[[Duals], Offer]) -> Callable[[np.ndarray], Priced]:
        """`price`, in the form that column generation asks for."""

        def priced(multipliers: np.ndarray) -> Priced:
            penalties = -multipliers[self._subsets]
            active = int((1 << np.flatnonzero(penalties > 0)).sum())
            subsets = SubsetPrices(self._counted_by & active, self._kept_by & active, penalties)
            found, least = price(Duals(Features.of(self._open_costs - self._weights @ multipliers, self._n), subsets))
            return Priced(self._columns(found, multipliers) if found else None, least)

        return priced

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
