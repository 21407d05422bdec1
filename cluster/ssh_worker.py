"""The worker that `ssh.py` starts on a host. It reads its orders from standard input, and ends when that closes."""

import asyncio
import json
import os
import sys
import threading
from typing import Any

from distributed import Security, Worker

from .local import LOOPBACK, default_workers

READY = "optbench: the worker is ready"


async def _serve(orders: dict[str, Any]) -> None:
    keys, cores, threads = orders["keys"], orders["cores"], orders["threads_a_run"]
    security = keys and Security(
        require_encryption=True, tls_ca_file=keys["ca_file"], tls_worker_cert=keys["cert"], tls_worker_key=keys["key"]
    )
    async with Worker(
        orders["scheduler"],
        nthreads=cores // threads if cores else default_workers(threads),
        security=security,
        memory_limit=0,
        dashboard_address=f"{LOOPBACK}:0",
        death_timeout=60,
    ) as worker:
        print(READY, flush=True)
        await worker.finished()


def _end_with_input() -> None:
    while os.read(0, 1024):
        pass
    os._exit(0)


if __name__ == "__main__":
    received = json.loads(sys.stdin.readline())
    threading.Thread(target=_end_with_input, daemon=True).start()
    try:
        asyncio.run(_serve(received))
    except (OSError, RuntimeError) as error:
        sys.exit(
            f"cannot join the scheduler at {received['scheduler']} (set `host` to an address it can reach): {error}"
        )
