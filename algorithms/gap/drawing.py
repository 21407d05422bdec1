"""An assignment as one bar an agent."""

from typing import Any

import numpy as np

from ..problem import SolutionJson
from .instance import Instance


def draw(instance: Instance, solution: SolutionJson, axes: Any) -> None:
    """Each job is a block as wide as its weight, inside the outline of its agent's capacity."""
    agents = np.array(solution["agents"])
    for agent in range(len(instance.capacities)):
        weights = instance.weights[agent, agents == agent]
        blocks = list(zip(np.cumsum(weights) - weights, weights, strict=True))
        axes.broken_barh(blocks, (agent - 0.4, 0.8), facecolors="C0", edgecolors="white", linewidths=0.5)
    axes.barh(range(len(instance.capacities)), instance.capacities, height=0.8, fill=False, edgecolor="0.3")
    axes.set(xlabel="load, within the capacity", ylabel="agent")
    axes.locator_params(axis="y", integer=True)
    axes.invert_yaxis()
