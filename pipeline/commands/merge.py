"""`optbench merge`."""

from pathlib import Path
from typing import Annotated

import typer

from ..terminal import say


def merge(
    sources: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Results folders; they are only read.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new results folder, or one to add to.")],
) -> None:
    """Join results folders, as from several machines."""
    from ...storage.folder import Folder
    from ..merging import merge

    runs, repeats = merge([Folder(source) for source in sources], Folder(out))
    say(f"{out} holds {runs} runs" + (f"; {repeats} repeats of them were left out" if repeats else ""))
