"""The errors that reach users."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, name or parameter is wrong. The message names the cause and is shown without a traceback."""


class Infeasible(Exception):
    """Raised by a checker: the solution breaks the rule that the message names."""


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = sorted(valid)
    if not names:
        return InputError(f"unknown {kind} '{name}': there are none")
    nearest = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.5)
    hint = f"; did you mean '{nearest[0]}'?" if nearest else "."
    return InputError(f"unknown {kind} '{name}'{hint} Choose from: {', '.join(names)}")
