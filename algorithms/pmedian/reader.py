"""p-median instances from OR-Library graphs and TSPLIB files."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats.orlib_graph import read_graph
from ..formats.text import Text
from ..formats.tsplib import Tsplib
from .instance import Instance, Rounding

_PLANAR = ("EUC_2D", "CEIL_2D", "ATT", "EUC_3D")


def read(path: Path, *, p: int | None = None, rounding: Rounding = "none") -> Instance:
    """The format is told from the content. `p` overrides an OR-Library file's own; a TSPLIB file needs it."""
    text = Text.read(path)
    data: dict[str, Any]
    if text.first_word[:1].isalpha():
        data = _tsplib_data(Tsplib(text))
        if p is None:
            raise text.error(None, "a TSPLIB file states no p: give it as an instance parameter")
    else:
        graph, stated_p = read_graph(text)
        data, p = {"graph": graph}, stated_p if p is None else p
    try:
        return Instance(p=p, rounding=rounding, **data)
    except InputError as error:
        raise text.error(None, str(error)) from None


def _tsplib_data(file: Tsplib) -> dict[str, Any]:
    """The literature takes the coordinates alone from TSPLIB, and none of its rounding rules."""
    file.require_type(["TSP"], "pmedian")
    if file.weight_type == "EXPLICIT":
        return {"matrix": file.matrix()}
    if file.weight_type not in _PLANAR:
        kinds = ", ".join([*_PLANAR, "EXPLICIT"])
        raise file.error("EDGE_WEIGHT_TYPE", f"pmedian reads the weight types {kinds}, not {file.weight_type}")
    return {"points": file.points()}


def case(instance: Instance) -> str:
    """The published graphs have whole lengths, which no rounding changes."""
    return f"p={instance.p}" if instance.graph else f"p={instance.p} rounding={instance.rounding}"
