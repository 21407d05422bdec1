"""How the algorithms stand against each other, instance by instance."""

import numpy as np
import pandas as pd

from .layout import By, percent, run_counts, summarise, with_notes
from .notes import plural
from .study import Results, Study, open_study, tolerance


def rank_table(results: Results | Study, by: By = "algorithm") -> pd.DataFrame:
    """Mean rank, mean deviation from the mean of all algorithms, and the count of instances on which each is best."""
    with open_study(results) as study:
        outcomes = study.outcomes
        present = outcomes["count", "sign"].groupby(level="instance_id").transform("size")
        is_shared = present == len(study.names.configs)
        shared = outcomes[is_shared]
        mean, best = shared["mean", "cost"], shared["min", "cost"]
        overall = mean.groupby(level="instance_id").transform("mean")
        least = best.groupby(level="instance_id").transform("min")
        means = {
            "mean_rank": ranks(1 - shared["count", "cost"] / shared["count", "sign"], mean),
            "mean_deviation": percent(mean - overall, overall),
        }
        is_best = (best - least <= tolerance(least)).reindex(outcomes.index, fill_value=False)
        counts = {"best": is_best, "instances": is_shared, **run_counts(study)}
        notes = ["Ranks are of the mean over seeds, 1 being best; ties share the average rank."]
        if counts["failed"].any() or counts["no_solution"].any():
            notes.append("An algorithm ranks behind those with a smaller share of failed and no_solution runs.")
        if partial := outcomes[~is_shared].index.get_level_values("instance_id").nunique():
            notes.append(f"Left out: {plural(partial, 'instance')} that not every algorithm has run on.")
        if undefined := means["mean_deviation"][mean.notna()].isna().groupby(level="instance_id").any().sum():
            notes.append(f"On {plural(undefined, 'instance')} the mean of all is 0, so the deviation is left out.")
        return with_notes(summarise(study, by, means, counts), study, notes)


def ranks(unsolved_share: pd.Series, value: pd.Series) -> pd.Series:
    """Within each instance, by the share and then by the value. Values within the tolerance of each other tie."""
    cells = pd.DataFrame({"share": unsolved_share.round(12), "value": value.fillna(0.0)})
    cells = cells.assign(owner=cells.index.get_level_values("instance_id")).sort_values(["owner", "share", "value"])
    before = cells.shift()
    is_new = (cells[["owner", "share"]] != before[["owner", "share"]]).any(axis=1)
    is_new |= cells["value"] - before["value"] > tolerance(cells["value"])
    place = cells.groupby("owner").cumcount() + 1.0
    return place.groupby(np.cumsum(is_new.to_numpy())).transform("mean").reindex(value.index)
