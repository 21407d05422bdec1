"""Handing the options of a command to the tables and plots that take them."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

from ...algorithms.errors import InputError

Options = Mapping[str, Any]
_FLAGS = {"metrics": "metric", "budgets": "budget"}


def taken_by(function: Callable[..., Any], options: Options) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in parameters}


def given(
    options: Options, makers: Mapping[str, Callable[..., Any]], chosen: Collection[str], kind: str
) -> dict[str, Any]:
    """The options that have a value. One that none of the `chosen` takes is an error, as it would pass for applied."""
    values = {name: value for name, value in options.items() if value is not None and value != []}
    for name in values:
        takers = [key for key, maker in makers.items() if taken_by(maker, {name: None})]
        if not set(takers) & set(chosen):
            flag = _FLAGS.get(name, name).replace("_", "-")
            raise InputError(f"--{flag} does not apply to {', '.join(chosen)}; it is for {kind} {', '.join(takers)}")
    return values
