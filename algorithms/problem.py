"""What a problem supplies so that the rest of optbench need not know it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

Sense = Literal["min", "max"]
SolutionJson = dict[str, Any]
Generators = Mapping[str, Callable[..., Any]]


class SolutionFile(NamedTuple):
    solution: SolutionJson
    stated_cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A problem. Only `name`, `check` and one of `read` and `generators` are needed."""

    name: str
    check: Callable[[Any, SolutionJson], float]
    """The cost of a solution, given as plain JSON values. Raises `Infeasible`."""
    read: Callable[..., Any] | None = None
    """`read(path, *, parameters…)`: an instance, or a `list` of them for a file that holds several."""
    generators: Generators = field(default_factory=dict)
    """By name, `generate(rng, *, parameters…)`."""
    sense: Sense | Callable[[Any], Sense] = "min"
    description: str = ""
    sample: Callable[[np.random.Generator, int], Any] | None = None
    """A random instance of about the given size, for warm-up and conformance. Size 7 must suit `brute_force`."""
    brute_force: Callable[[Any], float | None] | None = None
    """The optimum of a tiny instance by enumeration, or None if it has no solution."""
    draw: Callable[[Any, SolutionJson, Any], None] | None = None
    """`draw(instance, solution, axes)` on matplotlib axes."""
    read_solution: Callable[[Any, Path], SolutionFile] | None = None
    """`read_solution(instance, path)`, for the problem's usual file. JSON is read without it."""
    solution_writers: Mapping[str, Callable[[Any, SolutionJson], str]] = field(default_factory=dict)
    """By suffix, such as `.tour`, `write(instance, solution)`: the text of a file."""
    references: Path | None = None
    """Published values, in the form that `references.py` describes."""
    case: Callable[[Any], str] = lambda instance: ""
    """The instance's effective parameters, as written in the `case` column of `references`."""

    def __post_init__(self) -> None:
        if self.read is None and not self.generators:
            raise ValueError(f"problem '{self.name}' needs `read` or `generators`")
        if not callable(self.sense) and self.sense not in ("min", "max"):
            raise ValueError(f"problem '{self.name}': sense must be 'min' or 'max', not {self.sense!r}")

    def sense_of(self, instance: Any) -> Sense:
        return self.sense(instance) if callable(self.sense) else self.sense
