"""Solving a `Model` with HiGHS under a run's clock."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from ..run import Run
from .model import Arrays, Model

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # none of our models is unbounded


class LpSolution(NamedTuple):
    objective: float
    values: np.ndarray
    duals: np.ndarray


def new_solver(run: Run) -> highspy.Highs:
    """A silent solver with the run's threads and no gap tolerance: by default, HiGHS calls 0.01% optimal."""
    # HiGHS keeps one pool of threads, and refuses to run if a user's earlier solve gave that another size.
    highspy.Highs.resetGlobalScheduler(True)
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": run.threads, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    return solver


def load(run: Run, arrays: Arrays, *, maximise: bool = False, relax: bool = False) -> highspy.Highs:
    solver, matrix = new_solver(run), arrays.matrix
    sense = highspy.ObjSense.kMaximize if maximise else highspy.ObjSense.kMinimize
    status = solver.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(sense), 0.0),
        *(arrays.cost, arrays.lower, arrays.upper, arrays.row_lower, arrays.row_upper),
        *(matrix.indptr, matrix.indices, matrix.data, (arrays.integer & (not relax)).astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
    return solver


def optimise(solver: highspy.Highs, run: Run) -> highspy.HighsModelStatus:
    """Solve within the time left. The status is optimal, infeasible or stopped; any other raises."""
    solver.setOptionValue("time_limit", solver.getRunTime() + run.remaining)  # its clock adds up over calls
    solver.run()
    status = solver.getModelStatus()
    if status not in (_Status.kOptimal, *_STOPPED, *_INFEASIBLE):
        raise RuntimeError(f"HiGHS ended with: {solver.modelStatusToString(status)}")
    return status


def solve_lp(model: Model, run: Run) -> LpSolution | None:
    """Report the linear relaxation's optimum as a bound. None if time ran out or the model is infeasible."""
    solver = load(run, model.arrays(), maximise=model.maximise, relax=True)
    status = optimise(solver, run)
    run.record(iterations=solver.getInfo().simplex_iteration_count)
    if status in _INFEASIBLE:
        run.report_infeasible()
    if status != _Status.kOptimal:
        return None
    solution = solver.getSolution()
    run.report(bound=solver.getObjectiveValue())
    return LpSolution(solver.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual))


def solve_mip(
    model: Model,
    run: Run,
    decode: Callable[[np.ndarray], Any],
    *,
    integral: bool = False,
    start: np.ndarray | None = None,
) -> None:
    """Report each solution and bound as HiGHS finds it, so that a killed run keeps them.

    `decode` turns the variables' values into the problem's solution. `integral` says that every solution costs a whole
    number, so bounds can be rounded. `start` holds the values of a first solution.
    """
    solver = load(run, model.arrays(), maximise=model.maximise)
    sign = -1.0 if model.maximise else 1.0
    reported = -math.inf

    def report_bound(bound: float) -> None:
        nonlocal reported
        if math.isfinite(bound) and sign * bound > reported:
            reported = sign * bound
            run.report(bound=sign * round_up(reported) if integral else bound)

    def on_solution(event: Any) -> None:
        run.report(solution=decode(np.array(event.data_out.mip_solution)))

    def on_progress(event: Any) -> None:
        report_bound(event.data_out.mip_dual_bound)
        if run.should_stop():
            event.interrupt()

    solver.cbMipImprovingSolution.subscribe(on_solution)
    solver.cbMipInterrupt.subscribe(on_progress)
    if start is not None:
        solver.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    status = optimise(solver, run)
    info = solver.getInfo()
    run.record(nodes=max(0, info.mip_node_count))
    if status in _INFEASIBLE:
        run.report_infeasible()
        return
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        run.report(solution=decode(np.array(solver.getSolution().col_value)))
    report_bound(info.mip_dual_bound)


def round_up(bound: float) -> float:
    """The least whole number that a lower bound allows, given that the bound itself carries rounding error."""
    return float(math.ceil(bound - 1e-5 - 1e-9 * abs(bound)))
