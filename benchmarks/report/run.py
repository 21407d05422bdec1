"""Time and peak memory of `optbench report` on large folders of random runs: python run.py tables|page.

The peer is the script that a user would write instead: pandas reads the folder and takes one mean gap an algorithm.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

RESULTS = Path(__file__).parent.parent / "results" / "report"
MEMORY_LIMIT_MB = 1000
PEER = """
import sys, pandas
runs = pandas.read_parquet(sys.argv[1] + "/runs")
runs["gap"] = 100 * (runs["objective"] - runs["reference"]) / runs["reference"]
print(runs.groupby(["algorithm", "instance"])["gap"].mean().groupby("algorithm").mean())
"""


class Shape(NamedTuple):
    instances: int
    algorithms: int
    seeds: int
    trace_points: int


FIGURES = {
    "tables": ("text", 10.0, [Shape(1000, 10, 100, 2), Shape(100_000, 10, 1, 2)]),
    "page": ("html", 20.0, [Shape(1000, 15, 7, 50), Shape(20_000, 5, 1, 50)]),
}


def measure(*command: str | Path) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def folder_of(shape: Shape) -> Path:
    folder = RESULTS / "x".join(map(str, shape))
    if not folder.exists():
        draft = folder.with_suffix(f".{os.getpid()}")
        subprocess.run([sys.executable, Path(__file__).with_name("synthetic.py"), draft, *map(str, shape)], check=True)
        draft.rename(folder)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    form, limit, shapes = FIGURES[parser.parse_args().figure]
    held = []
    for shape in shapes:
        folder = folder_of(shape)
        seconds, memory = measure(Path(sys.executable).with_name("optbench"), "report", folder, "--format", form)
        peer_seconds, peer_memory = measure(sys.executable, "-c", PEER, folder)
        held.append(seconds < limit and memory < MEMORY_LIMIT_MB)
        print(
            f"{'holds' if held[-1] else 'FAILS'}  {shape}: {seconds:.1f} s and {memory:.0f} MB, "
            f"{seconds / peer_seconds:.2f} and {memory / peer_memory:.2f} times the peer's"
        )
    sys.exit(not all(held))


if __name__ == "__main__":
    main()
