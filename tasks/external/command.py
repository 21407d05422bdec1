"""The command line, with its placeholders."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILT_IN = ("instance", "part", "seed", "time_limit", "threads", "output")
INSTANCE_PREFIX = "instance."
_PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_][\w.-]*\})\}|\{([A-Za-z_][\w.-]*)\}")


@dataclass(frozen=True)
class Program:
    command: list[str]
    patterns: dict[str, str]
    folder: str
    """The campaign file's, in which the command runs wherever a worker has it."""

    @property
    def placeholders(self) -> set[str]:
        return {found[2] for argument in self.command for found in _PLACEHOLDER.finditer(argument) if found[2]}

    def arguments(self, values: Mapping[str, Any]) -> list[str]:
        """Each argument stays one argument, whatever the values hold. `{{name}}` is the text `{name}`."""
        return [_PLACEHOLDER.sub(lambda found: found[1] or _show(values[found[2]]), text) for text in self.command]

    def fingerprint(self) -> str:
        """A hash of the program and of the files that the command names, so that a rebuilt solver shows as stale."""
        digest = hashlib.sha256()
        program = None if os.sep in self.command[0] else shutil.which(self.command[0])
        for name in (program or self.command[0], *self.command[1:]):
            with suppress(OSError, ValueError):
                if (path := Path(self.folder, name)).is_file():
                    with path.open("rb") as stream:
                        digest.update(hashlib.file_digest(stream, "sha256").digest())
        return digest.hexdigest()[:10]


def _show(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))  # many programs read a time limit as a whole number
    return str(value) if isinstance(value, str | Path) else json.dumps(value)
