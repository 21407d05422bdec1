"""The TSP figures of docs/lagrangean.md: `python benchmarks/tsp/run.py FIGURE`, with OPTBENCH_DATA set.

Runs are kept in benchmarks/results/, so a command goes on where it stopped. The exit status is 1 if a requirement
fails; a missed target is only printed.
"""

import argparse
import json
import sys
import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from optbench.pipeline import run_campaign, time_table
from optbench.pipeline.commands.examples import EXAMPLES
from optbench.storage import read_runs

HERE = Path(__file__).parent
PUBLISHED = {
    **{"ulysses16": 0.0233, "ulysses22": 0.0096, "att48": 0.2988, "berlin52": 0.2121, "kroA100": 2.1871},
    **{"tsp225": 3.9154, "pcb442": 0.9726, "pr1002": 1.1068, "d1291": 2.1880, "rl1304": 1.8360, "nrw1379": 1.4109},
    **{"d1655": 1.9877, "vm1748": 1.4932, "rl1889": 1.7504, "u2152": 0.9182},
}
"""The gap of lagsur's bound, in percent (Narciso 1998, Table 5.3)."""
TARGETS = {
    "iterations": (
        "3,000 iterations on u2152 in 20 s",
        "u2152",
        [
            *({"name": name, "params": {"stop": "iterations"}} for name in ("lagrangean", "lagsur")),
            {"name": "scipy-trees", "time_limit": 5},
        ],
    ),
    "held-karp": (
        "a bound within 1% on usa13509 in 60 s and 500 MB",
        "usa13509",
        [{"name": "held-karp"}, {"name": "lagrangean"}],
    ),
    "or-opt": (
        "a tour within 2% on pr2392 in 5 s",
        "pr2392",
        [{"name": name, "time_limit": 5, "seeds": 3} for name in ("or-opt", "pyvrp")],
    ),
}
"""What is aimed at, on which instance, and our algorithms with their peer."""


def study(options: argparse.Namespace) -> bool:
    """Tables 5.1 to 5.4, for the smaller or the larger instances."""
    runs = results(tomllib.loads((EXAMPLES / f"tsp-{options.figure}.toml").read_text()), options)
    for column in ("bound_gap", "seconds", "evaluations", "t"):
        print(
            column, runs.pivot(index="instance", columns="algorithm", values=column).round(3).to_string(), "", sep="\n"
        )
    times = time_table(options.out / options.figure, reach_bound=[10, 5, 4, 3, 2, 1, 0.5, 0.1]).set_index("algorithm")
    print(times.filter(like="bound_gap").T.round(4).to_string())
    own = runs[runs.algorithm == ("lagsur" if options.figure == "small" else "lagsur-optimum")]
    reached = own.bound_gap <= own.instance.map(PUBLISHED).astype(float) + 0.1
    print(f"lagsur reaches the published gap, to within 0.1, on {reached.sum()} of {len(own)}")
    return bool(reached.all()) and is_sound(runs)


def target(options: argparse.Namespace) -> bool:
    aim, name, algorithms = TARGETS[options.figure]
    instances = [{"files": f"library:tsplib/{name}.tsp"}]
    campaign = {"problem": "tsp", "plugins": [HERE / "peers.py"], "instances": instances, "algorithms": algorithms}
    runs = results(campaign, options)
    times = time_table(options.out / options.figure, "instance", reach=[2], reach_bound=[1])
    columns = ["gap", "bound_gap", "seconds", "iterations", "peak_memory_mb"]
    print(
        runs.reindex(columns=["instance", "algorithm", *columns])
        .groupby(["instance", "algorithm"])
        .mean()
        .round(3)
        .to_string()
    )
    print(times.set_index(["instance", "algorithm"]).filter(like="_gap").round(3).to_string())
    print(f"The target is {aim}.")
    return is_sound(runs)


def results(campaign: dict[str, Any], options: argparse.Namespace) -> pd.DataFrame:
    if options.instances:
        campaign["instances"] = [{"files": [f"library:tsplib/{name}.tsp" for name in options.instances]}]
    runs = read_runs(run_campaign(campaign, options.out / options.figure, workers=1, progress=False))
    metrics = pd.DataFrame([json.loads(text) for text in runs.metrics.fillna("{}")], index=runs.index)
    gaps = {"gap": 100 * (runs.objective / runs.reference - 1), "bound_gap": 100 * (1 - runs.bound / runs.reference)}
    return runs.join(metrics).assign(**gaps)


def is_sound(runs: pd.DataFrame) -> bool:
    wrong = runs[~runs.status.isin(["ok", "skipped", "timeout"]) | (runs.bound_gap < 0) | (runs.gap < 0)]
    for run in wrong.itertuples():
        print(f"FAILS {run.algorithm} on {run.instance}: {run.error or 'it passes the optimum'}")
    return wrong.empty


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=["small", "large", *TARGETS])
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="these TSPLIB instances instead")
    parser.add_argument("--out", type=Path, default=HERE.parent / "results" / "tsp")
    options = parser.parse_args()
    return 0 if (target if options.figure in TARGETS else study)(options) else 1


if __name__ == "__main__":
    sys.exit(main())
