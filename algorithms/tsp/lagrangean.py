"""Held and Karp's relaxation on the complete graph, with and without the search for t."""

import numpy as np

from ..kernels.relaxation_heuristic import Relaxation, Stop, relax_and_repair
from ..kernels.subgradient import Relaxed
from ..kernels.surrogate import BracketSearch
from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .greedy_edge import greedy_tour
from .instance import Instance, Solution
from .one_tree import complete_one_tree, relaxed_tour, special_city, tour_in
from .partners import Partners, partners_of
from .space import space_of, tour_length


@algorithm("tsp", "lagrangean", deterministic=True)
def lagrangean(
    instance: Instance,
    run: Run,
    *,
    iterations: Count = 3000,
    stop: Stop = "step",
    optimum: float | None = None,
    history: bool = False,
) -> None:
    """1-trees with a greedy-edge tour at each step: `lagsur` with t fixed at 1 (Narciso 1998, section 5.3)."""
    relax_and_repair(
        relaxation_of(instance), run, None, iterations=iterations, stop=stop, optimum=optimum, history=history
    )


@algorithm("tsp", "lagsur", deterministic=True)
def lagsur(
    instance: Instance,
    run: Run,
    *,
    iterations: Count = 3000,
    stop: Stop = "step",
    optimum: float | None = None,
    history: bool = False,
) -> None:
    """Lagrangean/surrogate 1-trees, with a search for a scalar t on the penalties (Narciso 1998, section 5.4)."""
    search = BracketSearch(increment=1.5, precision=0.5, repeats=1)
    relax_and_repair(
        relaxation_of(instance), run, search, iterations=iterations, stop=stop, optimum=optimum, history=history
    )


def relaxation_of(instance: Instance) -> Relaxation:
    space = space_of(instance)
    special = special_city(space)

    def relax(penalties: np.ndarray) -> Relaxed:
        partners = partners_of(space, penalties)
        value, subgradient, tree = relaxed_tour(space, complete_one_tree(space, special, partners), penalties)
        return Relaxed(value, subgradient, (tree, partners))

    def repair(point: tuple[np.ndarray, Partners]) -> tuple[float, Solution]:
        tree, partners = point
        tour = tour_in(tree) if np.bincount(tree.ravel()).max() == 2 else greedy_tour(space, partners)
        return tour_length(space, tour), Solution(space.original[tour])

    return Relaxation(relax=relax, start=np.zeros(instance.n), repair=repair, integral=instance.integral)
