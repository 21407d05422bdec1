"""Turns a job into its row, whatever the algorithm does."""

import dataclasses
import time
from collections.abc import Callable
from typing import Any

from ..algorithms.outcome import Outcome
from ..storage.row import Row
from .child import Child
from .errors import WorkerUnfit
from .protocol import Command, Install, Load, Prepare, Reply, Start, WarmUp
from .rows import make_row
from .spec import Config, Job, Limits
from .watch import Watch

_WARM_UP_PATIENCE = 10.0


class Supervisor:
    """Owns one runner at a time, and starts another when that one is spent. For use by one thread at a time."""

    def __init__(self, code: bytes, fetch: Callable[[str], bytes], tick: Callable[[], None] = lambda: None) -> None:
        """`code` is a pickled `Code`. `fetch` gives an instance file's packed content by its key."""
        self.tick = tick
        self.instance_id: str | None = None
        self._code, self._fetch = code, fetch
        self._child: Child | None = None
        self._prepared: set[str] = set()
        self._never_warm: set[str] = set()

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self._child:
            self._child.close()

    def run(self, job: Job) -> Row:
        for _ in range(2):  # a signal from outside is no fault of the algorithm's, unless it comes again
            outcome = Outcome()
            reply = self._set_up(job)
            started_at = time.time()
            if reply.status == "ok":
                config, instance = job.config, job.instance
                target = config.target.value_for(instance) if config.target else None
                start = Start(config.id, config.arguments(instance.reference), job.seed, target)
                reply = self._command(start, config.limits.grace, config.limits.memory_bytes, outcome.apply)
            if reply.status != "killed":
                break
        assert self._child is not None
        return make_row(job, outcome, reply, started_at, self._child.output)

    def _set_up(self, job: Job) -> Reply:
        """Bring a runner to the point of starting the job. Any status but `ok` becomes the job's."""
        config, spec = job.config, job.instance
        is_alive = self._child is not None and self._child.alive
        if not is_alive and (reply := self._restart(config.limits)).status != "ok":
            return reply
        if config.id not in self._prepared:
            if (reply := self._command(Prepare(config))).status != "ok":
                return reply
            self._prepared.add(config.id)
            if config.warm_up and config.id not in self._never_warm and not self._warm_up(config):
                self._never_warm.add(config.id)
                return self._set_up(job)
        if self.instance_id != spec.id:
            self.instance_id = None
            content = None if spec.content is None else self._fetch(spec.content)
            reply = self._command(Load(dataclasses.replace(spec, reference=None), content))
            if reply.status != "ok":
                return reply._replace(reason=f"the instance could not be loaded: {reply.reason}")
            self.instance_id = spec.id
        return Reply()

    def _restart(self, limits: Limits) -> Reply:
        try:
            self._child = Child(limits.threads)
        except OSError as error:
            raise WorkerUnfit(f"it cannot start a process: {error}") from None
        self.instance_id, self._prepared = None, set()
        reply = self._command(Install(self._code))
        if reply.status == "crashed":
            raise WorkerUnfit(f"it cannot load the campaign's code: {reply.reason}\n{self._child.output}".rstrip())
        return reply

    def _warm_up(self, config: Config) -> bool:
        """Whether the runner came through it."""
        grace = min(config.limits.seconds, _WARM_UP_PATIENCE) + config.limits.grace
        memory = config.limits.memory_bytes and config.limits.memory_bytes + (500 << 20)  # room for the compiler
        return not self._command(WarmUp(config.id, config.arguments(None)), grace, memory).spent

    def _command(
        self,
        command: Command,
        grace: float = 0.0,
        memory: int | None = None,
        listener: Callable[[Any], None] = lambda event: None,
    ) -> Reply:
        child = self._child
        assert child is not None
        watch = Watch(child.pid, child.board, grace, memory)
        reply = child.command(command, watch, listener, self.tick)
        if watch.saw_children:
            reply = reply._replace(peak_bytes=max(reply.peak_bytes or 0, watch.peak_bytes or 0))
        if reply.spent or reply.status == "unfit":
            child.close()
        if reply.status == "unfit":
            raise WorkerUnfit(reply.reason)
        return reply
