"""The stored runs, reduced by Dask to one cell for each instance and algorithm."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property

import dask
import numpy as np
import pandas as pd

from ...storage.errors import StorageError
from ...storage.names import Names
from ...storage.reading import Piece, distinct, open_pieces

Results = str | os.PathLike[str]
Measure = Callable[[pd.DataFrame], Mapping[str, pd.Series]]
KEYS = ["instance_id", "config_id"]
_COMBINE = {"sum": "sum", "count": "sum", "min": "min", "max": "max"}
_THREADS = 4


class Study:
    """The runs of a results folder at one moment."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self.names = Names.of(pieces)

    def cells(self, columns: Sequence[str], measure: Measure) -> pd.DataFrame:
        """For each cell, the `sum`, `count`, `mean`, `min` and `max` over its runs of each series of `measure`.

        Only `columns` are read, a row group at a time, and NaN is left out. The result is indexed by `KEYS`, and its
        columns are pairs such as `("mean", "gap")`.
        """
        tasks = [dask.delayed(_reduce, traverse=False)(_Job(piece, columns, measure)) for piece in self.pieces]
        parts = pd.concat(dask.compute(*tasks, scheduler="threads", num_workers=_THREADS))
        whole = {name: parts[name].groupby(level=KEYS).agg(how) for name, how in _COMBINE.items()}
        whole["mean"] = whole["sum"] / whole["count"].replace(0, np.nan)
        return pd.concat(whole, axis=1)

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """The cells of what every table needs. Costs and bounds are signed so that less is better."""
        return self.cells(["sense", "status", "objective", "bound", "optimal"], _outcomes)

    @cached_property
    def instances(self) -> pd.DataFrame:
        """By `instance_id`: name, group, sign, the reference and its kind, and the best signed cost and bound."""
        frame = pd.DataFrame(self.names.instances.values()).set_index("instance_id")
        frame = frame.rename(columns={"instance_group": "group"}).astype({"reference": float, "reference_kind": object})
        frame["sign"] = self.outcomes["max", "sign"].groupby(level="instance_id").max()
        frame["best_cost"] = self.outcomes["min", "cost"].groupby(level="instance_id").min()
        frame["best_bound"] = self.outcomes["max", "bound"].groupby(level="instance_id").max()
        found = frame["reference"].isna() & frame["best_cost"].notna()
        frame.loc[found, "reference"] = frame["sign"] * frame["best_cost"]
        proven = frame["best_cost"] - frame["best_bound"] <= tolerance(frame["best_cost"])
        frame.loc[found, "reference_kind"] = np.where(proven[found], "proven", "found")
        return frame

    def labelled(self, cells: pd.DataFrame) -> pd.DataFrame:
        """`cells` with the columns `algorithm`, `instance` and `group`."""
        instances, configs = (cells.index.get_level_values(key) for key in KEYS)
        labels = {key: record["algorithm"] for key, record in self.names.configs.items()}
        return cells.assign(
            algorithm=configs.map(labels),
            instance=instances.map(self.instances["instance"]),
            group=instances.map(self.instances["group"]),
        )

    def distinct(self, *columns: str) -> pd.DataFrame:
        return pd.DataFrame(distinct(self.pieces, columns), columns=list(columns))


@contextmanager
def open_study(results: Results | Study) -> Iterator[Study]:
    if isinstance(results, Study):
        yield results
        return
    with open_pieces(results) as pieces:
        if not (filled := [piece for piece in pieces if piece.metadata.row_group(piece.group).num_rows]):
            raise StorageError(f"{os.fspath(results)} holds no runs yet")
        yield Study(filled)


def tolerance(values: pd.Series) -> pd.Series:
    """`algorithms.outcome.tolerance`, for a column."""
    return (1e-7 * values.abs()).clip(upper=0.01) + 1e-9


def sign_of(runs: pd.DataFrame) -> pd.Series:
    return 1.0 - 2.0 * (runs["sense"] == "max")


def is_failed(runs: pd.DataFrame) -> pd.Series:
    return runs["status"].isin(["error", "invalid"])


def _outcomes(runs: pd.DataFrame) -> dict[str, pd.Series]:
    sign, failed = sign_of(runs), is_failed(runs)
    return {
        "sign": sign,
        "cost": sign * runs["objective"].mask(failed),
        "bound": sign * runs["bound"].mask(failed),
        "optimal": runs["optimal"] & ~failed,
        "failed": failed,
        "no_solution": runs["objective"].isna() & ~failed,
        "killed": runs["status"].isin(["timeout", "memout"]),
    }


class _Job:
    """Opaque to Dask, which would otherwise copy and hash the open file."""

    def __init__(self, piece: Piece, columns: Sequence[str], measure: Measure) -> None:
        self.piece, self.columns, self.measure = piece, columns, measure


def _reduce(job: _Job) -> pd.DataFrame:
    runs = job.piece.read([*KEYS, *job.columns]).to_pandas(use_threads=False)
    groups = pd.DataFrame(job.measure(runs)).astype(float).groupby([runs[key] for key in KEYS], sort=False)
    return pd.concat({name: groups.agg(name) for name in _COMBINE}, axis=1)
