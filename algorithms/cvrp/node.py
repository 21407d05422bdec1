"""One node of branch-cut-and-price: rounds of pricing, reduction and cutting."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..kernels.column_generation import MasterSolution, Priced, Relaxation, generate_columns
from ..kernels.deadline import deadline_of
from ..run import Run
from .capacity_cuts import capacity_cuts
from .enumeration import Ordering, enumerate_routes
from .network import Network, Routes
from .pricing import RouteGraph, RouteList
from .route_master import RouteMaster
from .rows import EdgeRow, SetRows
from .subset_rows import subset_rows
from .walks import Walks

SMOOTHING = 0.6
MOST_PATHS = 1_000_000
SUBSET_ROWS_A_ROUND = 50
HARD_PRICING = 60_000
"""Labels. From here on, no more subset rows are added: each makes the pricing harder."""


class Node(NamedTuple):
    routes: RouteGraph | RouteList
    sets: SetRows
    keys: list[bytes]
    """The columns to start from."""
    fixed_at: float = math.inf
    """The gap at the last attempt to fix edges."""
    listed_at: float = math.inf
    """The gap at the last attempt to list the routes."""


class Context(NamedTuple):
    """What the nodes of one search share."""

    network: Network
    run: Run
    extra: Sequence[EdgeRow]
    ordering: Ordering
    rng: np.random.Generator


class NodeSolver:
    def __init__(self, context: Context, node: Node) -> None:
        self.context, self.routes = context, copy.copy(node.routes)
        self.fixed_at, self.listed_at = node.fixed_at, node.listed_at
        self.master = RouteMaster(context.network, context.run, context.extra, node.sets, node.keys)

    def relax(self, cutoff: float, on_bound: Callable[[float], None], *, exact: bool) -> Relaxation:
        """Generate columns. Unless `exact`, by the fastest heuristic alone, as long as the node looks alive."""
        routes, master, network = self.routes, self.master, self.context.network

        def thorough(keep: int | None, duals: np.ndarray) -> Priced:
            assert master.last is not None and isinstance(routes, RouteGraph)
            needed = exact or master.last.shortfall > 0 or master.last.objective >= cutoff
            return routes.price(master, duals, keep) if needed else Priced(None)

        pricers: list[Callable[[np.ndarray], Priced]]
        if isinstance(routes, RouteList):
            pricers, smoothing = [partial(routes.price, master)], 0.0
        else:
            pricers, smoothing = [partial(routes.price, master, keep=1), partial(thorough, None)], SMOOTHING
            if routes.effort > 5000 or not routes.effort:
                pricers.insert(1, partial(thorough, 4))
        most = network.vehicles or network.customers
        return generate_columns(
            master, pricers, most_columns=most, cutoff=cutoff, smoothing=smoothing, on_bound=on_bound
        )

    def support(self, solution: MasterSolution) -> tuple[Walks, np.ndarray]:
        used = np.flatnonzero(solution.values > 1e-9)
        return Walks.from_keys(self.master.items[k] for k in used), solution.values[used]

    def capacity_cuts(self, flow: np.ndarray) -> SetRows:
        return capacity_cuts(self.context.network, flow, self.context.rng)

    def subset_rows(self, support: Walks, values: np.ndarray) -> SetRows:
        if isinstance(self.routes, RouteList):
            return subset_rows(support, values, self.master.sets, SUBSET_ROWS_A_ROUND).with_full_memory()
        count = SUBSET_ROWS_A_ROUND if self.routes.effort < HARD_PRICING else 0
        return subset_rows(support, values, self.master.sets, count)

    def forbid_cycles(self, support: Walks) -> bool:
        return isinstance(self.routes, RouteGraph) and self.routes.forbid_cycles(support)

    def drop_forbidden_columns(self) -> None:
        if isinstance(self.routes, RouteGraph):
            self.master.remove_columns(~self.routes.allows(self.master.walks()))

    def reduce(self, duals: np.ndarray, gap: float) -> bool:
        """Drop the edges or routes whose reduced cost reaches `gap`. Says whether the routes have just been listed."""
        routes, master = self.routes, self.master
        if isinstance(routes, RouteList):
            self.routes = RouteList(routes.walks.select(np.flatnonzero(routes.reduced_costs(master, duals) < gap)))
            return False
        if gap > 0.85 * self.fixed_at:
            return False
        self.fixed_at = gap
        if not (fixed := routes.fix_edges(master, duals, gap, 100_000 + 10 * routes.effort)):
            self.fixed_at = 0.7 * gap
            return False
        self.routes, labels = fixed
        if gap > 0.8 * self.listed_at or labels.cells[labels.first_level[-1] * len(routes.edges)] > MOST_PATHS // 10:
            return False
        self.listed_at = gap
        graph, deadline = self.routes.graph(master, duals), deadline_of(master.run)
        if (walks := enumerate_routes(graph, labels, self.context.ordering, gap, MOST_PATHS, deadline)) is None:
            return False
        self.adopt(RouteList(walks), duals)
        return True

    def adopt(self, routes: RouteList, duals: np.ndarray) -> None:
        """Go on with listed routes only."""
        network, run, extra, *_ = self.context
        cheapest = np.argsort(routes.reduced_costs(self.master, duals), kind="stable")[: 3 * len(duals)]
        sets = self.master.sets.with_full_memory()
        self.routes, self.master = routes, RouteMaster(network, run, extra, sets, routes.walks.select(cheapest).keys())

    def child(self, row: SetRows, keys: list[bytes]) -> Node:
        routes = self.routes
        if row.upper[0] == 0:
            barred = row.members.T & row.members
            routes = routes.without(barred)
            keys = [key for key, uses in zip(keys, Walks.from_keys(keys).total(barred), strict=True) if not uses]
        return Node(routes, self.master.sets.plus(row), keys, self.fixed_at, self.listed_at)


def decode(flow: np.ndarray) -> Routes:
    """The routes of whole edge values that violate no capacity cut."""
    left, routes = flow.round().astype(np.int64), []
    while left[0].any():
        route = [0]
        while len(route) == 1 or route[-1]:
            following = int(left[route[-1]].argmax())
            left[[route[-1], following], [following, route[-1]]] -= 1
            route.append(following)
        routes.append(route[1:-1])
    return routes
