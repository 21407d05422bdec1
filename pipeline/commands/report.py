"""`optbench report`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ..terminal import printable, say
from .options import Results


def report(
    results: Results,
    table: Annotated[
        Literal["gap", "time", "rank"] | None, typer.Option(help="By default all three as text, and gap as CSV.")
    ] = None,
    by: Annotated[Literal["algorithm", "group", "instance"], typer.Option(help="What a row stands for.")] = "algorithm",
    form: Annotated[Literal["text", "csv"], typer.Option("--format")] = "text",
    output: Annotated[Path | None, typer.Option(metavar="PATH", help="Write to this file.")] = None,
    gap_base: Annotated[
        Literal["reference", "objective", "bound"], typer.Option(help="The gaps' denominator.")
    ] = "reference",
    baseline: Annotated[
        str | None, typer.Option(metavar="LABEL", help="For relative_time; by default the fastest.")
    ] = None,
    shift: Annotated[float, typer.Option(metavar="S", help="Of the shifted geometric mean, in seconds.")] = 1.0,
) -> None:
    """Print the gap, time and rank tables of a results folder."""
    from ...algorithms.errors import InputError
    from ..tables import gap_table, rank_table, time_table
    from ..tables.render import as_csv, as_text
    from ..tables.study import open_study

    with open_study(results) as study:
        makers = {
            "gap": lambda: gap_table(study, by, gap_base=gap_base),
            "time": lambda: time_table(study, by, baseline=baseline, shift=shift),
            "rank": lambda: rank_table(study, by),
        }
        tables = {name: makers[name]() for name in ([table] if table else makers if form == "text" else ["gap"])}
    first = next(iter(tables.values()))
    if form == "csv":
        text = as_csv(first)
        for note in first.attrs["notes"] + first.attrs["warnings"]:
            say(note)
    else:
        sections = [f"{name.capitalize()}\n{as_text(made)}" for name, made in tables.items()]
        text = "\n".join(sections + [f"Warning: {printable(note)}\n" for note in first.attrs["warnings"]])
    if output is None:
        print(text, end="", flush=True)
        return
    try:
        output.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}") from None


def print_tables(results: Path) -> None:
    """What a finished campaign shows."""
    report(results)
