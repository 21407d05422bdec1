"""Earlier budgets and the primal integral, against values worked out on paper."""

from math import nan

import pytest

from optbench.algorithms.errors import InputError
from optbench.pipeline import budget_table, gap_table, integral_table
from stores import row, store
from tabular import column, said


def traced(instance, algorithm, trace, reference=100, **values):
    end = {"objective": trace[-1][1], "bound": trace[-1][2], "seconds": trace[-1][0]}
    return row(instance, algorithm, trace=trace, reference=reference, **(end | values))


@pytest.fixture
def race(tmp_path):
    hare = traced("a", "hare", [(1, 125, None), (4, 110, None)])
    tortoise = traced("a", "tortoise", [(0.5, None, 50), (2, 200, 80), (8, 100, 90)])
    return store(tmp_path, [hare, tortoise, traced("a", "crash", [(0.1, 100, 100)], status="error")])


def test_the_standings_change_with_the_budget(race):
    table = budget_table(race, budgets=[8, 1, 2])
    assert table["budget"].unique().tolist() == [1, 2, 8]
    early, middle, late = (table[table["budget"] == budget] for budget in (1, 2, 8))
    assert column(early, "mean_gap") == {"hare": 25, "tortoise": nan, "crash": nan}
    assert column(early, "mean_bound_gap") == {"hare": nan, "tortoise": 50, "crash": nan}
    assert column(early, "mean_rank") == {"hare": 1, "tortoise": 2.5, "crash": 2.5}
    assert column(early, "no_solution") == {"hare": 0, "tortoise": 1, "crash": 0}
    assert column(middle, "mean_gap") == {"hare": 25, "tortoise": 100, "crash": nan}
    assert column(late, "mean_rank") == {"hare": 2, "tortoise": 1, "crash": 3}
    assert column(late, "best") == {"hare": 0, "tortoise": 1, "crash": 0}


def test_the_last_usual_budget_gives_the_final_gaps(race):
    table = budget_table(race)
    assert table["budget"].unique().tolist() == [0.1, 1, 10]
    assert table["mean_gap"][-3:].tolist() == pytest.approx(gap_table(race)["mean_gap"].tolist(), nan_ok=True)


def test_a_budget_past_a_time_limit_is_pointed_out(race):
    assert "Past its time limit" in said(budget_table(race, budgets=[61]))


def test_a_run_without_a_trace_has_its_result_from_its_end(tmp_path):
    rows = [row("a", "bare", objective=80, seconds=5, reference=100, sense="max")]
    rows += [traced("a", "x", [(1, 90, None)], sense="max"), row("a", "y", reference=100, sense="max")]
    gaps = budget_table(store(tmp_path, rows), budgets=[4, 5])["mean_gap"]
    assert gaps.tolist() == pytest.approx([nan, 10, nan, 20, 10, nan], nan_ok=True)


def test_the_primal_integral(race):
    table = integral_table(race, horizon=10)
    areas = {"hare": 1 + 3 * 25 / 125 + 6 * 10 / 110, "tortoise": 2 + 6 * 100 / 200, "crash": 10}
    assert column(table, "primal_integral") == areas
    assert column(table, "mean_primal_gap") == {name: 10 * area for name, area in areas.items()}
    assert column(integral_table(race, horizon=3), "primal_integral") == {"hare": 1.4, "tortoise": 2.5, "crash": 3}
    assert column(integral_table(race), "primal_integral").expected["crash"] == 60


@pytest.mark.parametrize(
    ("sense", "reference", "objective", "gap"),
    [
        ("max", 100, 80, 0.2),
        ("min", 0, 0, 0),
        ("min", 0, 3, 1),
        ("min", -5, 5, 1),
        ("min", 100, 90, 0),
        ("min", -100, -80, 0.2),
    ],
)
def test_the_primal_gap_stays_between_zero_and_one(tmp_path, sense, reference, objective, gap):
    results = store(tmp_path, [traced("a", "x", [(1, objective, None)], reference, sense=sense)])
    assert column(integral_table(results, horizon=2), "primal_integral") == {"x": 1 + gap}


def test_times_must_be_positive(race):
    with pytest.raises(InputError, match="a budget must be"):
        budget_table(race, budgets=[0])
    with pytest.raises(InputError, match="the horizon must be"):
        integral_table(race, horizon=-1)
