"""The scheduler that we start, in this process, for workers on other machines."""

from typing import Any

from distributed import Security

from .errors import ClusterError
from .local import LOOPBACK
from .spec import BatchCluster, SshCluster

MISSING_EXTRA = "this needs optbench's `cluster` extra: in its checkout, run pip install '.[cluster]'"


def new_security(spec: BatchCluster | SshCluster) -> Security | None:
    """Keys made for this one campaign. Whoever can talk to a scheduler can run code as its owner."""
    try:
        return Security.temporary() if spec.tls else None
    except ImportError:
        raise ClusterError(MISSING_EXTRA) from None


def scheduler_options(spec: BatchCluster | SshCluster, security: Security | None) -> dict[str, Any]:
    address = {"host": spec.host} if spec.host else {"interface": spec.interface}
    return {
        **address,
        "port": spec.port,
        "protocol": "tls://" if security else "tcp://",
        "security": security,
        "dashboard": False,
        "dashboard_address": f"{LOOPBACK}:0",
    }


def root_cause(error: BaseException) -> str:
    """Dask wraps the error that says what happened in several that do not."""
    while error.__cause__:
        error = error.__cause__
    return str(error).strip() or type(error).__name__
