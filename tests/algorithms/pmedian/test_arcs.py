import numpy as np
import pytest

from optbench.algorithms.instances import freeze
from optbench.algorithms.pmedian.arcs import nearest_sites

RNG = np.random.default_rng(0)
MATRICES = {
    "even": RNG.random((20, 300)),
    "ties": RNG.integers(0, 3, (20, 300)).astype(float),
    "zeros": np.vstack([np.zeros((40, 300)), RNG.random((3, 300))]),
    "prohibitive": np.where(RNG.random((20, 300)) < 0.5, 1e15, RNG.random((20, 300))),
    "any scale": 10.0 ** RNG.uniform(-200, 200, (20, 300)),
}


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize(("width", "radius"), [(1, 0.0), (25, 0.0), (200, 0.0), (300, 0.0), (0, 0.7), (5, 1.0)])
def test_list_holds_exactly_the_sites_below_its_limit_in_order(kind, width, radius):
    distances = freeze(MATRICES[kind])
    arcs = nearest_sites(distances, width, np.full(len(distances), radius))
    for row, begin, end, limit in zip(distances, arcs.start, arcs.start[1:], arcs.limit, strict=False):
        assert end - begin >= width and limit >= radius
        assert sorted(arcs.site[begin:end]) == np.flatnonzero(row < limit).tolist()
        assert arcs.cost[begin:end].tolist() == row[arcs.site[begin:end]].tolist() == sorted(row[row < limit])
