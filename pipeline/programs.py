"""Checking a campaign's external programs before any of them runs."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..algorithms.errors import InputError, unknown
from ..tasks.external.command import BUILT_IN, INSTANCE_PREFIX, Program
from ..tasks.spec import Config, InstanceSpec
from .campaign import AlgorithmEntry


def program_of(entry: AlgorithmEntry, base: Path) -> Program:
    assert entry.command is not None
    program = Program(entry.command, entry.patterns, str(base.resolve()))
    for name in sorted(program.placeholders):
        if name not in (*BUILT_IN, *entry.params) and not name.startswith(INSTANCE_PREFIX):
            raise unknown("placeholder", name, [*BUILT_IN, *entry.params])
    for name in entry.params:
        if name in BUILT_IN:
            raise InputError(f"a parameter cannot be called '{name}': optbench fills that placeholder")
        if name not in program.placeholders:
            raise InputError(f"parameter '{name}' would never reach the program: put {{{name}}} in the command")
    if "instance" not in program.placeholders:
        raise InputError("the command needs {instance}, the place of the instance file")
    for name, pattern in entry.patterns.items():
        try:
            groups = re.compile(pattern).groups
        except re.error as error:
            raise InputError(f"the pattern for '{name}' is no regular expression: {error}") from None
        if groups != 1:
            raise InputError(f"the pattern for '{name}' needs exactly one group, in brackets around the number")
    if "objective" in entry.patterns and "output" in program.placeholders:
        raise InputError("the objective is computed from the solution in {output}: leave its pattern out")
    return program


def require_files(config: Config, instances: Sequence[InstanceSpec]) -> None:
    """Each instance must be something that the command line can name."""
    assert config.program is not None
    names = config.program.placeholders
    wanted = {name.removeprefix(INSTANCE_PREFIX) for name in names if name.startswith(INSTANCE_PREFIX)}
    for spec in instances:
        if spec.content is None:
            raise InputError(f"{config.label} is a program and needs a file, but {spec.name} is generated")
        if spec.part is not None and "part" not in names:
            raise InputError(f"{spec.file_name} holds several instances: the command of {config.label} needs {{part}}")
        if missing := sorted(wanted - spec.params.keys()):
            raise InputError(f"{config.label} takes {{{INSTANCE_PREFIX}{missing[0]}}}, which {spec.name} does not set")
