"""The process in which algorithms run. It stays for many runs, and keeps its imports, compiled code and instance."""

import copy
import faulthandler
import gc
import os
import pickle
import random
import shutil
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms.clock import Clock
from ..algorithms.errors import InputError
from ..algorithms.instances import array_bytes, forget_derived, is_immutable
from ..algorithms.judge import Judge
from ..algorithms.registry import get_algorithm, get_problem
from ..algorithms.run import Run, Skipped
from . import instances, usage
from .code import code_version, has_sources
from .errors import Ended, WorkerUnfit
from .external.process import run_program
from .protocol import (
    CPU_AT_START,
    INSTANCE_BYTES,
    MEMORY_AT_START,
    STARTED,
    Board,
    Command,
    Install,
    Load,
    Prepare,
    Reply,
    Start,
    WarmUp,
)
from .spec import Config

WARM_UP_SECONDS, WARM_UP_SIZE = 0.1, 12
_TRIM_BYTES, _LEAK_BYTES = 4 << 20, 256 << 20
_NEGLIGIBLE = 0.01


def serve(channel: int, board: int, scratch: Path) -> None:
    os.set_inheritable(channel, False)
    faulthandler.enable()
    usage.unbuffer_c_output()
    connection = Connection(channel)
    runner = Runner(connection, Board(board), scratch)
    with suppress(EOFError, ConnectionError):
        while True:
            runner.send(runner.obey(pickle.loads(connection.recv_bytes())))


class Runner:
    def __init__(self, connection: Connection, board: Board, scratch: Path) -> None:
        self._connection, self._board, self._scratch = connection, board, scratch
        self._pid, self._sending = os.getpid(), threading.Lock()
        self._memory = usage.Memory()
        self._configs: dict[str, tuple[Config, Callable[..., Any]]] = {}
        self._instance: Any = None
        self._source: tuple[Any, ...] = ()
        self._is_shared = True
        self._instance_bytes = self._loaded_bytes = self._program_bytes = self._leaked = 0
        self._last_config = ""
        self._threads = 1

    def send(self, message: object) -> None:
        if os.getpid() != self._pid:
            if isinstance(message, Reply):  # a fork of the algorithm's has returned into our loop
                os._exit(0)
            raise RuntimeError("only the algorithm's own process may use `run`; pass results back to it")
        with self._sending:
            self._connection.send_bytes(pickle.dumps(message))

    def obey(self, command: Command) -> Reply:
        if isinstance(command, Start):
            return self._start(command)
        try:
            match command:
                case Install():
                    self._install(command)
                case Load():
                    self._load(command)
                case Prepare():
                    self._prepare(command.config)
                case WarmUp():
                    self._warm_up(command)
        except WorkerUnfit as error:
            return Reply("unfit", str(error))
        except (Exception, SystemExit) as error:
            return Reply(*_failure(error))
        return Reply(spent=isinstance(command, WarmUp) and self._has_leftovers())

    def _install(self, command: Install) -> None:
        try:
            pickle.loads(command.code).install(self._scratch)
        except Exception as error:
            cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            raise WorkerUnfit(f"it cannot load the campaign's code: {cause}") from None

    def _load(self, command: Load) -> None:
        self._instance = None
        folder = self._scratch / "instance"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        path = None if command.content is None else instances.unpack(command.instance, command.content, folder)
        self._instance = instances.build(command.instance, path)
        self._source = command.instance, path
        self._is_shared = is_immutable(self._instance)
        self._instance_bytes = self._loaded_bytes = array_bytes(self._instance)
        usage.release_free_memory()

    def _prepare(self, config: Config) -> None:
        try:
            get_problem(config.problem)
            entry = None if config.program else get_algorithm(config.problem, config.algorithm)
        except (InputError, ImportError) as error:
            raise WorkerUnfit(f"it has no algorithm '{config.algorithm}': {error}") from None
        if entry and has_sources(entry) and (found := code_version(entry)) != config.code_version:
            raise WorkerUnfit(
                f"its code for '{config.algorithm}' is {found}, but the campaign's is {config.code_version}"
            )
        self._configs[config.id] = config, entry.function if entry else partial(self._run_program, config)
        self._threads = threading.active_count()
        gc.freeze()  # a collection during a run then walks the run's own objects, not every imported module

    def _run_program(self, config: Config, instance: Any, run: Run, /, **params: Any) -> None:
        run_program(config, self._source[0], self._source[1], instance, run, self._note_program_peak, **params)

    def _note_program_peak(self, peak: int) -> None:
        """A child's peak starts at its parent's size, so only a larger one says anything of the program."""
        self._program_bytes = peak if peak > self._memory.read()[1] + _TRIM_BYTES else 0

    def _warm_up(self, command: WarmUp) -> None:
        """Whatever goes wrong here goes wrong again in the real run, if it matters, and is recorded there."""
        config, function = self._configs[command.config_id]
        problem = get_problem(config.problem)
        if problem.sample is None:
            return
        with suppress(BaseException):
            instance = problem.sample(np.random.default_rng(0), WARM_UP_SIZE)
            clock = Clock(min(WARM_UP_SECONDS, config.limits.seconds), self._board.clock_buffer)
            self._board.marks[MEMORY_AT_START] = self._memory.restart()
            with clock:
                run = Run(0, clock, Judge(problem, instance, lambda event: None), config.limits.threads)
                function(instance, run, **command.arguments)
        gc.collect()
        gc.freeze()
        usage.release_free_memory()

    def _start(self, command: Start) -> Reply:
        config, function = self._configs[command.config_id]
        self._drop_others_matrices(config)
        self._program_bytes = 0
        instance = self._instance if self._is_shared else copy.deepcopy(self._instance)
        judge = Judge(get_problem(config.problem), self._instance, self.send, command.target)
        clock = Clock(config.limits.seconds, self._board.clock_buffer)
        run = Run(command.seed, clock, judge, config.limits.threads)
        random.seed(command.seed)
        np.random.seed(command.seed % 2**32)

        marks, children_cpu = self._board.marks, usage.children_cpu_seconds()
        marks[MEMORY_AT_START] = memory_at_start = self._memory.restart()
        marks[INSTANCE_BYTES], marks[CPU_AT_START] = self._instance_bytes, time.process_time() + children_cpu
        marks[STARTED] = time.monotonic()
        status, reason = "ok", None
        try:
            with clock:
                returned = function(instance, run, **command.arguments)
            if returned is not None and judge.is_empty:
                status, reason = "error", "the algorithm returned a value and reported nothing: use run.report"
        except BaseException as error:
            status, reason = _failure(error)
        seconds, cpu_seconds = clock.seconds, 0.0 if config.program else clock.cpu_seconds
        spent = self._has_leftovers() or status == "memout"
        cpu_seconds += usage.children_cpu_seconds() - children_cpu

        resident, peak = self._memory.read()
        growth, limit = peak - memory_at_start + self._program_bytes, config.limits.memory_bytes
        if limit is not None and growth + self._instance_bytes > limit and status == "ok":
            status, reason = "memout", f"it used {(growth + self._instance_bytes) / 1e6:.0f} MB"
        derived = 0
        if resident - memory_at_start > 0 and self._is_shared:
            derived = array_bytes(instance) - self._instance_bytes
            self._instance_bytes += derived
        if resident - memory_at_start - derived > _TRIM_BYTES:
            gc.collect()
            usage.release_free_memory()
            resident = self._memory.read()[0]
        self._leaked += resident - memory_at_start - derived
        return Reply(
            status, reason, seconds, cpu_seconds, max(0, growth - derived), spent or self._leaked > _LEAK_BYTES
        )

    def _drop_others_matrices(self, config: Config) -> None:
        """Or a run's memory limit would be charged for what the algorithm before it derived from the instance."""
        limit, is_other = config.limits.memory_bytes, config.id != self._last_config
        self._last_config = config.id
        if is_other and limit is not None and self._instance_bytes - self._loaded_bytes > _NEGLIGIBLE * limit:
            forget_derived(self._instance)
            self._instance_bytes = array_bytes(self._instance)
            usage.release_free_memory()

    def _has_leftovers(self) -> bool:
        return usage.has_children() or threading.active_count() > self._threads


def _failure(error: BaseException) -> tuple[str, str]:
    """The status that an exception gives, and its traceback from the algorithm's frame down."""
    if isinstance(error, Skipped):
        return "skipped", str(error)
    if isinstance(error, Ended):
        return error.status, str(error)
    below = error.__traceback__.tb_next if error.__traceback__ else None
    text = "".join(traceback.format_exception(type(error), error, below)).rstrip()
    return "memout" if isinstance(error, MemoryError) else "error", text
