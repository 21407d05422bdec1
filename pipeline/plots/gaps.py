"""How the gaps are spread over the instances."""

from typing import Unpack

import numpy as np

from ..tables.gap import gap_cells
from ..tables.notes import reference_note
from ..tables.runs import GapBase
from ..tables.scores import On
from ..tables.selection import Selection, require_choice
from ..tables.study import Results, Study, open_study
from ..terminal import printable
from .canvas import NothingToPlot, Plot, gap_scale, line_style, new_axes, thinned

_COLUMNS = {"quality": "mean_gap", "bound": "mean_bound_gap"}


def gaps_plot(
    results: Results | Study, *, on: On = "quality", gap_base: GapBase = "reference", **selection: Unpack[Selection]
) -> Plot:
    """A box for each algorithm, of its mean gap on each instance."""
    require_choice("value of --on for this plot", on, _COLUMNS)
    with open_study(results, **selection) as study:
        gaps = gap_cells(study, gap_base)[_COLUMNS[on]]
        samples = [np.sort(own.dropna()) for _, own in gaps.groupby(study.cells["algorithm"])]
        labels, instances, reference = study.labels, len(study.instances), reference_note(study)
    what = "gap" if on == "quality" else "bound gap"
    if gaps.isna().all():
        raise NothingToPlot(f"no run has a {what}")

    figure, axes = new_axes(height=0.9 + 0.32 * len(labels))
    for algorithm, sample in enumerate(samples):
        if not len(sample):
            continue
        colour = line_style(algorithm)["color"]
        low, median, high = np.quantile(sample, [0.25, 0.5, 0.75])
        inside = (sample >= low - 1.5 * (high - low)) & (sample <= high + 1.5 * (high - low))
        ends, outliers = (min(low, sample[inside][0]), max(high, sample[inside][-1])), sample[~inside]
        axes.hlines(algorithm, *ends, color=colour, linewidth=1)
        axes.barh(algorithm, high - low, 0.55, low, facecolor="white", edgecolor=colour, zorder=2)
        axes.vlines(median, algorithm - 0.275, algorithm + 0.275, color=colour, linewidth=2, zorder=3)
        shown = outliers[thinned(len(outliers))]
        axes.plot(shown, np.full(len(shown), algorithm), ".", color=colour, markersize=3, alpha=0.6)
        axes.plot(sample.mean(), algorithm, "D", color=colour, markersize=4, zorder=4)
    gap_scale(axes, "x", gaps.to_numpy())
    axes.use_sticky_edges = False
    axes.autoscale_view()
    counts = [f" ({len(sample)} of {instances})" * (len(sample) < instances) for sample in samples]
    axes.set_yticks(
        range(len(labels)),
        [printable(label) + count for label, count in zip(labels, counts, strict=True)],
        parse_math=False,
    )
    axes.set(ylim=(len(labels) - 0.4, -0.6), xlabel=f"{what}, percent of the {gap_base}")
    axes.grid(False, axis="y")
    how = (
        f"One value an instance: the mean {what} over the seeds that have one. A box spans the quartiles, with a bar "
        "at the median and a diamond at the mean; dots lie more than 1.5 boxes outside it."
    )
    return Plot(figure, [how, reference])
