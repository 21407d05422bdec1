"""A runner as its supervisor sees it: give it a command, and watch it until it replies, dies or must be killed."""

import os
import pickle
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from .errors import ending
from .output import Output
from .protocol import Board, Command, Reply
from .watch import Watch

POLL_SECONDS = 0.05
_DYING_SECONDS = 30.0
_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    *("NUMBA_NUM_THREADS", "NUMEXPR_NUM_THREADS", "RAYON_NUM_THREADS"),
)


class Child:
    def __init__(self, threads: int) -> None:
        self.output = Output()
        self.alive = True
        self._scratch = tempfile.mkdtemp(prefix="optbench-")
        self._lifeline, far_lifeline = socket.socketpair()
        channel, far_channel = socket.socketpair()
        with far_lifeline, far_channel, tempfile.TemporaryFile() as board:
            board.write(bytes(Board.SIZE))
            board.flush()
            self.board = Board(board.fileno())
            descriptors = (far_lifeline.fileno(), far_channel.fileno(), board.fileno())
            self._warden = subprocess.Popen(
                # -P keeps the working folder, with the user's own random.py, off the path.
                [sys.executable, "-P", "-u", "-m", f"{__package__}.warden", *map(str, descriptors), self._scratch],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=descriptors,
                start_new_session=True,
                env={**os.environ, **dict.fromkeys(_THREAD_VARIABLES, str(threads)), "PYTHONHASHSEED": "0"},
            )
        assert self._warden.stdout is not None
        self.pid = self._warden.pid
        self._printed = self._warden.stdout
        os.set_blocking(self._printed.fileno(), False)
        self._channel = Connection(channel.detach())
        self._poll = select.poll()
        for source in (self._channel, self._printed, self._lifeline):
            self._poll.register(source.fileno(), select.POLLIN)

    def command(
        self, command: Command, watch: Watch, listener: Callable[[Any], None], tick: Callable[[], None]
    ) -> Reply:
        """`listener` gets the run's events. `tick` is called while the command lasts, and may raise to end it."""
        self.board.clear()
        self.output.clear()
        try:
            self._channel.send_bytes(pickle.dumps(command))
            next_look = time.monotonic() + POLL_SECONDS
            while True:
                ready = dict(self._poll.poll(1000 * POLL_SECONDS))
                if self._printed.fileno() in ready:
                    self._read_output()
                if self._channel.fileno() in ready:
                    if isinstance(message := pickle.loads(self._channel.recv_bytes()), Reply):
                        return message
                    listener(message)
                elif self._lifeline.fileno() in ready:
                    break
                if time.monotonic() >= next_look:
                    tick()
                    if verdict := watch.look():
                        reply = watch.reply(*verdict)
                        self.close(listener)
                        return reply
                    next_look = time.monotonic() + POLL_SECONDS
        except (EOFError, OSError, pickle.UnpicklingError):
            pass
        except BaseException:
            self.close()
            raise
        reply = watch.reply("crashed", "")
        status, reason = _death(self._exit_code())
        self.close(listener)
        return reply._replace(status=status, reason=reason)

    def close(self, listener: Callable[[Any], None] = lambda event: None) -> None:
        """End the runner and all that it started. Events that were still on their way go to `listener`."""
        if not self.alive:
            return
        self.alive = False
        with suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_WR)
        self._exit_code()
        with suppress(OSError):  # the warden is not yet reaped, so the group's id is still its own
            os.killpg(self.pid, signal.SIGKILL)
        with suppress(subprocess.TimeoutExpired):
            self._warden.wait(_DYING_SECONDS)
        os.set_blocking(self._channel.fileno(), False)
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while not isinstance(message := pickle.loads(self._channel.recv_bytes()), Reply):
                listener(message)
        self._read_output()
        for source in (self._channel, self._printed, self._lifeline):
            source.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _read_output(self) -> None:
        with suppress(BlockingIOError):
            self.output.add(os.read(self._printed.fileno(), 1 << 20))

    def _exit_code(self) -> int | None:
        """Wait for the warden's last word. None if the runner merely closed its channel and lives on."""
        self._lifeline.settimeout(_DYING_SECONDS if not self.alive else 5.0)
        try:
            return int(self._lifeline.recv(16) or -signal.SIGKILL)
        except OSError:
            return None


def _death(code: int | None) -> tuple[str, str]:
    if code is None:
        return "crashed", "the process stopped answering"
    return "killed" if -code in (signal.SIGKILL, signal.SIGTERM) else "crashed", f"the process {ending(code)}"
