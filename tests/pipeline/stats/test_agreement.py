"""The sentence, the table and the diagram say the same, and say so when the data cannot tell."""

import re
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from optbench.algorithms.errors import InputError
from optbench.pipeline import critical_difference_plot, rank_table, stats_table
from optbench.pipeline.stats.comparison import Comparison, Pair
from stores import row, store
from tabular import field


def sentence(table):
    return table.attrs["notes"][0]


def test_a_clear_order_on_paper(tmp_path):
    costs = {"worst": [130] * 7, "best": [100] * 7, "middle": [110] * 7}
    table = stats_table(field(tmp_path, costs))
    assert table.loc[0, ["test", "statistic", "effect_size"]].tolist() == ["friedman", 14, 1]
    assert table["p_holm"][1:].tolist() == [3 * 2 / 2**7] * 3
    assert table["winner"][1:].tolist() == ["best", "best", "middle"]
    assert sentence(table) == (
        "In objective, on 7 instances and at the 5% level, best is better than middle and worst; "
        "middle is better than worst."
    )


def test_one_instance_fewer_is_too_little_data(tmp_path):
    results = field(tmp_path, {"x": [100] * 6, "y": [110] * 6, "z": [130] * 6})
    assert stats_table(results)["winner"].isna().all()
    assert re.search("too little data: on 6 instances.*at least 7", sentence(stats_table(results)))
    assert stats_table(results, alpha=0.1)["winner"].notna().sum() == 3


def test_no_difference_is_not_called_equality(tmp_path):
    table = stats_table(field(tmp_path, {name: [5] * 12 for name in "xyz"}))
    assert table["p_value"].tolist() == [1] * 4
    assert "does not show that they are equal" in sentence(table)


def test_differences_are_in_percent_so_large_instances_do_not_dominate(tmp_path):
    scale = 10.0 ** np.arange(8)
    gaps = np.array([8, 7, 6, 5, 4, 3, -2, -1])
    costs = {"x": scale * 120, "y": scale * (120 + gaps)}
    rows = [
        row(f"i{k}", name, objective=own[k], reference=100 * scale[k]) for name, own in costs.items() for k in range(8)
    ]
    table = stats_table(store(tmp_path, rows))
    assert table.loc[0, ["test", "wins", "ties", "losses"]].tolist() == ["wilcoxon", 6, 0, 2]
    assert table.loc[0, ["statistic", "p_value"]].tolist() == pytest.approx(list(stats.wilcoxon(gaps)))


def test_maximising_turns_the_winner_round(tmp_path):
    assert stats_table(field(tmp_path, {"x": [1] * 6, "y": [2] * 6}, sense="max"))["winner"].tolist() == ["y"]


def test_a_failure_is_the_largest_loss(tmp_path):
    table = stats_table(field(tmp_path, {"x": [10, 10, 10, 10, None], "y": [20, 30, 40, 50, 60]}))
    assert table.loc[0, ["first", "wins", "losses", "statistic"]].tolist() == ["x", 4, 1, 5]


def test_times_are_compared_by_their_ratio(tmp_path):
    times = {"x": [1, 1, 1, 110], "y": [2, 3, 4, 100]}
    rows = [row(f"i{k}", name, objective=1, seconds=own[k]) for name, own in times.items() for k in range(4)]
    assert stats_table(store(tmp_path, rows), on="time").loc[0, ["first", "statistic"]].tolist() == ["x", 1]


def test_a_pair_that_goes_against_the_mean_ranks_is_pointed_out(tmp_path):
    rivals = {f"r{k}": [300] * 30 + [110 + k] * 10 for k in range(4)}
    results = field(tmp_path, {"x": [100] * 30 + [121] * 10, "y": [150] * 30 + [100] * 10, **rivals})
    table = stats_table(results)
    assert table.loc[1, ["first", "second", "winner"]].tolist() == ["y", "x", "x"]
    assert "own test x is better than y" in table.attrs["notes"][1]
    assert critical_difference_plot(results).notes[:2] == table.attrs["notes"][:2]


def test_many_differences_are_summed_up(tmp_path):
    table = stats_table(field(tmp_path, {f"m{k}": [100 + max(k, 1)] * 12 for k in range(6)}))
    assert sentence(table).endswith("14 of the 15 pairs differ, and m0 is better than all others except m1.")


def test_nothing_to_compare(tmp_path):
    assert "one algorithm" in sentence(stats_table(field(tmp_path / "one", {"x": [1, 2]})))
    apart = store(tmp_path / "apart", [row("a", "x", objective=1), row("b", "y", objective=1)])
    assert "no instance that every algorithm has run on" in sentence(stats_table(apart))
    with pytest.raises(InputError, match="between 0 and 1"):
        stats_table(apart, alpha=5)


@pytest.mark.parametrize("seed", range(12))
def test_sentence_table_and_diagram_agree_on_random_studies(tmp_path, seed):
    rng, names = np.random.default_rng(seed), "abcde"
    costs = {name: (100 + rng.normal(rng.uniform(0, 8), rng.uniform(0.1, 5), 8 + 2 * seed)).round() for name in names}
    results = field(tmp_path, costs)
    table, (figure, notes) = stats_table(results), critical_difference_plot(results)
    pairs = table[table["winner"].notna()].itertuples()
    in_table = {(pair.winner, pair.second if pair.winner == pair.first else pair.first) for pair in pairs}

    claims = re.findall(r"\b([a-e]) is better than ([^;.]*)", sentence(table))
    assert {(winner, loser) for winner, losers in claims for loser in re.findall(r"\b[a-e]\b", losers)} == in_table
    assert notes[0] == sentence(table)

    axes = figure.axes[0]
    labels = [re.fullmatch(r"([a-e]) \((.*)\)(?: \[(.*)\])?", text.get_text()) for text in axes.texts]
    bars = {found[1]: set(re.findall(r"\d+", found[3] or "")) for found in labels if found}
    assert {(x, y) for x, y in combinations(names, 2) if not bars[x] & bars[y]} == {tuple(sorted(p)) for p in in_table}
    ranks = dict(zip(names, rank_table(results)["mean_rank"], strict=True))
    drawn = [line.get_xdata() for line in axes.lines if line.get_marker() == "o"]
    for number, dots in enumerate(drawn, 1):
        assert list(dots) == pytest.approx(sorted(ranks[name] for name in names if str(number) in bars[name]))
    assert len(drawn) == len(set().union(*bars.values()))


@pytest.mark.parametrize("seed", range(20))
def test_groups_join_exactly_the_pairs_that_do_not_differ_however_they_lie(seed):
    rng = np.random.default_rng(seed)
    alike = {pair for pair in combinations(range(8), 2) if rng.random() < seed / 19}
    pairs = [Pair(*pair, 0, 0, None, 0, None if pair in alike else pair[0]) for pair in combinations(range(8), 2)]
    groups = Comparison("abcdefgh", [], 99, "", 0.05, None, pairs).groups()
    assert {pair for group in groups for pair in combinations(group, 2)} == alike
