"""A picture of a p-median solution."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..problem import SolutionJson
from .instance import Instance


def draw(instance: Instance, solution: SolutionJson, axes: Any) -> None:
    """Each client joined to its median. A graph or a matrix has no coordinates: it gets each median's cost as a bar."""
    medians = np.sort(solution["medians"])
    if instance.points is not None:
        places = np.pad(instance.points, ((0, 0), (0, 1)))[:, :2]
        _draw_map(axes, places, medians, KDTree(instance.points[medians]).query(instance.points)[1])
        axes.set_aspect("equal")
    elif instance.lat_lon is not None:
        north, east = np.radians(instance.lat_lon).T
        unit = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T
        _draw_map(axes, instance.lat_lon[:, ::-1], medians, KDTree(unit[medians]).query(unit)[1])
        axes.set(xlabel="longitude", ylabel="latitude", aspect=1 / max(0.1, np.cos(north.mean())))
    else:
        costs = dijkstra(instance.graph.adjacency(), indices=medians).T if instance.graph else None
        costs = np.asarray(instance.matrix)[:, medians] if costs is None else costs
        served = costs.min(axis=1) * (1.0 if instance.weights is None else instance.weights)
        axes.bar(np.arange(len(medians)), np.bincount(costs.argmin(axis=1), served, len(medians)))
        shown = np.arange(0, len(medians), 1 + len(medians) // 20)
        axes.set_xticks(shown, medians[shown].astype(str))
        axes.set(xlabel="median", ylabel="cost of its clients, before rounding")


def _draw_map(axes: Any, places: np.ndarray, medians: np.ndarray, nearest: np.ndarray) -> None:
    breaks = np.full_like(places, np.nan)
    spokes = np.stack([places, places[medians[nearest]], breaks], axis=1).reshape(-1, 2)
    axes.plot(*spokes.T, color="0.7", linewidth=0.5, zorder=1)
    axes.scatter(*places.T, s=6, color="C0", zorder=2)
    axes.scatter(*places[medians].T, s=30, color="C3", marker="s", zorder=3)
