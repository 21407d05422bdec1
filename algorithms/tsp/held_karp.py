"""The Held-Karp bound for large instances: the ascent runs on a candidate graph, and the complete graph confirms it."""

import numpy as np

from ..kernels.highs import round_up
from ..kernels.relaxation_heuristic import meets
from ..kernels.subgradient import Relaxed, Subgradient
from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .candidates import Candidates
from .greedy_edge import greedy_tour
from .instance import Instance, Solution
from .one_tree import complete_one_tree, relaxed_tour, sparse_one_tree, special_city, tour_in
from .space import edges_of, space_of, tour_length

P = dict(nb=4, period=50, pat=100, f=0.5, d=0.9, least=1e-4)


@algorithm("tsp", "held-karp", deterministic=True)
def held_karp(instance: Instance, run: Run, *, iterations: Count = 10_000) -> None:
    """The 1-tree bound, raised on a candidate graph and verified on the complete one (Held and Karp 1971)."""
    space = space_of(instance)
    special = special_city(space)
    graph = Candidates(space, P["nb"])
    cost = np.inf

    def offer(tour: np.ndarray) -> None:
        nonlocal cost
        if (length := tour_length(space, tour)) < cost:
            cost = length
            graph.add(edges_of(tour))
            run.report(solution=Solution(space.original[tour]))

    def relax(penalties: np.ndarray) -> Relaxed:
        return relaxed_tour(space, sparse_one_tree(graph.edges, graph.distances, special, penalties), penalties)

    def verify(penalties: np.ndarray) -> Relaxed:
        """The true value at `penalties`. The edges that it needs become candidates."""
        tree = complete_one_tree(space, special, penalties)
        relaxed = relaxed_tour(space, tree, penalties)
        run.report(bound=round_up(relaxed.value) if instance.integral else relaxed.value)
        graph.add(tree)
        offer(greedy_tour(space, penalties) if relaxed.subgradient.any() else tour_in(tree))
        return relaxed

    ascent = Subgradient(relax, np.zeros(instance.n), patience=P["pat"], factor=P["f"], deflection=P["d"])
    verified = verify(ascent.multipliers)
    for iteration in run.iterations(iterations):
        if meets(verified.value, cost, instance.integral) or ascent.factor < P["least"]:
            break
        ascent.evaluate()
        if not ascent.step(cost):  # a tour, optimal unless a candidate is missing
            ascent.best = verified = verify(ascent.multipliers)
        elif iteration % P["period"] == 0 and ascent.best is not verified:
            ascent.best = verified = verify(ascent.best_multipliers)
    if ascent.best is not verified and ascent.evaluations:
        verify(ascent.best_multipliers)
    run.record(iterations=ascent.evaluations, candidates=len(graph.edges))
