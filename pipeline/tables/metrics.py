"""What the algorithms recorded, as columns."""

import json
from collections.abc import Iterable, Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from .columns import is_reserved
from .layout import By, summarise, with_notes
from .notes import coverage_notes
from .reduction import Measures, Over
from .runs import Runs
from .selection import Selection, require_choice
from .study import Results, Study, open_study

_MEASURED = ("cpu_seconds", "peak_memory_mb")


def metrics_table(
    results: Results | Study, by: By = "algorithm", *, metrics: Sequence[str] = (), **selection: Unpack[Selection]
) -> pd.DataFrame:
    """The mean of each numeric metric, or of the named ones: over the seeds that have it, then over instances."""
    with open_study(results, **selection) as study:
        means, notes = _columns(study, by, metrics, ())
        return with_notes(summarise(study, by, means, {"instances": np.ones(len(study.cells))}), study, notes)


def finish(
    table: pd.DataFrame,
    study: Study,
    by: By,
    metrics: Sequence[str],
    notes: Iterable[str],
    only: pd.Series | None = None,
) -> pd.DataFrame:
    """`table` with its notes, and a last column for each of `metrics`, over all cells or `only` some."""
    if metrics:
        means, more = _columns(study, by, metrics, table.columns)
        means = means if only is None else {name: values.where(only) for name, values in means.items()}
        added, table = summarise(study, by, means, {}, run_counts=False), table.copy()
        table[list(means)] = added[list(means)]
        notes = [*notes, *more]
    return with_notes(table, study, notes)


def _columns(
    study: Study, by: By, names: Sequence[str], taken: Iterable[str]
) -> tuple[dict[str, pd.Series], list[str]]:
    names = [names] if isinstance(names, str) else names
    cells = study.reduce(lambda runs: _metrics(runs, names))
    if missing := [name for name in names if name not in cells]:
        require_choice("numeric metric", missing[0], list(study.reduce(lambda runs: _metrics(runs, ()))))
    means: dict[str, pd.Series] = {}
    for name in dict.fromkeys(names or sorted(cells, key=lambda name: (name not in _MEASURED, name))):
        column = name
        while is_reserved(column) or column in taken or (column != name and column in cells):
            column = f"metric_{column}"
        means[column] = cells[name]
    notes = ["A metric is the mean over the seeds that recorded it, then over instances. Failed runs are left out."]
    for column, values in means.items() if by != "instance" else ():
        notes += coverage_notes(study, {column: values})
    return means, notes


def _metrics(runs: Runs, names: Sequence[str]) -> Measures:
    texts = runs.column("metrics").fill_null("{}").dictionary_encode()
    wanted = {*names, *(name.removeprefix("metric_") for name in names)}
    recorded: dict[str, np.ndarray] = {}
    for place, text in enumerate(texts.dictionary.to_pylist()):
        for name, value in json.loads(text).items():
            if isinstance(value, int | float) and abs(value) < 1e308 and (not names or name in wanted):
                if name not in recorded:
                    recorded[name] = np.full(len(texts.dictionary), np.nan)
                recorded[name][place] = value
    found = {
        f"metric_{name}" if name in _MEASURED else name: values[texts.indices.to_numpy()]
        for name, values in recorded.items()
    }
    found |= {name: runs.array(name) for name in _MEASURED if not names or name in names}
    return {name: Over("mean", np.where(runs.failed, np.nan, values)) for name, values in found.items()}
