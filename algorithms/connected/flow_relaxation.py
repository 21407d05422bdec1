"""The directed-cut relaxation of a subproblem in its flow form, solved roughly by restarted primal-dual iterations.

Any multipliers give a bound and reduced costs, so nothing that is proved depends on how well the iterations converge.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from ..run import Run
from .network import Network
from .primal_dual import Iterate, Links, StepSizes, iterate, reduced_costs
from .subproblem import Subproblem

FRACTIONAL = 0.02
"""A site that is this close to open or closed is not branched on."""
SCALE_FLOOR, IDLE_SHARE = 0.2, 0.3
"""What a link's scale has beyond its level, and how much an idle link counts against the steps of its ends."""
STRIDE = 16
"""Iterations between two of the points that an epoch averages."""


class Commodities(NamedTuple):
    distances: np.ndarray
    """A row for each node, and a column for each client that has a commodity."""
    columns: np.ndarray
    """Each site's own client."""
    mean_cost: float


class Snapshot(NamedTuple):
    """A point, from which a smaller subproblem can start."""

    links: np.ndarray
    """Those in use: a site has its node's number, and n + 2e and n + 2e + 1 are the arcs of edge e."""
    nodes: np.ndarray
    point: Iterate
    """With rows for these links and nodes alone."""
    weight: float
    """The ratio of the dual steps to the primal ones, in units of the mean cost of a commodity."""
    damping: float = 1.0

    @property
    def nbytes(self) -> int:
        return sum(values.nbytes for values in self.point)


class Prices(NamedTuple):
    """A bound, and the least that a solution adds to it by its root, each of its arcs, and each open or closed site."""

    bound: float
    roots: np.ndarray
    arcs: np.ndarray
    opening: np.ndarray
    closing: np.ndarray


class FlowRelaxation:
    def __init__(self, network: Network, commodities: Commodities, part: Subproblem, start: Snapshot) -> None:
        distances, columns, self._mean_cost = commodities
        cables, sites = part.cables(network), np.flatnonzero(part.sites)
        self.part, self._network, self._sites = part, network, sites
        self._weight, self._damping = start.weight, start.damping
        self._nodes = np.unique(cables.edges)
        self._numbers = np.concatenate([sites, (network.n + 2 * part.edges[:, None] + [0, 1]).ravel()])
        self._distances, ends = distances[sites], np.searchsorted(self._nodes, cables.edges)
        self._links = Links(
            tails=np.concatenate([np.searchsorted(self._nodes, sites), ends.ravel()]),
            heads=np.concatenate([np.full(len(sites), len(self._nodes)), ends[:, ::-1].ravel()]),
            costs=np.concatenate([network.opening[sites], np.repeat(cables.lengths, 2)]),
            distances=self._distances.astype(np.float32),
            columns=columns[sites],
            forced=part.forced[sites],
            fewest=max(2, network.count_range[0]),
            most=network.count_range[1],
        )
        self._point = point = self._zeros()
        _, here, there = np.intersect1d(self._numbers, start.links, assume_unique=True, return_indices=True)
        point.flows[here], point.levels[here] = start.point.flows[there], start.point.levels[there]
        there = np.searchsorted(start.nodes, self._nodes)
        point.roots[:], point.mu[:] = start.point.roots[there], start.point.mu
        point.potentials[:] = start.point.potentials[np.append(there, -1)]

    def _zeros(self) -> Iterate:
        links, nodes, clients = len(self._numbers), len(self._nodes), self._distances.shape[1]
        flows, potentials = np.zeros((links, clients), np.float32), np.zeros((nodes + 1, clients), np.float32)
        return Iterate(flows, np.zeros(links, np.float32), np.zeros(nodes), potentials, np.zeros(1))

    def snapshot(self) -> Snapshot:
        point, used = self._point, np.flatnonzero(self._point.levels)
        rows = point.flows[used], point.levels[used], point.roots.copy(), point.potentials.copy(), point.mu.copy()
        return Snapshot(self._numbers[used], self._nodes, Iterate(*rows), self._weight, self._damping)

    @property
    def is_open(self) -> np.ndarray:
        return np.bincount(self._sites, self._point.levels[: len(self._sites)], self._network.n)

    @property
    def is_used(self) -> np.ndarray:
        """How far each node is in the tree."""
        entering = np.bincount(self._links.heads, self._point.levels)[:-1]
        return np.bincount(self._nodes, entering + self._point.roots, self._network.n)

    def branching_site(self, part: Subproblem) -> int | None:
        """The site that is partly open to the most clients; None if each free one is as good as open or closed."""
        levels, flows = self._point.levels[: len(self._sites)], self._point.flows[: len(self._sites)]
        doubt = np.where((part.sites & ~part.forced)[self._sites], np.minimum(levels, 1 - levels), 0)
        score = np.where(doubt > FRACTIONAL, doubt * flows.sum(axis=1) / np.maximum(levels, FRACTIONAL), 0)
        return int(self._sites[score.argmax()]) if score.any() else None

    def advance(self, strides: int, run: Run) -> None:
        """One epoch, which ends at the mean of its points."""
        point, mean, steps, before = self._point, self._zeros(), self._step_sizes(), self.snapshot()
        shortfall, done = np.zeros_like(point.potentials), 0
        for _ in run.iterations(strides):
            iterate(self._links, point, steps, shortfall, mean, STRIDE)
            done += 1
        used = np.flatnonzero(mean.levels)
        mean.flows[used] /= done
        for values in mean[1:]:
            values /= done
        self._point = mean
        self._rebalance(before, steps)

    def _rebalance(self, before: Snapshot, steps: StepSizes) -> None:
        """Give longer steps to the side that has moved further (Applegate et al. 2021)."""
        mean, used = self._point, np.flatnonzero(self._point.levels)
        kept = np.searchsorted(self._numbers, before.links)
        primal = (np.square(mean.flows[kept] - before.point.flows).sum(axis=1) / steps.links[kept]).sum()
        new = np.setdiff1d(used, kept, assume_unique=True)
        primal += (np.square(mean.flows[new]).sum(axis=1) / steps.links[new]).sum()
        change = np.square(mean.potentials - before.point.potentials)
        dual = (change[:-1].sum(axis=1) / steps.nodes).sum() + (change[-1] / steps.clients).sum()
        if primal and dual:
            factor = np.clip(0.7 * math.sqrt(dual / primal), 0.2, 5) ** 0.3
            self._weight = float(np.clip(factor * self._weight, 1e-4, 100))

    def damp(self) -> None:
        """Shorten the dual steps, which are longer than the theory allows, after an epoch that lost much ground."""
        self._damping = max(0.1, 0.7 * self._damping)
        self._weight /= 2

    def _step_sizes(self) -> StepSizes:
        """Pock and Chambolle's (2011) diagonal steps, after scaling each link by its level. Idle ones count less."""
        links, point, weight = self._links, self._point, self._weight * self._mean_cost
        sites, clients = self._distances.shape
        scale, root_scale = point.levels + SCALE_FLOOR, 0.5 * (point.roots + SCALE_FLOOR)
        load = np.where(point.levels > 0, scale, IDLE_SHARE * scale).astype(np.float32)
        degree = np.bincount(links.tails, load, len(root_scale)) + np.bincount(links.heads, load)[:-1] + root_scale
        within_reach = load[:sites] @ (links.distances <= 1.2 * point.potentials[-1]) + 0.5
        clients_each = clients / max(links.fewest, point.levels[:sites].sum())  # μ is a sum over these, so it is larger
        return StepSizes(
            links=(scale / 2 / weight).astype(np.float32),
            roots=root_scale / clients / weight,
            nodes=(self._damping * weight / degree).astype(np.float32),
            clients=(self._damping * weight / within_reach).astype(np.float32),
            mu=float(self._damping * weight / scale[:sites].sum() * clients_each**0.9),
        )

    def prices(self) -> Prices:
        """What is left is to choose a root, at most one arc into each node, and the right number of sites."""
        links, potentials, sites = self._links, self._point.potentials, len(self._sites)
        values, arcs = np.split(reduced_costs(links, self._distances, potentials), [sites])
        entering = np.zeros(len(self._nodes))
        np.minimum.at(entering, links.heads[sites:], arcs)
        sums = potentials.sum(axis=1, dtype=np.float64)
        roots = -sums[:-1] - entering  # the root has no arc into it

        free, forced = np.sort(values[~links.forced]), int(links.forced.sum())
        fewest, most = max(0, links.fewest - forced), min(len(free), links.most - forced)
        chosen = free[: np.clip((free < 0).sum(), fewest, most)]
        bound = sums[-1] + roots.min() + entering.sum() + values[links.forced].sum() + chosen.sum()
        ranked = np.concatenate([[-math.inf], free, [math.inf]])
        low, high = np.clip(0, ranked[[fewest, fewest + 1]], ranked[[most, most + 1]])  # the ends of the optimal μ
        opening = np.where(links.forced, 0, np.maximum(0, values - low))
        arcs -= entering[links.heads[sites:]]
        return Prices(float(bound), roots - roots.min(), arcs, opening, np.maximum(0, high - values))

    def reduced(self, part: Subproblem, prices: Prices, room: float) -> Subproblem | None:
        """Without what would add `room` to the bound. Any node of a tree can be its root; any branch has a median."""
        sites, nodes = len(self._sites), len(self._nodes)
        tails, heads = self._links.tails, self._links.heads
        costs = np.minimum(np.concatenate([prices.opening, prices.arcs]), room)
        backwards = csr_array((costs, (heads.astype(np.int32), tails.astype(np.int32))), shape=(nodes + 1, nodes + 1))
        onwards = csgraph.dijkstra(backwards, indices=nodes)
        by_arc = prices.roots[tails[sites:]] + prices.arcs + onwards[tails[sites:]] + onwards[heads[sites:]]
        allowed, forced = part.sites.copy(), part.forced.copy()
        allowed[self._sites] &= prices.roots[tails[:sites]] + prices.opening < room
        forced[self._sites] |= prices.closing >= room
        edges = self.part.edges[(by_arc < room).reshape(-1, 2).all(axis=1)]
        return Subproblem(allowed, forced, np.intersect1d(part.edges, edges, assume_unique=True)).trimmed(self._network)


def cold_start(commodities: Commodities, medians: int) -> Snapshot:
    """For a solution with about this many medians."""
    distances = commodities.distances
    n, clients = distances.shape
    potentials, rank = np.zeros((n + 1, clients), np.float32), max(1, n // medians // 2)
    potentials[n] = np.partition(distances, rank, axis=0)[rank]
    roots = (np.arange(n) == distances.sum(axis=1).argmin()).astype(np.float64)
    point = Iterate(np.zeros((0, clients), np.float32), np.zeros(0, np.float32), roots, potentials, np.zeros(1))
    return Snapshot(np.zeros(0, np.int64), np.arange(n), point, 0.1)
