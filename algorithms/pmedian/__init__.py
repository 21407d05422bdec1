"""The p-median problem: open p sites so that the total distance from each client to its nearest is least."""

from pathlib import Path

from ..problem import Problem
from ..registry import register_problem
from . import (  # noqa: F401 (they register the methods)
    branch_and_ascent,
    branch_and_bound,
    construction,
    dual_methods,
    hybrid,
    models,
    swap,
)
from .checker import brute_force, check
from .drawing import draw
from .generator import GENERATORS, sample
from .instance import Instance, Solution
from .reader import case, read

__all__ = ["Instance", "Solution"]

register_problem(
    Problem(
        name="pmedian",
        description="Open p sites so that the total distance from each client to its nearest is least.",
        read=read,
        check=check,
        generators=GENERATORS,
        sample=sample,
        brute_force=brute_force,
        draw=draw,
        references=Path(__file__).with_name("references.csv"),
        case=case,
    )
)
