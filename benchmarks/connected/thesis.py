"""The 129 instances of Vieira (2006) that can be rebuilt, and campaigns on them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from optbench.algorithms.registry import get_problem
from optbench.pipeline import run_campaign
from optbench.storage import read_runs

PROBLEM = "connected-pmedian"
SLM = {(34, 233): 1, (37, 267): 2, (40, 300): 3}


def published() -> pd.DataFrame:
    """By name, such as ORM_P5-w2: the file, p, w, value and status."""
    table = pd.read_csv(get_problem(PROBLEM).references)
    table[["graph", "p", "w"]] = (table.file + table.case).str.extract(r"(\d+)\.txtp=(\d+) w=(\d+)").astype(int)
    table.index = [
        f"SLM_P{SLM[row.graph, row.p]}-w{row.w}" if (row.graph, row.p) in SLM else f"ORM_P{row.graph}-w{row.w}"
        for row in table.itertuples()
    ]
    return table


@dataclass(frozen=True)
class Bench:
    """What the command line chose. Each campaign has a folder for each time limit."""

    out: Path
    only: str
    limit: float | None
    seeds: int | None
    workers: int

    def choose(self, instances: pd.DataFrame) -> pd.DataFrame:
        return instances[[bool(re.search(self.only, name)) for name in instances.index]]

    def run(self, name: str, instances: pd.DataFrame, time_limit: float, seeds: int = 1, **keys: Any) -> pd.DataFrame:
        """The runs on the chosen instances. An instance's group is its name."""
        chosen, limit = self.choose(instances), self.limit or time_limit
        if chosen.empty:
            raise SystemExit(f"no instance of this figure is left to run that matches '{self.only}'")
        entries = [
            {"files": f"library:{row.file}", "params": {"p": row.p, "w": row.w}, "group": row.Index}
            for row in chosen.itertuples()
        ]
        campaign = {"problem": PROBLEM, "instances": entries, "time_limit": limit, "seeds": self.seeds or seeds, **keys}
        runs = read_runs(run_campaign(campaign, self.out / name / f"{limit:g}s", workers=self.workers, progress=False))
        if len(failed := runs[runs.status.isin(["error", "invalid"])]):
            raise SystemExit(f"{len(failed)} runs failed, the first with: {failed.error.iloc[0]}")
        return runs[runs.instance_group.isin(chosen.index) & (runs.seed < campaign["seeds"])]

    def stored(self, name: str = "*") -> list[pd.DataFrame]:
        """The runs made so far, at any time limit."""
        return [read_runs(folder.parent) for folder in sorted(self.out.glob(f"{name}/*/runs"))]
