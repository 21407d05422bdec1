"""A results folder of format version 1, as it was written then. A change that breaks this needs a migration."""

import json
import shutil
from pathlib import Path

import pytest

from commands import optbench
from optbench.pipeline import gap_table, run_campaign
from optbench.storage import read_runs

KEPT = Path(__file__).with_name("format-1")


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(KEPT / "results", tmp_path / "results")


def test_every_run_opens_whole(results):
    runs = read_runs(results).set_index(["algorithm", "seed"])
    assert sorted(runs["status"]) == ["error", "invalid", "memout", "ok", "ok", "ok", "skipped", "timeout"]
    scan = runs.loc["scan", 0]
    assert (scan["instance"], scan["objective"], scan["reference"], scan["time_limit"]) == ("items", 10, 10, 1)
    assert [point["objective"] for point in scan["trace"]] == [40, 20, 10]
    assert (json.loads(scan["solution"]), json.loads(scan["metrics"])["looked_at"]) == ({"pick": 2}, 4)
    assert "there is no item 99" in runs.loc[("faulty[fault=infeasible]", 0), "error"]


def test_tables_queries_and_status_read_it(results):
    guess = gap_table(results).set_index("algorithm").loc["guess"]
    assert (guess["mean_gap"], guess["best_gap"]) == (150, 100)
    assert optbench("query", results, "SELECT count(*) AS n FROM traces", "--format", "csv").stdout.split() == [
        "n",
        "9",
    ]
    assert "exited with status 0" in optbench("status", results).stdout


def test_its_campaign_has_nothing_left_to_run(results):
    summary = run_campaign(KEPT / "campaign.toml", results, progress=False)
    assert (summary.planned, summary.ran, summary.failed) == (8, 0, 2)
