"""The errors of a cluster."""


class ClusterError(Exception):
    """The cluster cannot be described, started or reached. The message is shown without a traceback."""


class ClusterLost(ClusterError):
    """The cluster failed in mid-campaign. The finished runs are stored."""
