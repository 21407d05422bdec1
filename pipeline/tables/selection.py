"""Choosing algorithms, instances and groups by name."""

import difflib
import re
from collections.abc import Iterable, Sequence
from typing import TypedDict

import numpy as np
import pandas as pd

from ...algorithms.errors import InputError, unknown
from ..files import natural

Patterns = str | Sequence[str] | None


class Selection(TypedDict, total=False):
    """Names, or patterns with `*` and `?`. A run is kept if it matches one of each kind that is given."""

    algorithms: Patterns
    instances: Patterns
    groups: Patterns
    planned: bool
    """Keep only the runs of the campaign as it was last run."""


def matching(kind: str, names: pd.Series, patterns: Patterns) -> np.ndarray:
    """Brackets stand for themselves, as labels are full of them. A pattern that matches nothing is an error."""
    if not patterns:
        return np.ones(len(names), bool)
    known, chosen = set(names), set()
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        expression = re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), re.DOTALL)
        if not (found := {pattern} & known or set(filter(expression.fullmatch, known))):
            nearest = difflib.get_close_matches(pattern, known, n=1)
            hint = f"; did you mean '{nearest[0]}'?" if nearest else "."
            raise InputError(f"no {kind} matches '{pattern}'{hint} The results have {some(known, 15)}")
        chosen |= found
    return names.isin(chosen).to_numpy()


def require_choice(kind: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise unknown(kind, str(value), choices)


def require_positive(what: str, value: float) -> None:
    if not 0 < value < np.inf:
        raise InputError(f"{what} must be a positive number, not {value:g}")


def some(names: Iterable[str], shown: int = 5) -> str:
    ordered = sorted(names, key=natural)
    return ", ".join(ordered[:shown]) + (f" and {len(ordered) - shown} more" if len(ordered) > shown else "")
