"""The greedy cover, and the removal of columns that a cover does not need."""

import numpy as np

from ..kernels.jit import kernel
from ..registry import algorithm
from ..run import Run
from .instance import Incidence, Instance, Solution


@algorithm("set-cover", "greedy", deterministic=True)
def greedy(instance: Instance, run: Run) -> None:
    """Take the column of least cost for each newly covered row, then drop redundant ones (Chvátal 1979)."""
    run.report(solution=Solution(irredundant(instance.incidence, choose_greedily(instance.incidence))))


@kernel
def choose_greedily(matrix: Incidence) -> np.ndarray:
    costs, row_starts, columns, column_starts, rows = matrix
    chosen, covered = np.zeros(len(costs), np.bool_), np.zeros(len(row_starts) - 1, np.bool_)
    gains = np.empty(len(costs))
    for j in range(len(costs)):
        gains[j] = column_starts[j + 1] - column_starts[j]
    while True:
        best, least = -1, np.inf
        for j in range(len(costs)):
            if gains[j] and costs[j] < least * gains[j]:
                best, least = j, costs[j] / gains[j]
        if best < 0:
            return chosen
        chosen[best] = True
        for row in rows[column_starts[best] : column_starts[best + 1]]:
            if not covered[row]:
                covered[row] = True
                for j in columns[row_starts[row] : row_starts[row + 1]]:
                    gains[j] -= 1


def irredundant(matrix: Incidence, chosen: np.ndarray) -> np.ndarray:
    """The columns of the cover `chosen` that are left once redundant ones are dropped, the dearest first."""
    cover = np.flatnonzero(chosen)
    cover = cover[np.argsort(-matrix.costs[cover], kind="stable")]
    return np.sort(cover[_needed(matrix, cover)])


@kernel
def _needed(matrix: Incidence, cover: np.ndarray) -> np.ndarray:
    starts, rows = matrix.column_starts, matrix.rows
    times, needed = np.zeros(len(matrix.row_starts) - 1, np.int64), np.zeros(len(cover), np.bool_)
    for j in cover:
        for place in range(starts[j], starts[j + 1]):
            times[rows[place]] += 1
    for k, j in enumerate(cover):
        for place in range(starts[j], starts[j + 1]):
            needed[k] |= times[rows[place]] == 1
        if not needed[k]:
            for place in range(starts[j], starts[j + 1]):
                times[rows[place]] -= 1
    return needed
