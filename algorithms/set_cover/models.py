"""The integer programme."""

import numpy as np

from ..kernels.highs import solve_mip
from ..kernels.model import Model
from ..registry import algorithm
from ..run import Run
from .instance import Instance, Solution


@algorithm("set-cover", "mip", deterministic=True)
def mip(instance: Instance, run: Run) -> None:
    """Minimise cx with Ax ≥ 1 and x binary, by HiGHS."""
    rows, columns = instance.entries.T
    model = Model()
    chosen = model.variables(instance.costs, integer=True)
    model.add(model.rows(instance.row_count, lower=1)[rows], chosen[columns])
    solve_mip(model, run, lambda values: Solution(np.flatnonzero(values > 0.5)), integral=instance.integral)
