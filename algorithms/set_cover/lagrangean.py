"""The covering rows, relaxed with and without the search for t."""

import numpy as np

from ..kernels.jit import kernel
from ..kernels.relaxation_heuristic import Relaxation, Stop, relax_and_repair
from ..kernels.subgradient import Relaxed
from ..kernels.surrogate import ExactSearch
from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .greedy import irredundant
from .instance import Incidence, Instance, Solution


@algorithm("set-cover", "lagrangean", deterministic=True)
def lagrangean(
    instance: Instance, run: Run, *, iterations: Count = 1000, stop: Stop = "step", history: bool = False
) -> None:
    """Lagrangean relaxation with a repair at each step: `lagsur` with t fixed at 1 (after Beasley 1990)."""
    relax_and_repair(relaxation_of(instance), run, None, iterations=iterations, stop=stop, history=history)


@algorithm("set-cover", "lagsur", deterministic=True)
def lagsur(
    instance: Instance, run: Run, *, iterations: Count = 1000, stop: Stop = "step", history: bool = False
) -> None:
    """The rows merged into one continuous knapsack, whose dual is the best t (Narciso 1998, section 2.5.3.1)."""
    relax_and_repair(relaxation_of(instance), run, ExactSearch(), iterations=iterations, stop=stop, history=history)


def relaxation_of(instance: Instance) -> Relaxation:
    matrix = instance.incidence

    def repair(reduced_costs: np.ndarray) -> tuple[float, Solution]:
        cover = irredundant(matrix, complete(matrix, reduced_costs))
        return float(matrix.costs[cover].sum()), Solution(cover)

    # Each row starts at the least share of a column's cost that it could bear.
    shares = matrix.costs / np.maximum(1, np.diff(matrix.column_starts))
    return Relaxation(
        relax=lambda prices: Relaxed(*relax_rows(matrix, prices)),
        start=np.minimum.reduceat(shares[matrix.columns], matrix.row_starts[:-1]),
        repair=repair,
        integral=instance.integral,
        nonnegative=True,
    )


@kernel
def relax_rows(matrix: Incidence, prices: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
    """Pay `prices[i]` to every chosen column that covers row i: the value, the subgradient and the reduced costs."""
    costs, row_starts, columns, column_starts, rows = matrix
    value, subgradient, reduced = 0.0, np.empty(len(prices)), costs.copy()
    for i in range(len(prices)):
        value, subgradient[i] = value + prices[i], 1.0
        if prices[i]:
            for place in range(row_starts[i], row_starts[i + 1]):
                reduced[columns[place]] -= prices[i]
    for j in range(len(costs)):
        if reduced[j] <= 0:
            value += reduced[j]
            for place in range(column_starts[j], column_starts[j + 1]):
                subgradient[rows[place]] -= 1
    return value, subgradient, reduced


@kernel
def complete(matrix: Incidence, reduced: np.ndarray) -> np.ndarray:
    """The relaxation's columns, and for each row that they miss, its column of least reduced cost."""
    starts, columns = matrix.row_starts, matrix.columns
    chosen = np.empty(len(reduced), np.bool_)
    for j in range(len(reduced)):
        chosen[j] = reduced[j] <= 0
    for i in range(len(starts) - 1):
        best = columns[starts[i]]
        for place in range(starts[i], starts[i + 1]):
            j = columns[place]
            if chosen[j] or reduced[j] < reduced[best]:
                best = j
                if chosen[j]:
                    break
        chosen[best] = True
    return chosen
