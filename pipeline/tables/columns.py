"""What the names of the tables' columns mean to whatever shows them."""

import re
from typing import NamedTuple

BLOCKS = ("budget", "group", "instance")
"""Algorithms are compared among the rows that agree in these."""
TROUBLES = ("failed", "no_solution", "killed", "skipped", "unchecked")
COSTS = ("reference", "best_objective", "mean_objective", "worst_objective", "best_bound")
P_VALUES = ("p_value", "p_holm")
OF_INSTANCE = ("reference", "reference_kind", "sense")
OPTIONAL = ("mean_duality_gap", "gap_std", "objective_std", "best_bound")
"""Not shown to a reader when they are empty, like `TROUBLES` when they are zero."""
_OTHERS = ("algorithm", "instances", "runs")


class Merit(NamedTuple):
    """Which end of a column is the good one."""

    sign: int
    """1 if less is better. For `COSTS`, when minimising."""
    missing: tuple[str, ...] | None = None
    """For a mean, the counts of the runs that it leaves out."""


_MERITS = {
    r"mean_gap|best_gap|mean_duality_gap|mean_deviation|mean_time_to_best|mean_objective|worst_objective": Merit(
        1, ("failed", "no_solution")
    ),
    r"mean_bound_gap|mean_seconds|shifted_geomean|relative_time|time_to_(bound_)?gap_.+": Merit(1, ("failed",)),
    r"primal_integral|mean_primal_gap": Merit(1, ()),
    r"mean_rank|best_objective": Merit(1),
    r"optimal|reached|best|best_bound|solved|only|better|faster": Merit(-1),
}


def merit(column: str) -> Merit | None:
    return next((found for pattern, found in _MERITS.items() if re.fullmatch(pattern, column)), None)


def is_reserved(column: str) -> bool:
    return merit(column) is not None or column in (
        *BLOCKS,
        *TROUBLES,
        *COSTS,
        *P_VALUES,
        *OF_INSTANCE,
        *OPTIONAL,
        *_OTHERS,
    )
