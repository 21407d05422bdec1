"""The cost of a core's solutions as a sum over the levels of each client's costs (Elloumi 2010).

A client pays for the step from one cost to the next if none of the sites T so far is open: max(0, 1 − y(T)). That is
also 1 − y(T) + max(0, y(T) − 1). A *high* level, above the client's multiplier, takes the first form and a *low* one
the second. Each level then has one term max(0, …), and near the relaxation's solution most of these are zero.
"""

import numpy as np
from scipy.sparse import csr_array

from ..kernels.jit import kernel
from .core import Core


class Levels:
    """Sites are numbered as in `core.free`. Clients that have the same sites so far share a level."""

    def __init__(self, core: Core) -> None:
        start, limit = core.arcs.start.astype(np.int64), core.arcs.limit
        number = np.zeros(len(core.status), np.int64)
        number[core.free] = np.arange(len(core.free))
        self._site, cost = number[core.arcs.site], core.arcs.cost
        self._width, listed = len(core.free), np.diff(start) > 0
        following = np.append(cost[1:], 0.0)
        following[start[1:][listed] - 1] = limit[listed]
        steps = np.flatnonzero(following > cost)
        client = np.searchsorted(start, steps, side="right") - 1
        rise = (following - cost)[steps]

        first, level = self._distinct(start[client], steps + 1)
        self._begin, self._end = start[client[first]], steps[first] + 1
        self.sizes = self._end - self._begin
        paid = np.bincount(level, np.clip(core.point.multipliers[client] - cost[steps], 0, rise))
        self.cost = np.bincount(level, rise)
        """Of the level's term; infinite where the term must be zero."""
        self.is_low = paid > self.cost / 2
        self.is_priced = (paid > 0) & (paid < self.cost)
        """The levels whose terms it takes to give the Lagrangean bound."""

        low_cost = np.where(self.is_low, self.cost, 0.0)
        self.constant = float(cost[start[:-1][listed]].sum() + limit[~listed].sum() + low_cost.sum())
        self.site_cost = -_over_sites(self._begin, self._end, self._site, low_cost, self._width)

    def _distinct(self, begin: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One run of arcs for each set of sites, and each run's set, told by a sum of 128 random bits a site."""
        keys = np.random.default_rng(0).integers(2**64, size=(self._width, 2), dtype=np.uint64)
        sums = np.vstack([np.zeros((1, 2), np.uint64), np.cumsum(keys[self._site], axis=0)])
        return np.unique((sums[end] - sums[begin]).view("V16").ravel(), return_index=True, return_inverse=True)[1:]

    def terms(self, shares: np.ndarray) -> np.ndarray:
        """What stands inside each level's max(0, …)."""
        sums = np.append(0.0, np.cumsum(shares[self._site]))
        return np.where(self.is_low, -1.0, 1.0) * (1 - (sums[self._end] - sums[self._begin]))

    def nearest(self, levels: np.ndarray) -> np.ndarray:
        """Of each client's `levels`, the two on either side of its multiplier that lie nearest to it."""
        owner = 2 * self._begin[levels] + self.is_low[levels]
        order = np.lexsort((np.where(self.is_low[levels], -1, 1) * self.sizes[levels], owner))
        return levels[order[owner[order] != np.append([-1, -1], owner[order])[:-2]]]

    def rows(self, levels: np.ndarray, variables: np.ndarray, width: int) -> tuple[csr_array, np.ndarray]:
        """The rows and lower sides that keep each of the `variables` above its level's term."""
        sizes, sign = self.sizes[levels], np.where(self.is_low[levels], -1.0, 1.0)
        ends = np.cumsum(sizes)
        sites = self._site[np.repeat(self._end[levels] - ends, sizes) + np.arange(sizes.sum())]
        shape = (len(levels), width)
        own = csr_array((np.ones(len(levels)), variables, np.arange(len(levels) + 1)), shape=shape)
        return csr_array((np.repeat(sign, sizes), sites, np.append(0, ends)), shape=shape) + own, sign


@kernel
def _over_sites(begin: np.ndarray, end: np.ndarray, site: np.ndarray, values: np.ndarray, width: int) -> np.ndarray:
    """For each site, the sum of `values` over the levels that hold it."""
    sums = np.zeros(width)
    for level in range(len(values)):
        if values[level]:
            for k in range(begin[level], end[level]):
                sums[site[k]] += values[level]
    return sums
