"""The six rules and the cost of a solution, and the optimum of a tiny instance by trying every subset."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from ..errors import Infeasible
from ..problem import SolutionJson
from ..values import entry, indices, require_distinct
from .instance import TYPE_2, Instance


def check(instance: Instance, solution: SolutionJson) -> float:
    rings = [indices(ring, instance.n, "ring vertex").tolist() for ring in entry(solution, "rings")]
    arcs = [indices(arc, instance.n, "tree vertex").tolist() for arc in entry(solution, "arcs")]
    _check_shape(instance, rings, arcs)
    parent = {child: above for above, child in arcs}
    on_ring = {vertex for ring in rings for vertex in ring}
    top = {vertex: _top(vertex, parent, on_ring) for vertex in parent}
    depot_trees = [child for above, child in arcs if above == 0]
    if len(rings) + len(depot_trees) > instance.m:
        raise Infeasible(f"there are {len(rings) + len(depot_trees)} components, but m is {instance.m}")

    served = Counter(top.get(customer, customer) for customer in instance.customers.tolist())
    for ring in [*rings, *([root] for root in depot_trees)]:
        if (load := sum(served[vertex] for vertex in ring)) > instance.q:
            raise Infeasible(f"the component of vertex {ring[0]} serves {load} customers, but q is {instance.q}")
    for vertex, load in Counter(top[vertex] for vertex in parent if instance.types[vertex]).items():
        if load > instance.qt:
            where = "the trees of ring vertex {} hold" if vertex in on_ring else "the depot tree of vertex {} holds"
            raise Infeasible(f"{where.format(vertex)} {load} customers, but qt is {instance.qt}")

    costs = [instance.ring_costs[i, j] for ring in rings for i, j in pairwise([0, *ring, 0])]
    costs += [instance.tree_costs[i, j] for i, j in arcs]
    costs += [instance.facility_costs[vertex] for vertex in on_ring & set(parent.values())]
    return math.fsum(costs)


def _check_shape(instance: Instance, rings: list[list[int]], arcs: list[list[int]]) -> None:
    for arc in arcs:
        if len(arc) != 2:
            raise Infeasible(f"an arc is [parent, child], not {arc}")
        if instance.types[arc[1]] == TYPE_2:
            raise Infeasible(f"customer {arc[1]} is of type 2 and must be on a ring, not in a tree")
    placed = [vertex for ring in rings for vertex in ring] + [child for _, child in arcs]
    if 0 in placed:
        raise Infeasible("the depot, vertex 0, is left out of rings and is never a child")
    for ring in rings:
        if len(ring) < 2:
            raise Infeasible(f"the ring {ring} needs at least two vertices besides the depot")
    require_distinct(np.array(placed, dtype=np.int64), "vertex")
    if missing := set(instance.customers.tolist()) - set(placed):
        raise Infeasible(f"customer {min(missing)} is not served")


def _top(start: int, parent: dict[int, int], on_ring: set[int]) -> int:
    """The ring vertex that a tree vertex hangs from, or the first vertex of its depot tree."""
    vertex = start
    for _ in range(len(parent) + 1):
        if vertex in on_ring or parent.get(vertex) == 0:
            return vertex
        vertex = parent.get(vertex, vertex)
    raise Infeasible(f"the tree of vertex {start} reaches neither a ring nor the depot")


def brute_force(instance: Instance) -> float | None:
    """Every way to split the vertices among components, ring positions and subtrees. A set is a bit mask."""
    ring, tree, facility = (c.tolist() for c in (instance.ring_costs, instance.tree_costs, instance.facility_costs))
    customers = sum(1 << v for v in instance.customers.tolist())

    def load(vertices: int) -> int:
        return (vertices & customers).bit_count()

    def members(vertices: int) -> Iterator[tuple[int, int]]:
        return ((v, vertices ^ 1 << v) for v in range(instance.n) if vertices >> v & 1)

    @cache
    def branch(parent: int, vertices: int) -> float:
        if load(vertices) > instance.qt:
            return math.inf
        roots = ((v, rest) for v, rest in members(vertices) if instance.types[v] != TYPE_2)
        return min((tree[parent][v] + branches(v, rest) for v, rest in roots), default=math.inf)

    @cache
    def branches(parent: int, vertices: int) -> float:
        if load(vertices) > instance.qt:
            return math.inf
        parts = (part for part in _subsets(vertices) if part)
        return min((branch(parent, part) + branches(parent, vertices ^ part) for part in parts), default=0.0)

    @cache
    def onward(last: int, vertices: int, may_close: bool) -> float:
        best = ring[last][0] if may_close and not vertices else math.inf
        for v, rest in members(vertices):
            for hung in _subsets(rest):
                trees = facility[v] + branches(v, hung) if hung else 0.0
                if trees < math.inf:
                    best = min(best, ring[last][v] + trees + onward(v, rest ^ hung, last != 0))
        return best

    @cache
    def components(vertices: int, count: int) -> float:
        best = math.inf if load(vertices) else 0.0
        for part in _subsets(vertices) if count else ():
            if 0 < load(part) <= instance.q:
                best = min(best, min(branch(0, part), onward(0, part, False)) + components(vertices ^ part, count - 1))
        return best

    optimum = components((1 << instance.n) - 2, instance.m)
    return optimum if optimum < math.inf else None


def _subsets(vertices: int) -> Iterator[int]:
    subset = vertices
    while subset:
        yield subset
        subset = (subset - 1) & vertices
    yield 0
