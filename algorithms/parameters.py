"""A function's keyword arguments as validated parameters: of an algorithm, a reader or a generator."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Annotated, Any

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from .errors import InputError, unknown

Count = Annotated[int, Field(ge=1)]
Natural = Annotated[int, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]

REQUIRED = inspect.Parameter.empty
_CONFIG = ConfigDict(strict=True, arbitrary_types_allowed=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Parameter:
    name: str
    annotation: Any
    default: Any

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.annotation, config=_CONFIG)

    def validate(self, value: Any) -> Any:
        try:
            return self._adapter.validate_python(value)
        except ValidationError as error:
            causes = dict.fromkeys(entry["msg"].removeprefix("Input ") for entry in error.errors())
            raise InputError(f"parameter '{self.name}' {' or '.join(causes)}, not {value!r}") from None

    @property
    def choices(self) -> list[Any]:
        """Every value of a switch or a Literal; empty for other types."""
        if self.annotation is bool:
            return [False, True]
        is_literal = getattr(self.annotation, "__name__", "") == "Literal"
        return list(self.annotation.__args__) if is_literal else []


@cache
def parameters_of(function: Callable[..., Any], skip: int) -> dict[str, Parameter]:
    """The named arguments of `function` that follow its first `skip`."""
    found = {}
    for argument in list(inspect.signature(function).parameters.values())[skip:]:
        if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            found[argument.name] = Parameter(argument.name, _annotation(function, argument), argument.default)
    return found


def _annotation(function: Callable[..., Any], argument: inspect.Parameter) -> Any:
    annotation = argument.annotation
    if isinstance(annotation, str):
        try:
            return eval(annotation, getattr(inspect.unwrap(getattr(function, "func", function)), "__globals__", {}))
        except NameError:  # a name imported for type checkers only
            return Any
    if annotation is argument.empty:
        return {bool: bool, int: int | float, float: float, str: str}.get(type(argument.default), Any)
    return annotation


def validate(parameters: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """`given`, with every name known, every value of its type and range, and nothing required missing."""
    for name in given:
        if name not in parameters:
            raise unknown("parameter", name, parameters)
    for parameter in parameters.values():
        if parameter.default is REQUIRED and parameter.name not in given:
            raise InputError(f"parameter '{parameter.name}' is required")
    return {name: parameters[name].validate(value) for name, value in given.items()}
