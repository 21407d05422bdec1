"""`optbench run`."""

import signal
from pathlib import Path
from typing import Annotated, Literal

import typer

from ..terminal import say
from .options import Workers
from .report import print_tables

SOME_FAILED, INTERRUPTED = 1, 130


def run(
    campaign: Annotated[Path, typer.Argument(metavar="CAMPAIGN.toml")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default results/CAMPAIGN, beside the file.")
    ] = None,
    workers: Workers = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use a running Dask scheduler.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the campaign and count its runs.")] = False,
    redo: Annotated[Literal["failed", "stale"] | None, typer.Option(help="Also replace these stored runs.")] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="A trial: one instance an entry, one seed, 1 s a run.")
    ] = False,
) -> None:
    """Make the runs that are missing, and print the tables."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from ...algorithms.errors import InputError
        from ...storage.folder import Folder
        from ..backlog import backlog
        from ..plan import make_plan
        from ..running import announce, default_out, locally, run_plan

        if workers is not None and scheduler is not None:
            raise InputError("give only one of --workers and --scheduler")
        plan = make_plan(campaign, quick)
        folder = Folder(out or f"{default_out(campaign)}{'-quick' if quick else ''}")
        if dry_run:
            announce(left := backlog(plan, folder, redo))
            print(f"{len(plan.instances)} instances, {len(plan.configs)} algorithms")
            print(f"{len(plan)} runs, {left.to_run} of them to run")
            print(f"At most {left.worst_seconds / 3600:.3g} CPU hours")
            return
        if scheduler is None:
            summary = run_plan(plan, folder, locally(workers), redo)
        else:
            from ...cluster.remote import remote_client

            summary = run_plan(plan, folder, lambda plan: remote_client(scheduler), redo)
    except KeyboardInterrupt as interruption:
        say(f"Interrupted. {str(interruption) or 'The finished runs are stored. Run the same command to go on.'}")
        raise typer.Exit(INTERRUPTED) from None
    print_tables(summary.out)
    say(f"{summary.ran} runs made. The results are in {summary.out}")
    raise typer.Exit(SOME_FAILED if summary.failed else 0)
