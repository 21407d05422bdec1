"""A stored solution, drawn by its problem."""

import json
from typing import NamedTuple, Unpack

import numpy as np
import pyarrow.compute as pc
from matplotlib.figure import Figure

from ...algorithms.errors import InputError
from ...algorithms.registry import get_problem, problem_names
from ..records import stored_instance
from ..tables.runs import Runs
from ..tables.selection import Selection
from ..tables.study import Results, Study, open_study
from ..terminal import printable
from .canvas import NothingToPlot, Plot


class _Choice(NamedTuple):
    instance: int
    cost: float
    algorithm: int
    seed: int
    solution: str


def solution_plot(results: Results | Study, *, seed: int | None = None, **selection: Unpack[Selection]) -> Plot:
    """The best checked solution of the first selected instance that has one."""
    with open_study(results, **selection) as study:
        if not (choices := [choice for choice in study.gather(lambda runs: _choice(runs, seed)) if choice]):
            raise NothingToPlot(f"no run{'' if seed is None else f' with seed {seed}'} has a checked solution to draw")
        chosen = min(choices)
        record, label = study.instances.iloc[chosen.instance], study.labels[chosen.algorithm]
        name = study.algorithms["problem"][chosen.algorithm]
    if name not in problem_names():
        raise NothingToPlot(
            f"the problem '{name}' comes from a plug-in: name its file with --plugin to draw a solution"
        )
    if (draw := get_problem(name).draw) is None:
        raise NothingToPlot(f"the problem '{name}' has no drawing")

    instance, figure = stored_instance(study.folder, record["instance_id"]), Figure(figsize=(5.6, 4.6))
    axes = figure.add_subplot()
    try:
        draw(instance, json.loads(chosen.solution), axes)
    except Exception as error:
        raise InputError(
            f"the drawing of '{name}' failed on {record['instance']}: {type(error).__name__}: {error}"
        ) from error
    title = (
        f"{printable(record['instance'])}\n{printable(label)}, seed {chosen.seed}: {record['sign'] * chosen.cost:.10g}"
    )
    axes.set_title(title, fontsize=10, parse_math=False)
    hint = " Choose another instance with --instance." * (len(study.instances) > 1)
    return Plot(figure, [f"The best checked solution of {record['instance']} among these runs.{hint}"])


def _choice(runs: Runs, seed: int | None) -> _Choice | None:
    solutions, seeds = runs.column("solution"), runs.array("seed")
    usable = pc.is_valid(solutions).to_numpy(zero_copy_only=False) & runs.checked & ~np.isnan(runs.cost)
    if not len(rows := np.flatnonzero(usable if seed is None else usable & (seeds == seed))):
        return None
    row = rows[np.lexsort([key[rows] for key in (seeds, runs.algorithm, runs.cost, runs.instance)])[0]]
    return _Choice(runs.instance[row], runs.cost[row], runs.algorithm[row], seeds[row], solutions[row].as_py())
