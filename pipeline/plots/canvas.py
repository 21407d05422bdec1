"""What the plots share: their look, their axes, and saving them. None uses pyplot, so none needs a display."""

import io
import logging
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from ...algorithms.errors import InputError
from ..terminal import printable

FORMATS = ("png", "svg", "pdf")
FONT_SIZE = 9
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#8c564b", "#7f7f7f")
_DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (6, 1.5, 1.2, 1.5)))
"""Nine colours and four dashes tell 36 algorithms apart, and neighbours differ in print without colour."""
_MOST_POINTS = 2000
_log = logging.getLogger(__name__)


class Plot(NamedTuple):
    figure: Figure
    notes: list[str]


class NothingToPlot(InputError):
    """The runs do not have what this plot shows."""


def new_axes(width: float = 5.6, height: float = 3.6) -> tuple[Figure, Axes]:
    """Labels and legends lie outside the axes, and saving widens the picture to hold them."""
    figure = Figure(figsize=(width, height))
    axes = figure.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=FONT_SIZE)
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    return figure, axes


def line_style(algorithm: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[algorithm % len(_COLOURS)],
        "linestyle": _DASHES[algorithm % len(_DASHES)],
        "linewidth": 1.5,
    }


def add_legend(axes: Axes, labels: Sequence[str]) -> None:
    handles = [Line2D([], [], **line_style(algorithm)) for algorithm in range(len(labels))]
    legend = axes.legend(
        handles,
        ["?"] * len(labels),
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        fontsize=FONT_SIZE,
        handlelength=3,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):  # matplotlib hides "_x", and typesets "$x$"
        text.set(text=printable(label), parse_math=False)


def log_x(axes: Axes, least: float, most: float) -> None:
    most = max(most, 2 * least)
    axes.set(xscale="log", xlim=(least, most))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 300 * least else (1,), numticks=12))
    axes.xaxis.set_major_formatter(_plain)
    axes.xaxis.set_minor_locator(NullLocator())


def gap_scale(axes: Axes, which: str, gaps: np.ndarray) -> None:
    """Linear, unless the gaps span orders of magnitude: then linear only around zero."""
    sizes = np.abs(gaps[np.isfinite(gaps) & (gaps != 0)])
    if not len(sizes) or sizes.max() < 30 * (small := np.quantile(sizes, 0.1)):
        return
    threshold = 10 ** np.floor(np.log10(max(small, sizes.max() / 1e4)))
    getattr(axes, f"set_{which}scale")("symlog", linthresh=threshold, linscale=0.7)
    getattr(axes, f"{which}axis").set_major_formatter(_plain)


def _plain(value: float, position: float) -> str:
    return f"{'−' if value < 0 else ''}{abs(value):g}"


def thinned(count: int) -> np.ndarray:
    """Evenly spaced positions, with both ends, in a curve that has more points than a page can show."""
    return np.unique(np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(int))


def render(figure: Figure, form: str) -> bytes:
    """Text stays text in SVG, PDF embeds TrueType as publishers ask, and the same plot gives the same bytes."""
    stream = io.BytesIO()
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "optbench", "pdf.fonttype": 42}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(stream, format=form, dpi=200, bbox_inches="tight", metadata=metadata)
    messages = {str(warning.message) for warning in caught}
    glyphs = {message for message in messages if message.startswith("Glyph")}
    if glyphs and form != "svg":
        _log.warning("the font lacks some characters of the labels; SVG keeps them as text")
    for message in sorted(messages - glyphs):
        _log.warning(message)
    return stream.getvalue()
