"""From a campaign to its tables."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .running import Summary, run_campaign
    from .tables import gap_table, rank_table, time_table

__all__ = ["Summary", "gap_table", "rank_table", "run_campaign", "time_table"]

_HOMES = {"Summary": "running", "run_campaign": "running"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `optbench --help` need not wait for Dask and pandas."""
    if name in __all__:
        return getattr(importlib.import_module(f".{_HOMES.get(name, 'tables')}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
