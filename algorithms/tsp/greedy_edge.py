"""The greedy-edge tour: take the cheapest edge that leaves only paths, until one path is left (Narciso 1998)."""

import numpy as np

from ..kernels.jit import kernel
from .partners import MIXED, Partners, first_open, relist, withdraw
from .space import Space


def greedy_tour(space: Space, partners: Partners) -> np.ndarray:
    """On the complete graph, with each edge costing its length plus the penalties of its ends.

    No edges are sorted. Two paths that are each other's cheapest would be joined in any case, and following a chain of
    cheapest partners leads to such a pair.
    """
    partners = partners.copy()
    partners.shared[:] = MIXED  # a group is a path, and only its ends are kept up to date
    return walk(*_join_paths(space, partners))


@kernel
def _join_paths(space: Space, partners: Partners) -> tuple[np.ndarray, int]:
    """The neighbours of each city on the last path, and one of its ends."""
    penalties, groups, least, _, lists, costs = partners
    n, other_end = len(groups), groups.copy()
    links, degrees = np.empty((n, 2), np.int64), np.zeros(n, np.int64)
    chain, prices = np.empty((n, 2), np.int64), np.empty(n)
    chained = np.zeros(n, np.bool_)
    depth = end = 0
    for _ in range(n - 1):
        while True:  # `end` is an end of the path at the head of the chain
            tail, head, price = -1, -1, prices[depth - 1] if depth else np.inf
            for city in (end, other_end[end]):
                place = first_open(lists, groups, penalties, city)
                if place < 0 and costs[city, -1] + penalties[city] < price:
                    relist(space, partners, city, city + 1, price - penalties[city])
                    place = 0 if lists[city, 0] != city else -1
                other, cost = lists[city, place], costs[city, place] + penalties[city]
                # Rounding can make an edge back into the chain look cheaper by a hair.
                if place >= 0 and cost < price and not chained[groups[other]]:
                    tail, head, price = city, other, cost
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
                withdraw(space.starts, penalties, least, city)
        if depth:
            depth -= 1
            end = chain[depth, 0]
            chained[groups[end]] = False
    return links, end


@kernel
def walk(links: np.ndarray, end: int) -> np.ndarray:
    """The cities of a path or a cycle in order, from the two neighbours of each."""
    tour = np.empty(len(links), np.int64)
    tour[0], tour[1] = end, links[end, 0]
    for place in range(2, len(tour)):
        city = tour[place - 1]
        tour[place] = links[city, 0] + links[city, 1] - tour[place - 2]
    return tour
