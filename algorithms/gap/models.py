"""The integer programme and its relaxation."""

import numpy as np

from ..kernels.highs import solve_lp, solve_mip
from ..kernels.model import Model
from ..registry import algorithm
from ..run import Run
from .feasibility import reported_infeasible
from .instance import Instance, Solution


@algorithm("gap", "lp", deterministic=True)
def lp(instance: Instance, run: Run) -> None:
    """The bound of the linear relaxation of Ross and Soland's (1975) model, by HiGHS."""
    if not reported_infeasible(instance.minimised, run):
        solve_lp(_model(instance)[0], run)


@algorithm("gap", "mip", deterministic=True)
def mip(instance: Instance, run: Run) -> None:
    """Ross and Soland's (1975) model, by HiGHS."""
    model, assigns = _model(instance)
    solve_mip(model, run, lambda values: Solution(values[assigns].argmax(axis=0)), integral=instance.integral)


def _model(instance: Instance) -> tuple[Model, np.ndarray]:
    """Optimise Σ cᵢⱼxᵢⱼ with Σᵢ xᵢⱼ = 1 and Σⱼ wᵢⱼxᵢⱼ ≤ bᵢ. Returns the model and x."""
    agents, jobs = instance.costs.shape
    data = instance.minimised
    model = Model(maximise=instance.sense == "max")
    assigns = model.variables(instance.costs, integer=True)
    model.add(model.rows(jobs, lower=1, upper=1), assigns)
    model.add(model.rows((agents, 1), upper=data.capacities[:, None]), assigns, data.weights)
    return model, assigns
