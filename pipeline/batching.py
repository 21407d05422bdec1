"""Grouping short runs into one task. A task costs Dask as much as ten empty runs."""

from collections import deque
from collections.abc import Iterator, Sequence

from ..tasks.spec import Job

BATCH_SECONDS = 0.25
MAX_BATCH = 2000


class Batcher:
    def __init__(self, jobs: Iterator[Job]) -> None:
        self._jobs = jobs
        self._returned: deque[Job] = deque()
        self._cost: dict[str, float] = {}

    def next_batch(self) -> list[Job]:
        """Empty when no job is left. A run that is long, or of unknown length, goes alone."""
        batch: list[Job] = []
        seconds = 0.0
        while len(batch) < MAX_BATCH and (
            job := self._returned.popleft() if self._returned else next(self._jobs, None)
        ):
            seconds += self._cost.get(job.config.id, BATCH_SECONDS)
            if batch and seconds > BATCH_SECONDS:
                self._returned.appendleft(job)
                break
            batch.append(job)
        return batch

    def put_back(self, jobs: Sequence[Job]) -> None:
        self._returned.extendleft(reversed(jobs))

    def learn(self, jobs: Sequence[Job], seconds: Sequence[float]) -> None:
        """Recent runs count most: the first ones paid for a process and for compiling."""
        for job, taken in zip(jobs, seconds, strict=False):
            taken = min(taken, 2 * BATCH_SECONDS)
            self._cost[job.config.id] = 0.75 * self._cost.get(job.config.id, taken) + 0.25 * taken

    def distrust(self, jobs: Sequence[Job]) -> None:
        """Have these jobs go alone, for now."""
        for job in jobs:
            self._cost.pop(job.config.id, None)
