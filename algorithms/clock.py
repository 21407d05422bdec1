"""The clock of a run. It stands still while optbench reads, compiles or checks."""

import math
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from time import monotonic, process_time
from typing import Any

DEADLINE, ORIGIN, PAUSED_AT = range(3)
STATE_BYTES = 3 * 8


def checking_allowance(limit: float) -> float:
    """How much checking is given back to a run. Without a cap, a flood of reports would keep it alive for ever."""
    return 2.0 + 0.25 * limit


class Clock:
    """Counts an algorithm's own seconds against its limit.

    `state` holds three `time.monotonic` readings, so that compiled code and a supervising process can follow it:
    the deadline, the moment from which the seconds count, and the start of the current pause (0 while running).
    """

    def __init__(self, limit: float, buffer: Any = None) -> None:
        self.state = memoryview(bytearray(STATE_BYTES) if buffer is None else buffer).cast("d")
        self._limit = limit
        self._allowance = checking_allowance(limit)
        self._pauses = 0
        self._cpu_origin = self._cpu_paused_at = 0.0
        self._thread = threading.get_ident()

    def __enter__(self) -> "Clock":
        global _running
        if "numba" in sys.modules:
            _pause_while_compiling()
        self._outer, _running = _running, self
        self._cpu_origin = process_time()
        now = monotonic()
        self.state[ORIGIN], self.state[DEADLINE] = now, now + self._limit
        self.state[PAUSED_AT] = 0.0
        return self

    def __exit__(self, *exception: object) -> None:
        global _running
        self.pause()
        _running = self._outer

    @property
    def seconds(self) -> float:
        return (self.state[PAUSED_AT] or monotonic()) - self.state[ORIGIN]

    @property
    def cpu_seconds(self) -> float:
        return (self._cpu_paused_at if self._pauses else process_time()) - self._cpu_origin

    def expire(self) -> None:
        """Bring the deadline forward to now."""
        self._allowance = 0.0
        self.state[DEADLINE] = min(self.state[DEADLINE], self.state[PAUSED_AT] or monotonic())

    def pause(self) -> None:
        if threading.get_ident() != self._thread:  # the algorithm's main thread works on meanwhile
            return
        self._pauses += 1
        if self._pauses == 1:
            self.state[PAUSED_AT] = monotonic()
            self._cpu_paused_at = process_time()

    def resume(self, *, checking: bool = False) -> None:
        if threading.get_ident() != self._thread:
            return
        self._pauses -= 1
        if self._pauses:
            return
        self._cpu_origin += process_time() - self._cpu_paused_at
        lost = monotonic() - self.state[PAUSED_AT]
        given_back = min(lost, self._allowance if checking else math.inf)
        if checking:
            self._allowance -= given_back
        self.state[ORIGIN] += lost
        self.state[DEADLINE] += given_back
        self.state[PAUSED_AT] = 0.0  # last, so that a supervisor never pairs "running" with the old deadline


_running: Clock | None = None


@contextmanager
def untimed() -> Iterator[None]:
    """Stop the clock of the current run, if there is one."""
    clock = _running
    if clock:
        clock.pause()
    try:
        yield
    finally:
        if clock:
            clock.resume()


@cache
def _pause_while_compiling() -> None:
    """A warm-up cannot reach every kernel, so numba's own events stop the clock for the rest, users' kernels too."""
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if _running:
                _running.pause()

        def on_end(self, _: object) -> None:
            if _running:
                _running.resume()

    event.register("numba:compiler_lock", Listener())
