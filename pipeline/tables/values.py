"""The objective values themselves."""

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from .layout import move_after, summarise
from .metrics import finish
from .notes import reference_note
from .reduction import Measures, Over
from .runs import Runs
from .selection import Selection
from .study import Results, Study, open_study


def values_table(
    results: Results | Study, *, metrics: Sequence[str] = (), **selection: Unpack[Selection]
) -> pd.DataFrame:
    """For each instance and algorithm: the best, mean and worst objective over seeds, and its standard deviation."""
    with open_study(results, **selection) as study:
        cells, sign = study.reduce(_values), study.of_instances("sign")
        for name in ("best_objective", "mean_objective", "worst_objective", "best_bound"):
            cells[name] *= sign
        counts = {name: cells.pop(name) for name in ("optimal", "hits")}
        table = summarise(study, "instance", dict(cells.items()), counts)
        table = table.assign(reference=study.of_instances("reference"), sense=["min" if s > 0 else "max" for s in sign])
        notes = [
            f"Over the seeds that found a solution; hits is how many reached the reference. {reference_note(study)}"
        ]
        return finish(move_after(table, "algorithm", ["reference"]), study, "instance", metrics, notes)


def _values(runs: Runs) -> Measures:
    return {
        "best_objective": Over("min", runs.cost),
        "mean_objective": Over("mean", runs.cost),
        "worst_objective": Over("max", runs.cost),
        "objective_std": Over("std", runs.cost),
        "best_bound": Over("max", runs.bound),
        "mean_seconds": Over("mean", runs.seconds),
        "optimal": Over("max", runs.optimal),
        "hits": Over("sum", runs.solved("reference")),
    }
