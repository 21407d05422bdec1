"""The traces of many runs, end to end in flat arrays."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


class Traces(NamedTuple):
    """Every run has at least one point. Costs and bounds are signed, and NaN until there is one."""

    starts: np.ndarray
    """Where each run's points begin."""
    run: np.ndarray
    seconds: np.ndarray
    cost: np.ndarray
    bound: np.ndarray

    @classmethod
    def of(cls, column: pa.Array, sign: np.ndarray, final: tuple[np.ndarray, np.ndarray, np.ndarray]) -> "Traces":
        """`final` is each run's seconds, cost and bound. A cost or bound that is NaN there is void in its trace too."""
        lengths = pc.list_value_length(column).fill_null(0).to_numpy()
        fields = [field.to_numpy(zero_copy_only=False) for field in column.flatten().flatten()]
        if (bare := lengths == 0).any():  # all that is known is how the run ended
            places = np.cumsum(lengths)[bare]
            ends = (final[0], sign * final[1], sign * final[2])
            fields = [np.insert(field, places, end[bare]) for field, end in zip(fields, ends, strict=True)]
            lengths = np.maximum(lengths, 1)
        run = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        cost, bound = (fields[k] * np.where(np.isnan(final[k]), np.nan, sign)[run] for k in (1, 2))
        return cls(np.cumsum(lengths) - lengths, run, fields[0], cost, bound)

    def first_time(self, holds: np.ndarray) -> np.ndarray:
        """For each run, the time of its first point that `holds`, or NaN."""
        return np.fmin.reduceat(np.where(holds, self.seconds, np.nan), self.starts)

    def at(self, seconds: float) -> tuple[np.ndarray, np.ndarray]:
        """Each run's cost and bound at that time."""
        past = np.add.reduceat(self.seconds <= seconds, self.starts, dtype=np.int64)
        cost, bound = (np.where(past > 0, values[self.starts + past - 1], np.nan) for values in (self.cost, self.bound))
        return cost, bound

    def previous(self, values: np.ndarray, first: float) -> np.ndarray:
        """For each point, `values` at the point before it in its run, or else `first`."""
        shifted = np.roll(values, 1)
        shifted[self.starts] = first
        return shifted
