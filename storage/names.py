"""One name for each instance and one label for each configuration, so that unlike runs are never pooled."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .reading import Piece, distinct
from .schema import SCHEMA

_LIMITS = ("time_limit", "memory_limit_mb", "threads", "target")
INSTANCE_COLUMNS = ("instance_id", "instance", "instance_group", "reference", "reference_kind")
CONFIG_COLUMNS = ("config_id", "algorithm", "problem", "algorithm_name", "params", *_LIMITS)
EDITED_COLUMNS = (*INSTANCE_COLUMNS, "config_id", "algorithm")

Record = dict[str, Any]


def with_parameters(name: str, params: Mapping[str, Any]) -> str:
    """`name[a=1,b=true]`. Parameters that the name already has come first."""
    if not params:
        return name
    listed = ",".join(f"{key}={_show(value)}" for key, value in params.items())
    return f"{name[:-1]},{listed}]" if name.endswith("]") and "=" in name else f"{name}[{listed}]"


def _show(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"), default=str)


@dataclass(frozen=True)
class Names:
    """What each `instance_id` and `config_id` is called. Applying it to a table of runs renames them."""

    instances: dict[str, Record]
    configs: dict[str, Record]

    @classmethod
    def of(cls, pieces: Sequence[Piece], instances: Sequence[Record] = (), configs: Sequence[Record] = ()) -> "Names":
        """The latest stored names, overruled by the given ones. Of those that clash, the given keep their names."""
        stored = sorted(distinct(pieces, INSTANCE_COLUMNS), key=lambda record: record["reference"] is not None)
        all_instances = _by("instance_id", [*stored, *instances])
        all_configs = _by("config_id", [*distinct(pieces, CONFIG_COLUMNS), *configs])
        given = _by("instance_id", instances)
        for clash in _clashes(all_instances.values(), "instance"):
            for record in clash:
                if record["instance_id"] not in given:
                    record["instance"] += f"#{record['instance_id'][:6]}"
        separate_labels(all_configs.values(), fixed=_by("config_id", configs))
        return cls(all_instances, all_configs)

    def __call__(self, table: pa.Table) -> pa.Table:
        for key, records, columns in (
            ("instance_id", self.instances, INSTANCE_COLUMNS[1:]),
            ("config_id", self.configs, ("algorithm",)),
        ):
            if not len(table) or not (present := [name for name in columns if name in table.column_names]):
                continue
            ids = pc.dictionary_encode(table[key].combine_chunks())
            chosen = [records[id_] for id_ in ids.dictionary.to_pylist()]
            for name in present:
                values = pa.array([record[name] for record in chosen], SCHEMA.field(name).type).take(ids.indices)
                if not values.equals(table[name].combine_chunks()):
                    table = table.set_column(table.column_names.index(name), name, values)
        return table


def separate_labels(configs: Collection[Record], fixed: Collection[str] = ()) -> None:
    """Add to labels that clash what sets their configurations apart, or failing that the start of their ids."""
    for clash in _clashes(configs, "algorithm"):
        traits = [_traits(record) for record in clash]
        keys = dict.fromkeys(key for own in traits for key in own)
        differing = [key for key in keys if any(own.get(key) != traits[0].get(key) for own in traits)]
        for record, own in zip(clash, traits, strict=True):
            if record["config_id"] not in fixed:
                shown = {key: "none" if own.get(key) is None else own[key] for key in differing}
                record["algorithm"] = with_parameters(record["algorithm"], shown)
    for clash in _clashes(configs, "algorithm"):
        for record in clash:
            if record["config_id"] not in fixed:
                record["algorithm"] += f"#{record['config_id'][:6]}"


def _traits(record: Record) -> Record:
    limits = {key: f"{record[key]:.10g}" if isinstance(record[key], float) else record[key] for key in _LIMITS}
    return {"problem": record["problem"], "name": record["algorithm_name"], **json.loads(record["params"]), **limits}


def _by(key: str, records: Sequence[Record]) -> dict[str, Record]:
    return {record[key]: dict(record) for record in records}


def _clashes(records: Collection[Record], column: str) -> list[list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[record[column]].append(record)
    return [group for group in groups.values() if len(group) > 1]
