"""Published values, matched to an instance by its file's content and its parameters, never by its name.

`library.csv` lists the files of the standard libraries with their SHA-256. A problem's own table has the columns
`file` (as in `library.csv`), `part` (the position in a file of several instances, else empty), `case` (what
`Problem.case` gives), `value`, `status` (optimal or best_known) and `source`.
"""

import csv
import hashlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from .problem import Problem

LIBRARY = Path(__file__).with_name("library.csv")


class Reference(NamedTuple):
    value: float
    kind: str
    """`optimal` or `best_known` for a published value; `supplied` for the user's own."""


def library_files(text: str) -> list[str]:
    """The library files that have this content. `text` has LF line ends; the published file may have any."""
    body = text.rstrip("\n")
    found = []
    for line_end in ("\n", "\r\n"):
        start = hashlib.sha256(body.replace("\n", line_end).encode())
        for final_line_ends in range(6):
            digest = start.copy()
            digest.update((line_end * final_line_ends).encode())
            found += _files_by_checksum().get(digest.hexdigest(), [])
    return found


def published_value(problem: Problem, files: list[str], part: int | None, instance: Any) -> Reference | None:
    """The published value of an instance read from a file with the content of the library's `files`."""
    if problem.references is None:
        return None
    keys = ((file, str(part or ""), problem.case(instance)) for file in files)
    return next(filter(None, map(_values(problem.references).get, keys)), None)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@cache
def _files_by_checksum() -> dict[str, list[str]]:
    files: dict[str, list[str]] = {}
    for row in _rows(LIBRARY):
        files.setdefault(row["sha256"], []).append(row["file"])
    return files


@cache
def _values(path: Path) -> dict[tuple[str, str, str], Reference]:
    return {
        (row["file"], row["part"], row["case"]): Reference(float(row["value"]), row["status"]) for row in _rows(path)
    }
