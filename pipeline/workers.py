"""The workers that a campaign can use, and calls that are safe on any of them."""

import logging
import time
from collections.abc import Callable
from typing import Any

from distributed import Client

from ..cluster.errors import NO_MORE_WORKERS, ClusterError, ClusterLost
from ..tasks import batch
from ..tasks.code import version

log = logging.getLogger(__name__)
_REFRESH_SECONDS = 1.0
_QUIET_SECONDS = 10.0


def versioned(name: str) -> Callable[..., tuple[str, Any]]:
    """The function `name` of `tasks.batch`. It returns the worker's address with the result, or with a refusal.

    A closure travels by value, so it runs where optbench is absent or has another shape, and can say so.
    """
    expected, module = version(), batch.__name__

    def call(*arguments: Any, dask_worker: Any = None) -> tuple[str, Any]:
        import importlib.metadata

        from distributed import get_worker

        worker = dask_worker or get_worker()
        try:
            if not hasattr(worker, "optbench_version"):
                worker.optbench_version = importlib.metadata.version("optbench")  # type: ignore[union-attr]
            if (found := vars(worker)["optbench_version"]) != expected:
                return worker.address, f"it has optbench {found}, but this campaign runs on {expected}"
            function = getattr(importlib.import_module(module), name)
        except ImportError as error:
            return worker.address, f"it needs optbench {expected} installed ({error})"
        return worker.address, function(worker, *arguments)

    return call


class Workers:
    def __init__(self, client: Client) -> None:
        self.threads: dict[str, int] = {}
        """Of each worker that is connected and not refused."""
        self._client = client
        self._refused: dict[str, str] = {}
        self._looked_at = -_REFRESH_SECONDS
        self._none_since: float | None = time.monotonic()

    @property
    def allowed(self) -> list[str] | None:
        """Where tasks may go. None is anywhere, which leaves Dask free to use workers as they join."""
        return list(self.threads) if self._refused else None

    def refresh(self, now: bool = False) -> None:
        if not now and time.monotonic() - self._looked_at < _REFRESH_SECONDS:
            return
        connected = self._client.nthreads()
        self._looked_at = time.monotonic()
        self._refused = {address: reason for address, reason in self._refused.items() if address in connected}
        self.threads = {address: count for address, count in connected.items() if address not in self._refused}
        if self.threads:
            self._none_since = time.monotonic()
        elif self._refused:
            address, reason = next(iter(self._refused.items()))
            name = "this machine" if address.startswith("inproc") else f"the worker {address}"
            raise ClusterError(f"{name} cannot run the campaign: {reason}")
        elif cause := self._client.get_metadata(NO_MORE_WORKERS, None):
            raise ClusterLost(cause)
        elif self._none_since is not None and time.monotonic() - self._none_since > _QUIET_SECONDS:
            log.warning("Waiting for workers to join %s", self._client.scheduler.address)
            self._none_since = None

    def refuse(self, address: str, reason: str) -> None:
        is_new = address not in self._refused
        self._refused[address] = reason
        self.refresh(now=True)
        if is_new:
            log.warning("The worker %s is refused and gets no runs: %s", address, reason)
