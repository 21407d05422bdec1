"""Results folders made from hand-written rows."""

from optbench.storage.folder import Folder
from optbench.storage.row import Row
from optbench.storage.schema import to_table
from optbench.storage.writing import write_parts


def row(instance="a", algorithm="x", seed=0, **values):
    """An `ok` run of a minimising problem, with ids that follow from the names."""
    ids = {"instance_id": f"id-{instance}", "config_id": f"id-{algorithm}"}
    ids |= {key: values[key] for key in ids if key in values}
    defaults = {
        "run_id": f"{ids['instance_id']}/{ids['config_id']}/{seed}",
        "problem": "pmedian",
        "instance_group": "all",
        "params": "{}",
        "sense": "min",
        "status": "ok",
        "seconds": 1.0,
        "time_limit": 60.0,
        "algorithm_name": algorithm,
    }
    return Row(instance=instance, algorithm=algorithm, seed=seed, **(defaults | ids | values))


def store(path, *files):
    """Write each list of rows as one Parquet file of the results folder `path`."""
    folder = Folder(path)
    with folder.locked():
        for rows in files:
            write_parts(folder, [to_table(rows)])
    return path
