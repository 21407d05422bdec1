"""Hashes of source code: they key the cache of compiled kernels and tell stored runs from other code."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent
_RELATIVE_IMPORT = re.compile(rb"^\s*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def source_hash(files: Iterable[Path]) -> str:
    """A hash of our `files` and of all that they import from the problems' and the shared subpackages."""
    pending, reached = [file.resolve() for file in files], set()
    while pending:
        if (file := pending.pop()) not in reached:
            reached.add(file)
            pending += _imports(file)
    return hashlib.sha256(b"".join(_source(file) for file in sorted(reached))).hexdigest()


@cache
def _source(file: Path) -> bytes:
    return file.read_bytes().replace(b"\r\n", b"\n")


@cache
def _imports(file: Path) -> list[Path]:
    found = []
    for dots, module, names in _RELATIVE_IMPORT.findall(_source(file)):
        target = file.parents[len(dots) - 1].joinpath(*module.decode().split("."))
        submodules = (target / f"{name}.py" for name in re.findall(r"\w+", names.decode()))
        found += [target.with_suffix(".py"), target / "__init__.py", *submodules]
    return [path for path in found if path.is_file() and ROOT in path.parent.parents]
