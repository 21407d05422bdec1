"""Reading a TOML file into a model, with one plain message for what is wrong in it."""

import tomllib
import typing
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from ..algorithms.errors import InputError, unknown
from ..algorithms.formats.text import Text


class Section(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, defer_build=True)


Model = TypeVar("Model", bound=BaseModel)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(Text.read(path).content)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None


def validated(model: type[Model], values: Mapping[str, Any], name: str) -> Model:
    try:
        return model.model_validate(dict(values))
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and the misspelling is the cause.
        first = min(error.errors(), key=lambda entry: entry["type"] != "extra_forbidden")
        raise InputError(f"{name}: {_describe(model, first)}") from None


@contextmanager
def within(place: str) -> Iterator[None]:
    """Say where in the file an input error arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def within_entry(key: str, number: int, count: int) -> AbstractContextManager[None]:
    """A lone entry needs no number, and under `solve` and `check` there is no file to have entries."""
    return within(f"[[{key}]] entry {number}") if count > 1 else nullcontext()


def _describe(model: type[BaseModel], error: Any) -> str:
    place, path = "", list(error["loc"])
    while len(path) > 1 and (inner := _section_under(model, path[0])):
        model, key = inner, path.pop(0)
        place = f"[[{key}]] entry {path.pop(0) + 1}" if isinstance(path[0], int) else f"[{key}]"
    prefix = f"{place}: " if place else ""
    subject = f"{prefix}'{path[0]}'" if path else place
    match error["type"]:
        case "extra_forbidden":
            return f"{prefix}{unknown('key', str(path[0]), model.model_fields)}"
        case "missing":
            return f"{subject} is missing"
        case "value_error":
            return f"{subject} {error['ctx']['error']}".strip()
        case "too_short" | "string_too_short":
            return f"{subject} is empty"
        case "list_type" if _section_under(model, path[0]):
            return f"{subject} should be a list of tables, each headed [[{path[0]}]]"
        case "model_type" | "dict_type":
            return f"{subject} should be a table, not {error['input']!r}"
    return f"{subject} {error['msg'].removeprefix('Input ')}, not {error['input']!r}"


def _section_under(model: type[BaseModel], key: str) -> type[BaseModel] | None:
    annotation = model.model_fields[key].annotation if key in model.model_fields else None
    kinds = (annotation, *typing.get_args(annotation))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), None)
