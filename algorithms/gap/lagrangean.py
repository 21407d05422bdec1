"""The subgradient methods for the assignment problem. They differ only in how they choose t."""

from ..kernels.relaxation_heuristic import Stop, relax_and_repair
from ..kernels.subgradient import Search
from ..kernels.surrogate import BracketSearch, ExactSearch
from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .feasibility import ceiling, reported_infeasible
from .instance import Instance
from .relaxations import Kind, relaxation_of


@algorithm("gap", "lagrangean", deterministic=True)
def lagrangean(
    instance: Instance,
    run: Run,
    *,
    relax: Kind = "capacity",
    iterations: Count = 600,
    stop: Stop = "step",
    history: bool = False,
) -> None:
    """Lagrangean relaxation with a repair at each step: `lagsur` with t fixed at 1 (Narciso 1998, chapter 4)."""
    _solve(instance, run, relax, None, iterations, stop, history)


@algorithm("gap", "lagsur", deterministic=True)
def lagsur(
    instance: Instance,
    run: Run,
    *,
    relax: Kind = "capacity",
    iterations: Count = 600,
    stop: Stop = "step",
    history: bool = False,
) -> None:
    """Lagrangean/surrogate relaxation, which searches for a scalar t on the multipliers (Narciso 1998, chapter 4)."""
    _solve(instance, run, relax, BracketSearch(increment=0.1, precision=0.1, repeats=5), iterations, stop, history)


@algorithm("gap", "continuous-surrogate", deterministic=True)
def continuous_surrogate(
    instance: Instance, run: Run, *, iterations: Count = 600, stop: Stop = "step", history: bool = False
) -> None:
    """The capacities merged into one, solved exactly as a linear programme (Narciso 1998, section 2.5.3.2)."""
    _solve(instance, run, "capacity", ExactSearch(ceiling(instance.minimised)), iterations, stop, history)


def _solve(
    instance: Instance, run: Run, kind: Kind, search: Search | None, iterations: int, stop: Stop, history: bool
) -> None:
    if not reported_infeasible(instance.minimised, run):
        relax_and_repair(
            relaxation_of(instance, run, kind), run, search, iterations=iterations, stop=stop, history=history
        )
