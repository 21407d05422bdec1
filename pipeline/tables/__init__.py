"""The tables of a study, each a DataFrame with its remarks in `attrs["notes"]` and `attrs["warnings"]`."""

from collections.abc import Callable

import pandas as pd

from .budget import budget_table
from .gap import gap_table
from .integral import integral_table
from .metrics import metrics_table
from .rank import rank_table
from .significance import stats_table
from .time import time_table
from .values import values_table
from .versus import versus_table

TABLES: dict[str, Callable[..., pd.DataFrame]] = {
    "gap": gap_table,
    "time": time_table,
    "rank": rank_table,
    "values": values_table,
    "budget": budget_table,
    "integral": integral_table,
    "metrics": metrics_table,
    "versus": versus_table,
    "stats": stats_table,
}
