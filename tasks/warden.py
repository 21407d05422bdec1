"""The small process between a worker and its runner. When either of the two ends, it ends all that the runner started.

It watches a socket, the lifeline, whose other end only the worker holds, so it learns even of a `kill -9`.
Started as `python -m optbench.tasks.warden LIFELINE CHANNEL BOARD SCRATCH`: three descriptors and a folder.
"""

import ctypes
import os
import select
import shutil
import signal
import sys
from contextlib import suppress
from pathlib import Path

_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36


def main() -> None:
    lifeline, channel, board = map(int, sys.argv[1:4])
    scratch = Path(sys.argv[4])
    _prctl(_SET_CHILD_SUBREAPER, 1)  # orphans come to us, even those that left the session
    if (runner := os.fork()) == 0:
        os.close(lifeline)
        _prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        _prctl(_SET_CHILD_SUBREAPER, 1)
        from .runner import serve

        serve(channel, board, scratch)
        os._exit(0)
    os.close(channel)
    code = _wait(runner, lifeline)
    _end_descendants(runner if code is None else None)
    shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        os.write(lifeline, b"%d" % (-signal.SIGKILL if code is None else code))
    os.killpg(0, signal.SIGKILL)  # all that there is to do without /proc


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


def _wait(runner: int, lifeline: int) -> int | None:
    """The runner's exit code, or None if the lifeline is cut first."""
    woken, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)  # sent to the group, these end the runner, and we clear up
    poll = select.poll()
    poll.register(lifeline, select.POLLIN)
    poll.register(woken, select.POLLIN)
    while True:
        ended, status = os.waitpid(runner, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)
        if lifeline in dict(poll.poll()):
            return None
        os.read(woken, 512)


def _end_descendants(runner: int | None) -> None:
    """Each death hands us the next generation. A child that we have not reaped cannot lose its id to a stranger."""
    children = [] if runner is None else [runner]
    while children := children or _children():
        for child in children:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
        for child in children:
            with suppress(OSError):
                os.waitpid(child, 0)
        children = []


def _children() -> list[int]:
    with suppress(OSError):
        return [int(pid) for pid in Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()]
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(stat.parent.name))
    return found


if __name__ == "__main__":
    main()
