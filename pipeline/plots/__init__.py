"""The plots of a study, each a matplotlib figure with the notes for its caption."""

from collections.abc import Callable

from .canvas import Plot
from .convergence import convergence_plot
from .critical_difference import critical_difference_plot
from .gaps import gaps_plot
from .profile import profile_plot
from .solution import solution_plot
from .time_to_target import time_to_target_plot

PLOTS: dict[str, Callable[..., Plot]] = {
    "profile": profile_plot,
    "time-to-target": time_to_target_plot,
    "convergence": convergence_plot,
    "gaps": gaps_plot,
    "critical-difference": critical_difference_plot,
    "solution": solution_plot,
}
