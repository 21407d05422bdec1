from itertools import product

import numpy as np
import pytest

from optbench.algorithms.kernels.graph import random_connected_edges
from optbench.algorithms.kernels.max_flow import draw_flow, new_flow, reset

N = 7


@pytest.mark.parametrize("seed", range(20))
def test_flow_equals_the_least_cut_and_blocks_its_smallest_side(seed):
    rng = np.random.default_rng(seed)
    edges = random_connected_edges(rng, N, 11)
    capacities, supplies = rng.integers(0, 4, (11, 2)) / 4, rng.integers(0, 5, N) * (rng.random(N) < 0.4) / 4
    flow = new_flow(edges, capacities, supplies)

    def entering(inside):
        return supplies[inside].sum() + capacities[~inside[edges] & inside[edges[:, ::-1]]].sum()

    sides = np.array(list(product([False, True], repeat=N)))
    for _ in range(3):
        reset(flow)
        sinks, drawn = rng.permutation(N)[:3], 0.0
        for count, sink in enumerate(sinks, 1):
            drawn += draw_flow(flow, sink, 100.0)
            least, size = min((entering(side), side.sum()) for side in sides if side[sinks[:count]].all())
            assert drawn == least == entering(flow.via >= 0)
            assert flow.blocked[-1] == size


def test_no_more_is_drawn_than_is_wanted():
    flow = new_flow(np.array([[0, 1]]), np.array([[2.0, 0.0]]), np.array([1.0, 0.0]))
    assert [draw_flow(flow, 1, 0.75), flow.blocked[-1]] == [0.75, 0]
    assert [draw_flow(flow, 1, 0.75), flow.blocked[-1]] == [0.25, 2]
