"""The cluster file: a batch system or SSH hosts."""

import re
from typing import Annotated, Any, Literal

from dask.utils import parse_bytes
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

Count = Annotated[int, Field(ge=1)]


def walltime_seconds(text: str) -> int:
    """Two fields are refused: they are minutes and seconds to SLURM, and hours and minutes to LSF."""
    if not (found := re.fullmatch(r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)", text)):
        raise ValueError(f'should be "HH:MM:SS" or "D-HH:MM:SS", not {text!r}')
    return sum(int(field or 0) * unit for field, unit in zip(found.groups(), (86400, 3600, 60, 1), strict=True))


def _walltime(text: str) -> str:
    walltime_seconds(text)
    return text


def _memory(text: str) -> str:
    if not re.fullmatch(r"\d+\.?\d*\s*[kmgt]i?b", text.lower()) or not parse_bytes(text):
        raise ValueError(f'should be a size with its unit, such as "32GB", not {text!r}')
    return text


class _Cluster(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")

    python: str | None = None
    host: str | None = None
    interface: str | None = None
    port: Annotated[int, Field(ge=0, le=65535)] = 0
    tls: bool = True

    @model_validator(mode="after")
    def _has_one_address(self) -> "_Cluster":
        if self.host and self.interface:
            raise ValueError("give `host` or `interface`, not both")
        return self


class BatchCluster(_Cluster):
    kind: Literal["slurm", "pbs", "sge", "lsf"]
    cores: Count
    memory: Annotated[str, AfterValidator(_memory)]
    walltime: Annotated[str, AfterValidator(_walltime)]
    jobs: Count = 1
    queue: str | None = None
    account: str | None = None
    job_script_prologue: list[str] = Field(default_factory=list)
    job_extra_directives: list[str] = Field(default_factory=list)
    options: dict[str, Any] = Field(default_factory=dict)


class SshCluster(_Cluster):
    kind: Literal["ssh"]
    hosts: Annotated[list[Annotated[str, Field(min_length=1)]], Field(min_length=1)]
    cores: Count | None = None
    identity: str | None = None
    known_hosts: str | None = None


KINDS: dict[str, type[BatchCluster] | type[SshCluster]] = {
    **dict.fromkeys(("slurm", "pbs", "sge", "lsf"), BatchCluster),
    "ssh": SshCluster,
}
