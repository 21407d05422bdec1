"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

Results = Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")]
Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Runs at once on this machine; by default one a core.")
]
Plugins = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="A plug-in to load; repeatable.")
]
InstanceParams = Annotated[
    list[str] | None, typer.Option("--instance-param", metavar="K=V", help="A parameter of the instance; repeatable.")
]
Part = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Which instance of a file that holds several, from 1.")
]


def assignments(texts: list[str] | None) -> dict[str, Any]:
    """K=V pairs. A value is read as in a campaign file, and is a string if it is nothing else."""
    import tomllib

    from ...algorithms.errors import InputError

    values = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not name:
            raise InputError(f"expected a parameter as NAME=VALUE, not '{text}'")
        try:
            values[name] = tomllib.loads(f"v = {value.lower() if value in ('True', 'False') else value}")["v"]
        except tomllib.TOMLDecodeError:
            values[name] = value
    return values
