"""The hard limits, as seen from outside the runner."""

import time
from contextlib import suppress

import psutil

from ..algorithms.clock import DEADLINE, ORIGIN, PAUSED_AT
from .protocol import CPU_AT_START, INSTANCE_BYTES, MEMORY_AT_START, STARTED, Board, Reply

UNTIMED_SECONDS = 1800.0
"""The longest that one step off the clock may take: reading an instance, compiling, checking a solution."""
_CENSUS_SECONDS = 0.25


class Watch:
    """Follows one command."""

    def __init__(self, warden: int, board: Board, grace: float, memory_limit: int | None) -> None:
        self._warden, self._board, self._grace, self._memory_limit = warden, board, grace, memory_limit
        self._began = time.monotonic()
        self._family: list[psutil.Process] = []
        self._next_census = 0.0
        self._cpu: float | None = None
        self._others_bytes = 0
        self.peak_bytes: int | None = None

    def look(self) -> tuple[str, str] | None:
        """The status and the reason, if the runner must be killed."""
        clock, marks, now = self._board.clock, self._board.marks, time.monotonic()
        paused_at, deadline = clock[PAUSED_AT], clock[DEADLINE]  # in this order: see Clock.resume
        if deadline and (paused_at or now) > deadline + self._grace:
            return "timeout", f"killed {self._grace:g} s after it should have stopped"
        if (paused_at or not deadline) and now - (paused_at or self._began) > UNTIMED_SECONDS:
            return "error", f"reading, compiling or checking did not end within {UNTIMED_SECONDS:g} s"
        if marks[MEMORY_AT_START] and (self._memory_limit is not None or now >= self._next_census):
            with suppress(psutil.Error, IndexError):
                self._measure(now)
        used = (self.peak_bytes or 0) + marks[INSTANCE_BYTES]
        if self._memory_limit is not None and used > self._memory_limit:
            return "memout", f"killed at {used / 1e6:.0f} MB"
        return None

    @property
    def saw_children(self) -> bool:
        return len(self._family) > 1

    def reply(self, status: str, reason: str) -> Reply:
        """The reply that the runner cannot give."""
        clock, marks = self._board.clock, self._board.marks
        if not clock[DEADLINE]:
            return Reply(status, reason, spent=True)
        if self._family:
            with suppress(psutil.Error):
                self._measure_cpu()
        seconds = (clock[PAUSED_AT] or time.monotonic()) - clock[ORIGIN]
        untimed = clock[ORIGIN] - marks[STARTED]
        cpu = None if self._cpu is None else max(0.0, self._cpu - marks[CPU_AT_START] - untimed)
        return Reply(status, reason, seconds, cpu, self.peak_bytes, spent=True)

    def _measure(self, now: float) -> None:
        if now >= self._next_census:  # listing processes is slow on a full machine
            self._family = psutil.Process(self._warden).children(recursive=True)
            self._others_bytes = sum(map(_own_bytes, self._family[1:]))
            self._measure_cpu()
            self._next_census = time.monotonic() + max(_CENSUS_SECONDS, 50 * (time.monotonic() - now))
        growth = self._family[0].memory_info().rss + self._others_bytes - int(self._board.marks[MEMORY_AT_START])
        self.peak_bytes = max(self.peak_bytes or 0, growth)

    def _measure_cpu(self) -> None:
        total = sum(self._family[0].cpu_times()[:4])
        for process in self._family[1:]:
            with suppress(psutil.Error):
                total += sum(process.cpu_times()[:4])
        self._cpu = total


def _own_bytes(process: psutil.Process) -> int:
    """Pages that a fork still shares with the runner are not counted again."""
    try:
        return int(process.memory_full_info().uss)
    except psutil.Error:
        return 0
