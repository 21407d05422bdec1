"""The figures of docs/pmedian.md: `python benchmarks/pmedian/run.py FIGURE [--only REGEX]`, with OPTBENCH_DATA set.

Runs are kept in benchmarks/results/, so a command goes on where it stopped. The exit status is 1 if a requirement
fails; a missed target is only printed.
"""

import argparse
import dataclasses
import json
import os
import re
import resource
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from optbench.algorithms import read_instance, solve
from optbench.pipeline import run_campaign
from optbench.storage import read_runs

Case = tuple[str, int | None]
GRAPHS: list[Case] = [(f"pmed{k}", None) for k in range(1, 41)]
POINTS: list[Case] = [
    *(("fl1400", p) for p in (5, 10, 20, 50, 100, 200, 300, 400, 500)),
    *(("pcb3038", p) for p in (5, 10, 20, 50, 100, 150, 200, 300, 400, 500)),
    *(("rl5934", p) for p in (10, 20, 50, *range(200, 1501, 100))),
]
"""The cases with a published value for distances rounded down."""
LP_GAPS = [0, 0.11, 0.22, 0, 0, 0.52, 0, 0, 0, 0, 0.03, 0.12, 0, 0.03, 0, 0.87, 0.44, 0.01, 0, 0]


@dataclasses.dataclass
class Bench:
    out: Path
    only: str
    limit: float | None

    def chosen(self, cases: list[Case]) -> list[Case]:
        found = [(stem, p) for stem, p in cases if re.fullmatch(self.only, f"{stem}-{p}" if p else stem)]
        return found or sys.exit(f"--only {self.only!r} matches none of this figure's cases")

    def runs(self, cases: list[Case], algorithm: str, limit: float, **params: Any) -> pd.DataFrame:
        """A row a case, printed and returned, with gaps in percent."""
        limit, entries, names = self.limit or limit, [], []
        for stem, p in self.chosen(cases):
            points = {"files": f"library:tsplib/{stem}.tsp", "params": {"p": p, "rounding": "floor"}}
            entries.append(points if p else {"files": f"library:pmed/{stem}.txt"})
            names.append(f"{stem}[p={p},rounding=floor]" if p else stem)
        method = {"name": algorithm, "params": params}
        campaign = {"problem": "pmedian", "time_limit": limit, "instances": entries, "algorithms": [method]}
        folder = self.out / "-".join(map(str, [algorithm, *params.values(), f"{limit:g}s"]))
        rows = read_runs(run_campaign(campaign, folder, workers=1, progress=False)).set_index("instance").loc[names]
        rows["gap"] = 100 * (rows.objective / rows.reference - 1)
        rows["bound_gap"] = 100 * (rows.reference / rows.bound - 1)
        shown = ["status", "optimal", "gap", "bound_gap", "seconds", "time_to_best", "peak_memory_mb"]
        print(f"\n{folder.name}\n{rows[shown].to_string(float_format='%.3f')}")
        return rows


def require(holds: bool, figure: str) -> bool:
    print(f"{'holds ' if holds else 'FAILS '} {figure}")
    return bool(holds)


def target(met: bool, figure: str) -> None:
    print(f"{'met   ' if met else 'missed'} {figure}")


def is_sound(rows: pd.DataFrame) -> bool:
    sound = (rows.status == "ok") & ~(rows.bound > rows.reference + 1e-6)
    return require(
        sound.all(), f"{sound.sum()} of {len(rows)} runs ended by themselves, with no bound past a reference"
    )


def lp(bench: Bench) -> bool:
    """The linear relaxation on pmed1 to pmed20."""
    rows = bench.runs(GRAPHS[:20], "lp", 600)
    same = rows.bound_gap.round(2) == [LP_GAPS[int(name.removeprefix("pmed")) - 1] for name in rows.index]
    return require(same.all(), f"lp gives the published gap, to two decimals, on {same.sum()} of {len(rows)}")


def dual_graphs(bench: Bench) -> bool:
    """The dual methods on the OR-Library graphs."""
    holds = []
    for name, most, params in (
        ("dual-ascent", 2.4, {}),
        ("dual-adjustment", 1.5, {}),
        *(("dual-scaling", 1.5, {"randomized": randomized}) for randomized in (False, True)),
        *(("active-fixing", 1.5, {"fix": fix}) for fix in ("arcs", "facilities")),
    ):
        rows = bench.runs(GRAPHS, name, 60, **params)
        metrics = pd.DataFrame(map(json.loads, rows.metrics), rows.index)
        before, after = (100 * (metrics[f"{when}_local_search"] / rows.reference - 1) for when in ("before", "after"))
        print(f"primal gap {before.mean():.2f}% before local search, {after.mean():.2f}% after, {rows.gap.mean():.2f}%")
        print(f"fixed: {metrics.arcs_fixed.mean():.1%} of arcs, {metrics.facilities_fixed.mean():.1%} of facilities")
        print(f"seconds: mean {rows.seconds.mean():.3f}, most {rows.seconds.max():.3f}")
        mean = rows.bound_gap.mean()
        holds += [is_sound(rows), require(mean <= most or len(rows) < 40, f"mean bound gap {mean:.2f}%")]
        if name == "dual-adjustment":
            target(rows.seconds.max() <= 1, "each within 1 s")
    return all(holds)


def dual_points(bench: Bench) -> bool:
    """Dual ascent and adjustment on the point sets."""
    holds = []
    for name, stem, seconds in (("dual-ascent", "rl5934", 10), ("dual-adjustment", "pcb3038", 120)):
        rows = bench.runs([*POINTS, ("rl5934", 1), ("rl5934", 2), ("rl5934", 5)], name, 120)
        if len(own := rows.seconds[rows.index.str.startswith(stem)]):
            target(own.max() < seconds, f"{name} on {stem}: {own.min():.2f} to {own.max():.2f} s")
        holds.append(is_sound(rows))
    return all(holds)


def memory(bench: Bench) -> bool:
    """The peak size of one process, matrix included, that runs every dual method and heuristic on the point sets."""
    names = ["greedy", "sample-greedy", "swap", "hybrid", "dual-ascent", "dual-adjustment", "dual-scaling"]
    for stem, p in bench.chosen([("fl1400", 10), ("pcb3038", 10), ("rl5934", 1500), ("rl5934", 10), ("rl5934", 2)]):
        instance = _points(stem, p)
        for name in (*names, "active-fixing"):
            solve("pmedian", instance, name, time_limit=bench.limit or 10)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
                1e6 if sys.platform == "darwin" else 1e6 / 1024
            )
            print(f"{stem}-{p} {name}: {peak:.0f} MB so far", flush=True)
    return require(peak <= 1500, f"peak {peak:.0f} MB")


def _points(stem: str, p: int | None) -> Any:
    return read_instance("pmedian", Path(os.environ["OPTBENCH_DATA"]) / "tsplib" / f"{stem}.tsp", p=p, rounding="floor")


def _proofs(bench: Bench, cases: list[Case], name: str, limit: float) -> pd.DataFrame:
    rows = bench.runs(cases, name, limit)
    print(f"{name} proves {rows.optimal.sum()} of {len(rows)}; slowest {rows.seconds[rows.optimal].max():.2f} s")
    return rows


def _shifted_mean(seconds: pd.Series) -> float:
    return float(np.expm1(np.log1p(seconds).mean()))


def exact_graphs(bench: Bench) -> bool:
    """`branch-and-bound` on the graphs."""
    rows = _proofs(bench, GRAPHS, "branch-and-bound", 60)
    target(rows.optimal.all(), f"all proved; geometric mean {_shifted_mean(rows.seconds):.3f} s, shifted by 1 s")
    return is_sound(rows)


def exact_versus_mip(bench: Bench) -> bool:
    """`branch-and-bound` against HiGHS on the graphs. An unfinished run counts as its limit."""
    ours, peer = (_proofs(bench, GRAPHS, name, 60) for name in ("branch-and-bound", "mip"))
    own, other = (_shifted_mean(rows.seconds.clip(upper=bench.limit or 60)) for rows in (ours, peer))
    target(other >= 30 * own, f"{own:.3f} s against {other:.2f} s, shifted by 1 s: {other / own:.0f} times faster")
    return is_sound(ours)


def branch_and_ascent(bench: Bench) -> bool:
    """The study's exact method on the graphs."""
    return is_sound(_proofs(bench, GRAPHS, "branch-and-ascent", 60))


def exact_points(bench: Bench) -> bool:
    """`branch-and-bound` on the point sets."""
    rows = _proofs(bench, POINTS, "branch-and-bound", 120)
    target(rows.optimal.sum() >= 20, "20 proved")
    return is_sound(rows)


def hybrid_graphs(bench: Bench) -> bool:
    """`hybrid` on the graphs."""
    rows = bench.runs(GRAPHS, "hybrid", 2)
    found = rows.objective == rows.reference
    target(found.all(), f"{found.sum()} of {len(rows)} optima, the last after {rows.time_to_best.max():.2f} s")
    return is_sound(rows)


def hybrid_points(bench: Bench) -> bool:
    """`hybrid` on the point sets."""
    rows = bench.runs(POINTS, "hybrid", 30)
    target(rows.gap.mean() <= 0.05, f"mean gap {rows.gap.mean():.4f}%, most {rows.gap.max():.4f}%, on {len(rows)}")
    return is_sound(rows)


def swap_versus_fasterpam(bench: Bench) -> bool:
    """`swap` against FasterPAM (pip install kmedoids): ten seeds each, in turn, on one matrix in one process."""
    import kmedoids

    rows = []
    for stem, p in bench.chosen([(stem, p) for stem in ("pcb3038", "rl5934") for p in (100, 200, 500, 1000)]):
        instance = _points(stem, p)
        matrix = instance.distances.copy()
        for seed in range(10):
            start = np.random.default_rng(seed).choice(len(matrix), p, replace=False)
            for name, layout in (("peer", matrix), ("peer, transposed", matrix.T)):  # it reads columns
                began = time.perf_counter()
                cost = kmedoids.fasterpam(layout, start.copy(), n_cpu=1).loss
                rows.append((stem, p, name, time.perf_counter() - began, cost))
            for name, params in (("swap", {}), ("swap, no kicks", {"kicks": 0})):
                outcome = solve("pmedian", instance, "swap", seed=seed, params=params)
                rows.append((stem, p, name, outcome.seconds, outcome.objective))
    table = pd.DataFrame(rows, columns=["instance", "p", "method", "seconds", "cost"])
    seconds, cost = (table.pivot_table(value, ["instance", "p"], "method") for value in ("seconds", "cost"))
    excess = 100 * (cost[["swap", "swap, no kicks"]].div(cost.peer, axis=0) - 1)
    print(pd.concat({"seconds": seconds, "% over the peer": excess}, axis=1).to_string(float_format="%.3f"))
    for peer in ("peer", "peer, transposed"):
        speed = seconds[peer] / seconds.swap
        target(speed.min() >= 2, f"{speed.min():.1f} to {speed.max():.1f} times as fast as the {peer}")
    target(excess.swap.max() <= 0, f"cost {excess.swap.min():+.2f}% to {excess.swap.max():+.2f}% against it")
    return True


FIGURES = {
    figure.__name__.replace("_", "-"): figure
    for figure in (
        *(lp, dual_graphs, dual_points, memory, branch_and_ascent, exact_graphs, exact_versus_mip, exact_points),
        *(hybrid_graphs, hybrid_points, swap_versus_fasterpam),
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("--only", default=".*", metavar="REGEX", help="of cases named like pmed6 and pcb3038-100")
    parser.add_argument("--time-limit", type=float, help="seconds a run, in place of the figure's own")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent.parent / "results" / "pmedian")
    options = parser.parse_args()
    return 0 if FIGURES[options.figure](Bench(options.out, options.only, options.time_limit)) else 1


if __name__ == "__main__":
    sys.exit(main())
