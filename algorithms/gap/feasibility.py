"""Two cheap ways to tell that an instance has no solution."""

import numpy as np

from ..run import Run
from .instance import Minimised


def ceiling(data: Minimised) -> float:
    """More than any assignment costs, by a margin that no rounding error reaches. A bound above it is a proof."""
    dearest = data.costs.max(axis=0)
    return float(dearest.sum() + 1 + np.floor(1e-3 * np.abs(dearest).sum()))


def reported_infeasible(data: Minimised, run: Run) -> bool:
    """Report it if a job fits no agent, or if the jobs' least weights add up to more than all the capacity."""
    least = np.where(data.weights <= data.capacities[:, None], data.weights, np.inf).min(axis=0)
    hopeless = bool(least.sum() > data.capacities.sum(dtype=np.float64) * (1 + 1e-12))
    if hopeless:
        run.report_infeasible()
    return hopeless
