"""CVRP instances from CVRPLIB files."""

import re
from pathlib import Path
from typing import Literal

import numpy as np

from ..formats.numbers import parse_number
from ..formats.text import Text
from ..formats.tsplib import Tsplib
from ..kernels.metric import read_weights
from ..parameters import Count
from .instance import MAX_CAPACITY, Instance

_CLASSIC_NAME = re.compile(r"[ABEFMP]-n\d+-k(\d{1,9})\b", re.IGNORECASE)
_TRUCKS = re.compile(r"\bno\.? of trucks\s*:\s*(\d{1,9})\b", re.IGNORECASE)

# What each keyword or section would add to the problem. Reading past it would solve another problem in silence.
_NOT_MODELLED = {
    "a limit on a route's length": ["DISTANCE", "MAX_DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION"],
    "time windows": ["TIME_WINDOW_SECTION", "TIME_WINDOWS_SECTION", "RELEASE_TIME_SECTION"],
    "fixed edges": ["FIXED_EDGES_SECTION"],
    "an incomplete graph": ["EDGE_DATA_SECTION"],
    "pickups": ["PICKUP_SECTION", "BACKHAUL_SECTION", "PICKUP_AND_DELIVERY_SECTION"],
    "optional customers": ["PRIZE_SECTION", "MUTUALLY_EXCLUSIVE_GROUP_SECTION"],
    "vehicles that differ": ["CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"],
    "a cost for each vehicle": ["VEHICLES_FIXED_COST", "VEHICLES_FIXED_COST_SECTION"],
    "several trips a vehicle": ["VEHICLES_RELOAD_DEPOT_SECTION"],
}


def read(path: Path, *, vehicles: Count | Literal["free"] | None = None) -> Instance:
    """`vehicles` is the exact number of routes, or `free` for any number. By default the file decides."""
    text = Text.read(path)
    if not text.content.strip():
        raise text.error(None, "the file is empty")
    if re.search(r"^\s*CUST\s+NO\b", text.content[:2000], re.IGNORECASE | re.MULTILINE):
        raise text.error(None, "this is a Solomon file, with time windows, which cvrp does not model")
    file = Tsplib(text)
    file.require_type(["CVRP"], "cvrp")
    _refuse_other_rules(file)
    capacity = _whole(file, "CAPACITY", MAX_CAPACITY)
    weight_type, weights = read_weights(file)
    demands, first = _demands(file, capacity)
    if weight_type != "EXPLICIT" and file.node_table("NODE_COORD_SECTION", weights.shape[1])[1] != first:
        raise file.error("DEMAND_SECTION", "the demands and the coordinates number the nodes differently")
    return Instance(
        weights=weights,
        weight_type=weight_type,
        demands=demands,
        capacity=capacity,
        depot=_depot(file, demands, first),
        vehicles=None if vehicles == "free" else vehicles or _stated_fleet(file, path),
    )


def case(instance: Instance) -> str:
    return f"vehicles={instance.vehicles or 'free'}"


def _refuse_other_rules(file: Tsplib) -> None:
    for rule, names in _NOT_MODELLED.items():
        for name in names:
            if name in file and parse_number(file.keywords.get(name, "")) != 0:  # DISTANCE : 0 means no limit
                raise file.error(name, f"{name} asks for {rule}, which cvrp does not model")


def _whole(file: Tsplib, key: str, most: int) -> int:
    value = file.number(key)
    if not (value.is_integer() and 1 <= value <= most):
        raise file.error(key, f"{key} must be a whole number from 1 to {most}, not {value:.15g}")
    return int(value)


def _demands(file: Tsplib, capacity: int) -> tuple[np.ndarray, int]:
    table, first = file.node_table("DEMAND_SECTION", 1)
    if len(table) < 2:
        raise file.error("DIMENSION", "there must be a depot and at least one customer")
    numbers = file.section("DEMAND_SECTION")
    numbers.require(slice(1, None, 2), "a demand", 0, whole=True)
    if len(heavy := np.flatnonzero(numbers.values[1::2] > capacity)):
        node, demand = numbers.values[2 * heavy[0] : 2 * heavy[0] + 2]
        cause = f"the demand of node {node:.0f} is {demand:.0f}, above the capacity of {capacity}"
        raise numbers.error(2 * heavy[0] + 1, cause)
    return table[:, 0], first


def _depot(file: Tsplib, demands: np.ndarray, first: int) -> int:
    """The first node, unless the file names another."""
    depot = 0
    if "DEPOT_SECTION" in file:
        numbers = file.section("DEPOT_SECTION")
        depot = numbers.integer("the depot", first, first + len(demands) - 1) - first
        if numbers.remaining and numbers.integer("the -1 that ends the depots") != -1:
            raise numbers.error(1, "the file has several depots, which cvrp does not model")
        numbers.finish("the depot")
    if demands[depot]:
        where = "DEPOT_SECTION" if "DEPOT_SECTION" in file else "DEMAND_SECTION"
        raise file.error(where, f"the depot, node {depot + first}, has a demand of {demands[depot]:.0f}, not 0")
    return depot


def _stated_fleet(file: Tsplib, path: Path) -> int | None:
    """Only in the classic sets is the k of the name a rule: in X and later sets it is a lower bound."""
    if "VEHICLES" in file:
        if (fleet := _whole(file, "VEHICLES", 10**9)) >= file.dimension:
            cause = f"{fleet} vehicles cannot all be used by {file.dimension - 1} customers"
            raise file.error("VEHICLES", f"{cause}; to allow any number of routes, set vehicles=free")
        return fleet
    name = file.word("NAME", path.name)
    match = _CLASSIC_NAME.match(name) or _TRUCKS.search(file.keywords.get("COMMENT", ""))
    return (int(match[1]) or None) if match else None
