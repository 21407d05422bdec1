"""A Dask client for a laptop, a running scheduler, a batch system or SSH hosts."""

from .errors import ClusterError

__all__ = ["ClusterError"]
