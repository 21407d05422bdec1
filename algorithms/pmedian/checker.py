"""The cost of a p-median solution, from the input data: it never looks at the matrix that the methods use."""

import itertools
import math

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..errors import Infeasible
from ..problem import SolutionJson
from ..values import entry, indices, require_distinct
from .instance import EARTH_RADIUS, Instance


def check(instance: Instance, solution: SolutionJson) -> float:
    medians = indices(entry(solution, "medians"), instance.sites, "median")
    require_distinct(medians, "median")
    if len(medians) != instance.p:
        raise Infeasible(f"there are {len(medians)} medians, but p is {instance.p}")
    nearest = _distance_to_nearest(instance, medians)
    if instance.rounding != "none":  # rounding keeps the order of distances, so the nearest stays the nearest
        nearest = np.floor(nearest + (0.5 if instance.rounding == "nearest" else 0.0))
    if instance.weights is not None:
        nearest = nearest * instance.weights
    return math.fsum(nearest.tolist())


def _distance_to_nearest(instance: Instance, medians: np.ndarray) -> np.ndarray:
    if instance.graph is not None:
        return dijkstra(instance.graph.adjacency(), indices=medians, min_only=True)
    if instance.points is not None:
        return KDTree(instance.points[medians]).query(instance.points)[0]
    if instance.lat_lon is not None:  # on a sphere, the shortest chord spans the shortest arc
        north, east = np.radians(instance.lat_lon).T
        unit = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
        chord, nearest = KDTree(unit[medians]).query(unit)
        return 2 * EARTH_RADIUS * np.arctan2(chord, np.linalg.norm(unit + unit[medians[nearest]], axis=1))
    return np.asarray(instance.matrix)[:, medians].min(axis=1)


def brute_force(instance: Instance) -> float:
    choices = itertools.combinations(range(instance.sites), instance.p)
    return min(check(instance, {"medians": list(medians)}) for medians in choices)
