"""The capacitated vehicle routing problem: the shortest routes from a depot that serve every customer once."""

from pathlib import Path

from ..problem import Problem
from ..registry import register_problem
from . import packing, ruin_recreate, searches  # noqa: F401 (they register the methods)
from .checker import brute_force, check
from .drawing import draw
from .exact import solve_within
from .generator import GENERATORS, sample
from .instance import Instance, Solution
from .reader import case, read
from .rows import EdgeRow
from .solution_file import read_solution, write_solution
from .writer import write_instance

__all__ = ["EdgeRow", "Instance", "Solution", "solve_within", "write_instance"]

register_problem(
    Problem(
        name="cvrp",
        description="Serve every customer from one depot by the shortest routes that respect the vehicles' capacity.",
        read=read,
        check=check,
        generators=GENERATORS,
        sample=sample,
        brute_force=brute_force,
        draw=draw,
        read_solution=read_solution,
        solution_writers={".sol": write_solution},
        references=Path(__file__).with_name("references.csv"),
        case=case,
    )
)
