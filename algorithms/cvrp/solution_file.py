"""CVRPLIB's .sol files. They number the customers from 1, in the order of the instance file, leaving out the depot."""

import re
from pathlib import Path

import numpy as np

from ..formats.numbers import not_a_number, parse_number
from ..formats.text import Text
from ..problem import SolutionFile, SolutionJson
from .checker import check
from .instance import Instance

_ROUTE = re.compile(r"route\s*#?\s*\d*\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\b\s*[:=]?\s*(.*)", re.IGNORECASE)


def read_solution(instance: Instance, path: Path) -> SolutionFile:
    """Empty routes are unused vehicles. Lines such as `Time 3.2`, which solvers add, are passed over."""
    text = Text.read(path)
    routes, cost = [], None
    for number, line in enumerate(map(str.strip, text.lines), 1):
        if match := _ROUTE.fullmatch(line):
            routes.append([_customer(instance, text, number, word) for word in match[1].split()])
        elif match := _COST.fullmatch(line):
            if cost is not None:
                raise text.error(number, "the cost is stated twice")
            if (cost := parse_number(match[1])) is None:
                raise text.error(number, not_a_number(match[1]))
        elif line and (line.lower().split()[0].startswith("route") or not (line[0].isalpha() or line[0] == "#")):
            raise text.error(number, f"expected 'Route #1: …' or 'Cost …', found {line[:40]!r}")
    if not routes:
        raise text.error(None, "there is no line 'Route #1: …': this is not a CVRPLIB solution")
    return SolutionFile({"routes": [route for route in routes if route]}, cost)


def _customer(instance: Instance, text: Text, line: int, word: str) -> int:
    value, count = parse_number(word), len(instance.customers)
    if value is None or not value.is_integer() or not 1 <= value <= count:
        raise text.error(line, f"a customer must be a whole number from 1 to {count}, not {word[:40]!r}")
    return int(instance.customers[int(value) - 1])


def write_solution(instance: Instance, solution: SolutionJson) -> str:
    cost = check(instance, solution)
    numbered = (np.searchsorted(instance.customers, route) + 1 for route in solution["routes"])
    lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in enumerate(numbered, 1)]
    return "\n".join([*lines, f"Cost {int(cost) if cost.is_integer() else cost}\n"])
