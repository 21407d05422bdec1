"""The result row of a job."""

import json
import math
import platform
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..algorithms.outcome import Outcome
from ..storage.row import OUTPUT_MARK, STATUSES, Row
from .output import Output, capped
from .protocol import Reply
from .spec import Job


def make_row(job: Job, outcome: Outcome, reply: Reply, started_at: float, output: Output | None = None) -> Row:
    status, reason = reply.status if reply.status in STATUSES else "error", reply.reason
    if outcome.fault:
        # Nothing that a faulty run said may reach a table, not even its earlier, feasible solutions.
        status, reason, outcome = "invalid", outcome.fault, Outcome(metrics=outcome.metrics)
    if reason is not None:
        reason = capped(reason)
        if status != "skipped" and (printed := str(output or "")):
            reason += f"{OUTPUT_MARK}{printed}"
    instance, program = job.instance, job.config.program
    has_figures = outcome.solution_json is None and bool(outcome.trace)
    is_from_log = has_figures and program is not None and not program.patterns.keys().isdisjoint(("objective", "bound"))
    return Row(
        run_id=job.run_id,
        instance=instance.name,
        instance_id=instance.id,
        instance_group=instance.group,
        instance_params=instance.params_json,
        sense=instance.sense,
        reference=instance.reference,
        reference_kind=instance.reference_kind,
        **job.config.columns,
        code_version=job.config.code_version,
        seed=job.seed,
        status=status,
        error=reason,
        objective=outcome.objective,
        bound=outcome.bound,
        optimal=outcome.optimal,
        checked=not is_from_log,
        time_to_best=outcome.time_to_best,
        trace=list(map(tuple, outcome.trace)),  # type: ignore[arg-type]
        solution=outcome.solution_json,
        metrics=json.dumps(finite(outcome.metrics)) if outcome.metrics else "{}",
        seconds=reply.seconds,
        cpu_seconds=reply.cpu_seconds,
        peak_memory_mb=None if reply.peak_bytes is None else reply.peak_bytes / 1e6,
        started_at=int(started_at * 1e6),
        **machine(),
    )


def finite(value: Any) -> Any:
    """JSON has no NaN and no infinity: they become null."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@cache
def machine() -> dict[str, Any]:
    cpu = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        cpu = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return {"host": socket.gethostname(), "cpu": cpu}
