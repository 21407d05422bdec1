"""The results folder: a Parquet dataset of runs, and what is known about them."""

from typing import TYPE_CHECKING, Any

from .errors import StorageError

if TYPE_CHECKING:
    from .reading import read_runs

__all__ = ["StorageError", "read_runs"]


def __getattr__(name: str) -> Any:
    """Import on first use: a process that only makes rows has no need of pyarrow."""
    if name == "read_runs":
        from .reading import read_runs

        return read_runs
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
