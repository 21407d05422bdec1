"""How long the algorithms took."""

import numpy as np
import pandas as pd

from ...algorithms.errors import InputError
from .layout import By, require_choice, run_counts, summarise, with_notes
from .study import Results, Study, is_failed, open_study


def time_table(
    results: Results | Study, by: By = "algorithm", *, baseline: str | None = None, shift: float = 1.0
) -> pd.DataFrame:
    """Seconds: the mean over seeds, then the mean and the shifted geometric mean over instances."""
    if not 0 < shift < np.inf:
        raise InputError(f"the shift must be a positive number of seconds, not {shift}")
    with open_study(results) as study:
        cells = study.cells(["status", "seconds", "time_to_best"], _times)
        seconds = cells["mean", "seconds"]
        labels = study.labelled(seconds.to_frame("seconds"))["algorithm"]
        if baseline is None:
            baseline = str(seconds.groupby(labels).mean().fillna(np.inf).idxmin())
        require_choice("baseline", baseline, set(labels))
        of_baseline = seconds[labels == baseline].droplevel("config_id").reindex(seconds.index, level="instance_id")
        means = {
            "mean_seconds": seconds,
            "shifted_geomean": np.log1p(seconds / shift),
            "mean_time_to_best": cells["mean", "time_to_best"],
            "relative_time": seconds.where(of_baseline.notna()),
            "of_baseline": of_baseline.where(seconds.notna()),
        }
        table = summarise(study, by, means, {"instances": seconds.notna(), **run_counts(study)})
        table["shifted_geomean"] = shift * np.expm1(table["shifted_geomean"])
        table["relative_time"] /= table.pop("of_baseline").replace(0, np.nan)
        notes = [f"Seconds, with a shift of {shift:g}; relative_time is against {baseline}, on the instances of both."]
        if table["failed"].any() or table["killed"].any():
            notes.append("Killed runs count with the time that they took. Failed runs are left out.")
        return with_notes(table, study, notes)


def _times(runs: pd.DataFrame) -> dict[str, pd.Series]:
    """A run that crashed at once, or was skipped, must not make its algorithm look fast."""
    left_out = is_failed(runs) | (runs["status"] == "skipped")
    return {name: runs[name].mask(left_out) for name in ("seconds", "time_to_best")}
