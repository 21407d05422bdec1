"""The exact method as an algorithm: a heuristic solution first, then branch-cut-and-price on the whole instance."""

import math

import numpy as np

from ..kernels.highs import round_up
from ..registry import algorithm
from ..run import Run
from .branch_cut_price import BranchCutPrice
from .instance import Instance
from .network import Network
from .ruin_recreate import Annealer

START_ITERATIONS, MOST_START_ITERATIONS = 100, 1_000_000
"""The first is for each pair of customers."""


@algorithm("cvrp", "branch-cut-and-price")
def branch_cut_and_price(
    instance: Instance,
    run: Run,
    *,
    primal_start: bool = True,
    cutoff: float | None = None,
    first_improving: bool = False,
) -> None:
    """Route columns, with cuts and branching on the edge variables (Fukasawa et al. 2006)."""
    network = Network.of(instance)
    if not network.fleet_fits(run):
        return
    run.report(bound=_degree_bound(network))
    limit, known = math.inf if cutoff is None else cutoff, None
    if primal_start:
        annealer = Annealer(network, run)
        annealer.improve(min(START_ITERATIONS * network.customers**2, MOST_START_ITERATIONS))
        if known := annealer.best:
            limit = min(limit, network.cost(known))
            run.record(initial=network.cost(known))
    if run.should_stop():
        return
    solver = BranchCutPrice(network, run, cutoff=limit, first=first_improving)
    if solver.search(known or []) and solver.best is None and math.isinf(limit):
        run.report_infeasible()
    run.record(nodes=solver.tree.nodes, root_bound=solver.root_bound, out_of_memory=solver.out_of_memory)


def _degree_bound(network: Network) -> float:
    """Each customer has two edges, and the depot at least two a route: none is shorter than the node's shortest."""
    shortest = np.array([np.partition(row, 1)[1] for row in network.distances])
    bound = float(shortest[1:].sum() + shortest[0] * (network.vehicles or network.fewest_routes))
    return round_up(bound) if network.integral else bound
