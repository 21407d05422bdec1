"""The errors of a cluster."""

NO_MORE_WORKERS = "optbench-no-more-workers"
"""Under this key of the scheduler's metadata, a cluster says why no worker will join once it has none."""


class ClusterError(Exception):
    """The cluster cannot be described, started or reached. The message is shown without a traceback."""


class ClusterLost(ClusterError):
    """The cluster failed in mid-campaign. The finished runs are stored."""
