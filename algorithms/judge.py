"""Checks what an algorithm reports and passes on what is an improvement."""

import json
import math
from collections.abc import Callable
from typing import Any, NoReturn

from .errors import Infeasible
from .outcome import Event, Improvement, Rejection, tolerance
from .problem import Problem
from .values import plain

Listener = Callable[[Event], None]


class InvalidReport(Exception):
    """Ends a run that reported an infeasible solution or a false bound."""


class Judge:
    def __init__(self, problem: Problem, instance: Any, listener: Listener, target: float | None = None) -> None:
        self.listener = listener
        self.sign = 1.0 if problem.sense_of(instance) == "min" else -1.0
        self.fault: str | None = None
        """Why the run is invalid. It stays set even if the algorithm swallows the exception."""
        self._problem, self._instance, self._target = problem, instance, target
        self._objective: float | None = None
        self._bound: float | None = None

    @property
    def is_empty(self) -> bool:
        return self._objective is None and self._bound is None

    @property
    def finished(self) -> bool:
        """Whether there is no point in going on: the target is reached, or the run is invalid."""
        if self._target is None or self._objective is None:
            return self.fault is not None
        return self.fault is not None or self.sign * (self._objective - self._target) <= tolerance(self._target)

    def consider(self, seconds: float, solution: Any, bound: float | None, claim: float | None = None) -> None:
        """`claim` is an objective that comes with no solution, from a program's log."""
        before = (self._objective, self._bound)
        if claim is not None and (self._objective is None or self.sign * claim < self.sign * self._objective):
            self._objective = claim
        text = None if solution is None else self._consider_solution(solution)
        if bound is not None:
            self._consider_bound(float(bound))
        if self._objective is not None and self._bound is not None:
            excess = self.sign * (self._bound - self._objective)
            if excess > tolerance(self._objective):
                self.reject(f"the bound {self._bound:.12g} is past a checked solution of {self._objective:.12g}")
            if excess > 0:  # rounding noise
                self._bound = self._objective
        if (self._objective, self._bound) != before:
            self.listener(Improvement(seconds, self._objective, self._bound, text))

    def _consider_solution(self, solution: Any) -> str | None:
        try:
            solution = plain(solution)
            cost = float(self._problem.check(self._instance, solution))
        except Infeasible as error:
            self.reject(f"infeasible solution: {error}")
        except MemoryError:
            raise
        except Exception as error:
            self.reject(f"the solution could not be checked: {type(error).__name__}: {error}")
        if not math.isfinite(cost):
            self.reject(f"the checker gives the solution a cost of {cost}")
        # The margin keeps the same cost, summed in another order, from moving time_to_best.
        if self._objective is not None and self.sign * (self._objective - cost) <= 1e-14 * abs(cost):
            return None
        self._objective = cost
        return json.dumps(solution, separators=(",", ":"))

    def _consider_bound(self, bound: float) -> None:
        if math.isnan(bound):
            self.reject("the bound is not a number")
        if self.sign * bound > (-math.inf if self._bound is None else self.sign * self._bound):
            self._bound = bound

    def reject(self, reason: str) -> NoReturn:
        if self.fault is None:
            self.fault = reason
            self.listener(Rejection(reason))
        raise InvalidReport(reason) from None
