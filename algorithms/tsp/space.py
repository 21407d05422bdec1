"""A k-d tree that finds a city's cheapest partner under penalties: the complete graph, without a matrix."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels import metric as rules
from ..kernels.jit import inline_kernel, kernel
from ..kernels.metric import Metric, distance
from .instance import Instance

LEAF = 16
MIXED = -1


class Space(NamedTuple):
    """Cities are renumbered along the tree. Cell 1 is the root, and cell c splits into 2c and 2c + 1."""

    metric: Metric
    original: np.ndarray
    """Each city's number in the instance."""
    points: np.ndarray
    """Stand-ins for the cities: no distance is below the straight line between them, less `slack`."""
    slack: float
    starts: np.ndarray
    """Where each leaf's cities begin."""
    boxes: np.ndarray
    """Each cell's least and greatest coordinates, then the axis and the value at which it splits."""


class Marks(NamedTuple):
    """What a search goes by. A city with an infinite penalty is never found, nor is one of the searcher's group."""

    penalties: np.ndarray
    groups: np.ndarray
    least: np.ndarray
    """Each cell's least penalty."""
    shared: np.ndarray
    """The group of all of a cell's cities, or MIXED."""


def space_of(instance: Instance) -> Space:
    metric, n = instance.metric, instance.n
    points = _stand_ins(metric)
    original = np.arange(n)
    # An explicit matrix has no geometry, so it is one leaf, and keeps its numbers.
    depth = 0 if metric.rule == rules.EXPLICIT else max(0, math.ceil(math.log2(n / LEAF)))
    boxes = np.zeros((2 << depth, 8))
    for level in range(depth + 1):
        starts = np.arange((1 << level) + 1) * n >> level
        low, high = (extreme.reduceat(points, starts[:-1]) for extreme in (np.minimum, np.maximum))
        axes = (high - low).argmax(axis=1)
        if level < depth:
            cells = np.repeat(np.arange(1 << level), np.diff(starts))
            order = np.lexsort((points[np.arange(n), axes[cells]], cells))
            original, points = original[order], points[order]
        middles = points[(starts[:-1] + starts[1:]) // 2, axes]
        boxes[1 << level : 2 << level] = np.column_stack([low, high, axes, middles])
    if depth:
        metric = Metric(metric.rule, metric.data[original])
        metric.data.flags.writeable = False
    return Space(metric, original, points, 0.5 + 1e-14 * float(np.abs(points).max()), starts, boxes)


def _stand_ins(metric: Metric) -> np.ndarray:
    data = metric.data
    match metric.rule:
        case rules.EXPLICIT:
            return np.zeros((len(data), 3))
        case rules.GEO:  # a chord is shorter than its arc
            lat, lon = data[:, 0], data[:, 1]
            on_sphere = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
            return rules.EARTH_RADIUS * np.column_stack(on_sphere)
        case rules.ATT:
            return data / math.sqrt(10)
        case rules.MAXIMUM:
            return data / math.sqrt(3 if data[:, 2].any() else 2)
        case rules.XRAY1 | rules.XRAY2:  # the first angle wraps round, and is left out
            return data * (0, 100 / 1.5, 100 / 1.15) / math.sqrt(2)
    return data.copy()


@kernel
def new_marks(space: Space, penalties: np.ndarray) -> Marks:
    """Every city in a group of its own."""
    cells = len(space.boxes)
    marks = Marks(penalties.copy(), np.empty(len(penalties), np.int64), np.empty(cells), np.empty(cells, np.int64))
    for city in range(len(penalties)):
        marks.groups[city] = city
    summarise(space, marks)
    return marks


@kernel
def summarise(space: Space, marks: Marks) -> None:
    """Bring the cells' marks up to date with the cities'."""
    penalties, groups, least, shared = marks
    leaves = len(space.starts) - 1
    for leaf in range(leaves):
        lowest, group = np.inf, groups[space.starts[leaf]]
        for city in range(space.starts[leaf], space.starts[leaf + 1]):
            lowest, group = min(lowest, penalties[city]), group if groups[city] == group else MIXED
        least[leaves + leaf], shared[leaves + leaf] = lowest, group
    for cell in range(leaves - 1, 0, -1):
        least[cell] = min(least[2 * cell], least[2 * cell + 1])
        shared[cell] = shared[2 * cell] if shared[2 * cell] == shared[2 * cell + 1] else MIXED


@kernel
def withdraw(space: Space, marks: Marks, city: int) -> None:
    """Keep `city` out of all further searches."""
    leaves = len(space.starts) - 1
    leaf = _leaf_of(city, leaves, len(space.points))
    marks.penalties[city] = lowest = np.inf
    for other in range(space.starts[leaf], space.starts[leaf + 1]):
        lowest = min(lowest, marks.penalties[other])
    cell = leaves + leaf
    while cell and marks.least[cell] < lowest:
        marks.least[cell] = lowest
        lowest, cell = min(lowest, marks.least[cell ^ 1]), cell >> 1


@inline_kernel
def _leaf_of(city: int, leaves: int, n: int) -> int:
    return ((city + 1) * leaves - 1) // n


@kernel
def cheapest(space: Space, marks: Marks, city: int, limit: float) -> tuple[int, float]:
    """The city j of another group with the least distance plus penalty of j, and that sum; or (−1, limit)."""
    metric, _, points, slack, starts, boxes = space
    penalties, groups, least, shared = marks
    leaves, group, partner = len(starts) - 1, groups[city], -1
    x, y, z = points[city, 0], points[city, 1], points[city, 2]
    # From the city's own leaf outwards. Bit k of `pending` is set if the sibling k levels up is still to come.
    cell, pending = leaves + _leaf_of(city, leaves, len(points)), leaves - 1
    while True:
        if shared[cell] != group and least[cell] < limit:
            dx = max(boxes[cell, 0] - x, x - boxes[cell, 3], 0.0)
            dy = max(boxes[cell, 1] - y, y - boxes[cell, 4], 0.0)
            dz = max(boxes[cell, 2] - z, z - boxes[cell, 5], 0.0)
            if dx * dx + dy * dy + dz * dz < (limit - least[cell] + slack) ** 2:
                if cell < leaves:
                    cell, pending = 2 * cell + (points[city, int(boxes[cell, 6])] > boxes[cell, 7]), 2 * pending + 1
                    continue
                for other in range(np.uint64(starts[cell - leaves]), np.uint64(starts[cell - leaves + 1])):
                    dx, dy, dz = points[other, 0] - x, points[other, 1] - y, points[other, 2] - z
                    near = dx * dx + dy * dy + dz * dz < (limit - penalties[other] + slack) ** 2
                    if near & (groups[other] != group) & (penalties[other] < limit):
                        cost = distance(metric, city, np.int64(other)) + penalties[other]
                        if cost < limit:
                            partner, limit = np.int64(other), cost
        if not pending:
            return partner, limit
        while not pending & 1:
            cell, pending = cell >> 1, pending >> 1
        cell, pending = cell ^ 1, pending ^ 1


@kernel
def lengths(metric: Metric, edges: np.ndarray) -> np.ndarray:
    result = np.empty(len(edges))
    for k in range(len(edges)):
        result[k] = distance(metric, edges[k, 0], edges[k, 1])
    return result


def edges_of(tour: np.ndarray) -> np.ndarray:
    return np.column_stack([tour, np.roll(tour, -1)])


def tour_length(space: Space, tour: np.ndarray) -> float:
    return float(lengths(space.metric, edges_of(tour)).sum())
