"""How long the algorithms took."""

from collections.abc import Sequence
from typing import Unpack, get_args

import numpy as np
import pandas as pd

from ...algorithms.errors import InputError
from .arithmetic import at_most
from .layout import By, move_after, summarise
from .metrics import finish
from .notes import SOLVED, coverage_notes, reference_note
from .reduction import Measures, Over
from .runs import GapBase, Runs, Solved, base_of
from .selection import Selection, require_choice, require_positive
from .study import Results, Study, open_study


def time_table(
    results: Results | Study,
    by: By = "algorithm",
    *,
    baseline: str | None = None,
    shift: float = 1.0,
    solved: Solved | None = None,
    penalty: float | None = None,
    reach: Sequence[float] = (),
    reach_bound: Sequence[float] = (),
    gap_base: GapBase = "reference",
    metrics: Sequence[str] = (),
    **selection: Unpack[Selection],
) -> pd.DataFrame:
    """Seconds: the mean over seeds, then the mean and the shifted geometric mean over instances.

    With `solved` or `penalty`, a run that is not solved counts as `penalty` times its time limit. `reach` and
    `reach_bound` are gaps in percent: each adds the mean time to it, and the count of the runs that got there.
    """
    require_positive("the shift", shift)
    charge = None if solved is None and penalty is None else (solved or "optimal", 1.0 if penalty is None else penalty)
    if charge:
        require_choice("value of --solved", charge[0], get_args(Solved))
        require_positive("the penalty", charge[1])
    with open_study(results, **selection) as study:
        cells = study.reduce(lambda runs: _times(runs, charge))
        seconds = cells["seconds"]
        chosen = _baseline(study, seconds, baseline)
        of_baseline = (
            seconds.where(study.cells["algorithm"] == chosen).groupby(study.cells["instance"]).transform("max")
        )
        means = {
            "mean_seconds": seconds,
            "shifted_geomean": np.log1p(seconds / shift),
            "mean_time_to_best": cells["time_to_best"],
            "relative_time": seconds.where(of_baseline.notna()),
            "of_baseline": of_baseline.where(seconds.notna()),
        }
        reached = _reached(study, reach, reach_bound, gap_base)
        means |= {name: reached[name] for name in reached if name.startswith("time")}
        counts = {name: reached[name] for name in reached if name.startswith("reached")}
        counts |= {"unsolved": cells["unsolved"]} if charge else {}
        table = summarise(study, by, means, {**counts, "instances": seconds.notna()})
        table["shifted_geomean"] = shift * np.expm1(table["shifted_geomean"])
        table["relative_time"] /= table.pop("of_baseline").replace(0, np.nan)

        notes = [
            f"Seconds, with a shift of {shift:g}; relative_time is against {study.labels[chosen]}, "
            "on the instances of both.",
            _treatment(study, charge),
        ]
        if len(reached.columns):
            notes.append(
                f"A time to a gap, in percent of the {gap_base}, is over the runs that reached it. "
                + reference_note(study)
            )
        notes += coverage_notes(study, {"mean_seconds": seconds} if by != "instance" else {})
        return finish(move_after(table, "relative_time", list(reached)), study, by, metrics, notes)


def time_to_gap(runs: Runs, gap: float, gap_base: GapBase = "reference", *, of_bound: bool = False) -> np.ndarray:
    """When each run's solution, or its bound, first came within `gap` percent of the reference. NaN if never."""
    traces = runs.traces
    reference = runs.reference[traces.run]
    slack = gap / 100 * np.abs(base_of(gap_base, reference, traces.cost, traces.bound)) if gap else 0.0
    holds = at_most(-traces.bound, slack - reference) if of_bound else at_most(traces.cost, reference + slack)
    return traces.first_time(holds)


def _times(runs: Runs, charge: tuple[Solved, float] | None) -> Measures:
    measures = {"time_to_best": Over("mean", np.where(np.isnan(runs.seconds), np.nan, runs.array("time_to_best")))}
    if charge is None:
        return {**measures, "seconds": Over("mean", runs.seconds)}
    solved = runs.solved(charge[0])
    seconds = np.where(solved, runs.seconds, charge[1] * runs.array("time_limit"))
    return {**measures, "seconds": Over("mean", seconds), "unsolved": Over("sum", ~solved)}


def _treatment(study: Study, charge: tuple[Solved, float] | None) -> str:
    if charge:
        return f"A run is solved if it {SOLVED[charge[0]]}; any other counts as {charge[1]:g} times its time limit."
    note = "A run counts with the time that it took, solved or not."
    if study.counts[["failed", "no_solution", "killed"]].any(axis=None):
        note += " One that ran out of memory counts as its time limit; failed and skipped runs are left out."
    return note


def _baseline(study: Study, seconds: pd.Series, label: str | None) -> int:
    if label is None:  # the fastest of those that have a time on the most instances
        own = seconds.groupby(study.cells["algorithm"]).agg(["count", "mean"])
        return int(own.sort_values(["count", "mean"], ascending=[False, True]).index[0])
    labels = study.algorithms["algorithm"].tolist()
    require_choice("baseline", label, labels)
    return labels.index(label)


def _reached(study: Study, reach: Sequence[float], reach_bound: Sequence[float], gap_base: GapBase) -> pd.DataFrame:
    require_choice("gap base", gap_base, get_args(GapBase))
    if not np.isfinite([*reach, *reach_bound]).all():
        raise InputError("a gap to reach must be a finite number of percent")

    def measure(runs: Runs) -> Measures:
        measures = {}
        for kind, gaps in (("gap", reach), ("bound_gap", reach_bound)):
            for gap in gaps:
                times = time_to_gap(runs, gap, gap_base, of_bound=kind == "bound_gap")
                measures[f"time_to_{kind}_{gap:.12g}"] = Over("mean", times)
                measures[f"reached_{kind}_{gap:.12g}"] = Over("sum", ~np.isnan(times))
        return measures

    return study.reduce(measure)
