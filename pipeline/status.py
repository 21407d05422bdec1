"""How far a campaign has come, and what went wrong in it."""

from collections import Counter
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..storage.folder import Folder
from ..storage.names import Names
from ..storage.reading import Piece, open_pieces
from ..storage.row import FAILED, STATUSES, cause
from .files import natural
from .records import PLAN

_CAUSES_SHOWN = 10


def status(folder: Folder) -> tuple[str, pd.DataFrame]:
    """A headline, and the runs of each algorithm by status, with the causes of failures as its notes."""
    plan = folder.read_json(PLAN) or {"instances": [], "algorithms": []}
    planned = {entry["config_id"]: entry for entry in plan["algorithms"]}
    counts: dict[str, Counter[str]] = {key: Counter() for key in planned}
    with open_pieces(folder.path) as pieces:
        names = Names.of(pieces)
        for piece in pieces:
            _count(piece, set(plan["instances"]), planned, counts)
        notes = _causes(pieces, names)

    rows = []
    for key, own in counts.items():
        label = names.configs[key]["algorithm"] if key in names.configs else planned[key]["label"]
        missing = len(plan["instances"]) * len(planned[key]["seeds"]) - own["planned"] if key in planned else 0
        rows.append([label, *(own[name] for name in STATUSES), max(0, missing), own["stale"]])
    table = pd.DataFrame(
        sorted(rows, key=lambda row: natural(row[0])), columns=["algorithm", *STATUSES, "missing", "stale"]
    )
    table.attrs["notes"] = notes

    stored, missing = int(table[list(STATUSES)].to_numpy().sum()), int(table["missing"].sum())
    failed = int(table[list(FAILED)].to_numpy().sum())
    state = "running" if folder.is_locked() else "stopped: run the campaign again to go on" if missing else "complete"
    return f"{folder.path}: {stored} runs stored, {failed} of them failed, {missing} missing ({state})", table


def _count(piece: Piece, instances: set[str], planned: dict[str, Any], counts: dict[str, Counter[str]]) -> None:
    runs = piece.read(["config_id", "instance_id", "seed", "status", "code_version"]).to_pandas()
    for key, own in runs.groupby("config_id"):
        count = counts.setdefault(key, Counter())
        count.update(own["status"].value_counts().to_dict())
        if entry := planned.get(key):
            count["planned"] += int((own["instance_id"].isin(instances) & own["seed"].isin(entry["seeds"])).sum())
            count["stale"] += int((own["code_version"] != entry["code_version"]).sum())


def _causes(pieces: list[Piece], names: Names) -> list[str]:
    counts: Counter[tuple[str, str, str]] = Counter()
    examples: dict[tuple[str, str, str], str] = {}
    for piece in pieces:
        table = piece.read(["config_id", "instance_id", "seed", "status", "error"])
        for run in table.filter(pc.is_in(table["status"], pa.array([*FAILED, "timeout", "memout"]))).to_pylist():
            key = (names.configs[run["config_id"]]["algorithm"], run["status"], cause(run["error"] or ""))
            counts[key] += 1
            examples.setdefault(key, f"{names.instances[run['instance_id']]['instance']}, seed {run['seed']}")
    ordered = sorted(counts, key=lambda key: (key[1] not in FAILED, -counts[key]))
    notes = [f"{key[0]}: {counts[key]} × {key[1]}, as on {examples[key]}: {key[2]}" for key in ordered[:_CAUSES_SHOWN]]
    if len(ordered) > _CAUSES_SHOWN:
        notes.append(f"{len(ordered) - _CAUSES_SHOWN} more causes are in the `error` column.")
    return notes
