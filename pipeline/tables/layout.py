"""What the tables share: percentages, the counts of runs, and rows by algorithm, group or instance."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from ...algorithms.errors import unknown
from ..files import natural
from .notes import warnings_about
from .study import Study, tolerance

By = Literal["algorithm", "group", "instance"]
_ROWS = {"algorithm": ["algorithm"], "group": ["group", "algorithm"], "instance": ["instance", "algorithm"]}


def require_choice(kind: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise unknown(kind, str(value), choices)


def percent(difference: pd.Series, base: pd.Series) -> pd.Series:
    """`difference` in percent of |`base`|. Over a base of zero it is 0 if there is no difference, else NaN."""
    ratio = (100 * difference / base.abs()).replace([np.inf, -np.inf], np.nan)
    return ratio.mask((difference.abs() <= tolerance(base)) & np.isfinite(base), 0.0)


def run_counts(study: Study) -> dict[str, pd.Series]:
    sums = study.outcomes["sum"]
    counts = {name: sums[name] for name in ("failed", "no_solution", "killed")}
    return {"runs": study.outcomes["count", "sign"], **counts}


def summarise(study: Study, by: By, means: Mapping[str, pd.Series], counts: Mapping[str, pd.Series]) -> pd.DataFrame:
    """One row for each value of `by`, from series over the cells, so that each instance weighs the same."""
    require_choice("value of --by", by, _ROWS)
    groups = study.labelled(pd.DataFrame({**means, **counts})).groupby(_ROWS[by], sort=False)
    table = pd.concat([groups[list(means)].mean(), groups[list(counts)].sum().astype(int)], axis=1).reset_index()
    rows = table[_ROWS[by]].to_numpy().tolist()
    return table.iloc[sorted(range(len(rows)), key=lambda k: [natural(name) for name in rows[k]])].reset_index(
        drop=True
    )


def with_notes(table: pd.DataFrame, study: Study, notes: Sequence[str]) -> pd.DataFrame:
    """`notes` explain this table. `warnings` are about the runs, and are the same for every table."""
    table.attrs.update(notes=list(notes), warnings=warnings_about(study))
    return table
