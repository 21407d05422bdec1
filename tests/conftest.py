import os
from pathlib import Path

import pytest
from hypothesis import settings

from optbench.algorithms import registry

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    if not os.environ.get("OPTBENCH_DATA"):
        pytest.skip("set OPTBENCH_DATA to the folder of public instances")
    return Path(os.environ["OPTBENCH_DATA"])


@pytest.fixture(autouse=True)
def own_registry():
    """What a test registers is gone after it. Ours stay, as their modules are imported only once."""
    yield
    for name, problem in list(registry._problems.items()):
        if not registry.is_built_in(problem.check):
            del registry._problems[name]
    for key, entry in list(registry._algorithms.items()):
        if not registry.is_built_in(entry.function):
            del registry._algorithms[key]
