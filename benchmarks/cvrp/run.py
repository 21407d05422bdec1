"""The figures of docs/cvrp.md: `python benchmarks/cvrp/run.py FIGURE [NAME...]`, with OPTBENCH_DATA set.

Names, which may hold wildcards, choose some of the figure's instances. Runs are kept in benchmarks/results/, so a
command goes on where it stopped. The exit status is 1 if a requirement fails; a missed target is only printed.
"""

import argparse
import json
import os
import sys
from collections.abc import Callable
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from optbench.pipeline import run_campaign
from optbench.storage import read_runs

ROOT = Path(__file__).parent.parent.parent
TABLE_4_1 = ["E-n13-k4", "P-n16-k8", "P-n20-k2", "A-n32-k5", "A-n34-k5", "B-n50-k7", "E-n76-k10", "E-n101-k14"]
UP_TO_60_NODES = ["[ABEP]-n[1-5]?-*", "[ABEP]-n60-*"]
HEURISTICS = [{"name": "ruin-and-recreate"}, {"name": "pyvrp"}]


class Figure(NamedTuple):
    instances: list[str]
    time_limit: float
    algorithms: list[dict[str, Any]]
    summarise: Callable[[pd.DataFrame], bool]


def search(rows: pd.DataFrame) -> bool:
    table = rows[["instance", "reference", "objective", "gap", "seconds"]].join(metrics(rows))
    print(table.round(2).to_string(index=False))
    print(f"mean gap {rows.gap.mean(skipna=False):.3f}%, the slowest in {rows.seconds.max():.1f} s")
    return True


def ellipsoidal(rows: pd.DataFrame) -> bool:
    print("required: a mean gap of at most 0.5%; target: 0.15%")
    return search(rows) and bool(rows.gap.mean(skipna=False) <= 0.5)


def exact(rows: pd.DataFrame) -> bool:
    table = rows[["instance", "reference", "objective", "bound", "seconds"]].join(metrics(rows))
    print(table.round(2).to_string(index=False))
    times = rows.seconds[rows.optimal]
    print(f"proves {len(times)} of {len(rows)}: median {times.median():.1f} s, slowest {times.max():.1f} s")
    return not ((rows.bound > rows.reference) | (rows.objective < rows.reference)).any()


def against_pyvrp(rows: pd.DataFrame) -> bool:
    gaps = rows.pivot(index="instance", columns="algorithm", values="gap")
    print(gaps.round(3).to_string())
    print(f"instances with no solution: {gaps.isna().sum().to_dict()}")
    ours, theirs = (both := gaps.dropna())[[entry["name"] for entry in HEURISTICS]].mean()
    print(f"mean gap on the {len(both)} that both solve: {ours:.3f}% against PyVRP's {theirs:.3f}%")
    return True


def metrics(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame([json.loads(text or "{}") for text in rows.metrics], index=rows.index)


FIGURES = {
    "ellipsoidal": Figure(TABLE_4_1, 120, [{"name": "ellipsoidal"}], ellipsoidal),
    "local-branching": Figure(TABLE_4_1, 120, [{"name": "local-branching"}], search),
    "exact": Figure(UP_TO_60_NODES, 60, [{"name": "branch-cut-and-price"}], exact),
    "exact-large": Figure(TABLE_4_1[-2:], 600, [{"name": "branch-cut-and-price"}], exact),
    "classic": Figure(["[ABEFMP]-*"], 5, HEURISTICS, against_pyvrp),
    "x": Figure(["X-*"], 30, HEURISTICS, against_pyvrp),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("names", nargs="*", default=["*"], metavar="NAME")
    parser.add_argument("--out", type=Path, default=ROOT / "benchmarks" / "results" / "cvrp")
    options = parser.parse_args()
    figure = FIGURES[options.figure]
    files = {path.stem: path for path in sorted(Path(os.environ.get("OPTBENCH_DATA", "."), "cvrp").glob("*/*.vrp"))}
    for patterns in (figure.instances, options.names):
        files = {name: path for name, path in files.items() if any(fnmatch(name, pattern) for pattern in patterns)}
    if not files:
        parser.error("no instance of this figure matches: set OPTBENCH_DATA, and check the names")
    campaign = {
        "problem": "cvrp",
        "time_limit": figure.time_limit,
        "instances": [{"files": list(files.values())}],
        "algorithms": figure.algorithms,
        "plugins": [ROOT / "pipeline" / "examples" / "pyvrp_solver.py"] * (figure.algorithms is HEURISTICS),
    }
    summary = run_campaign(campaign, options.out / options.figure, workers=1, progress=False)
    rows = read_runs(summary)
    rows = rows[rows.instance.isin(files)].sort_values("instance")
    holds = figure.summarise(rows.assign(gap=100 * (rows.objective / rows.reference - 1)))
    if summary.failed:
        print(f"{summary.failed} runs failed: see `optbench status {summary.out}`")
    return 0 if holds and not summary.failed else 1


if __name__ == "__main__":
    sys.exit(main())
