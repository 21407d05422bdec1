"""What `report`, `plot` and `query` share: their options, and where their output goes."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

_PATTERN = "with * and ? as wildcards; repeatable."
Algorithms = Annotated[
    list[str] | None, typer.Option("--algorithm", metavar="LABEL", help=f"Only this algorithm, {_PATTERN}")
]
Instances = Annotated[
    list[str] | None, typer.Option("--instance", metavar="NAME", help=f"Only this instance, {_PATTERN}")
]
Groups = Annotated[list[str] | None, typer.Option("--group", metavar="NAME", help=f"Only this group, {_PATTERN}")]
Planned = Annotated[bool, typer.Option("--planned", help="Only the runs of the campaign as it was last run.")]
GapBase = Annotated[
    Literal["reference", "objective", "bound"] | None,
    typer.Option(help="The gaps' denominator; by default the reference."),
]
On = Annotated[Literal["quality", "bound", "time"] | None, typer.Option(help="What the algorithms are compared on.")]
Solved = Annotated[
    Literal["any", "reference", "optimal"] | None,
    typer.Option(help="A run is solved with any solution or bound, at the reference, or when proven optimal."),
]
Alpha = Annotated[float | None, typer.Option(metavar="P", help="The significance level; by default 0.05.")]


def deliver(content: str | bytes, output: Path | None) -> None:
    """To the file, or else to standard output, as UTF-8 whatever the locale."""
    from ...algorithms.errors import InputError

    data = content.encode(errors="replace") if isinstance(content, str) else content
    if output is None:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    try:
        if not output.parent.exists():
            output.parent.mkdir(parents=True)
        output.write_bytes(data)
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}") from None
