"""The runs that failed or were killed, gathered by cause."""

from dataclasses import dataclass, field

import numpy as np

from ...storage.row import FAILED, cause
from ..tables.runs import Runs
from ..tables.study import Study
from ..terminal import printable

_CAUSES_SHOWN, _RUNS_SHOWN = 100, 20
_Run = tuple[int, str, int, int, str | None]
"""Algorithm, status, instance, seed and error."""


@dataclass
class Failure:
    algorithm: str
    status: str
    cause: str
    example: str
    """The whole error of the first of `runs`."""
    count: int = 0
    runs: list[str] = field(default_factory=list)


def failures(study: Study) -> tuple[list[Failure], int]:
    """The most frequent causes, failures before kills, and the count of the runs with some other cause."""
    labels, instances = study.labels, study.instances["instance"].tolist()

    def add(found: dict[tuple[int, str, str], Failure], troubled: list[_Run]) -> dict[tuple[int, str, str], Failure]:
        for algorithm, status, instance, seed, error in troubled:
            key = (algorithm, status, cause(error or ""))
            if key not in found:
                example = "\n".join(map(printable, (error or "").splitlines()))
                found[key] = Failure(labels[algorithm], status, key[2], example)
            found[key].count += 1
            if len(found[key].runs) < _RUNS_SHOWN:
                found[key].runs.append(f"{instances[instance]} (seed {seed})")
        return found

    none: dict[tuple[int, str, str], Failure] = {}
    ordered = sorted(study.fold(_troubled, add, none).values(), key=lambda own: (own.status not in FAILED, -own.count))
    return ordered[:_CAUSES_SHOWN], sum(own.count for own in ordered[_CAUSES_SHOWN:])


def _troubled(runs: Runs) -> list[_Run]:
    if not len(rows := np.flatnonzero(runs.has_status(*FAILED, "timeout", "memout"))):
        return []
    status, seed, error = (runs.column(name).take(rows).to_pylist() for name in ("status", "seed", "error"))
    return list(zip(runs.algorithm[rows].tolist(), status, runs.instance[rows].tolist(), seed, error, strict=True))
