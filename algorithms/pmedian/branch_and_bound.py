"""The exact method: Lagrangean bounds shrink the instance to a core, and a tree search settles that."""

from typing import NamedTuple

import numpy as np

from ..kernels.deadline import deadline_of
from ..registry import algorithm
from ..run import Run
from .arcs import nearest_sites
from .core import CLOSED, OPEN, Core
from .hybrid import GuidedSearch
from .instance import Instance
from .radius_model import solve_core

MOST_MEDIANS_FOR_TREE = 30
"""With more still to choose, the gap is spread over many regions, and the cuts and restarts of HiGHS do better."""


class Node(NamedTuple):
    status: np.ndarray
    multipliers: np.ndarray


@algorithm("pmedian", "branch-and-bound", deterministic=True)
def branch_and_bound(instance: Instance, run: Run) -> None:
    """Exact: Lagrangean bounds and fixing as in Beasley (1985), with the solutions of `hybrid`."""
    search = GuidedSearch(instance, run, np.random.default_rng(0))
    tree, unimproved = search.tree, 0
    while not search.is_solved and not run.should_stop() and not (search.has_converged and unimproved >= 10):
        before = tree.cutoff
        search.iterate()
        unimproved = unimproved + 1 if tree.cutoff == before else 0
    run.record(root_bound=tree.bound, nodes=0, root_ub=tree.cutoff, root_t=run.elapsed)
    if search.is_solved or run.should_stop():
        return
    core = _exact_core(search)
    run.record(core_sites=len(core.free), core_arcs=int(core.arcs.start[-1]), wanted=core.wanted)
    search.settle(core)
    if core.wanted > MOST_MEDIANS_FOR_TREE and not core.is_decided:
        solve_core(core, run, tree, search.offer)
    else:
        root = Node(core.status, core.volume.multipliers)
        tree.search(root, lambda node: _process(search, run, core, node), core.bound)
    run.record(nodes=tree.nodes)


def _exact_core(search: GuidedSearch) -> Core:
    """A short list only relaxes the instance. Make the lists hold every arc that a better solution could use."""
    instance, core, tree = search.instance, search.core, search.tree
    core.fix(tree.threshold)
    to_open_site = instance.columns[core.status == OPEN].min(axis=0, initial=np.inf)
    if not core.is_decided and (core.arcs.limit < to_open_site).any():
        gap = tree.cutoff - core.relax()[0]
        core.arcs = nearest_sites(instance.distances, 0, core.volume.multipliers + gap)
        core.arcs.limit[:] = np.inf
        core.restrict()
        if not core.is_decided:
            core.fix(tree.threshold)
    return core


def _process(search: GuidedSearch, run: Run, root: Core, node: Node) -> list[tuple[float, Node]] | None:
    tree = search.tree
    core = root.part(node.status, node.multipliers, 0.1)
    margin = 0.1 * (tree.cutoff - root.bound)
    while not core.is_decided:
        before = core.bound
        core.raise_bound(30, 0.2, tree.cutoff + margin, tree.threshold, deadline_of(run))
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
    volume = core.volume
    shares = volume.shares[core.free]
    site = core.free[np.argmin(np.abs(shares - 0.5))]
    multipliers, children = volume.multipliers, []
    for state, bound in ((OPEN, volume.if_open[site]), (CLOSED, volume.if_closed[site])):
        status = core.status.copy()
        status[site] = state
        children.append((max(core.bound, bound), Node(status, multipliers)))
    return children
