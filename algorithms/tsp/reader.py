"""TSPLIB's instance and tour files."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..formats.numbers import Numbers
from ..formats.text import Text
from ..formats.tsplib import Tsplib
from ..kernels.metric import read_weights
from ..problem import SolutionFile, SolutionJson
from .instance import Instance

_NOT_MODELLED = {
    "FIXED_EDGES_SECTION": "fixed edges",
    "EDGE_DATA_SECTION": "an incomplete graph",
    "DEMAND_SECTION": "demands",
    "TIME_WINDOW_SECTION": "time windows",
    "GTSP_SET_SECTION": "sets of cities",
}


def read(path: Path) -> Instance:
    file = Tsplib(Text.read(path))
    file.require_type(["TSP"], "tsp")
    for section, what in _NOT_MODELLED.items():
        if section in file:
            raise file.error(section, f"the file has {what} ({section}), which tsp does not model")
    weight_type, data = read_weights(file)
    display = None
    for section in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if weight_type == "EXPLICIT" and section in file:
            with suppress(InputError):  # it serves only for drawing
                display = file.node_table(section, 2)[0]
    try:
        return Instance(data=data, weight_type=weight_type, display=display)
    except InputError as error:
        raise file.error("DIMENSION", str(error)) from None


def read_solution(instance: Instance, path: Path) -> SolutionFile:
    """A tour file, or its bare numbers. Cities count from 1, or from 0 if there is a 0. Comments are not read."""
    text = Text.read(path)
    if text.first_word[:1].isalpha():
        file = Tsplib(text)
        file.require_type(["TOUR"], "tsp")
        if "DIMENSION" in file and file.dimension != instance.n:
            raise file.error("DIMENSION", f"the tour is for {file.dimension} cities, but the instance has {instance.n}")
        numbers = file.section("TOUR_SECTION")
    else:
        numbers = Numbers(text)
    cities = numbers.integers(numbers.remaining, "a city", -1, instance.n)
    end = int(np.append(cities, -1).argmin())
    if (more := cities[end:] != -1).any():
        raise numbers.error(end + int(more.argmax()), "the file holds more than one tour")
    tour = cities[:end]
    if len(tour) == instance.n + 1 and tour[0] == tour[-1]:
        tour = tour[:-1]
    return SolutionFile({"tour": (tour if (tour == 0).any() else tour - 1).tolist()})


def write_tour(instance: Instance, solution: SolutionJson) -> str:
    cities = (str(city + 1) for city in solution["tour"])
    return "\n".join(["TYPE : TOUR", f"DIMENSION : {instance.n}", "TOUR_SECTION", *cities, "-1", "EOF", ""])
