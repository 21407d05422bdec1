"""The `hybrid` heuristic: rounds of annealing, and one dive in which the relaxation supplies the starting points."""

from ..run import Run
from .annealing import anneal
from .branching import FIRST_ROUNDS, Search, first_walker, is_settled
from .network import Network
from .subproblem import useful_edges

LARGEST_DIVE = 30_000_000
"""In flow variables. Beyond it, the dive would take longer than most runs have."""


def run_hybrid(network: Network, run: Run, iterations: int | None) -> None:
    if (walker := first_walker(network, run, run.rng)) is None:
        return
    for iteration in run.iterations(iterations):
        proved = is_settled(walker)
        if not proved and iteration == FIRST_ROUNDS:
            arcs = 2 * len(useful_edges(network.cables, walker.routes, walker.best_value))
            proved = network.n * (network.n + arcs) <= LARGEST_DIVE and Search(walker, diving=True).dive()
        if proved:
            run.report(bound=walker.best_value)
            return
        anneal(walker, iteration)
        run.record(iterations=iteration + 1, moves=walker.moves)
