"""Turning what algorithms hand over into plain JSON values, and reading those back in a checker."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import Infeasible
from .problem import SolutionJson

_SCALARS = frozenset({int, float, str, bool, type(None)})


def plain(value: Any) -> Any:
    """`value` as dictionaries, lists and Python scalars. Dataclasses and named tuples become dictionaries."""
    if type(value) in _SCALARS:
        return value
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f":
            return value.astype(float).tolist()
        return value.tolist() if value.dtype.kind in "biuU" else plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, set | frozenset):
        return sorted(plain(item) for item in value)
    if isinstance(value, list | tuple | range):
        return [item if type(item) in _SCALARS else plain(item) for item in value]
    raise TypeError(f"a {type(value).__name__} cannot be stored as JSON")


def entry(solution: SolutionJson, key: str) -> list[Any]:
    """The list that `solution` holds under `key`."""
    if not isinstance(solution, dict) or not isinstance(solution.get(key), list):
        raise Infeasible(f"the solution needs a list under '{key}'")
    return solution[key]


def indices(items: Any, count: int, what: str) -> np.ndarray:
    """`items` as an array, once each is known to be a whole number from 0 to `count` − 1."""
    if not isinstance(items, list):
        raise Infeasible(f"expected a list of {what} numbers, not {items!r}")
    if items and (set(map(type, items)) != {int} or min(items) < 0 or max(items) >= count):
        wrong = next(item for item in items if type(item) is not int or not 0 <= item < count)
        raise Infeasible(f"{what} {wrong!r} is not a whole number from 0 to {count - 1}")
    return np.array(items, dtype=np.int64)


def require_distinct(items: np.ndarray, what: str) -> None:
    if len(items) and (counts := np.bincount(items)).max() > 1:
        raise Infeasible(f"{what} {counts.argmax()} appears {counts.max()} times")
