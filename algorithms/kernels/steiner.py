"""Steiner trees by Takahashi and Matsuyama's (1980) extension of Prim's algorithm.

The tree grows from the first terminal, each time by the shortest path to the nearest terminal left; the lowest
number breaks a tie. A `Growth` keeps every step, so the length for a set that differs by one swap comes from
replaying only the steps after the first one that changes.
"""

from typing import NamedTuple

import numpy as np

from .jit import kernel


class Routes(NamedTuple):
    """All shortest paths."""

    cost: np.ndarray
    previous: np.ndarray
    """previous[s, t] is the node before t on the path from s."""


class Growth(NamedTuple):
    terminals: np.ndarray
    """In the order in which they joined, one a step."""
    size: np.ndarray
    """One number: how many terminals there are."""
    length: np.ndarray
    """The tree's length after each step."""
    distance: np.ndarray
    """distance[k, v] is from node v to the tree after step k, and source[k, v] is where that path ends."""
    source: np.ndarray
    joined: np.ndarray
    """The step at which each node entered the tree; n for a node outside it."""
    parent: np.ndarray
    """The tree: −1 outside it, and the root is its own parent."""


class Replay(NamedTuple):
    """Working space: the terminals still waiting, each with its distance to the tree and where that path ends."""

    waiting: np.ndarray
    distance: np.ndarray
    source: np.ndarray
    mark: np.ndarray
    """Nodes that hold the same value as the last entry have joined during this replay."""


def new_growth(n: int, most: int) -> Growth:
    """Room for up to `most` terminals."""
    terminals, count, joined, parent = (np.zeros(size, np.int64) for size in (most, 1, n, n))
    return Growth(terminals, count, np.zeros(most), np.zeros((most, n)), np.zeros((most, n), np.int32), joined, parent)


def new_replay(n: int) -> Replay:
    return Replay(np.zeros(n + 1, np.int64), np.zeros(n + 1), np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64))


@kernel
def grow(routes: Routes, growth: Growth, terminals: np.ndarray) -> float:
    """Build the tree and return its length."""
    n, count = len(growth.parent), len(terminals)
    order, joined, parent = growth.terminals, growth.joined, growth.parent
    growth.size[0] = count
    for k in range(count):
        order[k] = terminals[k]
    root = order[0]
    for v in range(n):
        joined[v], parent[v] = n, -1
        growth.distance[0, v], growth.source[0, v] = routes.cost[root, v], root
    joined[root], parent[root], growth.length[0] = 0, root, 0.0

    for step in range(1, count):
        distance, source = growth.distance[step], growth.source[step]
        old_distance, old_source = growth.distance[step - 1], growth.source[step - 1]
        for v in range(n):
            distance[v] = old_distance[v]
        for v in range(n):
            source[v] = old_source[v]
        best, reach = step, np.inf
        for k in range(step, count):
            if distance[order[k]] < reach or (distance[order[k]] == reach and order[k] < order[best]):
                best, reach = k, distance[order[k]]
        order[step], order[best] = order[best], order[step]
        growth.length[step] = growth.length[step - 1] + reach
        node, start = order[step], source[order[step]]
        while joined[node] == n:
            joined[node], parent[node] = step, routes.previous[start, node]
            row = routes.cost[node]
            for v in range(n):
                source[v] = node if row[v] < distance[v] else source[v]
                distance[v] = min(distance[v], row[v])
            node = parent[node]
    return growth.length[count - 1]


@kernel
def varied_length(routes: Routes, growth: Growth, replay: Replay, leaving: int, entering: int) -> float:
    """What `grow` would return with `entering` added and `leaving` (or −1 for none; never the root) taken out."""
    cost, order, joined, count = routes.cost, growth.terminals, growth.joined, growth.size[0]
    waiting, distance, source, mark = replay
    step = 1
    while step < count and order[step] != leaving:
        own, other = growth.distance[step - 1, entering], growth.distance[step - 1, order[step]]
        if own < other or (own == other and entering < order[step]):
            break
        step += 1

    waiting[0], left = entering, 1
    for k in range(step, count):
        if order[k] != leaving:
            waiting[left] = order[k]
            left += 1
    for k in range(left):
        distance[k], source[k] = growth.distance[step - 1, waiting[k]], growth.source[step - 1, waiting[k]]
    mark[-1] += 1
    length = growth.length[step - 1]
    while left:
        best, reach, node = 0, distance[0], waiting[0]
        for k in range(1, left):
            if distance[k] <= reach and (distance[k] < reach or waiting[k] < node):
                best, reach, node = k, distance[k], waiting[k]
        length += reach
        start = source[best]
        left -= 1
        waiting[best], distance[best], source[best] = waiting[left], distance[left], source[left]
        while joined[node] >= step and mark[node] != mark[-1]:
            mark[node] = mark[-1]
            for k in range(left):
                through = cost[node, np.uint64(waiting[k])]  # unsigned, which spares the test for a negative index
                if through < distance[k]:
                    distance[k], source[k] = through, node
            node = routes.previous[start, node]
    return length
