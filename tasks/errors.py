"""What ends a worker's part in a campaign, as opposed to one run."""


class WorkerUnfit(Exception):
    """The worker cannot give runs that compare with the others': it has other code, or cannot load the campaign's."""


class Cancelled(Exception):
    """Nobody waits for the run any longer."""
