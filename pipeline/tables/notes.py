"""What a reader must know before trusting the tables."""

from collections.abc import Iterable
from functools import lru_cache

from ..files import natural
from .study import Study, tolerance

_KINDS = {
    "supplied": "the supplied value",
    "optimal": "the published optimum",
    "best_known": "the published best-known value",
    "proven": "the best checked value in these results, proven optimal,",
    "found": "the best checked value in these results",
}


def some(names: Iterable[str], shown: int = 5) -> str:
    ordered = sorted(names, key=natural)
    return ", ".join(ordered[:shown]) + (f" and {len(ordered) - shown} more" if len(ordered) > shown else "")


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def reference_note(study: Study) -> str:
    counts = study.instances["reference_kind"].value_counts()
    parts = [f"{text} on {plural(counts[kind], 'instance')}" for kind, text in _KINDS.items() if kind in counts]
    if bare := study.instances["reference"].isna().sum():
        parts.append(f"none on {plural(bare, 'instance')}")
    return f"Reference: {'; '.join(parts)}."


@lru_cache(maxsize=1)
def warnings_about(study: Study) -> list[str]:
    return [*_failures(study), *_contradictions(study), *_mixed_origins(study)]


def _failures(study: Study) -> list[str]:
    failed = study.labelled(study.outcomes["sum"]).groupby("algorithm")["failed"].sum().astype(int)
    if not failed.any():
        return []
    counts = some((f"{label} ({count})" for label, count in failed.items() if count), shown=15)
    return [f"{plural(failed.sum(), 'run')} failed as error or invalid: {counts}. `optbench status` gives the causes."]


def _contradictions(study: Study) -> list[str]:
    frame = study.instances
    reference, kind = frame["sign"] * frame["reference"], frame["reference_kind"]
    beaten = reference - frame["best_cost"] > tolerance(reference)
    crossed = frame["best_bound"] - frame["best_cost"] > tolerance(frame["best_cost"])
    passed = (frame["best_bound"] - reference > tolerance(reference)) & ~crossed
    mismatch = "which likely means a mismatch of conventions, such as rounding"
    cases = (
        (beaten & (kind == "optimal"), "best_cost", f"A checked solution beats a proven optimum, {mismatch}"),
        (beaten & (kind == "best_known"), "best_cost", "A checked solution beats the best-known value"),
        (beaten & (kind == "supplied"), "best_cost", "A checked solution beats the supplied reference"),
        (passed, "best_bound", "A bound is past the reference, so it is false or the conventions mismatch"),
    )
    notes = []
    for chosen, column, text in cases:
        rows = frame[chosen].to_dict("records")
        if found := [f"{r['instance']} ({r['sign'] * r[column]:.12g} against {r['reference']:.12g})" for r in rows]:
            notes.append(f"{text}: {some(found)}.")
    if crossed.any():
        cells = study.labelled(study.outcomes["max"])
        best = frame["best_cost"].reindex(cells.index, level="instance_id")
        false = cells[cells["bound"] - best > tolerance(best)]
        where = some(false["algorithm"] + " on " + false["instance"])
        notes.append(f"False bounds, past another run's checked solution: {where}. They are left out of the tables.")
    return notes


def _mixed_origins(study: Study) -> list[str]:
    notes = []
    origins = study.distinct("config_id", "cpu", "code_version")
    if len(cpus := set(origins["cpu"]) - {""}) > 1:
        notes.append(f"Times come from different CPUs and may not compare: {some(cpus)}.")
    versions = origins.groupby("config_id")["code_version"].nunique()
    if mixed := [study.names.configs[key]["algorithm"] for key in versions.index[versions > 1]]:
        notes.append(f"Runs made by different code are pooled under {some(mixed)}; --redo stale replaces the older.")
    return notes
