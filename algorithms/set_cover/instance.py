"""Instances and solutions of the set covering problem."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..instances import derived, freeze


class Incidence(NamedTuple):
    """The matrix both ways: row i has `columns[row_starts[i] : row_starts[i + 1]]`, and likewise for a column."""

    costs: np.ndarray
    row_starts: np.ndarray
    columns: np.ndarray
    column_starts: np.ndarray
    rows: np.ndarray


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """`costs` has an entry a column. `entries` has a (row, column) pair for each row that a column covers."""

    costs: np.ndarray
    entries: np.ndarray

    def __post_init__(self) -> None:
        costs, entries = np.array(self.costs, dtype=np.float64), np.asarray(self.entries)
        if costs.ndim != 1 or not np.isfinite(costs).all() or (costs < 0).any():
            raise InputError("each column needs one finite cost of at least 0")
        if entries.shape[1:] != (2,) or entries.dtype.kind not in "iu" or not len(entries):
            raise InputError("the entries must be one or more (row, column) pairs of whole numbers")
        rows, columns = entries.astype(np.int64).T
        if entries.min() < 0 or columns.max() >= len(costs):
            raise InputError(f"rows are numbered from 0, and columns from 0 to {len(costs) - 1}")
        present = np.unique(rows)
        if len(skipped := np.flatnonzero(present != np.arange(len(present)))):
            raise InputError(f"no column covers row {skipped[0]}")
        object.__setattr__(self, "costs", costs)
        object.__setattr__(
            self, "entries", np.column_stack(np.divmod(np.unique(rows * len(costs) + columns), len(costs)))
        )
        freeze(self)

    @property
    def row_count(self) -> int:
        return int(self.entries[-1, 0]) + 1

    @derived
    def integral(self) -> bool:
        """Whether every solution costs a whole number."""
        return bool((self.costs == np.floor(self.costs)).all())

    @derived
    def incidence(self) -> Incidence:
        rows, columns = self.entries.T
        order = np.argsort(columns, kind="stable")
        row_starts = rows.searchsorted(np.arange(self.row_count + 1))
        column_starts = columns[order].searchsorted(np.arange(len(self.costs) + 1))
        return Incidence(self.costs, row_starts, columns.copy(), column_starts, rows[order])


class Solution(NamedTuple):
    columns: np.ndarray
