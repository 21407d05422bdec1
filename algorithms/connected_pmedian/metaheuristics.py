"""GRASP and VNS, with the filter, the elite pool and the post-optimisation that they share."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..connected.branching import exact_steiner_trees
from ..connected.trees import find_routes
from ..kernels.deadline import deadline_of
from ..kernels.steiner import Routes
from ..parameters import Count, Share
from ..registry import algorithm
from ..run import Run
from .instance import Instance
from .searcher import Candidate, Searcher

FILTER_TOLERANCE = 0.01
POST_OPTIMISATION_SHARE = 0.1
"""The part of the time limit that the search leaves for the exact trees."""


class Steps(NamedTuple):
    """Which of the optional steps are taken."""

    filter: bool
    path_relinking: bool
    post_optimisation: bool


class ElitePool:
    """Good solutions with different medians (section 4.5)."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.members: dict[bytes, Candidate] = {}

    def offer(self, candidate: Candidate) -> None:
        """It takes the place of a dearer member with the same medians or, in a full pool, of the worst."""
        rival = self.members.get(candidate.key)
        if rival is None and len(self.members) == self.size:
            rival = max(self.members.values(), key=lambda member: member.cost)
        if rival is not None:
            if rival.cost <= candidate.cost:
                return
            del self.members[rival.key]
        self.members[candidate.key] = candidate

    def partner(self, candidate: Candidate, rng: np.random.Generator) -> Candidate | None:
        """A member, drawn in proportion to the number of medians in which it differs."""
        members = list(self.members.values())
        differences = np.array([len(np.setdiff1d(member.medians, candidate.medians)) for member in members])
        return members[rng.choice(len(members), p=differences / differences.sum())] if differences.any() else None


class Intensifier:
    """What both methods do with a starting solution (Figure 4.9, lines 5 to 30), and the best that came of it."""

    def __init__(self, instance: Instance, routes: Routes, run: Run, elite: int, steps: Steps) -> None:
        self.searcher = Searcher(instance, routes, run)
        self.best: Candidate | None = None
        self._instance, self._routes, self._run = instance, routes, run
        self._steps, self._pool = steps, ElitePool(elite)
        self._visited: set[bytes] = set()
        self._reserve = POST_OPTIMISATION_SHARE * run.remaining if steps.post_optimisation else 0.0
        self._counts = {"iterations": 0, "filtered": 0, "relinkings": 0}

    def iterations(self, count: int) -> Iterator[int]:
        for iteration in self._run.iterations(count):
            if iteration and self._run.remaining <= self._reserve:
                return
            self.searcher.deadline = deadline_of(self._run) - self._reserve
            self.searcher.deadline.flags.writeable = deadline_of(self._run).flags.writeable  # one type, compiled once
            yield iteration

    def improves(self, start: Candidate) -> bool:
        """Search from `start`, and say whether that gave a new best solution."""
        best_cost = self.best.cost if self.best else math.inf
        self._counts["iterations"] += 1
        found = self._local_search(start, best_cost)
        self._pool.offer(found)
        if self._steps.path_relinking and (partner := self._pool.partner(found, self._run.rng)):
            self._counts["relinkings"] += 1
            relinked = self.searcher.relink(found, partner)
            if relinked.cost < min(found.cost, best_cost):
                self._pool.offer(found := relinked)
        if found.cost >= best_cost * (1 - 1e-12):
            return False
        self.best = found
        self._run.report(solution=found.solution)
        return True

    def _local_search(self, start: Candidate, best_cost: float) -> Candidate:
        """The filter (section 4.4) spares the slow search where the fast one ends somewhere known or poor."""
        found = self.searcher.improve(start, "border-min-edge")
        if self._steps.filter:
            promising = found.key not in self._visited and found.cost < (1 + FILTER_TOLERANCE) * best_cost
            self._visited.add(found.key)
            if not promising:
                self._counts["filtered"] += 1
                return found
        return self.searcher.improve(found, "test")

    def finish(self) -> None:
        """The whole pool gets exact trees, since the Prim heuristic can rank the best medians below others."""
        self._run.record(**self._counts, **self.searcher.metrics)
        if self._steps.post_optimisation and self.best:
            self._run.record(before_post_optimisation=self.best.cost)
            elite = [member.solution for member in sorted(self._pool.members.values(), key=lambda member: member.cost)]
            self._run.record(tree_is_optimal=exact_steiner_trees(self._instance, self._routes, self._run, elite))


@algorithm("connected-pmedian", "grasp")
def grasp(
    instance: Instance,
    run: Run,
    *,
    alpha: Share = 0.4,
    iterations: Count = 100,
    filter: bool = True,
    path_relinking: bool = True,
    elite: Count = 10,
    post_optimisation: bool = True,
) -> None:
    """GRASP with a local-search filter and path relinking (Vieira 2006, section 4.6)."""
    if (routes := find_routes(instance, run)) is None:
        return
    search = Intensifier(instance, routes, run, elite, Steps(filter, path_relinking, post_optimisation))
    for _ in search.iterations(iterations):
        search.improves(search.searcher.construct(alpha))
    search.finish()


@algorithm("connected-pmedian", "vns")
def vns(
    instance: Instance,
    run: Run,
    *,
    k_max: Count = 15,
    b: Count = 2,
    alpha: Share = 0.4,
    iterations: Count = 100,
    filter: bool = True,
    path_relinking: bool = True,
    elite: Count = 10,
    post_optimisation: bool = True,
) -> None:
    """Variable neighbourhood search from the best of b shakes, with filter and relinking (Vieira 2006, section 5.7)."""
    if (routes := find_routes(instance, run)) is None:
        return
    search = Intensifier(instance, routes, run, elite, Steps(filter, path_relinking, post_optimisation))
    k_max = min(k_max, instance.p, instance.n - instance.p)
    k = 1
    for _ in search.iterations(iterations):
        centre = search.best or search.searcher.construct(alpha)
        shaken = min((search.searcher.shake(centre, min(k, k_max)) for _ in range(b)), key=lambda found: found.cost)
        k = 1 if search.improves(shaken) or k >= k_max else k + 1
    search.finish()
