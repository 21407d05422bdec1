"""Plug-in files: Python files that register algorithms and problems when they are run."""

import ast
import hashlib
import sys
import traceback
import types
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from .entry_points import load_entry_points
from .errors import InputError
from .registry import Algorithm, get_problem, registered

_MODULE_PREFIX = "optbench_plugin_"


def load_plugins(paths: Iterable[Path]) -> None:
    """Run each file. Two of them may not claim one name."""
    load_entry_points()
    owners: dict[str, Path] = {}
    for path in dict.fromkeys(path.resolve() for path in paths):
        before = registered()
        _run(path)
        for name, entry in registered().items():
            function = entry.function if isinstance(entry, Algorithm) else entry.check
            if before.get(name) is entry or function.__module__ != _module_name(path):
                continue
            if owners.setdefault(name, path) != path:
                raise InputError(f"{name} is defined both in {owners[name]} and in {path}")
    for name, entry in registered().items():
        if name in owners and isinstance(entry, Algorithm):
            try:
                get_problem(entry.problem)
            except InputError as error:
                raise InputError(f"plug-in {owners[name]}: {error}") from None


def is_from_plugin(function: Callable[..., Any]) -> bool:
    return (getattr(function, "__module__", None) or "").startswith(_MODULE_PREFIX)


def plugin_sources(path: Path) -> dict[str, bytes]:
    """A plug-in and the modules beside it that it imports, directly or not, by path relative to its folder."""
    sources: dict[str, bytes] = {}
    pending = [path]
    while pending:
        file = pending.pop()
        if (name := file.relative_to(path.parent).as_posix()) in sources:
            continue
        sources[name] = file.read_bytes()
        for module in _imported_names(sources[name]):
            if (path.parent / module / "__init__.py").is_file():
                pending += (path.parent / module).rglob("*.py")
            elif (path.parent / f"{module}.py").is_file():
                pending.append(path.parent / f"{module}.py")
    return dict(sorted(sources.items()))


def _imported_names(source: bytes) -> set[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # importing it says so, if it is ever imported
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module and not node.level]
    return {name.partition(".")[0] for name in names}


def _module_name(path: Path) -> str:
    """A name of its own, so that a plug-in called `random.py` hides nothing."""
    return _MODULE_PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12]


def _run(path: Path) -> None:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the plug-in {path}: {error.strerror}") from None
    module = types.ModuleType(_module_name(path))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise InputError(f"plug-in {error.filename}, line {error.lineno}: SyntaxError: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"plug-in {path}, line {lines[-1] if lines else 1}: {cause}") from None
