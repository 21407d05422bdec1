"""A run flows one way: pipeline → tasks → algorithms."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "algorithms": set(),
    "storage": set(),
    "cluster": set(),
    "tasks": {"algorithms", "storage"},
    "pipeline": {"algorithms", "storage", "cluster", "tasks"},
}


def imported_folders(path):
    package = ["optbench", *path.relative_to(ROOT).parent.parts]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None)
            start = package[: len(package) - level + 1] if level else []
            names = ([*start, *(module.split(".") if module else ()), *alias.name.split(".")] for alias in node.names)
            yield from (name[1] for name in names if name[0] == "optbench")


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_folder_imports_only_what_it_may(folder):
    found = {name for path in (ROOT / folder).rglob("*.py") for name in imported_folders(path)}
    assert found - {folder} == MAY_IMPORT[folder]


def loaded_by(code):
    script = f"{code}\nimport sys; print(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def test_algorithms_work_without_dask_and_pandas():
    loaded = loaded_by("from optbench.algorithms.registry import *; [get_problem(name) for name in problem_names()]")
    assert "numba" in loaded
    assert not loaded & {"dask", "distributed", "pandas"}


def test_help_loads_no_heavy_library():
    assert not loaded_by("import optbench.pipeline.cli") & {"numpy", "pandas", "dask", "pydantic"}
