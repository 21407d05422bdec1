"""Which stored runs belong to the campaign as it was last run."""

from collections import defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...storage.folder import Folder
from ..records import PLAN
from .runs import Stored


class LastPlan:
    def __init__(self, folder: Folder) -> None:
        plan = folder.read_json(PLAN) or {"instances": [], "algorithms": []}
        self._instances = pa.array(plan["instances"], pa.string())
        self._configs: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for entry in plan["algorithms"]:
            self._configs[tuple(entry["seeds"])].append(entry["config_id"])
        self.size = len(self._instances) * sum(len(seeds) * len(ids) for seeds, ids in self._configs.items())
        """Its count of runs; 0 in a folder that was only merged."""

    def holds(self, runs: Stored) -> np.ndarray:
        def among(column: str, values: pa.Array) -> np.ndarray:
            return pc.is_in(runs.column(column), values).to_numpy(zero_copy_only=False)

        held = np.full(len(runs.sign), not self.size)
        for seeds, ids in self._configs.items():
            held |= among("config_id", pa.array(ids)) & among("seed", pa.array(seeds, pa.int64()))
        return held & among("instance_id", self._instances) if self.size else held
