"""A scheduler that is already running."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from distributed import Client, Security
from distributed.utils import silence_logging_cmgr

from .errors import ClusterError
from .scheduler import root_cause

CONNECT_SECONDS = 10


class Keys(NamedTuple):
    """For a `tls://` address. What is not given comes from Dask's own configuration."""

    ca_file: Path | None = None
    cert: Path | None = None
    key: Path | None = None


@contextmanager
def remote_client(address: str, keys: Keys) -> Iterator[Client]:
    security = _security(address, keys)
    with silence_logging_cmgr(logging.CRITICAL):
        try:
            client = Client(address, timeout=CONNECT_SECONDS, security=security, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ClusterError(f"cannot reach a scheduler at {address}: {root_cause(error)}") from None
        with client:
            yield client


def _security(address: str, keys: Keys) -> Security:
    names = ("tls_ca_file", "tls_client_cert", "tls_client_key")
    given = {name: str(path) for name, path in zip(names, keys, strict=True) if path}
    if missing := [path for path in keys if path and not path.is_file()]:
        raise ClusterError(f"there is no file {missing[0]}")
    if given and not address.startswith("tls://"):
        raise ClusterError(f"TLS keys are given, but the address {address} does not start with tls://")
    security: Any = Security(**given)
    if address.startswith("tls://") and not (security.tls_ca_file and security.tls_client_cert):
        raise ClusterError("a tls:// address needs --tls-ca-file, --tls-cert and --tls-key")
    return security
