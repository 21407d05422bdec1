"""Problems and their methods. Usable on its own: it imports neither Dask nor pandas."""

from .errors import Infeasible, InputError
from .problem import Problem
from .registry import algorithm, register_problem
from .run import Run
from .solving import generate_instance, read_instance, solve

__all__ = [
    "Infeasible",
    "InputError",
    "Problem",
    "Run",
    "algorithm",
    "generate_instance",
    "read_instance",
    "register_problem",
    "solve",
]
