"""The figures of docs/pmedian.md: `python benchmarks/pmedian/run.py FIGURE`, with OPTBENCH_DATA set.

Runs are kept in benchmarks/results/, so a command goes on where it stopped. The exit status is 1 if a requirement
fails; a missed target is only printed.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from optbench.pipeline import run_campaign
from optbench.storage import read_runs

HERE = Path(__file__).parent
Runs = Callable[[str], pd.DataFrame]
LP_GAPS = [0, 0.11, 0.22, 0, 0, 0.52, 0, 0, 0, 0, 0.03, 0.12, 0, 0.03, 0, 0.87, 0.44, 0.01, 0, 0]


def require(holds: bool, figure: str) -> bool:
    print(f"{'holds ' if holds else 'FAILS '} {figure}")
    return bool(holds)


def mip_small(runs: Runs) -> bool:
    """`mip` proves pmed1 to pmed10."""
    rows = runs("mip-small")
    proved = rows.optimal & (rows.objective == rows.reference)
    return require(proved.all(), f"mip proves {proved.sum()} of {len(rows)}, the slowest in {rows.seconds.max():.1f} s")


def lp(runs: Runs) -> bool:
    """`lp` gives the published bounds on pmed1 to pmed20."""
    rows = runs("lp")
    gaps = (100 * (rows.reference / rows.bound - 1)).round(2)
    same = gaps == [LP_GAPS[int(name.removeprefix("pmed")) - 1] for name in rows.instance]
    return require(same.all(), f"lp gives the published gap, to two decimals, on {same.sum()} of {len(rows)}")


FIGURES = {figure.__name__.replace("_", "-"): figure for figure in (mip_small, lp)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=FIGURES)
    parser.add_argument("--out", type=Path, default=HERE.parent / "results" / "pmedian")
    options = parser.parse_args()

    def runs(name: str) -> pd.DataFrame:
        return read_runs(run_campaign(HERE / f"{name}.toml", options.out / name, workers=1, progress=False))

    return 0 if FIGURES[options.figure](runs) else 1


if __name__ == "__main__":
    sys.exit(main())
