"""The manual's plug-in, which defines a whole problem, gives the right tables."""

import re
from pathlib import Path

from optbench.pipeline import gap_table, rank_table, run_campaign, time_table

PAGE = Path(__file__).parents[3] / "docs" / "adding-a-problem.md"


def test_problem_of_a_plugin_runs_through_to_the_tables(tmp_path):
    for name, body in re.findall(r"^```\w+ file=(\S+)\n(.*?)^```", PAGE.read_text(), re.MULTILINE | re.DOTALL):
        (tmp_path / name).write_text(body)
    out = run_campaign(tmp_path / "cover.toml", tmp_path / "out", workers=1, progress=False)
    # On the small file, the rows' cheapest columns cost 9. The prices 3 and 1 prove 4, and buy columns of 3 and 4.
    gaps = gap_table(out, instances=["tiny"]).set_index("algorithm")
    assert gaps["mean_gap"].round(2).to_dict() == {"cheapest": 28.57, "primal-dual": 0}
    assert round(gaps.loc["primal-dual", "mean_bound_gap"], 2) == 42.86
    assert rank_table(out, instances=["tiny"]).set_index("algorithm")["mean_rank"]["cheapest"] == 2
    assert time_table(out)["instances"].tolist() == [3, 3]
