"""`optbench solve`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..terminal import printable, say
from .options import InstanceParams, Part, Plugins, assignments

if TYPE_CHECKING:
    from ...storage.row import Row

_SHOWN = (
    "instance",
    "algorithm",
    "status",
    "objective",
    "bound",
    "optimal",
    "reference",
    "seconds",
    "metrics",
    "solution",
)


def solve(
    problem: str,
    file: Path,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="See `optbench list PROBLEM`.")],
    seed: Annotated[int, typer.Option(min=0, metavar="N")] = 0,
    time_limit: Annotated[float, typer.Option(metavar="S")] = 60.0,
    instance_param: InstanceParams = None,
    param: Annotated[
        list[str] | None, typer.Option(metavar="K=V", help="A parameter of the algorithm; repeatable.")
    ] = None,
    part: Part = None,
    plugin: Plugins = None,
    output: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write the solution; the suffix gives the format.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole result row.")] = False,
) -> None:
    """Make one checked run, and store nothing."""
    from ...algorithms.errors import InputError
    from ...algorithms.registry import get_problem
    from ...algorithms.solutions import require_writer, write_solution_file
    from ...storage.row import FAILED
    from ...tasks.errors import WorkerUnfit
    from ...tasks.instances import build
    from ...tasks.supervisor import Supervisor
    from ..plan import make_plan

    params, instance_params = ({k: [v] for k, v in assignments(texts).items()} for texts in (param, instance_param))
    plan = make_plan(
        {
            "problem": problem,
            "time_limit": time_limit,
            "plugins": plugin or [],
            "instances": [{"files": file, "params": instance_params, "parts": part}],
            "algorithms": [{"name": algorithm, "params": params, "seeds": [seed]}],
        }
    )
    if len(plan) > 1:
        raise InputError(f"{file} holds {len(plan)} instances: choose one with --part")
    if output:
        require_writer(get_problem(problem), output)
    try:
        with Supervisor(plan.code, plan.contents.__getitem__) as supervisor:
            row = supervisor.run(next(plan.jobs()))
    except WorkerUnfit as error:
        raise InputError(f"this machine cannot make the run: {error}") from None
    print(_json(row) if as_json else _text(row))
    if row.error and not as_json:
        say(row.error)
    if output and row.solution:
        write_solution_file(get_problem(problem), build(plan.instances[0], file), json.loads(row.solution), output)
    elif output:
        say(f"warning: the run found no solution, so {output} is not written")
    raise typer.Exit(1 if row.status in FAILED else 0)


def _text(row: "Row") -> str:
    values = {name: value for name in _SHOWN if (value := getattr(row, name)) not in (None, "{}")}
    values["seconds"] = round(row.seconds, 6)
    shown = {name: f"{value:.12g}" if isinstance(value, float) else str(value) for name, value in values.items()}
    return "\n".join(f"{name:<10} {printable(text)}" for name, text in shown.items())


def _json(row: "Row") -> str:
    from datetime import UTC, datetime

    from ...tasks.rows import finite

    values = row._asdict()
    for name in ("params", "instance_params", "solution", "metrics"):
        values[name] = values[name] and json.loads(values[name])
    values["trace"] = [dict(zip(("seconds", "objective", "bound"), point, strict=True)) for point in row.trace]
    values["started_at"] = datetime.fromtimestamp(row.started_at / 1e6, UTC).isoformat()
    return json.dumps(finite(values))
