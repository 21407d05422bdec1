"""A plug-in with a tiny problem that needs no compiling, and an algorithm for each thing that can go wrong."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from optbench.algorithms import Infeasible, InputError, Problem, algorithm, register_problem


def read(path, *, sense="min"):
    try:
        return {"costs": [float(word) for word in path.read_text().split()], "sense": sense}
    except ValueError:
        raise InputError(f"{path}: expected numbers") from None


def check(instance, solution):
    if solution["pick"] not in range(len(instance["costs"])):
        raise Infeasible(f"there is no item {solution['pick']}")
    return instance["costs"][solution["pick"]]


def sample(rng, size):
    return {"costs": rng.integers(10, 99, size).tolist(), "sense": "min"}


register_problem(
    Problem(
        name="toy",
        read=read,
        check=check,
        sense=lambda instance: instance["sense"],
        generators={"random": lambda rng, *, n=5: sample(rng, n)},
        sample=sample,
        brute_force=lambda instance: min(instance["costs"]),
    )
)


@algorithm("toy", "first", deterministic=True)
def first(instance, run):
    run.report(solution={"pick": 0})


@algorithm("toy", "guess")
def guess(instance, run, *, tries: int = 1):
    for _ in run.iterations(tries):
        run.report(solution={"pick": int(run.rng.integers(len(instance["costs"])))})


@algorithm("toy", "scan", deterministic=True)
def scan(instance, run, *, known: float | None = None):
    for pick in run.iterations(len(instance["costs"])):
        run.report(solution={"pick": pick})
        run.record(looked_at=pick + 1, known=known)


@algorithm("toy", "gated", warm_up=False)
def gated(instance, run, *, gate: str, free: int = 3):
    """After `free` runs have ended, the others say who they are and wait for the file `open`."""
    folder = Path(gate)
    run.report(solution={"pick": 0})
    if len(list(folder.glob("ended-*"))) >= free and not (folder / "open").exists():
        (folder / f"waiting-{os.getpid()}").touch()
        while not (folder / "open").exists():
            time.sleep(0.02)
    (folder / f"ended-{instance['costs'][0]}-{run.seed}").touch()
    run.record(worker=os.environ.get("WORKER"), plugin=__file__, job=os.environ.get("SLURM_JOB_ID"))
    run.record(ssh=os.environ.get("SSH_CONNECTION"))


@algorithm("toy", "faulty", deterministic=True, warm_up=False)
def faulty(instance, run, *, fault: str):
    run.report(solution={"pick": 0}, bound=1)
    print("last words")
    FAULTS[fault](instance, run)


def spin_in_c(instance, run):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    ctypes.PyDLL(None).sleep(1000)  # holds the GIL


def hoard(instance, run):
    held = [b"x" * (20 << 20) for _ in range(15)]
    time.sleep(1000 * len(held))


def hoard_in_child(instance, run):
    subprocess.run([sys.executable, "-c", "import time; held = b'x' * (300 << 20); time.sleep(1000)"])


def leave_child(instance, run):
    run.record(child=subprocess.Popen(["sleep", "1000"], start_new_session=True).pid)


def hang_with_child(instance, run):
    leave_child(instance, run)
    time.sleep(1000)


def swallow(instance, run):
    try:
        run.report(solution={"pick": -1})
    except Exception:
        run.record(swallowed=True)


def flood(instance, run):
    for _ in range(2000):
        os.write(1, b"noise " * 2000)
    raise RuntimeError("after the flood")


def cheat(instance, run):
    instance["costs"][1] = -1000.0
    run.report(solution={"pick": 1})


def allocate(instance, run):
    run.record(size=len(b"x" * (60 << 20)))


def environment(instance, run):
    run.record(threads=run.threads, pid=os.getpid(), **{k: v for k, v in os.environ.items() if "_NUM_THREADS" in k})


FAULTS = {
    "exception": lambda instance, run: 1 / 0,
    "segfault": lambda instance, run: ctypes.string_at(0),
    "exit": lambda instance, run: os._exit(0),
    "system-exit": lambda instance, run: sys.exit(3),
    "suicide": lambda instance, run: os.kill(os.getpid(), signal.SIGKILL),
    "infeasible": lambda instance, run: run.report(solution={"pick": 99}),
    "malformed": lambda instance, run: run.report(solution={"other": 0}),
    "false-bound": lambda instance, run: run.report(bound=1e6),
    "memory-error": lambda instance, run: bytearray(1 << 60),
    "complex-metric": lambda instance, run: run.record(root=np.linalg.eigvals([[0, 1], [-1, 0]])[0]),
    "endless-metric": lambda instance, run: run.record(count=10**5000),
    "skip": lambda instance, run: run.skip("too large for this method"),
    **{
        function.__name__.replace("_", "-"): function
        for function in (spin_in_c, hoard, hoard_in_child, leave_child, hang_with_child, swallow, flood, cheat)
    },
    "allocate": allocate,
    "environment": environment,
}
