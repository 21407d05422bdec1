"""The solutions that improve on the thesis."""

import json
import re
from pathlib import Path

from optbench.algorithms import read_instance
from optbench.algorithms.connected_pmedian import check

ROOT = Path(__file__).parents[3]


def test_each_value_in_the_docs_is_the_cost_of_a_kept_solution(data):
    costs = {}
    for path in (ROOT / "benchmarks" / "connected" / "solutions").glob("*.json"):
        record = json.loads(path.read_text())
        instance = read_instance("connected-pmedian", data / record["file"], p=record["p"], w=record["w"])
        costs[path.stem] = check(instance, record["solution"])
        assert costs[path.stem] == record["objective"]
    rows = re.findall(r"^\| (\w+_P\d+) \| (\d+) \| \d+ \| (\d+) \|", (ROOT / "docs/connected.md").read_text(), re.M)
    assert costs and costs == {f"{name}-w{w}": float(value) for name, w, value in rows}
