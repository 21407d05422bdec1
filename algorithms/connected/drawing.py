"""A solution as a radial tree, since a network has no coordinates."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import depth_first_order, dijkstra, shortest_path

from ..kernels.graph import Graph
from ..problem import SolutionJson
from .network import Network


def draw(network: Network, solution: SolutionJson, axes: Any) -> None:
    """The tree in bold, and a thin line from each client to the median that serves it."""
    n, medians = network.n, np.array(solution["medians"], dtype=np.int64)
    tree = np.array(solution["edges"], dtype=np.int64).reshape(-1, 2)
    server = dijkstra(network.graph.adjacency(), indices=medians, min_only=True, return_predecessors=True)[2]
    steiner = np.setdiff1d(tree, medians)
    clients = np.setdiff1d(np.arange(n), np.union1d(medians, steiner))
    spokes = np.column_stack([np.arange(n), server])
    links = np.concatenate([tree, spokes[clients]])
    points = _radial_layout(Graph.from_edges(n, links, np.ones(len(links))), int(medians[0]))

    for pairs, colour, width in ((spokes[np.union1d(clients, steiner)], "0.75", 0.5), (tree, "C0", 1.8)):
        broken = np.concatenate([points[pairs], np.full((len(pairs), 1, 2), np.nan)], axis=1)
        axes.plot(*broken.reshape(-1, 2).T, color=colour, linewidth=width, zorder=1)
    size = min(36.0, 3000 / n)
    axes.scatter(*points[clients].T, s=size / 3, color="0.45", label="client", zorder=2)
    axes.scatter(*points[steiner].T, s=size, facecolor="white", edgecolor="C0", label="Steiner node", zorder=3)
    axes.scatter(*points[medians].T, s=1.5 * size, color="C3", marker="s", label="median", zorder=4)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, fontsize="small")
    axes.set_aspect("equal")
    axes.set_axis_off()


def _radial_layout(tree: Graph, start: int) -> np.ndarray:
    """The tree's centre in the middle, one ring a level, and the leaves evenly spaced in depth-first order."""
    adjacency = tree.adjacency()
    from_one_end = shortest_path(adjacency, indices=shortest_path(adjacency, indices=start).argmax())
    centre = np.maximum(from_one_end, shortest_path(adjacency, indices=from_one_end.argmax())).argmin()
    order, parent = depth_first_order(adjacency, centre)
    leaves = order[~np.isin(order, parent)]
    count, total = np.zeros(tree.n), np.zeros(tree.n)
    count[leaves], total[leaves] = 1, np.linspace(0, 2 * np.pi, len(leaves), endpoint=False)
    for node in order[:0:-1]:
        count[parent[node]] += count[node]
        total[parent[node]] += total[node]
    angle = total / count
    return shortest_path(adjacency, indices=centre)[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
