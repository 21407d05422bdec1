"""The assignment figures of docs/lagrangean.md: `python benchmarks/gap/run.py FIGURE`, with OPTBENCH_DATA set.

Runs are kept in benchmarks/results/, so a command goes on where it stopped. The exit status is 1 if a requirement
fails; a missed target is only printed.
"""

import argparse
import sys
import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from optbench.pipeline import gap_table, run_campaign, time_table
from optbench.pipeline.commands.examples import EXAMPLES
from optbench.storage import read_runs

LAGSUR_LIMITS = {"capacity": (1.25, 0.6), "assignment": (0.2, 0.15), "decomposition": (0.5, 0.15)}
"""The most that the mean gaps of bound and solution may be on the small instances, in percent."""


def relaxations(options: argparse.Namespace) -> dict[str, bool]:
    """Table 4.1 or 4.2."""
    campaign = tomllib.loads((EXAMPLES / f"gap-{options.figure}.toml").read_text())
    if options.figure == "large":
        campaign["instances"][0]["files"] = f"library:gap/orlib/gap[{options.classes}].txt"
    out, runs = results(campaign, options)
    gaps = gap_table(out, metrics=["iterations", "evaluations"]).set_index("algorithm")
    times = time_table(out, reach_bound=[5, 2, 1, 0.5]).set_index("algorithm")
    show(
        gaps[["mean_bound_gap", "mean_gap", "iterations", "evaluations"]].join(
            1000 * times["mean_seconds"].rename("ms")
        )
    )
    show(pd.concat([1000 * times.filter(like="time_to_bound"), times.filter(like="reached")], axis=1))
    bounds = runs.pivot(index="instance", columns="algorithm", values="bound")
    excess = 100 * (bounds.filter(regex="capacity|continuous").max(axis=1) / bounds["lp"] - 1).max()
    lagsur = runs[runs.algorithm.str.startswith("lagsur")]
    verdicts = {
        "no run fails, and no bound passes an optimum": is_sound(runs),
        f"the capacity relaxation ends within 0.1% of lp: {excess:.3f}% at most": excess <= 0.1,
        f"lagsur finds a solution in {lagsur.objective.count()} of {len(lagsur)} runs": lagsur.objective.notna().all(),
    }
    for kind, limits in LAGSUR_LIMITS.items() if options.figure == "small" else ():
        own = gaps.loc[f"lagsur[relax={kind}]", ["mean_bound_gap", "mean_gap"]]
        verdicts[f"lagsur on the {kind} relaxation has mean gaps within {limits}"] = (own <= list(limits)).all()
    return verdicts


def exact(options: argparse.Namespace) -> dict[str, bool]:
    """`branch-and-bound` against `mip`: classes A to D maximised, and A to C minimised."""
    classes = {"max": options.classes, "min": options.classes.replace("d", "")}
    instances = [
        {"files": f"library:gap/orlib/gap[{letters}].txt", "params": {"sense": sense}, "group": sense}
        for sense, letters in classes.items()
        if letters
    ]
    algorithms = [{"name": "branch-and-bound"}, {"name": "mip"}]
    campaign = {"problem": "gap", "time_limit": options.time_limit, "instances": instances, "algorithms": algorithms}
    out, runs = results(campaign, options)
    show(runs.pivot(index="instance", columns="algorithm", values="seconds"))
    for group in (None, *runs.instance_group.unique()):
        table = time_table(out, solved="optimal", groups=group).set_index("algorithm")
        show(table[["mean_seconds", "shifted_geomean", "unsolved", "instances"]].rename_axis(group or "all"))
        print(f"mip takes {table.shifted_geomean['mip'] / table.shifted_geomean['branch-and-bound']:.1f} times as long")
    print("The target is 5 times, with none unsolved.")
    return {"no run fails, and no bound passes an optimum": is_sound(runs)}


def results(campaign: dict[str, Any], options: argparse.Namespace) -> tuple[Path, pd.DataFrame]:
    out = options.out / options.figure
    return out, read_runs(run_campaign(campaign, out, workers=1, progress=False))


def is_sound(runs: pd.DataFrame) -> bool:
    sign = runs.sense.map({"min": 1, "max": -1}).astype(float)
    past = (sign * (runs.bound - runs.reference) > 1e-6) | (sign * (runs.reference - runs.objective) > 1e-6)
    return bool(runs.status.isin(["ok", "timeout"]).all() and not past.any())


def show(table: pd.DataFrame) -> None:
    print(table.round(3).to_string(), end="\n\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=["small", "large", "exact"])
    parser.add_argument("--classes", default="abcd", help="a subset for `large` and `exact`, such as ab")
    parser.add_argument("--time-limit", type=float, default=120, help="for `exact`")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent.parent / "results" / "gap")
    options = parser.parse_args()
    verdicts = (exact if options.figure == "exact" else relaxations)(options)
    for claim, holds in verdicts.items():
        print("holds" if holds else "FAILS", claim)
    return int(not all(verdicts.values()))


if __name__ == "__main__":
    sys.exit(main())
