"""The methods, which are built from the parts shared with the connected p-median problem."""

from ..connected.branching import run_branch_and_cut
from ..connected.hybrid import run_hybrid
from ..connected.models import tree_model
from ..connected.trees import find_routes
from ..connected.walker import Walker, best_single_site
from ..parameters import Count
from ..registry import algorithm
from ..run import Run
from .instance import Instance


@algorithm("connected-facility", "tree-mip", deterministic=True)
def tree_mip(instance: Instance, run: Run) -> None:
    """A degree-constrained spanning tree with Miller-Tucker-Zemlin rows, by HiGHS (Vieira 2006, section 2.5.1)."""
    tree_model(instance).solve(run)


@algorithm("connected-facility", "local-search")
def local_search(instance: Instance, run: Run) -> None:
    """Add, drop and swap moves from the best single site, with an incremental tree (Chin and Houck 1978)."""
    if routes := find_routes(instance, run):
        walker = Walker(instance, routes, run, run.rng)
        walker.start_at(best_single_site(instance))
        walker.report()
        walker.descend()
        walker.report()
        run.record(moves=walker.moves)


@algorithm("connected-facility", "branch-and-cut", deterministic=True)
def branch_and_cut(instance: Instance, run: Run) -> None:
    """Directed cuts for the tree and for each client's service cost (after Gollowitzer and Ljubić 2011)."""
    run_branch_and_cut(instance, run)


@algorithm("connected-facility", "hybrid")
def hybrid(instance: Instance, run: Run, *, iterations: Count | None = None) -> None:
    """Annealing with an incremental tree (Chin and Houck 1978), and a dive guided by the relaxation."""
    run_hybrid(instance, run, iterations)
