"""`optbench query`."""

from typing import Annotated, Any, Literal

import typer

from ..terminal import printable
from .analysis import deliver
from .options import Results


def query(
    results: Results,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="In DuckDB's dialect, over runs, traces and metrics.")],
    form: Annotated[Literal["text", "csv"], typer.Option("--format")] = "text",
) -> None:
    """Ask the stored runs a question in SQL. The table is named runs."""
    from ...storage.sql import answer
    from ..tables.render import aligned, csv_lines

    with answer(results, sql) as found:
        if not found.columns:
            return
        if form == "csv":
            header = [found.columns]
            for rows in found.batches:
                deliver(csv_lines([*header, *rows]), None)
                header = []
            deliver(csv_lines(header), None)
            return
        rows = [row for batch in found.batches for row in batch]
    columns = [
        (printable(name), is_number, [_cell(row[place]) for row in rows])
        for place, (name, is_number) in enumerate(zip(found.columns, found.is_number, strict=True))
    ]
    deliver("\n".join(aligned(columns)) + "\n", None)


def _cell(value: Any) -> str:
    return "-" if value is None else f"{value:.12g}" if isinstance(value, float) else printable(str(value))
