"""Rows over features. Their multipliers only change the costs that a pricer sees."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from .columns import Features, feature_count
from .instance import Instance


class Row(NamedTuple):
    features: np.ndarray
    weights: np.ndarray
    lower: float
    upper: float
    is_cut: bool = False
    """A cut may be dropped while it is slack."""


def partitioning_rows(instance: Instance) -> list[Row]:
    """(4.1) to (4.4): at most m arcs leave the depot; one enters each customer, and at most one each Steiner point.

    They imply the study's (4.5), that no arc is used twice.
    """
    ring, tree, _ = Features.numbers(instance.n)
    ones = np.ones(2 * instance.n)
    rows = [Row(np.concatenate([ring[0], tree[0]]), ones, -np.inf, instance.limits[0])]
    for v in range(1, instance.n):
        rows.append(Row(np.concatenate([ring[:, v], tree[:, v]]), ones, 1 if instance.types[v] else -np.inf, 1))
    return rows


def matrix_of(rows: Sequence[Row], n: int) -> csr_array:
    starts = np.cumsum([0, *(len(row.features) for row in rows)], dtype=np.int32)
    entries = np.concatenate([row.weights for row in rows]), np.concatenate([row.features for row in rows]), starts
    return csr_array(entries, shape=(len(rows), feature_count(n)))
