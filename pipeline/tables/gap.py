"""How far solutions and bounds are from the reference."""

from collections.abc import Sequence
from typing import Unpack, get_args

import numpy as np
import pandas as pd

from .arithmetic import percent
from .layout import By, move_after, summarise
from .metrics import finish
from .notes import coverage_notes, plural, reference_note
from .reduction import Measures, Over
from .runs import GapBase, Runs, base_of
from .selection import Selection, require_choice
from .study import Results, Study, open_study


def gap_table(
    results: Results | Study,
    by: By = "algorithm",
    *,
    gap_base: GapBase = "reference",
    metrics: Sequence[str] = (),
    **selection: Unpack[Selection],
) -> pd.DataFrame:
    """Gaps in percent, positive when worse: the mean or the best over seeds, then the mean over instances."""
    with open_study(results, **selection) as study:
        cells = gap_cells(study, gap_base)
        means = {name: cells[name] for name in cells if "gap" in name}
        counts = {"optimal": cells["optimal"], "reached": cells["reached"], "instances": np.ones(len(cells))}
        table = move_after(summarise(study, by, means, counts), "mean_bound_gap", ["optimal", "reached"])
        if by == "instance":
            table = table.assign(**{name: study.of_instances(name) for name in ("reference", "reference_kind")})
        notes = [f"Gaps are in percent of the {gap_base}. {reference_note(study)}"]
        if study.counts[["failed", "no_solution"]].any(axis=None):
            notes.append("Runs under failed and no_solution have no primal gap: a mean is over the other runs.")
        if undefined := int(cells["undefined"].sum()):
            cause = f"the {gap_base} is 0 or absent, or the bound infinite"
            notes.append(f"In {plural(undefined, 'run')} a gap is undefined and left out: {cause}.")
        if by != "instance":
            notes += coverage_notes(study, {name: values for name, values in means.items() if "mean" in name})
        return finish(table, study, by, metrics, notes)


def gap_cells(study: Study, gap_base: GapBase) -> pd.DataFrame:
    require_choice("gap base", gap_base, get_args(GapBase))
    return study.reduce(lambda runs: _gaps(runs, gap_base))


def _gaps(runs: Runs, gap_base: GapBase) -> Measures:
    base = base_of(gap_base, runs.reference, runs.cost, runs.bound)
    differences = np.array([runs.cost - runs.reference, runs.reference - runs.bound, runs.cost - runs.bound])
    gap, bound_gap, duality_gap = gaps = percent(differences, base)
    return {
        "mean_gap": Over("mean", gap),
        "best_gap": Over("min", gap),
        "mean_bound_gap": Over("mean", bound_gap),
        "mean_duality_gap": Over("mean", duality_gap),
        "gap_std": Over("std", gap),
        "optimal": Over("max", runs.optimal),
        "reached": Over("max", runs.solved("reference")),
        "undefined": Over("sum", (np.isnan(gaps) & ~np.isnan(differences)).any(axis=0)),
    }
