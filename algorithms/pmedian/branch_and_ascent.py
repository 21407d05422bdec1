"""Branch-and-bound on dual ascent and adjustment."""

from typing import NamedTuple

import numpy as np

from ..kernels.search_tree import SearchTree
from ..registry import algorithm
from ..run import Run
from .dual_methods import first_step
from .instance import Instance
from .primal_dual import PrimalDual


class Node(NamedTuple):
    free: np.ndarray
    opened: np.ndarray
    multipliers: np.ndarray


@algorithm("pmedian", "branch-and-ascent", deterministic=True)
def branch_and_ascent(instance: Instance, run: Run) -> None:
    """Exact: dual ascent, adjustment and fixing at each node, and branching where complementary slackness fails."""
    pair = first_step(instance, run, adjustment=True)
    pair.record()
    bound = pair.bound
    pair.dual.radius[:] = np.inf  # below the root, a client could be left with no arc at all
    tree: SearchTree[Node] = SearchTree(run, integral=instance.integral, cutoff=pair.search.best_cost)
    root = Node(pair.free, np.zeros(0, np.int64), pair.dual.multipliers.copy())
    tree.search(root, lambda node: _process(pair, tree, node), bound)
    run.record(nodes=tree.nodes)


def _process(pair: PrimalDual, tree: SearchTree[Node], node: Node) -> list[tuple[float, Node]]:
    instance, dual, opened = pair.instance, pair.dual, node.opened
    wanted = instance.p - len(opened)
    if wanted in (0, node.free.sum()):
        tree.offer(pair.search.improve(np.append(opened, np.flatnonzero(node.free)[:wanted])))
        return []
    pair.free = node.free.copy()
    dual.ceiling[:] = instance.columns[opened].min(axis=0, initial=np.inf)  # nobody pays into an opened site
    pair.restart(node.multipliers)
    pair.raise_dual(adjustment=True)
    chosen = pair.construct(wanted, opened)
    tree.offer(pair.search.improve(np.append(opened, chosen)))

    least = np.sort(dual.slack)[:wanted]  # some `wanted` sites must open, and each adds its reduced cost
    bound = float(dual.multipliers.sum() + wanted * pair.gamma + least.sum())
    if tree.prunes(bound):
        return []
    free = node.free & (bound + dual.slack - least[-1] < tree.threshold)
    if not free[chosen].any():
        chosen = np.flatnonzero(free)[:1]
    site = _most_overpaid(pair, chosen[free[chosen]])
    could_close, free[site] = free.sum() > wanted, False
    multipliers = dual.multipliers.copy()
    children = [Node(free, np.append(opened, site), multipliers), Node(free, opened, multipliers)]
    return [(bound, child) for child in children[: 1 + could_close]]


def _most_overpaid(pair: PrimalDual, sites: np.ndarray) -> int:
    """The site that gets most from clients that another one serves: Σᵢ (yⱼ − xᵢⱼ) max(0, λᵢ − dᵢⱼ)."""
    payments = np.maximum(0.0, pair.dual.multipliers - pair.instance.columns[sites])
    payments[payments.argmax(axis=0), np.arange(payments.shape[1])] = 0.0
    return int(sites[payments.sum(axis=1).argmax()])
