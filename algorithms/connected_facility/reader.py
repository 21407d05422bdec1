"""Connected facility location instances from files."""

from pathlib import Path

import numpy as np

from ..connected.reading import read_network
from ..errors import InputError
from ..formats.text import Text
from ..parameters import NonNegative
from .instance import Instance


def read(path: Path, *, w: NonNegative = 1.0, opening_cost: NonNegative | None = None) -> Instance:
    """`opening_cost` is the same for every node, and overrides the file's own. A file's p is ignored."""
    text = Text.read(path)
    file = read_network(text, "connected-facility")
    costs = file.opening_costs if opening_cost is None else np.full(file.graph.n, opening_cost)
    if costs is None:
        raise text.error(None, "the file has no opening costs: give opening_cost as an instance parameter")
    try:
        return Instance(graph=file.graph, installation=file.installation, w=w, opening_costs=costs)
    except InputError as error:
        raise text.error(None, str(error)) from None
