"""From a campaign to its tables and plots."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .plots import (
        convergence_plot,
        critical_difference_plot,
        gaps_plot,
        profile_plot,
        solution_plot,
        time_to_target_plot,
    )
    from .running import Summary, run_campaign
    from .tables import (
        budget_table,
        gap_table,
        integral_table,
        metrics_table,
        rank_table,
        stats_table,
        time_table,
        values_table,
        versus_table,
    )

__all__ = [
    "Summary",
    "budget_table",
    "convergence_plot",
    "critical_difference_plot",
    "gap_table",
    "gaps_plot",
    "integral_table",
    "metrics_table",
    "profile_plot",
    "rank_table",
    "run_campaign",
    "solution_plot",
    "stats_table",
    "time_table",
    "time_to_target_plot",
    "values_table",
    "versus_table",
]

_HOMES = {"table": "tables", "plot": "plots"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `optbench --help` need not wait for Dask and pandas."""
    if name in __all__:
        home = _HOMES.get(name.rpartition("_")[2], "running")
        return getattr(importlib.import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
