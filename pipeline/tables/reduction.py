"""Statistics over the runs of each cell, gathered a piece at a time. A cell is one algorithm on one instance."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeVar

import dask
import numpy as np
import pandas as pd

_THREADS = 2
"""Each holds a piece in memory, and more are no faster."""

Total = TypeVar("Total")


def fold(make: Callable[[Any], Any], items: Iterable[Any], add: Callable[[Total, Any], Total], start: Total) -> Total:
    """`add(total, make(item))` over the items, as a Dask graph. The order is fixed, so sums repeat to the last bit."""
    total = _delayed(lambda: start)
    for item in items:
        total = _delayed(add, total, _delayed(lambda item=item: make(item)))
    return dask.compute(total, scheduler="threads", num_workers=_THREADS)[0]


def _delayed(function: Callable[..., Any], *arguments: Any) -> Any:
    """Data travels inside closures, as Dask would otherwise copy and hash it, open files and all."""
    return dask.delayed(function, pure=False)(*arguments)


class Over(NamedTuple):
    """A statistic of one value a run. NaN is left out, and `std` divides by the count less one."""

    statistic: Literal["sum", "mean", "std", "min", "max"]
    values: np.ndarray


Measures = Mapping[str, Over]


class Totals:
    """The statistics so far, of every cell."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._columns: dict[str, _Column] = {}

    def add(self, part: tuple[np.ndarray, Measures]) -> "Totals":
        cells, measures = part
        for name, (statistic, values) in measures.items():
            if name not in self._columns:
                self._columns[name] = _Column(statistic, self._size)
            known = ~np.isnan(values)
            with np.errstate(invalid="ignore", over="ignore"):
                self._columns[name].add(cells[known], values[known].astype(float))
        return self

    def frame(self) -> pd.DataFrame:
        with np.errstate(invalid="ignore", divide="ignore"):
            columns = {name: column.result() for name, column in self._columns.items()}
        return pd.DataFrame(columns, index=pd.RangeIndex(self._size), copy=False)


class _Column:
    def __init__(self, statistic: str, size: int) -> None:
        self.statistic = statistic
        self.value = np.full(size, np.nan if statistic in ("min", "max") else 0.0)
        self.count = np.zeros(size if statistic in ("mean", "std") else 0, np.int32)
        self.origin = np.full(size if statistic == "std" else 0, np.nan)
        self.squares = np.zeros(size if statistic == "std" else 0)

    def add(self, cells: np.ndarray, values: np.ndarray) -> None:
        if self.statistic == "std":
            # Measured from one of the cell's own values, squares of costs near 1e9 do not drown their spread.
            is_new = np.isnan(self.origin[cells])
            self.origin[cells[is_new]] = values[is_new]
            values = values - self.origin[cells]
            np.add.at(self.squares, cells, values**2)
        if self.count.size:
            np.add.at(self.count, cells, np.int32(1))
        {"min": np.fmin, "max": np.fmax}.get(self.statistic, np.add).at(self.value, cells, values)

    def result(self) -> np.ndarray:
        if self.statistic == "std":
            return np.sqrt(np.maximum(self.squares - self.value**2 / self.count, 0) / (self.count - 1))
        return self.value / self.count if self.statistic == "mean" else self.value
