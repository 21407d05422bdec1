"""How far solutions and bounds are from the reference."""

from typing import Literal, get_args

import pandas as pd

from .layout import By, percent, require_choice, run_counts, summarise, with_notes
from .notes import plural, reference_note
from .study import Results, Study, is_failed, open_study, sign_of, tolerance

GapBase = Literal["reference", "objective", "bound"]


def gap_table(results: Results | Study, by: By = "algorithm", *, gap_base: GapBase = "reference") -> pd.DataFrame:
    """Gaps in percent, positive when worse: the mean or the best over seeds, then the mean over instances."""
    require_choice("gap base", gap_base, get_args(GapBase))
    with open_study(results) as study:
        instances = study.instances
        columns = ["sense", "status", "objective", "bound", "optimal"]
        cells = study.cells(columns, lambda runs: _gaps(runs, instances, gap_base))
        means = {
            "mean_gap": cells["mean", "gap"],
            "best_gap": cells["min", "gap"],
            "mean_bound_gap": cells["mean", "bound_gap"],
        }
        counts = {"optimal": cells["max", "optimal"], "instances": cells["count", "optimal"] > 0, **run_counts(study)}
        notes = [f"Gaps are in percent of the {gap_base}. {reference_note(study)}"]
        if counts["failed"].any() or counts["no_solution"].any():
            notes.append("Runs under failed and no_solution have no primal gap: a mean is over the other runs.")
        if undefined := int(cells["sum", "undefined"].sum()):
            notes.append(
                f"In {plural(undefined, 'run')} a gap is undefined and left out: the {gap_base} is 0 or absent."
            )
        return with_notes(summarise(study, by, means, counts), study, notes)


def _gaps(runs: pd.DataFrame, instances: pd.DataFrame, gap_base: GapBase) -> dict[str, pd.Series]:
    sign, failed = sign_of(runs), is_failed(runs)
    reference, best = (runs["instance_id"].map(instances[name]) for name in ("reference", "best_cost"))
    is_false = sign * runs["bound"] - best > tolerance(best)
    objective, bound = runs["objective"].mask(failed), runs["bound"].mask(failed | is_false)
    base = {"reference": reference, "objective": objective, "bound": bound}[gap_base]
    gap, bound_gap = percent(sign * (objective - reference), base), percent(sign * (reference - bound), base)
    return {
        "gap": gap,
        "bound_gap": bound_gap,
        "optimal": runs["optimal"] & bound.notna(),
        "undefined": (objective.notna() & gap.isna()) | (bound.notna() & reference.notna() & bound_gap.isna()),
    }
