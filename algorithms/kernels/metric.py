"""The symmetric distance types of TSPLIB (Reinelt 1991): pair by pair in compiled code, or as a matrix."""

import math
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..formats.tsplib import Tsplib
from .jit import inline_kernel, kernel

EXPLICIT, EUCLIDEAN, CEILING, MANHATTAN, MAXIMUM, ATT, GEO, XRAY1, XRAY2 = range(9)

WEIGHT_TYPES = {
    "EXPLICIT": (EXPLICIT, 0),
    "EUC_2D": (EUCLIDEAN, 2),
    "EUC_3D": (EUCLIDEAN, 3),
    "CEIL_2D": (CEILING, 2),
    "MAN_2D": (MANHATTAN, 2),
    "MAN_3D": (MANHATTAN, 3),
    "MAX_2D": (MAXIMUM, 2),
    "MAX_3D": (MAXIMUM, 3),
    "ATT": (ATT, 2),
    "GEO": (GEO, 2),
    "XRAY1": (XRAY1, 3),
    "XRAY2": (XRAY2, 3),
}
"""Each EDGE_WEIGHT_TYPE's rule, and its number of coordinates."""

# TSPLIB's own constants: the published optima depend on them.
PI = 3.141592
EARTH_RADIUS = 6378.388


class Metric(NamedTuple):
    """Made by `make_metric` or `read_metric`."""

    rule: int
    data: np.ndarray
    """A row a node: its weights, or three coordinates (for GEO, latitude and longitude in radians)."""


def make_metric(weight_type: str, data: np.ndarray) -> Metric:
    """`data` is the full matrix for EXPLICIT, and otherwise the coordinates as a file gives them."""
    if weight_type not in WEIGHT_TYPES:
        raise InputError(_unknown(weight_type))
    rule, width = WEIGHT_TYPES[weight_type]
    data = np.asarray(data, dtype=np.float64)
    if data.ndim != 2 or data.shape[1] != (width or len(data)):
        wanted = f"{width} coordinates a node" if width else "a square matrix"
        raise InputError(f"{weight_type} needs {wanted}, not an array of shape {data.shape}")
    if rule == GEO:
        degrees = np.trunc(data)
        data = PI * (degrees + 5.0 * (data - degrees) / 3.0) / 180.0
    data = np.ascontiguousarray(np.pad(data, ((0, 0), (0, 3 - width))) if width else data).view()
    data.flags.writeable = False
    return Metric(rule, data)


def read_weights(file: Tsplib) -> tuple[str, np.ndarray]:
    """The arguments of `make_metric` that a file gives."""
    weight_type = file.weight_type
    if weight_type not in WEIGHT_TYPES:
        raise file.error("EDGE_WEIGHT_TYPE", _unknown(weight_type))
    if width := WEIGHT_TYPES[weight_type][1]:
        return weight_type, file.node_table("NODE_COORD_SECTION", width)[0]
    return weight_type, file.matrix()


def read_metric(file: Tsplib) -> Metric:
    return make_metric(*read_weights(file))


def _unknown(weight_type: str) -> str:
    return f"the EDGE_WEIGHT_TYPE {weight_type[:40]!r} is not one of {', '.join(WEIGHT_TYPES)}"


@inline_kernel
def distance(metric: Metric, i: int, j: int) -> float:
    data = metric.data
    if metric.rule == EXPLICIT:
        result = data[i, j]
    elif i == j:
        result = 0.0
    else:
        result = _between(metric.rule, data[i, 0], data[j, 0], data[i, 1] - data[j, 1], data[i, 2] - data[j, 2])
    return result


@kernel
def _between(rule: int, x: float, other_x: float, dy: float, dz: float) -> float:
    dx = x - other_x
    if rule == EUCLIDEAN:
        return np.floor(math.sqrt(dx * dx + dy * dy + dz * dz) + 0.5)
    if rule == CEILING:
        return np.ceil(math.sqrt(dx * dx + dy * dy))
    if rule == ATT:
        return np.ceil(math.sqrt((dx * dx + dy * dy) / 10.0))
    dx, dy, dz = abs(dx), abs(dy), abs(dz)
    if rule == MANHATTAN:
        return np.floor(dx + dy + dz + 0.5)
    if rule == MAXIMUM:
        return np.floor(max(dx, dy, dz) + 0.5)
    if rule == GEO:
        q = math.cos(dy)
        cosine = 0.5 * ((1.0 + q) * math.cos(dx) - (1.0 - q) * math.cos(x + other_x))
        return np.floor(EARTH_RADIUS * math.acos(min(1.0, max(-1.0, cosine))) + 1.0)
    dx = min(dx, abs(dx - 360.0))  # XRAY: the time that the slowest of three motors takes, the first turning freely
    if rule == XRAY2:
        dx, dy, dz = dx / 1.25, dy / 1.5, dz / 1.15
    return np.floor(100.0 * max(dx, dy, dz) + 0.5)


@kernel
def distance_matrix(metric: Metric) -> np.ndarray:
    """A new n by n array of doubles."""
    n = len(metric.data)
    matrix = np.empty((n, n))
    for i in range(n):
        for j in range(n):
            matrix[i, j] = distance(metric, i, j)
    return matrix
