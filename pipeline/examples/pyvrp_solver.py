"""A plug-in that runs PyVRP (Wouda, Lan and Kool 2024) with its default settings. Written for version 0.14."""

import numpy as np
import pyvrp

from optbench.algorithms import algorithm


@algorithm("cvrp", "pyvrp")
def pyvrp_search(instance, run):
    """PyVRP's iterated local search."""

    def report(solution):
        if solution.is_feasible() and instance.vehicles in (None, solution.num_routes()):
            routes = [[visit.idx for visit in route if visit.is_client()] for route in solution.routes()]
            run.report(solution={"routes": [instance.customers[route] for route in routes]})

    class Reporter(pyvrp.IteratedLocalSearchCallbacks):
        def on_start(self, search):
            report(search.initial_solution)

        def on_best(self, best):
            report(best)

    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=Reporter()))
    pyvrp.solve(problem_data(instance), lambda cost: run.should_stop(), run.seed, collect_stats=False, params=params)


def problem_data(instance):
    customers = instance.customers.tolist()
    scale = 1 if instance.integral else 1e5 / instance.distances.max()  # PyVRP takes whole numbers only
    distances = (scale * instance.distances).round().astype(np.int64)
    if instance.vehicles and (instance.vehicles - 1) * instance.capacity >= instance.demands.sum():
        # PyVRP could leave a vehicle idle. Each further route has one edge fewer between customers, so a toll on those
        # edges has it use them all. The toll hampers its search a little, so it is charged only here.
        distances[np.ix_(customers, customers)] += 2 * distances[instance.depot].max() + 1
        np.fill_diagonal(distances, 0)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distances],
        clients=[pyvrp.Client(node, delivery=[int(instance.demands[node])]) for node in customers],
        depots=[pyvrp.Depot(instance.depot)],
        vehicle_types=[pyvrp.VehicleType(instance.vehicles or len(customers), capacity=[instance.capacity])],
        distance_matrices=[distances],
        duration_matrices=[np.zeros_like(distances)],
    )
