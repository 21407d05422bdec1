"""From cells to the rows of a table: by algorithm, group or instance, each instance weighing the same."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from ..files import natural
from .notes import warnings_about
from .selection import require_choice
from .study import Study

By = Literal["algorithm", "group", "instance"]
Columns = Mapping[str, Any]


def summarise(study: Study, by: By, means: Columns, counts: Columns, *, run_counts: bool = True) -> pd.DataFrame:
    """The mean of each of `means`, NaN left out, and the sum of each of `counts`, over the cells of each row.

    `attrs["partial"]` has, by column, the rows whose mean is over fewer instances than another algorithm's.
    """
    require_choice("value of --by", by, get_args(By))
    counts = {**counts, **dict(study.counts.items())} if run_counts else counts
    block, names = _blocks(study, by)
    row, keys = pd.factorize(block * len(study.algorithms) + study.cells["algorithm"].to_numpy(), sort=True)
    table: dict[str, Any] = {} if by == "algorithm" else {by: names[keys // len(study.algorithms)]}
    table["algorithm"] = study.algorithms["algorithm"].to_numpy()[keys % len(study.algorithms)]
    partial = {}
    for name, values in means.items():
        values = np.asarray(values, float)
        known = ~np.isnan(values)
        covered = np.bincount(row, known)
        with np.errstate(invalid="ignore"):
            table[name] = np.bincount(row, np.where(known, values, 0)) / covered
        if by != "instance":
            most = pd.Series(covered).groupby(keys // len(study.algorithms)).transform("max")
            partial[name] = np.flatnonzero(covered < most).tolist()
    for name, values in counts.items():
        table[name] = np.bincount(row, np.asarray(values, float)).astype(np.int64)
    frame = pd.DataFrame(table)
    frame.attrs["partial"] = partial
    return frame


def _blocks(study: Study, by: By) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the number of its group or instance; and the names that those numbers stand for."""
    instance = study.cells["instance"].to_numpy()
    if by == "instance":
        return instance, study.instances["instance"].to_numpy()
    if by == "algorithm":
        return np.zeros_like(instance), np.array([])
    groups = pd.Index(sorted(study.instances["group"].unique(), key=natural))
    return groups.get_indexer(study.instances["group"])[instance], groups.to_numpy()


def with_notes(table: pd.DataFrame, study: Study, notes: Iterable[str]) -> pd.DataFrame:
    """`notes` explain this table. `warnings` are about the runs, and are the same for every table."""
    table.attrs.update(notes=list(notes), warnings=list(warnings_about(study)))
    return table


def move_after(table: pd.DataFrame, anchor: str, names: Sequence[str]) -> pd.DataFrame:
    others = [name for name in table.columns if name not in names]
    place = others.index(anchor) + 1
    return table[[*others[:place], *names, *others[place:]]]
