"""The exact method: Lagrangean bounds shrink the instance to a core, and a tree search settles that."""

from typing import NamedTuple

import numpy as np

from ..kernels.deadline import deadline_of
from ..registry import algorithm
from ..run import Run
from .arcs import nearest_sites
from .branch_and_cut import BranchAndCut
from .core import CLOSED, OPEN, Core
from .hybrid import GuidedSearch
from .instance import Instance
from .lagrangean import Iterate

MOST_MEDIANS_FOR_TREE = 30
"""With more still to choose, the gap is spread over many regions, and cuts do better than branching."""


class Node(NamedTuple):
    status: np.ndarray
    point: Iterate


@algorithm("pmedian", "branch-and-bound", deterministic=True)
def branch_and_bound(instance: Instance, run: Run) -> None:
    """Exact: the bounds, fixing and solutions of `hybrid`, then a tree search on Lagrangean bounds or on cuts."""
    search = GuidedSearch(instance, run, np.random.default_rng(0))
    tree, unimproved = search.tree, 0
    patience = 10 + min(30, instance.p // 10)
    while not search.is_solved and not run.should_stop() and not (search.has_converged and unimproved >= patience):
        before = tree.cutoff
        search.iterate()
        unimproved = unimproved + 1 if tree.cutoff == before else 0
    run.record(root_bound=tree.bound, nodes=0)
    if search.is_solved or run.should_stop():
        return
    core = _exact_core(search)
    run.record(core_sites=len(core.free), core_arcs=int(core.arcs.start[-1]))
    search.settle(core)
    if core.wanted > MOST_MEDIANS_FOR_TREE and not core.is_decided:
        BranchAndCut(search, run).search()
    else:
        root = Node(core.status, core.point)
        tree.search(root, lambda node: _process(search, run, core, node), core.bound)
    run.record(nodes=tree.nodes)


def _exact_core(search: GuidedSearch) -> Core:
    """A short list only relaxes the instance. Make the lists hold every arc that a better solution could use."""
    instance, core, tree = search.instance, search.core, search.tree
    core.fix(tree.threshold)
    to_open_site = instance.columns[core.status == OPEN].min(axis=0, initial=np.inf)
    if not core.is_decided and (core.arcs.limit < to_open_site).any():
        gap = tree.cutoff - core.relax()[0]
        core.arcs = nearest_sites(instance.distances, 0, core.point.multipliers + gap)
        core.arcs.limit[:] = np.inf
        core.restrict()
        if not core.is_decided:
            core.fix(tree.threshold)
    return core


def _process(search: GuidedSearch, run: Run, root: Core, node: Node) -> list[tuple[float, Node]] | None:
    """Raise the node's bound and fix sites until it stalls, then branch on the share nearest to a half."""
    tree = search.tree
    core = root.part(node.status, node.point)
    while not core.is_decided:
        before = core.bound
        core.raise_bound(search.tau, 4, tree.threshold, deadline_of(run))
        if tree.prunes(core.bound):
            return []
        if run.should_stop():
            return None
        if core.fixable(tree.threshold) > 0.1 * len(core.free):
            core.fix(tree.threshold)
        elif core.bound - before < 0.2 * (tree.cutoff - before):
            break
    if not core.is_decided and (tree.nodes < 20 or tree.nodes % 10 == 0):
        search.offer(core.medians())
    if not core.is_decided and core.fixable(tree.threshold):
        core.fix(tree.threshold)
    if core.is_decided:
        search.settle(core)
        return []
    point = core.point
    site = core.free[np.argmin(np.abs(point.shares[core.free] - 0.5))]
    children = []
    for state, bound in ((OPEN, point.if_open[site]), (CLOSED, point.if_closed[site])):
        status = core.status.copy()
        status[site] = state
        children.append((max(core.bound, bound), Node(status, point)))
    return children
