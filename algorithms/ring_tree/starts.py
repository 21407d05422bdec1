"""The heuristic solutions that the exact methods start from."""

from typing import Literal

from ..run import Run
from .forest import network_of, solution_of
from .grasp import constructions
from .instance import Instance, Solution
from .local_search import Annealing

Start = Literal["none", "grasp", "local-search"]
ROUNDS = 3


def starting_solutions(instance: Instance, run: Run, start: Start) -> list[tuple[float, Solution]]:
    """Solutions after their costs, the cheapest first. That one has been reported."""
    found: list[tuple[float, Solution]] = []
    if start == "grasp":
        net = network_of(instance)
        found = sorted((cost, solution_of(net, forest)) for cost, forest in constructions(net, run))
        if found:
            run.report(solution=found[0][1])
    elif start == "local-search":
        search = Annealing(instance, run)
        for _ in run.iterations(ROUNDS):
            search.round()
        if search.solution:
            found = [(search.cost, search.solution)]
    return found
