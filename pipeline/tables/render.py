"""Tables as text and CSV. Whatever users have named stays plain text."""

import csv
import io
import math
import re
from typing import Any

import pandas as pd
from rich.cells import cell_len

from ..terminal import printable

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def as_text(table: pd.DataFrame) -> str:
    """Columns are as wide as they need to be, whatever the terminal: a cut-off number is a wrong one."""
    columns = []
    for name in table.columns:
        cells = [printable(str(name)), *(_cell(value) for value in table[name].tolist())]
        width = max(map(cell_len, cells))
        is_number = pd.api.types.is_numeric_dtype(table[name])
        padded = [" " * (width - cell_len(c)) + c if is_number else c + " " * (width - cell_len(c)) for c in cells]
        columns.append([padded[0], "-" * width, *padded[1:]])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join([*lines, *map(printable, table.attrs.get("notes", ()))]) + "\n"


def as_csv(table: pd.DataFrame) -> str:
    """Numbers in full. Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for row in [table.columns, *table.astype(object).itertuples(index=False)]:
        writer.writerow(f"'{v}" if isinstance(v, str) and _FORMULA.match(v) else "" if pd.isna(v) else v for v in row)
    return stream.getvalue()


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return printable(str(value))
    if math.isnan(value):
        return "-"
    return f"{value:.1e}" if 0 < abs(value) < 0.0005 else f"{value + 0.0:.3f}"
