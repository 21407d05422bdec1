"""Pictures of a solution: on matplotlib axes, or as a Graphviz DOT file."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..problem import SolutionJson
from .instance import STEINER, TYPE_1, TYPE_2, Instance

_DEPOT = 3
_DOT_SIDE = 8 * 72.0  # eight inches, in points


class _Style(NamedTuple):
    label: str
    marker: str
    shape: str
    colour: str


_STYLES = {
    _DEPOT: _Style("depot", "s", "box", "gold"),
    TYPE_2: _Style("type 2", "o", "circle", "lightblue"),
    TYPE_1: _Style("type 1", "o", "circle", "white"),
    STEINER: _Style("Steiner point", "D", "diamond", "lightgrey"),
}


def draw(instance: Instance, solution: SolutionJson, axes: Any) -> None:
    points, kinds = _positions(instance), _kinds(instance)
    for label, arcs, line in (("ring", _ring_arcs(solution), "-"), ("tree", solution["arcs"], "--")):
        if arcs:
            path = np.concatenate([[points[i], points[j], (np.nan, np.nan)] for i, j in arcs])
            axes.plot(*path.T, linestyle=line, color="black", linewidth=1.2, label=label, zorder=1)
    for kind, style in _STYLES.items():
        if (chosen := kinds == kind).any():
            axes.scatter(*points[chosen].T, marker=style.marker, c=style.colour, edgecolors="black", label=style.label)
    if facilities := sorted(_facilities(solution)):
        axes.scatter(*points[facilities].T, s=150, facecolors="none", edgecolors="crimson", label="facility")
    axes.set_aspect("equal")
    axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))


def write_dot(instance: Instance, solution: SolutionJson) -> str:
    """Ring arcs are solid, tree arcs dashed, and a facility has a double outline. `neato -n` keeps the positions."""
    points, facilities = _positions(instance), _facilities(solution)
    points = (points - points.min(axis=0)) * _DOT_SIDE / (np.ptp(points, axis=0).max() or 1.0)
    lines = ["digraph ring_tree {", "  node [style=filled, fixedsize=true, width=0.3, height=0.3, fontsize=9];"]
    for vertex, (kind, (x, y)) in enumerate(zip(_kinds(instance), points, strict=True)):
        style, outline = _STYLES[kind], ", peripheries=2" * (vertex in facilities)
        lines.append(f'  {vertex} [shape={style.shape}, fillcolor={style.colour}, pos="{x:.1f},{y:.1f}"{outline}];')
    lines += [f"  {i} -> {j};" for i, j in _ring_arcs(solution)]
    lines += [f"  {i} -> {j} [style=dashed];" for i, j in solution["arcs"]]
    return "\n".join([*lines, "}", ""])


def _kinds(instance: Instance) -> np.ndarray:
    return np.array([_DEPOT, *instance.types[1:]])


def _ring_arcs(solution: SolutionJson) -> list[tuple[int, int]]:
    return [arc for ring in solution["rings"] for arc in pairwise([0, *ring, 0])]


def _facilities(solution: SolutionJson) -> set[int]:
    return {vertex for ring in solution["rings"] for vertex in ring} & {parent for parent, _ in solution["arcs"]}


def _positions(instance: Instance) -> np.ndarray:
    """The instance's points, or else a plane fitted to the ring costs by classical scaling."""
    if instance.points is not None:
        return instance.points
    squares = (instance.ring_costs + instance.ring_costs.T) ** 2 / 4
    values, vectors = np.linalg.eigh(squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean())
    return vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2)
