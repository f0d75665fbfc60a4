"""What the diagrams are made of."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from sharkwidgets.display.charts import BLUE, GREY, INK

Place = tuple[float, float]
SKIN = "#7F9DB3"
# Clockwise from the snout, for a shark one unit long that faces right.
_OUTLINE = np.array(
    [
        (1.0, 0.0), (0.97, 0.022), (0.9, 0.048), (0.8, 0.068), (0.68, 0.078), (0.63, 0.135), (0.575, 0.172),
        (0.555, 0.175), (0.565, 0.12), (0.555, 0.085), (0.53, 0.072), (0.42, 0.06), (0.33, 0.044), (0.295, 0.07),
        (0.29, 0.037), (0.2, 0.022), (0.1, 0.09), (0.0, 0.135), (0.015, 0.09), (0.05, 0.075), (0.115, -0.005),
        (0.1, -0.085), (0.15, -0.06), (0.195, -0.018), (0.28, -0.028), (0.275, -0.058), (0.325, -0.036),
        (0.42, -0.052), (0.41, -0.09), (0.475, -0.06), (0.6, -0.07), (0.69, -0.07), (0.665, -0.12),
        (0.625, -0.17), (0.7, -0.135), (0.775, -0.064), (0.88, -0.045), (0.96, -0.02),
    ]
)  # fmt: skip


def canvas(height: float) -> tuple[Figure, Axes]:
    """A blank page, measured in inches and 9 wide."""
    figure = Figure(figsize=(9, height), facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 9), ylim=(0, height))
    axes.set_axis_off()
    return figure, axes


def graph(figure: Figure, box: tuple[float, float, float, float], across: str, up: str) -> Axes:
    """Axes on a canvas. `box` is the left, bottom, width and height, in inches."""
    left, bottom, width, height = np.array(box) / np.tile(figure.get_size_inches(), 2)
    axes = figure.add_axes((left, bottom, width, height), xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def shark(axes: Axes, tail: Place, length: float, colour: str = SKIN) -> None:
    axes.add_patch(Polygon(tail + length * _OUTLINE, color=colour, joinstyle="round"))
    axes.plot(tail[0] + 0.925 * length, tail[1] + 0.012 * length, "o", color=INK, markersize=1.1 * length)
    for slit in np.arange(0.77, 0.835, 0.015):
        across, up = tail[0] + length * np.array([slit, slit + 0.004]), tail[1] + length * np.array([0.02, -0.025])
        axes.plot(across, up, color="white", linewidth=0.3 * length)


def words(axes: Axes, at: Place, text: str, **style: Any) -> None:
    usual: dict[str, Any] = {"ha": "center", "va": "center", "size": 11, "color": INK}
    axes.text(*at, text, **usual | style)


def box(axes: Axes, at: Place, text: str, colour: str = BLUE, **style: Any) -> None:
    words(axes, at, text, bbox={"boxstyle": "round,pad=0.5", "fc": f"{colour}22", "ec": colour}, **style)


def arrow(axes: Axes, start: Place, end: Place, colour: str = GREY, width: float = 1.5, bend: float = 0) -> None:
    look = {"color": colour, "linewidth": width, "connectionstyle": f"arc3,rad={bend}", "joinstyle": "miter"}
    axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "mutation_scale": 12 + width, **look})


def label(axes: Axes, text: str, at: Place, of: Place, colour: str = INK) -> None:
    """Words with a line to what they name."""
    line = {"arrowstyle": "-", "color": colour, "linewidth": 0.9}
    axes.annotate(text, of, at, ha="center", va="center", size=11, color=colour, arrowprops=line)
