"""A scheduler that is already running."""

from collections.abc import Iterator
from contextlib import contextmanager

from distributed import Client

from .errors import ClusterError

CONNECT_SECONDS = 10


@contextmanager
def remote_client(address: str) -> Iterator[Client]:
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise ClusterError(f"cannot reach a scheduler at {address}: {error.__cause__ or error}") from None
    with client:
        yield client
