"""The tables of a study, each a DataFrame with its remarks in `attrs["notes"]`."""

from .gap import gap_table
from .rank import rank_table
from .time import time_table

__all__ = ["gap_table", "rank_table", "time_table"]
