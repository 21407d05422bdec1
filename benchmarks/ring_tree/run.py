"""The figures of docs/ring-tree.md: `python benchmarks/ring_tree/run.py FIGURE`, with OPTBENCH_DATA set.

Runs are kept in benchmarks/results/, so a command goes on where it stopped. The exit status is 1 if a requirement
fails; a missed target is only printed.
"""

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from instances import GROUPS
from runs import KEY, OPTIMA, Bench

from optbench.algorithms import InputError

PROGRAMS = {
    "SPF-": ("branch-and-price", {"cuts": False, "pricing": "mip", "start": "none"}),
    "SPF": ("branch-and-price", {"cuts": False, "pricing": "mip", "start": "grasp"}),
    "SPF*": ("branch-and-price", {"cuts": False, "pricing": "mip", "start": "grasp", "pricing_heuristic": True}),
    "MCF-": ("flow-mip", {"start": "none"}),
    "MCF": ("flow-mip", {"start": "grasp"}),
    "SPF-labelling": ("branch-and-price", {"cuts": False, "start": "grasp"}),
    "default": ("branch-and-price", {}),
}


def require(holds: pd.Series, figure: str) -> bool:
    verdict = "no run" if holds.empty else "holds " if holds.all() else "FAILS "
    print(f"{verdict} {figure}: {holds.sum()} of {len(holds)}")
    for key in holds.index[~holds]:
        print("   not", *key)
    return bool(holds.all())


def summary(rows: pd.DataFrame) -> pd.Series:
    """The lines of the study's Tables 5.11 to 5.14. Its gap is (objective − bound) / bound."""
    seconds, gaps = rows.seconds[rows.optimal], 100 * (rows.objective / rows.bound - 1)
    counts = {"runs": len(rows), "optimal": rows.optimal.sum(), "with_gap": gaps.count()}
    times = {"mean_s": seconds.mean(), "median_s": seconds.median(), "max_s": seconds.max()}
    return pd.Series({**counts, "mean_gap": gaps.mean(), "max_gap": gaps.max(), **times})


def show(rows: pd.DataFrame, by: str) -> None:
    parts = {**{name: summary(part) for name, part in rows.groupby(by)}, "all": summary(rows)}
    print(pd.DataFrame(parts).T.round(2).to_string())


def optima(bench: Bench) -> bool:
    """`branch-and-price` on the 180 instances, against the published bounds."""
    rows = bench.run("branch-and-price", seconds=60)
    show(rows, "group")
    if bench.write:
        kept = {tuple(line[k] for k in KEY): line for line in map(json.loads, OPTIMA.read_text().splitlines())}
        for key, row in rows[rows.optimal].iterrows():
            found = {"params": row.case, "objective": int(row.objective), "solution": json.loads(row.solution)}
            kept[key] = dict(zip(KEY, key, strict=True), **found)
        OPTIMA.write_text("".join(json.dumps(kept[key], separators=(",", ":")) + "\n" for key in sorted(kept)))
    known, proved = rows[rows.identified], rows[rows.optimal & rows.optimum.notna()]
    proven = known[known.proven_optimal]
    print(f"below the best published value: {(known.objective < known.reference).sum()} of {len(known)}")
    holds = [
        require(known.objective.between(known.best_lb, known.best_ub), "within the published bounds"),
        require(proven.optimal & (proven.objective == proven.best_ub), "published optima proved"),
        require(proved.objective == proved.optimum, "the same as the kept optimum"),
    ]
    return all(holds)


def roots(bench: Bench, algorithm: str, params: dict[str, Any], column: str, exceptions: dict[Any, float]) -> bool:
    cases = bench.cases[bench.cases.identified & bench.cases[column].notna()]
    rows = bench.run(algorithm, {**params, "root_only": True}, seconds=600, cases=cases)
    rows["root"] = [json.loads(metrics).get("root_bound") for metrics in rows.metrics]
    both = rows[rows.spf_root_lb.notna()]  # as in Table 5.6
    gaps = {
        "ours": 1 - both.root / both.best_ub,
        "published": 1 - both[column] / both.best_ub,
        "to_optimum": 1 - both.root / both.optimum,
    }
    print((100 * pd.DataFrame(gaps)).groupby("group").agg(["count", "mean"]).round(2).to_string())
    same = (rows.root - rows[column]).abs() <= 0.1
    if not same.all():
        print(rows.loc[~same, ["root", column, "optimum"]].to_string())
    for (group, name), root in rows.root[~same].items():
        same[group, name] = abs(root - exceptions.get((group, name), math.inf)) <= 0.01
    return require(same, "root bounds within 0.1 of the published ones, or equal to a known exception")


def spf_roots(bench: Bench) -> bool:
    """The set-partitioning model's root bounds against the published ones."""
    exceptions = {("CF0_QT1", "R_025_A02"): 239.33, **{(group, "R_000_A08"): 356.57 for group in GROUPS}}
    return roots(bench, "branch-and-price", {"cuts": False}, "spf_root_lb", exceptions)


def mcf_roots(bench: Bench) -> bool:
    """The flow model's root bounds against the published ones."""
    return roots(bench, "flow-mip", {"start": "none"}, "mcf_root_lb", {})


def heuristics(bench: Bench) -> bool:
    """`local-search` for 1 s, or until it reaches the kept optimum, and `grasp` with its defaults."""
    holds = []
    for name, target in (("local-search", True), ("grasp", False)):
        rows = bench.run(name, seconds=1, stop_at_optimum=target)
        gaps, seconds = 100 * (rows.objective / rows.optimum - 1), rows.time_to_best
        print(f"{name}: {(gaps == 0).sum()} optima of {len(rows)}, mean gap {gaps.mean():.2f}%", end=", ")
        print(f"time to best: median {seconds.median():.3f} s, most {seconds.max():.3f} s")
        holds.append(require(gaps >= 0, "a solution, and none below the optimum"))
    return all(holds)


def programs(bench: Bench) -> bool:
    """The study's five programs beside ours, with its 1,800 s a run."""
    labels = bench.programs or list(PROGRAMS)
    rows = pd.concat(bench.run(*PROGRAMS[label], seconds=1800).assign(program=label) for label in labels)
    for label in labels:
        print(label)
        show(rows[rows.program == label], "group")
    valid = ~(rows.bound > rows.optimum + 1e-6) & ~(rows.objective < rows.optimum)
    return require(valid & (rows.status == "ok"), "the kept optimum lies between bound and objective")


def large(bench: Bench) -> bool:
    """`branch-and-price` for 120 s on the same construction with all 51 nodes."""
    rows = bench.run("branch-and-price", seconds=120)
    show(rows, "customers")
    print(rows.loc[~rows.optimal, ["objective", "bound"]].to_string())
    return require((rows.status == "ok") & rows.objective.notna() & rows.bound.notna(), "a solution and a bound")


FIGURES = {f.__name__.replace("_", "-"): f for f in (optima, spf_roots, mcf_roots, heuristics, programs, large)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "results" / "ring_tree")
    parser.add_argument("--only", default="", metavar="REGEX", help='of the instances, such as "CF0_QT1 R_100"')
    parser.add_argument("--every", type=int, default=1, metavar="K", help="take every K-th instance")
    parser.add_argument("--time-limit", type=float, metavar="S", help="in place of the figure's own")
    parser.add_argument("--program", action="append", dest="programs", choices=PROGRAMS, help="with `programs`")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--write", action="store_true", help=f"with `optima`, keep the solutions in {OPTIMA.name}")
    options = vars(parser.parse_args())
    figure = options.pop("figure")
    try:
        return 0 if FIGURES[figure](Bench(nodes=51 if figure == "large" else 26, **options)) else 1
    except KeyboardInterrupt as interruption:
        print(interruption, file=sys.stderr)
        return 130
    except InputError as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
