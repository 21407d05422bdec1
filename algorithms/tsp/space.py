"""The cities in a k-d tree, which stands for the complete graph without a matrix."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels import metric as rules
from ..kernels.jit import kernel
from ..kernels.metric import Metric, distance
from .instance import Instance

LEAF = 16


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
def lengths(metric: Metric, edges: np.ndarray) -> np.ndarray:
    result = np.empty(len(edges))
    for k in range(len(edges)):
        result[k] = distance(metric, edges[k, 0], edges[k, 1])
    return result


def edges_of(tour: np.ndarray) -> np.ndarray:
    return np.column_stack([tour, np.roll(tour, -1)])


def tour_length(space: Space, tour: np.ndarray) -> float:
    return float(lengths(space.metric, edges_of(tour)).sum())
