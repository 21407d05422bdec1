"""The critical-difference diagram of Demšar (2006), its bars drawn from the pairwise tests."""

from typing import Any, Unpack

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..stats.comparison import Comparison
from ..tables.runs import Solved
from ..tables.scores import On, score_notes, scores_of
from ..tables.selection import Selection
from ..tables.significance import comparison
from ..tables.study import Results, Study, open_study
from ..terminal import printable
from .canvas import FONT_SIZE, NothingToPlot, Plot

_BAR_SPACING = 0.7
"""In lines of labels."""
_LABEL: dict[str, Any] = {"va": "center", "fontsize": FONT_SIZE, "parse_math": False}


def critical_difference_plot(
    results: Results | Study,
    *,
    on: On = "quality",
    solved: Solved = "any",
    alpha: float = 0.05,
    **selection: Unpack[Selection],
) -> Plot:
    """The algorithms along their mean ranks. Two of them share a bar, and its number, if they do not differ."""
    with open_study(results, **selection) as study:
        scores = scores_of(study, on, solved)
        verdict, notes = comparison(study, scores, on, alpha), score_notes(study, scores, on, solved)
    if not verdict.pairs:
        raise NothingToPlot(verdict.sentence()[0].lower() + verdict.sentence()[1:-1])
    how = "Algorithms that share a numbered bar do not differ significantly. A dotted bar holds only those with a dot."
    return Plot(_diagram(verdict), [verdict.sentence(), *verdict.reversals(), how, *notes])


def _diagram(verdict: Comparison) -> Figure:
    count, groups = len(verdict.labels), verdict.groups()
    on_left, top = (count + 1) // 2, _BAR_SPACING * len(groups) + 0.9
    depth = top + on_left - 0.5
    figure = Figure(figsize=(max(3.6, min(6.0, 0.4 * count)), 0.2 * depth))
    axes = figure.add_axes((0, 0, 1, 1))
    margin = 0.05 * (count - 1)
    axes.set(xlim=(1 - margin, count + margin), ylim=(depth, 0), yticks=[])
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    axes.spines["top"].set_bounds(1, count)
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.set_xticks([tick for tick in MaxNLocator(15, integer=True).tick_values(1, count) if 1 <= tick <= count])
    axes.tick_params(labelsize=FONT_SIZE)
    axes.set_xlabel(f"mean rank in {verdict.subject}", fontsize=FONT_SIZE)

    for place, (label, rank) in enumerate(zip(verdict.labels, verdict.mean_ranks, strict=True)):
        is_left = place < on_left
        x, y = (1 - margin, top + place) if is_left else (count + margin, top + count - 1 - place)
        axes.plot([rank, rank, x], [0, y, y], color="0.45", linewidth=0.8, clip_on=False)
        bars = ", ".join(str(number) for number, group in enumerate(groups, 1) if place in group)
        text = f"{printable(label)} ({rank:.2f}){f' [{bars}]' * bool(bars)}"
        side: dict[str, Any] = {"xytext": (-3, 0), "ha": "right"} if is_left else {"xytext": (3, 0), "ha": "left"}
        axes.annotate(text, (x, y), textcoords="offset points", annotation_clip=False, **side, **_LABEL)
    for number, group in enumerate(groups, 1):
        _bar(axes, verdict, group, number)
    return figure


def _bar(axes: Axes, verdict: Comparison, group: list[int], number: int) -> None:
    ranks, y = [verdict.mean_ranks[place] for place in group], _BAR_SPACING * number
    is_whole = sum(ranks[0] <= rank <= ranks[-1] for rank in verdict.mean_ranks) == len(group)
    style = {"linewidth": 2.5} if is_whole else {"linewidth": 1, "linestyle": ":"}
    axes.plot(ranks, [y] * len(ranks), color="black", marker="o", markersize=4, clip_on=False, **style)
    axes.annotate(str(number), (ranks[-1], y), (4, 0), textcoords="offset points", va="center", fontsize=FONT_SIZE - 2)
