"""The gap table, against values worked out on paper."""

from math import nan

import pytest

from optbench.algorithms.errors import InputError
from optbench.pipeline import gap_table
from stores import row, store
from tabular import column, said


def test_seeds_are_averaged_first_so_each_instance_weighs_the_same(tmp_path):
    many = [row("a", seed=seed, objective=value, reference=100.0) for seed, value in enumerate([100.0, 110.0, 120.0])]
    table = gap_table(store(tmp_path, many[:2], [many[2], row("b", objective=204.0, reference=200.0)]))
    assert list(table.columns[:5]) == ["algorithm", "mean_gap", "best_gap", "mean_bound_gap", "optimal"]
    assert column(table, "mean_gap") == {"x": (10 + 2) / 2}
    assert column(table, "best_gap") == {"x": (0 + 2) / 2}
    assert column(table, "gap_std") == {"x": 10}
    assert table.loc[0, ["reached", "instances", "runs"]].tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    ("sense", "objective", "reference", "bound"),
    [("min", 125, 100, 80), ("max", 75, 100, 120), ("min", -75, -100, -120), ("max", -125, -100, -80)],
)
@pytest.mark.parametrize("base", ["reference", "objective", "bound"])
def test_gaps_are_positive_when_worse_under_each_base(tmp_path, sense, objective, reference, bound, base):
    values = {"objective": objective, "reference": reference, "bound": bound}
    table = gap_table(store(tmp_path, [row(sense=sense, **values)]), gap_base=base)
    gaps = table.loc[0, ["mean_gap", "mean_bound_gap", "mean_duality_gap"]].tolist()
    assert gaps == pytest.approx([100 * difference / abs(values[base]) for difference in (25, 20, 45)])


def test_without_a_reference_the_best_checked_value_serves(tmp_path):
    rows = [row("a", "x", objective=50), row("a", "y", objective=40)]
    rows += [row("b", "x", objective=50, sense="max"), row("b", "y", objective=40, sense="max")]
    table = gap_table(store(tmp_path, rows))
    assert column(table, "mean_gap") == {"x": 25 / 2, "y": 20 / 2}
    assert "the best checked value in these results on 2 instances" in said(table)


def test_a_zero_reference_gives_zero_or_an_announced_hole(tmp_path):
    rows = [row("a", "x", objective=0, reference=0), row("a", "y", objective=3, reference=0)]
    rows += [row("b", name, objective=11, reference=10) for name in "xy"]
    table = gap_table(store(tmp_path, rows))
    assert column(table, "mean_gap") == {"x": 5, "y": 10}
    assert "In 1 run a gap is undefined" in said(table)
    assert "mean_gap covers only some of the 2 instances for y (1)" in said(table)


def test_failed_runs_are_counted_and_nothing_they_said_is_used(tmp_path):
    rows = [row(seed=0, objective=10), row(seed=1, objective=1, bound=1, optimal=True, status="error")]
    rows += [row(seed=2, status="invalid"), row(seed=3, status="timeout"), row(seed=4, status="memout", objective=12)]
    table = gap_table(store(tmp_path, rows))
    assert column(table, "mean_gap") == {"x": 10}
    assert table.loc[0, ["optimal", "runs", "failed", "no_solution", "killed"]].tolist() == [0, 5, 2, 1, 2]
    assert "2 runs failed" in said(table)


def test_an_algorithm_with_only_bounds_has_only_a_bound_gap(tmp_path):
    table = gap_table(store(tmp_path, [row("a", "dual", bound=45), row("a", "x", objective=50)]))
    assert column(table, "mean_bound_gap") == {"dual": 10, "x": nan}
    assert column(table, "mean_gap") == {"dual": nan, "x": 0}
    assert column(table, "no_solution") == {"dual": 1, "x": 0}


def test_optima_count_instances_not_seeds(tmp_path):
    rows = [row(seed=seed, objective=5, bound=5, optimal=True) for seed in range(3)] + [row("b", objective=5, bound=4)]
    table = gap_table(store(tmp_path, rows))
    assert column(table, "optimal") == {"x": 1}
    assert "proven optimal, on 1 instance; the best checked value in these results on 1 instance" in said(table)


def test_a_false_bound_proves_nothing_and_is_announced(tmp_path):
    rows = [row("a", "liar", objective=12, bound=12, optimal=True), row("a", "x", objective=10)]
    table = gap_table(store(tmp_path, rows))
    assert column(table, "optimal") == {"liar": 0, "x": 0}
    assert column(table, "mean_bound_gap") == {"liar": nan, "x": nan}
    assert "liar on a" in said(table)
    assert "proven" not in said(table)


@pytest.mark.parametrize(
    ("kind", "words"), [("optimal", "mismatch"), ("best_known", "beats the best-known"), ("supplied", "the supplied")]
)
def test_beating_the_reference_is_announced(tmp_path, kind, words):
    table = gap_table(store(tmp_path, [row(objective=102, reference=100, reference_kind=kind, sense="max")]))
    assert column(table, "mean_gap") == {"x": -2}
    assert words in table.attrs["warnings"][0]
    assert "a (102 against 100)" in said(table)


def test_an_unchecked_run_is_neither_reference_nor_proof(tmp_path):
    rows = [row("a", "log", objective=80, checked=False), row("a", "x", objective=100, bound=90)]
    rows += [row("b", "log", objective=50, bound=50, optimal=True, checked=False), row("b", "x", objective=50)]
    table = gap_table(store(tmp_path, rows))
    assert column(table, "mean_gap") == {"log": -10, "x": 0}
    assert column(table, "mean_bound_gap") == {"log": 0, "x": 10}
    assert column(table, "unchecked") == {"log": 2, "x": 0}
    assert "An unchecked value is better than the reference" in said(table)
    assert "False" not in said(table)
    assert "proven" not in said(table)


def test_unchecked_runs_alone_leave_no_reference(tmp_path):
    table = gap_table(store(tmp_path, [row(objective=80, checked=False)]))
    assert column(table, "mean_gap") == {"x": nan}
    assert "none on 1 instance" in said(table)


def test_a_replaced_run_counts_once(tmp_path):
    table = gap_table(store(tmp_path, [row(objective=1)], [row(objective=30), row(seed=1, objective=33)]))
    assert column(table, "mean_gap") == {"x": 5}


def test_one_label_with_two_limits_is_not_pooled(tmp_path):
    rows = [row(objective=10), row(objective=20, config_id="short", time_limit=1.0)]
    assert column(gap_table(store(tmp_path, rows)), "mean_gap") == {"x[time_limit=1]": 100, "x[time_limit=60]": 0}


@pytest.fixture
def grouped(tmp_path):
    costs = {("p10", "big"): 30, ("p2", "small"): 11, ("p3[k=1]", "small"): 13}
    rows = [row(name, "x", objective=cost, instance_group=group) for (name, group), cost in costs.items()]
    return store(tmp_path, rows + [row(name, "y[k=1]", objective=10, instance_group=group) for name, group in costs])


def test_rows_by_group_and_by_instance(grouped):
    assert column(gap_table(grouped, "group").query("algorithm == 'x'"), "mean_gap", "group") == {
        "big": 200,
        "small": 20,
    }
    table = gap_table(grouped, "instance").query("algorithm == 'x'")
    assert table["instance"].tolist() == ["p2", "p3[k=1]", "p10"]
    assert table["mean_gap"].tolist() == pytest.approx([10, 30, 200])
    assert table["reference"].tolist() == [10, 10, 10]


def test_filters_choose_runs_and_leave_the_reference_alone(grouped):
    assert column(gap_table(grouped, algorithms="x", groups="small"), "mean_gap") == {"x": 20}
    assert column(gap_table(grouped, instances=["*[k=1]", "p1?"]), "mean_gap") == {"x": 115, "y[k=1]": 0}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"groups": "smal"}, "no group matches 'smal'; did you mean 'small'"),
        ({"groups": "big", "instances": "p2"}, "no run matches"),
        ({"algorithm": "x"}, "did you mean 'algorithms'"),
        ({"gap_base": "ref"}, "unknown gap base"),
        ({"by": "seed"}, "unknown value of --by"),
    ],
)
def test_bad_arguments_are_named(grouped, arguments, message):
    with pytest.raises(InputError, match=message):
        gap_table(grouped, **arguments)
