"""Charts as matplotlib figures, for papers and reports. No screen and no global state are needed."""

from collections.abc import Sequence
from io import BytesIO
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from .charts import Chart, Series, bar_width


class PublicationFigure(Figure):
    """A matplotlib figure that shows itself in a notebook. Save it with `.savefig("name.pdf")`."""

    def to_bytes(self, format: str, dpi: int = 300) -> bytes:
        buffer = BytesIO()
        self.savefig(buffer, format=format, dpi=dpi)
        return buffer.getvalue()

    def _repr_png_(self) -> bytes:
        return self.to_bytes("png", 90)

    def __repr__(self) -> str:
        return "<Figure>"


def _plain(text: str) -> str:
    """Users' dollar signs must not start matplotlib's mathematics."""
    return text.replace("$", r"\$")


def _draw_series(axes: Axes, series: Series) -> Any:
    x, y, colour = np.asarray(series.x, float), np.asarray(series.y, float), series.colour
    stroke: dict[str, Any] = {
        "color": colour,
        "linestyle": "--" if series.dashed else "-",
        "linewidth": 1.5 * np.asarray(series.size).mean(),
    }
    match series.kind:
        case "line":
            return axes.plot(x, y, **stroke)[0]
        case "band":
            return axes.fill_between(x, y[0], y[1], color=colour, alpha=0.2, linewidth=0)
        case "points":
            face = "none" if series.hollow else colour
            area = 16 * np.asarray(series.size)
            return axes.scatter(x, y, s=area, facecolors=face, edgecolors=colour, alpha=0.7, linewidths=0.8)
        case "bars":
            return axes.bar(x, y, bar_width(x), color=colour)
        case "hbars":
            return axes.barh(y, x, 0.7, color=colour)
        case "hline":
            return axes.axhline(float(y), **stroke)
        case "vline":
            return axes.axvline(float(x), **stroke)
    for across, up, words in zip(x, y, series.notes or (), strict=True):
        axes.text(across, up, _plain(words), ha="center", va="center", fontsize=7, color=colour)
    return None


def _draw_chart(axes: Axes, chart: Chart) -> None:
    if (grid := chart.grid) is not None:
        shades = LinearSegmentedColormap.from_list("", grid.colours)
        low, high = grid.range
        mesh = axes.pcolormesh(grid.x, grid.y, grid.z, cmap=shades, vmin=low, vmax=high, rasterized=True)
        axes.figure.colorbar(mesh, ax=axes, label=_plain(grid.label))
    drawn = [(series.label, _draw_series(axes, series)) for series in chart.series]
    legend = {_plain(label): artist for label, artist in drawn if label}
    if legend:
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.18), "ncols": 2}
        axes.legend(list(legend.values()), list(legend), frameon=False, fontsize=8, **place)
    for axis, names in ((axes.xaxis, chart.x_ticks), (axes.yaxis, chart.y_ticks)):
        if names:
            axis.set_ticks(range(len(names)), [_plain(name) for name in names])
    axes.set(xlabel=_plain(chart.x_label), ylabel=_plain(chart.y_label), ylim=chart.y_range)
    axes.set_title(fill(_plain(chart.title), 55), loc="left", fontsize=10)
    axes.spines[["top", "right"]].set_visible(False)


def draw(charts: Sequence[Chart]) -> PublicationFigure:
    columns = min(len(charts), 2)
    rows = -(-len(charts) // columns)
    figure = PublicationFigure(figsize=(5.4 * columns, 4.2 * rows), layout="constrained", facecolor="white")
    for position, chart in enumerate(charts, 1):
        _draw_chart(figure.add_subplot(rows, columns, position), chart)
    return figure
