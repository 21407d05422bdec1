"""The tests of Demšar (2006), "Statistical comparisons of classifiers over multiple data sets", with effect sizes.

They are checked against `scipy.stats`, which is not used itself: with tied ranks its Wilcoxon test is exact only up
to 13 differences, and then takes a second a pair.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

EXACT_UP_TO = 50


class Result(NamedTuple):
    statistic: float
    p_value: float
    effect_size: float


def friedman(ranks: np.ndarray) -> Result:
    """From a row of ranks an instance, for three or more algorithms. The effect size is Kendall's W."""
    from scipy.special import chdtrc  # slow to import, and no other table needs it

    instances, algorithms = ranks.shape
    centred = ranks - (algorithms + 1) / 2
    if not (spread := (centred**2).sum()):  # the ranks' own spread, which is the correction for ties
        return Result(0.0, 1.0, 0.0)
    statistic = float((algorithms - 1) * (centred.sum(axis=0) ** 2).sum() / spread)
    return Result(statistic, float(chdtrc(algorithms - 1, statistic)), statistic / (instances * (algorithms - 1)))


def wilcoxon(differences: np.ndarray) -> Result:
    """Two-sided, with zeros dropped. The effect size is the rank-biserial correlation, 1 if all are positive."""
    differences = differences[differences != 0]
    if not len(differences):
        return Result(0.0, 1.0, 0.0)
    ranks = pd.Series(np.abs(differences)).rank().to_numpy()
    positive, negative = float(ranks[differences > 0].sum()), float(ranks[differences < 0].sum())
    statistic = min(positive, negative)
    if len(ranks) <= EXACT_UP_TO:
        p_value = _exact_p_value(ranks, statistic)
    else:
        p_value = math.erfc(abs(positive - negative) / math.sqrt(2 * (ranks**2).sum()))
    return Result(statistic, p_value, (positive - negative) / (positive + negative))


def _exact_p_value(ranks: np.ndarray, statistic: float) -> float:
    """Counts the choices of signs by their sum. Doubled, tied ranks are whole numbers too."""
    ways = np.zeros(round(2 * ranks.sum()) + 1, np.int64)
    ways[0] = 1
    for doubled in np.rint(2 * ranks).astype(int):
        ways[doubled:] += ways[:-doubled].copy()
    return min(1.0, 2 * int(ways[: round(2 * statistic) + 1].sum()) / 2 ** len(ranks))


def holm(p_values: Sequence[float]) -> list[float]:
    """The adjusted p-values, in the order given."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).tolist()
