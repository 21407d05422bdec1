"""One run, as it is stored. docs/results.md describes each column."""

from collections.abc import Sequence
from typing import NamedTuple

STATUSES = ("ok", "timeout", "memout", "error", "invalid", "skipped")
FAILED = ("error", "invalid")
OUTPUT_MARK = "\n--- output ---\n"
"""In the `error` column, what the run printed follows this."""


class Row(NamedTuple):
    run_id: str
    problem: str
    instance: str
    instance_group: str
    algorithm: str
    params: str
    seed: int
    sense: str
    status: str
    objective: float | None = None
    bound: float | None = None
    optimal: bool = False
    reference: float | None = None
    seconds: float = 0.0
    cpu_seconds: float | None = None
    time_to_best: float | None = None
    peak_memory_mb: float | None = None
    trace: Sequence[tuple[float, float | None, float | None]] = ()
    solution: str | None = None
    metrics: str = "{}"
    error: str | None = None
    host: str = ""
    cpu: str = ""
    started_at: int = 0
    """Microseconds since 1970, UTC."""
    code_version: str = ""
    instance_id: str = ""
    instance_params: str = "{}"
    reference_kind: str | None = None
    config_id: str = ""
    algorithm_name: str = ""
    time_limit: float | None = None
    memory_limit_mb: float | None = None
    threads: int = 1
    target: str | None = None
    checked: bool = True


def cause(error: str) -> str:
    """The line of the `error` column that says what happened: a traceback's exception, or else the first."""
    lines = error.partition(OUTPUT_MARK)[0].splitlines() or [""]
    frames = [number for number, line in enumerate(lines) if line.startswith('  File "')]
    return next((line for line in lines[frames[-1] if frames else 0 :] if not line.startswith(" ")), lines[-1])
