"""The greedy-edge tour: take the cheapest edge that leaves only paths, until one path is left (Narciso 1998)."""

import numpy as np

from ..kernels.jit import kernel
from ..kernels.metric import distance
from .space import MIXED, Space, cheapest, new_marks, withdraw


@kernel
def greedy_tour(space: Space, penalties: np.ndarray) -> np.ndarray:
    """On the complete graph, with each edge costing its length plus the penalties of its ends.

    No edges are sorted. Two paths that are each other's cheapest would be joined in any case, and following a chain of
    cheapest partners leads to such a pair.
    """
    n = len(penalties)
    marks = new_marks(space, penalties)
    marks.shared[:] = MIXED
    groups = marks.groups  # only the ends of a path are kept up to date
    other_end, partners, costs = groups.copy(), groups.copy(), np.empty(n)
    links, degrees = np.empty((n, 2), np.int64), np.zeros(n, np.int64)
    chain, prices = np.empty((n, 2), np.int64), np.empty(n)
    chained = np.zeros(n, np.bool_)
    depth = end = 0
    for _ in range(n - 1):
        while True:  # `end` is an end of the path at the head of the chain
            tail, head, price = -1, -1, prices[depth - 1] if depth else np.inf
            for city in (end, other_end[end]):
                if degrees[partners[city]] == 2 or groups[partners[city]] == groups[city]:
                    partners[city] = cheapest(space, marks, city, np.inf)[0]
                    costs[city] = distance(space.metric, city, partners[city]) + (
                        penalties[city] + penalties[partners[city]]
                    )
                # Rounding can make an edge back into the chain look cheaper by a hair.
                if costs[city] < price and not chained[groups[partners[city]]]:
                    tail, head, price = city, partners[city], costs[city]
            if tail < 0:
                break
            chain[depth, 0], chain[depth, 1], prices[depth] = tail, head, price
            depth, end, chained[groups[tail]] = depth + 1, head, True
        depth -= 1
        tail, head = chain[depth, 0], chain[depth, 1]
        chained[groups[tail]] = False
        start, end = other_end[tail], other_end[head]
        other_end[start], other_end[end], groups[end] = end, start, groups[start]
        for city, neighbour in ((tail, head), (head, tail)):
            links[city, degrees[city]] = neighbour
            degrees[city] += 1
            if degrees[city] == 2:
                withdraw(space, marks, city)
        if depth:
            depth -= 1
            end = chain[depth, 0]
            chained[groups[end]] = False
    return walk(links, end)


@kernel
def walk(links: np.ndarray, end: int) -> np.ndarray:
    """The cities of a path or a cycle in order, from the two neighbours of each."""
    tour = np.empty(len(links), np.int64)
    tour[0], tour[1] = end, links[end, 0]
    for place in range(2, len(tour)):
        city = tour[place - 1]
        tour[place] = links[city, 0] + links[city, 1] - tour[place - 2]
    return tour
