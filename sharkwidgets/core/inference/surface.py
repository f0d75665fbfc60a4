"""The likelihood over two quantities at once, which shows the ridges that one-way intervals hide."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import chdtri

from ..arrays import Array
from ..charts import GREEN, ORANGE, RED, Chart, Grid, Series, contour
from ..errors import DataError, FitError, check_choice, check_whole
from ..progress import checkpoint
from ..results import Result
from ..text import percent, plural, with_unit
from .constrained import Constraint, Request, solve
from .profile import profiles

if TYPE_CHECKING:
    from .fit import Fit


class Surface(Result):
    """`delta[row, column]` is the rise in the nll at `y[row]`, `x[column]`, the rest refitted."""

    fit: "Fit"
    names: tuple[str, str]
    x: Array
    y: Array
    delta: Array
    _z: Array

    @property
    def _sentence(self) -> str:
        return f"The likelihood over {self.names[0]} and {self.names[1]}, with the other parameters refitted."

    @property
    def table(self) -> pd.DataFrame:
        x, y = np.meshgrid(self.x, self.y)
        return pd.DataFrame({self.names[0]: x.ravel(), self.names[1]: y.ravel(), "delta": self.delta.ravel()})

    def _nearest(self, x: float, y: float) -> tuple[Array, float]:
        row, column = np.abs(self.y - y).argmin(), np.abs(self.x - x).argmin()
        if np.isnan(self.delta[row, column]):
            raise FitError("The model cannot be fitted at that place. Choose one nearer the contours.")
        return self._z[row, column], float(self.delta[row, column])

    def at(self, x: float, y: float) -> pd.Series:
        """Every quantity of the refit at the grid point nearest to (x, y), and its `delta`."""
        z, delta = self._nearest(x, y)
        return pd.Series({**self.fit._model.quantities(z), "delta": delta}, dtype=float)

    def _charts(self) -> list[Chart]:
        x, y, delta = self.x, self.y, self.delta
        # The root of the rise is nearly linear between grid points, so its contours are smooth.
        series = [
            Series(
                "line",
                *contour(x, y, np.sqrt(delta), np.sqrt(chdtri(2, 1 - level) / 2)),
                f"{percent(level)} region",
                shade,
            )
            for level, shade in ((0.5, GREEN), (0.95, RED))
        ]
        series.append(
            Series("points", [self.fit[self.names[0]]], [self.fit[self.names[1]]], "Estimate", ORANGE, size=2)
        )
        x_label, y_label = (with_unit(name, self.fit._model.described[name].unit) for name in self.names)
        grid = Grid(x, y, np.exp(-delta / 2), "Support, exp(-rise/2)")
        return [Chart("Joint confidence regions", x_label, y_label, series, grid)]


def _axis(fit: "Fit", name: str, points: int) -> Array:
    check_choice("A quantity of the surface", name, fit._values)
    p, value = fit._model.described[name], fit[name]
    if name in fit._estimated:
        walked = profiles(fit, [name], 0.95, 5)[name].table[name]
        return np.linspace(walked.min(), walked.max(), points)
    if name not in fit._model.names:
        raise DataError(f"{name} has no estimate in this fit. Choose another quantity for the surface.")
    half = 0.6 * abs(value) or p.scale
    return np.linspace(max(value - half, p.lower), min(value + half, p.upper), points)


def surface(fit: "Fit", x: str, y: str, points: int) -> Surface:
    if x == y:
        raise DataError("Choose two different quantities for the surface.")
    points = check_whole("The number of points", points, 5, 100)
    axes = [_axis(fit, name, points) for name in (x, y)]
    for i, name in enumerate((x, y)):
        # Along an assumed value the other quantity moves far beyond its own interval, so follow it there.
        if name not in fit._estimated and (other := (x, y)[1 - i]) in fit._estimated:
            ends = [_axis(fit._refit({**fit._fixed, name: end}), other, 2) for end in axes[i][[0, -1]]]
            axes[1 - i] = np.linspace(np.min(ends), np.max(ends), points)
    held = Constraint(fit, [x, y])
    grids = np.meshgrid(
        *(fit._model.described[name].encode(axis) for name, axis in zip((x, y), axes, strict=True))
    )
    targets = np.stack(grids, axis=-1).reshape(-1, 2)
    checkpoint(0.3)
    ((z, nll),) = solve([Request(held, targets, [held.guess(targets), fit._z])])
    delta = (nll - np.nanmin([*nll, fit.nll])) / fit._inflation
    lost = int(np.isnan(delta).sum())
    said = [f"The model could not be fitted at {plural(lost, 'grid point')}, left blank."] if lost else []
    said += [
        f"{name} is assumed in this fit. A long ridge means that the data cannot choose its value."
        for name in (x, y)
        if name not in fit._estimated
    ]
    shape = (points, points)
    return Surface(
        fit=fit,
        names=(x, y),
        x=axes[0],
        y=axes[1],
        delta=delta.reshape(shape),
        _z=z.reshape(*shape, -1),
        warnings=said,
    )
