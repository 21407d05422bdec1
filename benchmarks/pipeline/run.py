"""What the pipeline itself costs, on two workers: python benchmarks/pipeline/run.py start|overhead|busy|million"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peers
import psutil

from optbench.storage import read_runs

OPTBENCH = Path(sys.executable).with_name("optbench")
INSTANCES = 100


def timed(*arguments: object, **environment: str) -> tuple[float, float]:
    """The wall seconds of a command, and the peak MB of its own process, which holds client and scheduler."""
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [OPTBENCH, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"optbench {arguments[0]} ended with status {process.returncode}")
    return time.perf_counter() - began, peak / 1e6


def campaign(folder: Path, algorithm: str, runs: int) -> tuple[object, ...]:
    """The arguments that make so many runs into `folder`/`runs`."""
    instances = min(INSTANCES, runs)
    (path := folder / f"{runs}.toml").write_text(
        f"problem = 'pmedian'\nseeds = {runs // instances}\nplugins = ['{Path(__file__).resolve().parent}/idle.py']\n"
        f"[[instances]]\ngenerate = 'uniform'\nparams = {{ n = 10, p = 2 }}\nseed = {list(range(instances))}\n"
        f"[[algorithms]]\nname = '{algorithm}'\n"
    )
    return "run", path, "--workers", 2, "--out", folder / str(runs)


def start(folder: Path) -> None:
    print(f"--help: {min(timed('--help')[0] for _ in range(5)):.2f} s")
    for name in ("first", "second"):
        print(f"demo, {name} time: {timed('demo', '--out', folder / name, OPTBENCH_CACHE=str(folder))[0]:.1f} s")


def overhead(folder: Path, runs: int = 20_000) -> None:
    """Our time is that of the whole command, start-up and tables included. The slow peers get fewer runs."""
    ours = timed(*campaign(folder, "empty", runs))[0] / runs
    print(f"optbench: {1e3 * ours:.2f} ms a run over {runs:,}")
    for peer, count in ((peers.bare_dask, runs), (peers.benchopt, 1000), (peers.downward_lab, 100)):
        theirs = peer(folder, count) / count
        print(f"{peer.__name__}: {1e3 * theirs:.2f} ms a run over {count:,}; ours is {ours / theirs:.3f} of that")


def busy(folder: Path, runs: int = 60) -> None:
    timed(*campaign(folder, "one-second", runs))
    rows = read_runs(folder / str(runs), ["started_at", "seconds"])
    began = (rows["started_at"] - rows["started_at"].min()).dt.total_seconds()
    print(f"inside algorithms: {rows['seconds'].sum() / (2 * (began + rows['seconds']).max()):.1%} of the wall time")


def million(folder: Path) -> None:
    costs = []
    for runs in (100_000, 1_000_000):
        seconds, peak = timed(*campaign(folder, "empty", runs))
        costs.append(seconds / runs)
        print(f"{runs:,} runs: {1e3 * costs[-1]:.3f} ms a run, {peak:.0f} MB")
    print(f"cost a run, a million against 100,000: {costs[1] / costs[0]:.2f}")
    print("resuming, with the tables: {:.1f} s, {:.0f} MB".format(*timed(*campaign(folder, "empty", 1_000_000))))
    print("three tables: {:.1f} s, {:.0f} MB".format(*timed("report", folder / "1000000")))


if __name__ == "__main__":
    figures = {function.__name__: function for function in (start, overhead, busy, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=figures)
    with tempfile.TemporaryDirectory() as scratch:
        figures[parser.parse_args().figure](Path(scratch))
