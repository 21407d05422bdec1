"""Minimum 1-trees under penalties (Held and Karp 1971), by Borůvka's algorithm.

A 1-tree spans all cities but a special one, which it joins by two edges. An edge costs its length plus the penalties
of its ends. Trees are n × 2 arrays of edges.
"""

import numpy as np

from ..kernels.jit import inline_kernel, kernel
from ..kernels.subgradient import Relaxed
from .greedy_edge import walk
from .partners import Partners, first_open, relist, summarise, withdraw
from .space import Space, lengths


def special_city(space: Space) -> int:
    """The first city of the instance."""
    return int(space.original.argmin())


def relaxed_tour(space: Space, tree: np.ndarray, penalties: np.ndarray) -> Relaxed:
    """The value of the minimum 1-tree `tree`, with the degrees less 2 as the subgradient."""
    excess = np.bincount(tree.ravel(), minlength=len(tree)) - 2.0
    return Relaxed(float(lengths(space.metric, tree).sum() + (penalties * excess).sum()), excess, tree)


def complete_one_tree(space: Space, special: int, partners: Partners) -> np.ndarray:
    """On the complete graph."""
    tree, partners = np.empty((len(space.points), 2), np.int64), partners.copy()
    tree[:2, 0], tree[:2, 1] = special, partners.lists[special, :2]
    _span(space, special, partners, tree)
    return tree


@kernel
def _span(space: Space, special: int, partners: Partners, tree: np.ndarray) -> None:
    penalties, groups, least, _, lists, costs = partners
    n, size, parents = len(penalties), 2, groups.copy()
    withdraw(space.starts, penalties, least, special)
    offers, bidders, chosen = np.empty(n), np.empty(n, np.int64), np.empty(n, np.int64)
    exhausted = np.empty(n, np.bool_)
    while size < n:
        offers[:] = np.inf
        for city in range(n):
            group, place = groups[city], first_open(lists, groups, penalties, city)
            exhausted[city] = place < 0
            if place >= 0 and costs[city, place] + penalties[city] < offers[group]:
                offers[group], bidders[group], chosen[group] = (
                    costs[city, place] + penalties[city],
                    city,
                    lists[city, place],
                )
        for city in range(n):
            group = groups[city]
            if exhausted[city] and costs[city, -1] + penalties[city] < offers[group]:
                relist(space, partners, city, city + 1, offers[group] - penalties[city])
                if lists[city, 0] != city:
                    offers[group], bidders[group], chosen[group] = (
                        costs[city, 0] + penalties[city],
                        city,
                        lists[city, 0],
                    )
        for group in range(n):
            if offers[group] < np.inf:
                size = _link(parents, tree, size, bidders[group], chosen[group])
        _flatten(parents, groups)
        summarise(space, partners)


@kernel
def sparse_one_tree(edges: np.ndarray, distances: np.ndarray, special: int, penalties: np.ndarray) -> np.ndarray:
    """On a graph that holds a tour. Its value is no bound, as the complete graph may have a cheaper one."""
    n = len(penalties)
    tree, groups = np.empty((n, 2), np.int64), np.empty(n, np.int64)
    for city in range(n):
        groups[city] = city
    parents, live, costs = groups.copy(), np.empty(len(edges), np.int64), np.empty(len(edges))
    count, first, second = 0, np.inf, np.inf
    for k in range(len(edges)):
        i, j = edges[k, 0], edges[k, 1]
        costs[k] = distances[k] + penalties[i] + penalties[j]
        if i != special and j != special:
            live[count] = k
            count += 1
        elif costs[k] < first:
            first, second = costs[k], first
            tree[1, 0], tree[1, 1], tree[0, 0], tree[0, 1] = tree[0, 0], tree[0, 1], i, j
        elif costs[k] < second:
            second, tree[1, 0], tree[1, 1] = costs[k], i, j
    offers, choices = np.empty(n), np.empty(n, np.int64)
    size = 2
    while size < n and count:
        offers[:] = np.inf
        kept = 0
        for place in range(count):
            edge = np.uint64(live[place])
            a, b = np.uint64(groups[np.uint64(edges[edge, 0])]), np.uint64(groups[np.uint64(edges[edge, 1])])
            live[kept] = edge
            kept += a != b
            cost = costs[edge] if a != b else np.inf
            choices[a] = live[place] if cost < offers[a] else choices[a]
            choices[b] = live[place] if cost < offers[b] else choices[b]
            offers[a], offers[b] = min(offers[a], cost), min(offers[b], cost)
        count = kept
        for group in range(n):
            if offers[group] < np.inf:
                size = _link(parents, tree, size, edges[choices[group], 0], edges[choices[group], 1])
        _flatten(parents, groups)
    return tree


@kernel
def _link(parents: np.ndarray, tree: np.ndarray, size: int, i: int, j: int) -> int:
    """Add the edge unless it closes a cycle, as edges of equal cost can. Returns the tree's new size."""
    a, b = _root(parents, i), _root(parents, j)
    if a != b:
        parents[max(a, b)] = min(a, b)
        tree[size, 0], tree[size, 1] = i, j
    return size + (a != b)


@inline_kernel
def _root(parents: np.ndarray, city: int) -> int:
    while parents[city] != city:
        parents[city] = parents[parents[city]]
        city = parents[city]
    return city


@kernel
def _flatten(parents: np.ndarray, groups: np.ndarray) -> None:
    """A parent has a lower number than its child, so one pass finds every root."""
    for city in range(len(parents)):
        groups[city] = parents[city] = parents[parents[city]]


def tour_in(tree: np.ndarray) -> np.ndarray:
    """The tour that a 1-tree is when every degree is 2."""
    return walk(tree[:, ::-1].ravel()[tree.ravel().argsort()].reshape(-1, 2), 0)
