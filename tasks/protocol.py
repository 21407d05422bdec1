"""What passes between a supervisor and its runner: commands one way, events and a reply the other, and a board."""

import mmap
from typing import Any, NamedTuple

from ..algorithms.clock import STATE_BYTES
from .spec import Config, InstanceSpec


class Install(NamedTuple):
    code: bytes


class Load(NamedTuple):
    instance: InstanceSpec
    """Without its reference value."""
    content: bytes | None


class Prepare(NamedTuple):
    config: Config


class WarmUp(NamedTuple):
    config_id: str
    arguments: dict[str, Any]


class Start(NamedTuple):
    config_id: str
    arguments: dict[str, Any]
    seed: int
    target: float | None


Command = Install | Load | Prepare | WarmUp | Start


class Reply(NamedTuple):
    """How a command ended. The status is a row's, or `unfit`, `killed` (from outside) or `crashed`."""

    status: str = "ok"
    reason: str | None = None
    seconds: float = 0.0
    cpu_seconds: float | None = None
    peak_bytes: int | None = None
    spent: bool = False
    """The process has something left over that would distort the next run."""


STARTED, CPU_AT_START, MEMORY_AT_START, INSTANCE_BYTES = range(4)


class Board:
    """Shared memory, where the supervisor reads what it needs of a run that cannot answer."""

    SIZE = STATE_BYTES + 4 * 8

    def __init__(self, descriptor: int) -> None:
        memory = memoryview(mmap.mmap(descriptor, self.SIZE))
        self.clock_buffer = memory[:STATE_BYTES]
        self.clock = self.clock_buffer.cast("d")
        self.marks = memory[STATE_BYTES:].cast("d")
        self._memory = memory

    def clear(self) -> None:
        self._memory[:] = bytes(self.SIZE)
