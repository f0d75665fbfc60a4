"""What a chart shows, apart from how it is drawn. Widgets and publication figures both draw these."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Array

# Okabe and Ito's colour-blind safe set, without the black and yellow that one theme or the other hides.
PALETTE = ("#1F83C4", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
BLUE, RED, GREEN, PINK, ORANGE, SKY = PALETTE
GREY = "#8A8A8A"
INK = "#111111"
"""For words on the cells of a grid."""
MOST_POINTS = 3000


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


@dataclass(frozen=True, eq=False)
class Series:
    """One layer of a chart. NaN breaks a line.

    A band's `y` is a pair of arrays. An hline needs only `y` and a vline only `x`. Points with `keys` can be
    clicked, `notes` are their hover texts (or the words of a text layer), and `size` is relative area, or a line's
    relative width.
    """

    kind: Literal["line", "band", "points", "bars", "hbars", "hline", "vline", "text"]
    x: ArrayLike = ()
    y: ArrayLike = ()
    label: str = ""
    colour: str = BLUE
    dashed: bool = False
    hollow: bool = False
    size: ArrayLike = 1.0
    keys: Sequence[Hashable] | None = None
    notes: Sequence[str] | None = None


@dataclass(frozen=True, eq=False)
class Grid:
    """Coloured cells: `z[row, column]` lies at `y[row]`, `x[column]`. A diverging grid is pale at zero."""

    x: Array
    y: Array
    z: Array
    label: str
    diverging: bool = False

    @property
    def colours(self) -> list[str]:
        return ["#E8894A", "#F7F7F7", "#4FA3D9"] if self.diverging else ["#F2F7FB", "#A3CCE9", "#4FA3D9"]

    @property
    def range(self) -> tuple[float, float]:
        known = self.z[np.isfinite(self.z)]
        top = float(np.abs(known).max(initial=0)) or 1.0
        return (-top if self.diverging else 0.0, top)


@dataclass(frozen=True, eq=False)
class Chart:
    """`x_ticks` or `y_ticks` name the positions 0, 1, 2, ... of an axis of categories."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    grid: Grid | None = None
    x_ticks: Sequence[str] = ()
    y_ticks: Sequence[str] = ()
    y_range: tuple[float | None, float | None] = (None, None)
    note: str = ""


def thin(count: int, most: int = MOST_POINTS) -> tuple[Array, str]:
    """Evenly spread positions of the points to draw, and a note if that is not all of them."""
    if count <= most:
        return np.arange(count), ""
    note = f"{most:,} of {count:,} points are drawn; all are used in the estimates."
    return np.linspace(0, count - 1, most).astype(int), note


def contour(x: Array, y: Array, z: Array, level: float) -> tuple[Array, Array]:
    """The paths along which `z` equals `level`, joined by NaN."""
    from contourpy import contour_generator

    paths: Any = contour_generator(x, y, np.ma.masked_invalid(z), line_type="ChunkCombinedNan").lines(level)
    points = paths[0][0]
    return (np.empty(0), np.empty(0)) if points is None else (points[:, 0], points[:, 1])


def whiskers(x: Array, lower: ArrayLike, upper: ArrayLike, colour: str = BLUE, label: str = "") -> Series:
    gap = np.full(len(x), np.nan)
    return Series("line", np.c_[x, x, gap].ravel(), np.c_[lower, upper, gap].ravel(), label, colour)


def histogram(values: ArrayLike, label: str = "", colour: str = BLUE, bins: int = 30) -> Series:
    """Bars of density. The outer 0.2% at each end is left off, so that a long tail does not flatten them."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    if not len(known):
        return Series("bars", label=label, colour=colour)
    low, high = np.quantile(known, [0.002, 0.998]) if len(known) > 500 else (known.min(), known.max())
    pad = 0.0 if high - low > 1e-9 * max(abs(high), 1) else 0.01 * max(abs(high), 1)
    heights, edges = np.histogram(known, bins, (low - pad, high + pad), density=True)
    return Series("bars", (edges[1:] + edges[:-1]) / 2, heights, label, colour)


def bar_width(positions: Array) -> float:
    steps = np.diff(np.unique(positions))
    return 0.8 * float(steps.min()) if len(steps) else 0.8
