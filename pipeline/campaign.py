"""The campaign file: its keys, their types and their ranges."""

import itertools
import math
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from ..algorithms.errors import InputError
from ..algorithms.solving import DEFAULT_TIME_LIMIT
from ..tasks.spec import Target
from .settings import Section, read_toml, validated

MAX_SEEDS = 10_000_000
_UNITS = {"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "kib": 2**10, "mib": 2**20, "gib": 2**30, "tib": 2**40}


def _seed_list(value: Any) -> list[int]:
    if isinstance(value, list | tuple | range) and value and all(type(s) is int and 0 <= s < 2**63 for s in value):
        return list(dict.fromkeys(value))
    raise ValueError(f"should be a list of whole numbers from 0 up, not {value!r}")


def _seeds(value: Any) -> list[int]:
    if isinstance(value, list | tuple | range):
        return _seed_list(value)
    if type(value) is not int or not 1 <= value <= MAX_SEEDS:
        raise ValueError(f"should be a count from 1 to {MAX_SEEDS:,} or a list of seeds, not {value!r}")
    return list(range(value))


def parse_memory(value: Any) -> int:
    """Bytes. A bare number is refused: one user means megabytes by it and the next gigabytes."""
    found = re.fullmatch(r"(\d+\.?\d*)\s*([kmgt])(i?)b?", value.strip().lower()) if isinstance(value, str) else None
    if not found or not float(found[1]):
        raise ValueError(f'should be a size with its unit, such as "500MB" or "4GB", not {value!r}')
    return int(float(found[1]) * _UNITS[f"{found[2]}{found[3]}b"])


def _target(value: Any) -> Target:
    if type(value) in (int, float) and math.isfinite(value):
        return Target("value", float(value))
    if isinstance(value, str) and (found := re.fullmatch(r"(-?\d+\.?\d*)\s*%", value.strip())):
        return Target("gap", float(found[1]))
    raise ValueError(f'should be an objective value or a gap to the reference, such as "0.5%", not {value!r}')


def _listed(value: Any) -> Any:
    items = value if isinstance(value, list | tuple | range) else [value]
    return [os.fspath(item) if isinstance(item, os.PathLike) else item for item in items]


def _arguments(value: Any) -> Any:
    if isinstance(value, str):
        raise ValueError('should be a list of arguments, such as ["./solver", "{instance}"]: no shell is used')
    return [str(item) if type(item) in (int, float) else item for item in _listed(value)]


Seeds = Annotated[list[int], BeforeValidator(_seeds)]
Seconds = Annotated[float, Field(gt=0, le=1e9)]
Memory = Annotated[int, BeforeValidator(parse_memory)]
TargetValue = Annotated[Target, BeforeValidator(_target)]
Paths = Annotated[list[str], BeforeValidator(_listed)]
Name = Annotated[str, Field(min_length=1)]


class InstanceEntry(Section):
    files: Annotated[Paths, Field(min_length=1)] | None = None
    parts: Annotated[list[Annotated[int, Field(ge=1)]], BeforeValidator(_listed), Field(min_length=1)] | None = None
    generate: str | None = None
    seed: Annotated[list[int], BeforeValidator(lambda value: _seed_list(_listed(value)))] | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    group: Name | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> "InstanceEntry":
        if (self.files is None) == (self.generate is None):
            raise ValueError("needs either `files` or `generate`")
        if self.files is not None and self.seed is not None:
            raise ValueError("has `seed`, which goes with `generate`, not with `files`")
        if self.generate is not None and self.parts is not None:
            raise ValueError("has `parts`, which goes with `files`, not with `generate`")
        return self


class AlgorithmEntry(Section):
    name: Name
    params: dict[str, Any] = Field(default_factory=dict)
    label: Name | None = None
    seeds: Seeds | None = None
    time_limit: Seconds | None = None
    memory_limit: Memory | None = None
    target: TargetValue | None = None
    command: Annotated[list[str], BeforeValidator(_arguments), Field(min_length=1)] | None = None
    patterns: dict[str, str] = Field(default_factory=dict)
    deterministic: bool = False

    @model_validator(mode="after")
    def _is_a_program_if_it_says_so(self) -> "AlgorithmEntry":
        if self.command is None and (self.patterns or self.deterministic):
            raise ValueError(f"has `{'patterns' if self.patterns else 'deterministic'}`, which goes with `command`")
        return self


class Campaign(Section):
    problem: str
    instances: Annotated[list[InstanceEntry], Field(min_length=1)]
    algorithms: Annotated[list[AlgorithmEntry], Field(min_length=1)]
    seeds: Seeds = Field(default_factory=lambda: [0])
    time_limit: Seconds = DEFAULT_TIME_LIMIT
    memory_limit: Memory | None = None
    threads: Annotated[int, Field(ge=1, le=4096)] = 1
    target: TargetValue | None = None
    plugins: Paths = Field(default_factory=list)
    references: Annotated[str, BeforeValidator(lambda v: os.fspath(v) if isinstance(v, Path) else v)] | None = None


Source = str | os.PathLike[str] | Mapping[str, Any]


def load_campaign(source: Source) -> tuple[Campaign, Path]:
    """The campaign, and the folder that its paths are relative to."""
    if isinstance(source, Mapping):
        return validated(Campaign, source, "the campaign"), Path()
    return validated(Campaign, read_toml(Path(source)), str(source)), Path(source).parent


def grid(params: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Every combination of the listed values, with the names in alphabetical order."""
    axes = {name: list(v) if isinstance(v, list | tuple | range) else [v] for name, v in sorted(params.items())}
    for name, values in axes.items():
        if not values:
            raise InputError(f"parameter '{name}' is an empty list, which would give no runs")
    for point in itertools.product(*axes.values()):
        yield dict(zip(axes, point, strict=True))
