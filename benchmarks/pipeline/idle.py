"""Algorithms that leave only the pipeline to be measured."""

import time
from typing import Any

from optbench.algorithms import Run, algorithm


@algorithm("pmedian", "empty")
def empty(instance: Any, run: Run) -> None:
    """Report one solution, so that the run is checked and has a trace."""
    run.report(solution={"medians": list(range(instance.p))})


@algorithm("pmedian", "one-second")
def one_second(instance: Any, run: Run) -> None:
    """Keep a core busy."""
    empty(instance, run)
    while run.elapsed < 1 and not run.should_stop():
        time.process_time()
