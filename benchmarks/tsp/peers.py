"""What the TSP methods are timed against: the same jobs, done by other libraries on the full matrix."""

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from optbench.algorithms import Run, algorithm
from optbench.algorithms.kernels.metric import distance_matrix
from optbench.algorithms.tsp import Instance


@algorithm("tsp", "scipy-trees", deterministic=True)
def scipy_trees(instance: Instance, run: Run) -> None:
    """The spanning tree of an iteration, by SciPy's Kruskal, as often as the time allows."""
    matrix = np.triu(distance_matrix(instance.metric) + 1, 1)
    for iteration in run.iterations():
        run.report(bound=minimum_spanning_tree(matrix).sum() - (instance.n - 1))
        run.record(iterations=iteration + 1)


@algorithm("tsp", "pyvrp")
def one_vehicle(instance: Instance, run: Run) -> None:
    """PyVRP with one vehicle."""
    try:
        import pyvrp
    except ImportError:
        run.skip("pyvrp is not installed")
    matrix = distance_matrix(instance.metric).astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(instance.n)],
        clients=[pyvrp.Client(city) for city in range(1, instance.n)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )
    route = pyvrp.solve(data, lambda cost: run.should_stop(), run.seed, collect_stats=False).best.routes()[0]
    run.report(solution={"tour": [0, *(activity.idx + 1 for activity in route if activity.is_client())]})
