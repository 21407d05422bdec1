"""p-median instances from OR-Library graphs, TSPLIB files and CSV files."""

import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats.numbers import parse_number
from ..formats.orlib_graph import read_graph
from ..formats.text import Text
from ..formats.tsplib import Tsplib
from .instance import Instance, Rounding
from .spreadsheets import read_csv, read_matrix

_PLANAR = ("EUC_2D", "CEIL_2D", "ATT", "EUC_3D")
_TSPLIB = re.compile(r"^[ \t]*(DIMENSION[ \t:]+\d|(NODE_COORD|EDGE_WEIGHT)_SECTION)", re.IGNORECASE | re.MULTILINE)


def read(
    path: Path,
    *,
    p: int | None = None,
    rounding: Rounding = "none",
    weights: str | None = None,
    matrix: bool = False,
) -> Instance:
    """The format is told from the content. `p` overrides an OR-Library file's own; the other formats need it.

    `weights` names the column of a CSV file that holds the demands. `matrix` says that the file is a cost matrix.
    """
    text = Text.read(path)
    data: dict[str, Any]
    if matrix:
        data = read_matrix(text, weights, stated=True)
    elif not _TSPLIB.search(text.content) and _is_csv(path, text):
        data = read_csv(text, weights)
    elif weights is not None:
        raise text.error(None, "`weights` names a column of a CSV file, which this is not")
    elif text.first_word[:1].isalpha():
        data = _tsplib_data(Tsplib(text))
    else:
        graph, stated_p = read_graph(text)
        data, p = {"graph": graph}, stated_p if p is None else p
    if p is None:
        raise text.error(None, "the file states no p: give it as an instance parameter")
    try:
        return Instance(p=p, rounding=rounding, **data)
    except InputError as error:
        raise text.error(None, str(error)) from None


def _is_csv(path: Path, text: Text) -> bool:
    """Tabs alone do not tell, as an OR-Library file may have them too: it takes a word above or beside them."""
    if {".csv", ".tsv"} & {suffix.lower() for suffix in path.suffixes[-2:]}:
        return True
    lines = text.content[:10_000].strip().split("\n")
    if all(parse_number(word) is not None for word in lines[0].split()):
        return False
    return any(mark in line for line in lines for mark in ",;\t")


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
