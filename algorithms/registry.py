"""Problems and algorithms by name. Ours are imported on first use, so that a run loads only its own problem."""

import importlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from .entry_points import load_entry_points
from .errors import InputError, unknown
from .parameters import Parameter, parameters_of
from .problem import Problem

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Algorithm:
    problem: str
    name: str
    function: Callable[..., Any]
    deterministic: bool = False
    warm_up: bool = True

    @property
    def parameters(self) -> dict[str, Parameter]:
        return parameters_of(self.function, 2)

    @property
    def description(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())


_problems: dict[str, Problem] = {}
_algorithms: dict[tuple[str, str], Algorithm] = {}


def is_built_in(function: Callable[..., Any]) -> bool:
    return (getattr(function, "__module__", None) or "").startswith(f"{__package__}.")


def register_problem(problem: Problem) -> Problem:
    """Make `problem` available to campaigns. Registering a name again replaces it, unless it is one of ours."""
    if problem.name in _built_in_packages() and not is_built_in(problem.check):
        raise InputError(f"problem '{problem.name}' is built in; give yours another name")
    _problems[problem.name] = problem
    return problem


def algorithm(
    problem: str, name: str, *, deterministic: bool = False, warm_up: bool = True
) -> Callable[[Function], Function]:
    """Register `function(instance, run, *, parameters…)` as an algorithm for `problem`.

    A `deterministic` algorithm ignores the seed and runs once an instance. With `warm_up`, each process first calls
    it on a tiny instance, off the record, so that imports and compilation stay out of the times.
    """

    def register(function: Function) -> Function:
        try:
            inspect.signature(function).bind_partial("instance", "run")
        except TypeError:
            raise InputError(f"algorithm '{name}' must take (instance, run) as its first two arguments") from None
        register_algorithm(Algorithm(problem, name, function, deterministic, warm_up))
        return function

    return register


def register_algorithm(entry: Algorithm) -> None:
    if not is_built_in(entry.function):
        _import_built_in(entry.problem)
        present = _algorithms.get((entry.problem, entry.name))
        if present and is_built_in(present.function):
            raise InputError(f"algorithm '{entry.name}' of '{entry.problem}' is built in; give yours another name")
    _algorithms[entry.problem, entry.name] = entry


def problem_names() -> list[str]:
    load_entry_points()
    return sorted({*_built_in_packages(), *_problems})


def get_problem(name: str) -> Problem:
    _import_built_in(name)
    load_entry_points()
    if name not in _problems:
        raise unknown("problem", name, problem_names())
    return _problems[name]


def algorithms_of(problem: str) -> dict[str, Algorithm]:
    get_problem(problem)
    return {name: entry for (owner, name), entry in sorted(_algorithms.items()) if owner == problem}


def get_algorithm(problem: str, name: str) -> Algorithm:
    available = algorithms_of(problem)
    if name not in available:
        raise unknown(f"{problem} algorithm", name, available)
    return available[name]


def registered() -> dict[str, Problem | Algorithm]:
    """Everything registered so far, under the words that an error would call it by."""
    return {
        **{f"problem '{name}'": problem for name, problem in _problems.items()},
        **{f"{problem} algorithm '{name}'": entry for (problem, name), entry in _algorithms.items()},
    }


@cache
def _built_in_packages() -> dict[str, str]:
    """A subpackage with a checker is a problem, named as its folder with hyphens for underscores."""
    folders = (checker.parent.name for checker in Path(__file__).parent.glob("*/checker.py"))
    return {folder.replace("_", "-"): folder for folder in folders}


def _import_built_in(problem: str) -> None:
    if folder := _built_in_packages().get(problem):
        importlib.import_module(f".{folder}", __package__)
