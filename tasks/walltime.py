"""A worker inside a batch job starts no run that the job's end would cut short."""

import asyncio
import os
import time
from contextlib import suppress
from typing import Any

from distributed.core import Status

from .spec import Limits

SET_UP_SECONDS = 60.0
"""For loading and compiling before a run, and for sending its row after it."""
_COLLECTING_SECONDS = 10.0


def seconds_needed(limits: Limits) -> float:
    return limits.seconds + limits.grace + SET_UP_SECONDS


def has_time_for(limits: Limits) -> bool:
    """OPTBENCH_JOB_ENDS is in seconds since 1970. Our job scripts set it, and users' own may."""
    ends = os.environ.get("OPTBENCH_JOB_ENDS", "")
    return not ends.isdigit() or time.time() + seconds_needed(limits) < int(ends)


async def retire(worker: Any) -> None:
    """Take no more tasks, let the runs under way end and be collected, and leave."""
    if worker.status != Status.running:
        return
    worker.status = Status.closing_gracefully
    while worker.state.executing_count:
        await asyncio.sleep(0.1)
    give_up = time.monotonic() + _COLLECTING_SECONDS
    while len(worker.data) and time.monotonic() < give_up:
        await asyncio.sleep(0.1)
    with suppress(OSError):  # announced, so that Dask blames no waiting task for it
        await worker.scheduler.retire_workers(workers=[worker.address], close_workers=False, remove=True)
    await worker.close(reason="optbench-wall-time")
