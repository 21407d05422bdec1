"""The decorator for compiled code, with a cache that cannot go stale."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from ..sources import source_hash

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` with numba on first use, and keep the result on disk."""
    return _compile(function)


def inline_kernel(function: Function) -> Function:
    """A kernel that is pasted into its callers, for a few lines in an inner loop: a call counts array references."""
    return _compile(function, inline="always")


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, so that they vectorise. It must never meet a NaN."""
    return _compile(function, fastmath={"reassoc", "nsz", "nnan", "contract"})


def _compile(function: Function, **options: Any) -> Function:
    # numba misses edits to a callee in another file, so each version of a module and its imports gets its own folder.
    folder = _cache_folder(function.__code__.co_filename)
    config: Any = numba.config
    shared = config.CACHE_DIR
    config.CACHE_DIR = folder or shared
    try:
        return cast(Function, numba.njit(cache=folder is not None, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = shared


@cache
def _cache_folder(source: str) -> str | None:
    """None where nothing can be written: every process then compiles for itself."""
    root = Path(os.environ.get("OPTBENCH_CACHE") or platformdirs.user_cache_dir("optbench"))
    folder = root / "kernels" / source_hash([Path(source)])[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
