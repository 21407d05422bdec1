"""Random networks, as the keyword arguments that both problems' instances take."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..kernels.graph import Graph, random_connected_edges

MAX_EDGES = 20_000_000


def sparse_network(rng: np.random.Generator, n: int, edges: int | None, w: float, proportional: bool) -> dict[str, Any]:
    """By default n²/50 edges, as in OR-Library, and at least 2n."""
    most = n * (n - 1) // 2
    if edges is not None and not n - 1 <= edges <= most:
        raise InputError(f"a connected graph on {n} nodes has from {n - 1} to {most} edges, not {edges}")
    m = _within_limit(max(2 * n, n * n // 50) if edges is None else edges)
    return _with_costs(rng, n, random_connected_edges(rng, n, m), w, proportional)


def complete_network(rng: np.random.Generator, n: int, w: float, proportional: bool) -> dict[str, Any]:
    _within_limit(n * (n - 1) // 2)
    return _with_costs(rng, n, np.column_stack(np.triu_indices(n, 1)), w, proportional)


def _within_limit(edges: int) -> int:
    if edges > MAX_EDGES:
        raise InputError(f"the graph would have {edges:,} edges; the limit is {MAX_EDGES:,}")
    return edges


def _with_costs(rng: np.random.Generator, n: int, ends: np.ndarray, w: float, proportional: bool) -> dict[str, Any]:
    """Lengths a from 1 to 100. A non-proportional cost is a whole number from wa/2 to 3wa/2 (Vieira 2006, 2.6)."""
    graph = Graph.from_edges(n, ends, rng.integers(1, 101, size=len(ends)))
    if proportional:
        return {"graph": graph, "w": w}
    low = np.ceil(0.5 * w * graph.lengths)
    choices = np.maximum(1, np.floor(1.5 * w * graph.lengths) - low + 1)
    return {"graph": graph, "installation": low + np.floor(choices * rng.random(len(low)))}


def sample_network(rng: np.random.Generator, size: int) -> dict[str, Any]:
    """Proportional costs; tiny independent ones, with ties and zeros; or real ones."""
    ends = random_connected_edges(rng, size, int(rng.integers(size - 1, 2 * size + 1)))
    match rng.integers(3):
        case 0:
            return _with_costs(rng, size, ends, float(rng.choice([1, 2, 5])), proportional=True)
        case 1:
            lengths, installation = rng.integers(0, 5, size=(2, len(ends))).astype(np.float64)
        case _:
            lengths, installation = rng.uniform(0, 10, size=(2, len(ends)))
    return {"graph": Graph.from_edges(size, ends, lengths), "installation": installation, "w": 2.0}
