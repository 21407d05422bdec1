"""A plug-in: each decorated function is an algorithm, and its keyword arguments are its parameters."""

from optbench.algorithms import algorithm


@algorithm("pmedian", "random-restarts")
def random_restarts(instance, run, *, tries: int = 100):
    """Keep the best of many random choices."""
    for _ in run.iterations(tries):
        medians = run.rng.choice(instance.sites, instance.p, replace=False)
        run.report(solution={"medians": medians})
