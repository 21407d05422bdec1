"""Campaigns on the study's instances, as tables that also hold the published figures and the kept optima."""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from instances import FILE, cases

from optbench.pipeline import run_campaign
from optbench.storage import read_runs
from optbench.storage.names import with_parameters

OPTIMA = Path(__file__).with_name("optima.jsonl")
KEY = ["group", "name"]
PUBLISHED = ["spf_root_lb", "mcf_root_lb", "best_lb", "best_ub", "proven_optimal"]


@dataclass(kw_only=True)
class Bench:
    """The command line's options, and the instances that they select."""

    nodes: int
    out: Path
    only: str
    every: int
    time_limit: float | None
    workers: int
    programs: list[str] | None
    write: bool

    def __post_init__(self) -> None:
        chosen = [case for case in cases(self.nodes) if re.search(self.only, f"{case.group} {case.name}")][
            :: self.every
        ]
        if not chosen:
            sys.exit(f"no instance matches {self.only!r}")
        self.cases = pd.DataFrame(chosen).set_index(KEY).rename(columns={"params": "case"})
        self.cases["customers"] = [case["customers"] for case in self.cases.case]
        self.cases["instance"] = [with_parameters(Path(FILE).stem, dict(sorted(c.items()))) for c in self.cases.case]
        if self.nodes == 26:
            published = Path(os.environ.get("OPTBENCH_DATA", ""), "ringtree", "published.csv")
            if not published.is_file():
                sys.exit("set OPTBENCH_DATA to a folder that holds ringtree/published.csv")
            kept = pd.read_json(OPTIMA, lines=True).reindex(columns=[*KEY, "objective"]).set_index(KEY)
            self.cases = self.cases.join(pd.read_csv(published, index_col=KEY)[PUBLISHED])
            self.cases["optimum"] = kept.objective

    def run(
        self,
        algorithm: str,
        params: dict[str, Any] | None = None,
        *,
        seconds: float,
        cases: pd.DataFrame | None = None,
        stop_at_optimum: bool = False,
    ) -> pd.DataFrame:
        """One row for each instance, by group and name."""
        cases, seconds = self.cases if cases is None else cases, self.time_limit or seconds
        out = self.out / with_parameters(algorithm, {**(params or {}), "nodes": self.nodes, "seconds": seconds})
        out = out.with_name(re.sub(r"[^\w.]+", "-", out.name).strip("-"))
        campaign: dict[str, Any] = {
            "problem": "ring-tree",
            "time_limit": seconds,
            "instances": [
                {"files": f"library:{FILE}", "params": case, "group": group} for (group, _), case in cases.case.items()
            ],
            "algorithms": [{"name": algorithm, "params": params or {}}],
        }
        if stop_at_optimum:
            self.out.mkdir(parents=True, exist_ok=True)
            references = self.out / "optima.csv"
            cases.to_csv(references, columns=["instance", "optimum"], header=["instance", "value"], index=False)
            campaign |= {"references": references, "target": "0%"}
        rows = read_runs(run_campaign(campaign, out, workers=self.workers, progress=False))
        return cases.join(rows.set_index("instance"), on="instance")
