from types import SimpleNamespace

import numpy as np

from optbench.algorithms.cvrp.branching import branch_on_route
from optbench.algorithms.cvrp.enumeration import make_ordering
from optbench.algorithms.cvrp.node import Point
from optbench.algorithms.cvrp.pricing import RouteList
from optbench.algorithms.cvrp.walks import Walks, key


def test_a_dive_tells_two_orders_of_the_same_customers_apart():
    keys = [key(route) for route in ([1, 2, 3], [1, 3, 2], [4], [3, 4])]
    solver = SimpleNamespace(
        routes=RouteList(Walks.from_keys(keys)),
        context=SimpleNamespace(ordering=make_ordering(np.zeros((5, 5)), [])),
        master=SimpleNamespace(best_keys=lambda solution: keys, sets=None),
    )
    support, values = Walks.from_keys(keys[:3]), np.array([0.4, 0.6, 1.0])
    taking, barring = branch_on_route(solver, Point(None, support, values, support.flow(values, 5), None))
    assert taking.keys == taking.routes.walks.keys() == [keys[1], keys[2]]
    assert barring.keys == barring.routes.walks.keys() == [keys[0], keys[2], keys[3]]
