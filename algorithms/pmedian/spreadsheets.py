"""Users' own instances as CSV files: points with optional demands, or a client × site cost matrix."""

import math
import re
from typing import Any

import numpy as np

from ..formats.numbers import parse_number
from ..formats.table import Table, read_rows, read_table
from ..formats.text import Text

Rows = list[tuple[int, list[str]]]

_COORDINATES = {
    "x": ("x", "x coord", "x coordinate", "xcoord", "coord x", "east", "easting"),
    "y": ("y", "y coord", "y coordinate", "ycoord", "coord y", "north", "northing"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "long", "lng"),
}
_WEIGHT = ("weight", "weights", "demand", "demands", "demand weight", "w")
_CORNERS = ("", "client", "clients", "customer", "customers")
_TOTAL = re.compile(r'(^|[,;\t])[ "]*(grand total|totals?|sum)[ ":]*[,;\t]', re.IGNORECASE)
_WIDEST_POINT_ROW = 4  # a number, two coordinates and a weight
_FORMS = (
    "points need a header with the columns x and y, or latitude and longitude; for a cost matrix, start the header "
    "of site names with the cell 'client', or set the instance parameter matrix = true"
)


def read_csv(text: Text, weights: str | None) -> dict[str, Any]:
    """The fields of an `Instance`, as the header tells: points if it names coordinates, and otherwise a matrix."""
    start = Text(text.name, "\n".join(text.lines[:200]))
    for delimiter in ",;\t":
        for line, row in read_rows(start, delimiter):
            cells = set(map(_plain, row))
            named = {name for name, spellings in _COORDINATES.items() if cells.intersection(spellings)}
            plane, sphere = {"x", "y"} <= named, {"latitude", "longitude"} <= named
            if plane and sphere:
                raise text.error(line, "there are both x and y, and latitude and longitude: rename the unwanted pair")
            if plane or sphere:
                return _read_points(text, ("x", "y") if plane else ("latitude", "longitude"), weights)
    return read_matrix(text, weights, stated=False)


def _read_points(text: Text, axes: tuple[str, str], weights: str | None) -> dict[str, Any]:
    names = {axis: _COORDINATES[axis] for axis in axes} | {"weight": _weight_names(weights)}
    table = read_table(text, names, axes)
    if not table.lines:
        raise text.error(None, "there are no points below the header")
    _refuse_totals(text, table.lines[-1])
    if axes[0] == "x":
        data = {"points": np.column_stack([_column(table, "x"), _column(table, "y")])}
    else:
        data = {"lat_lon": np.column_stack([_column(table, axes[0], -90, 90), _column(table, axes[1], -180, 360)])}
    if "weight" in table.columns:
        data["weights"] = _column(table, "weight", 0)
    elif weights is not None:
        raise text.error(None, f"there is no column {weights!r} to take the weights from")
    return data


def read_matrix(text: Text, weights: str | None, *, stated: bool) -> dict[str, Any]:
    """A row a client and a column a site, with or without their names. Unless `stated`, it must look like one."""
    delimiter, rows = _matrix_rows(text)
    line, top = rows[0]
    has_corner = _plain(top[0]) in _CORNERS
    has_header = has_corner or not any(map(_is_number, top[1:] or top))
    body = [(at, row) for at, row in rows[has_header:] if not has_header or row != top]
    if not body:
        raise text.error(line, f"there are no costs below the header: {_FORMS}")
    _refuse_totals(text, body[-1][0])
    has_names = has_corner or not any(_is_number(row[0]) for _, row in body)
    if not (stated or has_corner) and (has_header or _may_be_other_than_costs(body, has_names)):
        raise text.error(line, f"cannot tell what the columns are: {_FORMS}")
    for at, row in body:
        if len(row) != len(top):
            raise text.error(at, f"the row has {len(row)} cells, but line {line} has {len(top)}")

    columns = list(range(has_names, len(top)))
    demand = [k for k in columns if has_header and _plain(top[k]) in _weight_names(weights)]
    if has_header and _TOTAL.match(top[-1] + ","):
        raise text.error(line, "the last column seems to hold totals: delete it, or rename it if it is a site")
    if len(demand) > 1:
        raise text.error(line, "more than one column could be 'weight'")
    if weights is not None and not demand:
        raise text.error(line, f"there is no column {weights!r} to take the weights from")
    if len(columns) == len(demand):
        raise text.error(line, "the matrix has no column of costs")

    def values(positions: list[int], what: str) -> np.ndarray:
        cells = [row[k] for _, row in body for k in positions]
        table = Table(text, delimiter, [at for at, _ in body for _ in positions], {what: cells})
        return _column(table, what, 0)

    data = {"matrix": values([k for k in columns if k not in demand], "cost").reshape(len(body), -1)}
    return data | ({"weights": values(demand, "weight")} if demand else {})


def _matrix_rows(text: Text) -> tuple[str, Rows]:
    """The delimiter, and the rows without a title above them or empty cells at their ends."""
    last = text.content.rstrip().rpartition("\n")[2]
    last = re.sub(r'"[^"]*"', "", last)
    delimiter = next((mark for mark in ";\t," if mark in last), None)
    if delimiter:
        rows = read_rows(text, delimiter)
    else:
        rows = [(at, line.split()) for at, line in enumerate(text.lines, 1) if line.strip()]
    for _, row in rows:
        while not row[-1]:
            row.pop()
    if not rows:
        raise text.error(None, "the file is empty")
    first = next((k for k, (_, row) in enumerate(rows) if len(row) > 1 or _is_number(row[0])), 0)
    return delimiter or ",", rows[first:]


def _refuse_totals(text: Text, last: int) -> None:
    if _TOTAL.search(text.lines[last - 1] + ","):
        raise text.error(last, "the last row seems to hold totals: delete it, or rename it if it is a client")


def _may_be_other_than_costs(rows: Rows, has_names: bool) -> bool:
    """Without a header, a narrow table may be points, and a row or column that counts up may be labels."""
    top, side = rows[0][1], [row[0] for _, row in rows]
    counts_up = any(
        cells == [str(k) for k in range(first, first + len(cells))] for cells in (top, side) for first in (0, 1)
    )
    return len(top) <= _WIDEST_POINT_ROW or counts_up or (has_names and len(rows) == 1)


def _column(table: Table, name: str, low: float = -math.inf, high: float = math.inf) -> np.ndarray:
    values = np.array(table.numbers(name))
    if (wrong := (values < low) | (values > high)).any():
        span = f"from {low:g} to {high:g}" if high < math.inf else f"at least {low:g}"
        raise table.text.error(table.lines[wrong.argmax()], f"a {name} must be {span}, not {values[wrong][0]:.15g}")
    return values


def _weight_names(weights: str | None) -> tuple[str, ...]:
    return _WEIGHT if weights is None else (_plain(weights),)


def _plain(cell: str) -> str:
    return re.sub(r"[\s_-]+", " ", cell).lower()


def _is_number(cell: str) -> bool:
    return parse_number(cell.replace(",", ".")) is not None
