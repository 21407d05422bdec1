"""Ways in which a run, or a worker's part in a campaign, comes to an end."""

import signal


class WorkerUnfit(Exception):
    """The worker cannot give runs that compare with the others': it has other code, or cannot load the campaign's."""


class Cancelled(Exception):
    """Nobody waits for the run any longer."""


class Ended(Exception):
    """Gives a run its status and its reason, where a traceback would say nothing more."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


def ending(code: int) -> str:
    """What an exit code says of a process."""
    if code >= 0:
        return f"exited with status {code}"
    name = signal.Signals(-code).name if -code in list(signal.Signals) else f"signal {-code}"
    hint = ", as when the machine runs out of memory" if -code == signal.SIGKILL else ""
    return f"was ended by {name} ({signal.strsignal(-code)}){hint}"
