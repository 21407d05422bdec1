"""Making the instance that an `InstanceSpec` describes."""

import tempfile
import zlib
from pathlib import Path
from typing import Any

from ..algorithms.instances import fingerprint
from ..algorithms.solving import generate_instance, read_instance
from .errors import WorkerUnfit
from .spec import InstanceSpec


def pack(data: bytes) -> bytes:
    """A file's bytes in the form in which they are held, sent and stored."""
    return zlib.compress(data, 1)


def unpack(spec: InstanceSpec, packed: bytes, folder: Path) -> Path:
    """Write the file under its own name, since readers and external programs may go by it."""
    path = folder / spec.file_name
    path.write_bytes(zlib.decompress(packed))
    return path


def build(spec: InstanceSpec, path: Path | None) -> Any:
    if spec.generator is not None:
        instance = generate_instance(spec.problem, spec.generator, seed=spec.seed, **spec.params)
        if fingerprint(instance) != spec.fingerprint:
            advice = "a generator must draw from its `rng` alone, and numpy's version must match"
            raise WorkerUnfit(f"the generator does not give the same instance {spec.name} again: {advice}")
        return instance
    assert path is not None
    found = read_instance(spec.problem, path, **spec.params)
    return found[(spec.part or 1) - 1] if isinstance(found, list) else found


def rebuild(spec: InstanceSpec, packed: bytes | None) -> Any:
    with tempfile.TemporaryDirectory(prefix="optbench-") as folder:
        return build(spec, None if packed is None else unpack(spec, packed, Path(folder)))
