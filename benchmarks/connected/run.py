"""The figures of docs/connected.md: `python benchmarks/connected/run.py FIGURE`, with OPTBENCH_DATA set.

Runs are kept in benchmarks/results/, so a command goes on where it stopped. The exit status is 1 if a requirement
fails; a missed target is only printed.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import get_args

import pandas as pd
from thesis import Bench, published

from optbench.algorithms import InputError
from optbench.algorithms.connected_pmedian.searcher import Variant

HERE = Path(__file__).parent
ENDLESS = {"iterations": 10**9}


def require(holds: bool, figure: str) -> bool:
    print(f"{'holds ' if holds else 'FAILS '} {figure}")
    return bool(holds)


def none_below_an_optimum(runs: pd.DataFrame) -> bool:
    known = runs[runs.instance_group.map(published().status) == "optimal"]
    return known.empty or require(
        not (known.objective < known.reference).any(), f"none of {len(known)} runs is below an optimum"
    )


def variants(bench: Bench) -> bool:
    """The five local searches from the same starts, on ORM_P1 to ORM_P20."""
    algorithms = [{"name": "local-search", "label": name, "params": {"variant": name}} for name in get_args(Variant)]
    runs = bench.run("variants", published().query("graph <= 20"), 600, seeds=3, algorithms=algorithms)
    runs = runs.join(runs.metrics.map(json.loads).apply(pd.Series))
    means = runs.pivot_table(index="instance_group", columns="algorithm", values="objective")
    totals = runs.groupby("algorithm")[["search_seconds", "neighbours", "discarded"]].sum()
    table = pd.DataFrame(
        {
            "gap": 100 * (runs.objective / runs.reference - 1).groupby(runs.algorithm).mean(),
            "deviation": 100 * (means.div(means.mean(axis=1), axis=0) - 1).mean(),
            "rank": means.rank(axis=1).mean(),
            "relative_time": totals.search_seconds / totals.search_seconds["basic"],
            "discarded": 100 * totals.discarded / totals.neighbours,
        }
    )
    print(f"{len(means)} instances, {len(runs)} runs\n{table.round(3)}")
    ends = table.relative_time.idxmin() == table.gap.idxmax() == "border-min-edge"
    close = abs(table.gap["concatenated"] - table.gap["basic"]) < 0.2
    return require(ends, "border-min-edge is fastest and weakest") & require(close, "concatenated is near basic")


def local_search(bench: Bench) -> bool:
    """The concatenated search on the largest instance, beside the search with the test alone."""
    algorithms = [{"name": "local-search", "label": v, "params": {"variant": v}} for v in ("concatenated", "test")]
    runs = bench.run("local-search", published().loc[["SLM_P3-w10"]], 600, seeds=5, algorithms=algorithms)
    seconds = runs.groupby("algorithm").seconds.agg(["size", "mean", "max"])
    print(seconds.assign(relative=seconds["mean"] / seconds["mean"]["test"]).round(2))
    return True


def metaheuristics(bench: Bench) -> bool:
    """GRASP and VNS with their defaults, best of five seeds, on the 28 proven optima."""
    algorithms = [{"name": "grasp"}, {"name": "vns"}]
    runs = bench.run("metaheuristics", published().query("status == 'optimal'"), 70, seeds=5, algorithms=algorithms)
    holds = none_below_an_optimum(runs)
    for name, own in runs.groupby("algorithm"):
        excess = (own.objective - own.reference).groupby(own.instance_group).min()
        figure = f"{name} reaches {(excess == 0).sum()} of {len(excess)}"
        holds &= require((excess > 0).sum() <= 2, f"{figure}; above by {excess[excess > 0].to_dict()}")
    return holds


def hybrid(bench: Bench) -> bool:
    """The time that `hybrid` takes to reach each published value, within 30 s."""
    runs = bench.run("hybrid", published(), 30, algorithms=[{"name": "hybrid"}], target="0%")
    reached = runs.objective <= runs.reference
    print(f"{reached.sum()} of {len(runs)} runs reach the published value, in these seconds:")
    print(runs.time_to_best[reached].describe(percentiles=[0.5, 0.9]).round(2).to_string())
    print("above it by", (runs.objective - runs.reference).set_axis(runs.instance_group)[~reached.array].to_dict())
    return none_below_an_optimum(runs)


def proofs(bench: Bench, status: str, time_limit: float) -> bool:
    """The search does not depend on its limit, so an instance that a shorter limit has proved is not run again."""
    instances, name = published().query("status == @status"), f"proofs-{status}"
    proved = {group for runs in bench.stored(name) for group in runs.instance_group[runs.optimal]}
    if len(bench.choose(left := instances.drop(index=proved))):
        bench.run(name, left, time_limit, algorithms=[{"name": "branch-and-cut"}])
    runs = pd.concat(bench.stored(name)).sort_values(["optimal", "seconds"]).groupby("instance_group").last()
    runs["gap"] = 100 * (1 - runs.bound / runs.objective)
    print(runs[["reference", "objective", "bound", "gap", "seconds"]].round(2).to_string())
    done = runs[runs.optimal & (runs.seconds <= time_limit)]
    print(f"{len(done)} proved of the {len(runs)} tried, out of {len(instances)}")
    print(f"{(done.objective < done.reference).sum()} of them below the published value; seconds:")
    print(done.seconds.describe(percentiles=[0.5]).round(2).to_string())
    sound = require(not (runs.bound > runs.reference).any(), "no bound is above a published value")
    return none_below_an_optimum(runs.reset_index()) & sound


def known(bench: Bench) -> bool:
    """`branch-and-cut` on the 28 proven optima, 60 s each."""
    return proofs(bench, "optimal", 60)


def unproved(bench: Bench) -> bool:
    """`branch-and-cut` on the 101 instances that the thesis left open, 120 s each."""
    return proofs(bench, "best_known", 120)


def peers(bench: Bench) -> bool:
    """The time to the published value on ORM_P1 to ORM_P20, for the three heuristics and for HiGHS on `tree-mip`."""
    algorithms = [{"name": name, "label": name, "params": ENDLESS} for name in ("hybrid", "grasp", "vns")]
    algorithms.append({"name": "tree-mip"})
    runs = bench.run("peers", published().query("graph <= 20"), 30, algorithms=algorithms, target="0%")
    runs = runs.assign(reached=runs.objective <= runs.reference)
    table = runs.groupby("algorithm").agg(runs=("seed", "size"), reached=("reached", "sum"), seconds=("seconds", "sum"))
    print(table.assign(relative=table.seconds / table.seconds["hybrid"]).round(2))
    return none_below_an_optimum(runs)


def records(bench: Bench) -> bool:
    """Run `hybrid` to its limit where nothing is proved, and keep every solution so far that beats the thesis."""
    proved = {group for runs in bench.stored() for group in runs.instance_group[runs.optimal]}
    if len(bench.choose(left := published().query("status != 'optimal'").drop(index=proved, errors="ignore"))):
        bench.run("records", left, 30, algorithms=[{"name": "hybrid"}])
    runs, instances = pd.concat(bench.stored()), published()
    (HERE / "solutions").mkdir(exist_ok=True)
    for name, own in runs[runs.objective < runs.reference].groupby("instance_group"):
        best, path = own.sort_values("objective").iloc[0], HERE / "solutions" / f"{name}.json"
        if not path.exists() or best.objective < json.loads(path.read_text())["objective"]:
            record = {key: instances[key].to_dict()[name] for key in ("file", "p", "w")}
            record |= {"objective": best.objective, "solution": json.loads(best.solution)}
            path.write_text(json.dumps(record, separators=(",", ":")) + "\n")
        print(f"{name}: {best.objective:g} against {best.reference:g}, with a bound of {own.bound.max():g}")
    return none_below_an_optimum(runs)


FIGURES = {
    figure.__name__.replace("_", "-"): figure
    for figure in (variants, local_search, metaheuristics, hybrid, known, unproved, peers, records)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("--out", type=Path, default=HERE.parent / "results" / "connected")
    parser.add_argument("--only", default="", help="a regular expression for names such as ORM_P5-w2")
    parser.add_argument("--limit", type=float, help="seconds a run, in place of the figure's own")
    parser.add_argument("--seeds", type=int, help="in place of the figure's own number")
    parser.add_argument("--workers", type=int, default=1)
    options = vars(parser.parse_args())
    try:
        return 0 if FIGURES[options.pop("figure")](Bench(**options)) else 1
    except InputError as error:
        raise SystemExit(str(error)) from None
    except KeyboardInterrupt as stop:
        print(stop, file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
