"""Maturity ogives: the share mature at each length or age."""

from collections.abc import Collection, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import expit

from ..arrays import Array, Values, case_weights
from ..charts import Chart, Series, colour, thin
from ..errors import DataError, FitError
from ..inference.draws import Draws
from ..inference.fit import Fit
from ..inference.grouped import by_group
from ..inference.model import Derivatives, Model
from ..inference.parameters import Parameter
from ..sample import Sample
from ..text import number, percent, plural


class Ogive(Model):
    """P(mature) = 1 / (1 + e^(−(x − x50)/width)), each animal a Bernoulli trial. x95 = x50 + width ln 19."""

    title = "logistic maturity"
    batched = ("mature", "total")
    definite = True

    def __init__(self, rows: pd.DataFrame, span: float, unit: str) -> None:
        self.x, cell = np.unique(rows["x"], return_inverse=True)
        self.total = np.bincount(cell, rows["count"])[None]
        self.mature = np.bincount(cell, rows["count"] * rows["mature"])[None]
        self.n, self.size = int(self.total.sum()), len(self.x) * 6
        self.parameters = (
            Parameter("x50", "Where half are mature", unit, scale=span, search=(-1e3 * span, 1e3 * span)),
            Parameter(
                "width", "Width of the ogive", unit, transform="log", scale=span, search=(1e-5 * span, 1e3 * span)
            ),
        )
        self.derived = (Parameter("x95", "Where 95% are mature", unit, scale=span, replaces="width"),)

    def derive(self, values: Values) -> Values:
        return {"x95": values["x50"] + values["width"] * np.log(19)}

    def _logit(self, z: Array, x: Array) -> Array:
        p = self.columns(z)
        return (x - p["x50"]) / p["width"]

    def curve(self, z: Array, x: Array, of: str, group: str) -> Array:
        return expit(self._logit(z, x))

    def nll(self, z: Array) -> Array:
        logit = self._logit(z, self.x)
        return (self.total * (np.maximum(logit, 0) + np.log1p(np.exp(-np.abs(logit)))) - self.mature * logit).sum(
            -1
        )

    def derivatives(self, z: Array) -> Derivatives:
        logit = self._logit(z, self.x)
        share = expit(logit)
        slopes = -np.stack(np.broadcast_arrays(np.exp(-z[:, 1:]), logit), axis=1)
        h = (slopes * (self.total * share * (1 - share))[:, None, :]) @ slopes.transpose(0, 2, 1)
        return self.nll(z), np.einsum("bin,bn->bi", slopes, self.total * share - self.mature), h

    def valid(self, z: Array) -> Array:
        """Unless a mature animal is smaller than an immature one, the best ogive is a step."""
        smallest_mature = np.where(self.mature > 0, self.x, np.inf).min(-1)
        largest_immature = np.where(self.total > self.mature, self.x, -np.inf).max(-1)
        return np.broadcast_to((smallest_mature < largest_immature) | (not self.fits_width), z.shape[:-1])

    fits_width = True

    def starts(self, fixed: Array) -> Array:
        immature = (self.total - self.mature).sum()
        middle = self.x[min(np.searchsorted(self.total[0].cumsum(), immature), len(self.x) - 1)]
        return self.points({"x50": middle, "width": self.parameters[1].scale * np.array([0.02, 0.1, 0.5])}, fixed)

    def resample(self, z: Array, rng: np.random.Generator, size: int, kind: str) -> Self:
        cells = len(self.x)
        if kind == "parametric":
            share = expit(self._logit(z, self.x))
            return self.with_data(
                mature=rng.binomial(self.total[0].astype(int), share, (size, cells)).astype(float)
            )
        counts = np.r_[self.mature[0], self.total[0] - self.mature[0]].astype(int)
        drawn = case_weights(rng, size, np.repeat(np.arange(2 * cells), counts), 2 * cells)
        return self.with_data(mature=drawn[:, :cells], total=drawn[:, :cells] + drawn[:, cells:])


class MaturityFit(Fit):
    """`x50`, `x95` and `width`, in the unit of x. `by` is "length" or "age"."""

    by: str
    _curves = ("share",)
    _methods = (
        "Maturity was described by a logistic ogive, fitted to the state of each animal by maximum likelihood."
    )

    def predict(self, x: Any, group: str | None = None) -> Any:
        """The share mature at each x."""
        return self._at(x, "share", group)

    @property
    def summary(self) -> str:
        def phrase(label: str) -> str:
            x50, x95 = (self._group_value(n, label) for n in ("x50", "x95"))
            unit = self.units.of(self.by)
            return (
                f"{label and label + ', '}half are mature at {number(x50)} {unit}".strip()
                + f" and 95% at {number(x95)}"
            )

        return f"From {plural(self.n, 'animal')}: {'; '.join(map(phrase, self.groups or ['']))}."

    def _cautions(self) -> list[str]:
        low, high = self.data["x"].min(), self.data["x"].max()
        outside = [name for name in self._values if name.startswith("x50") and not low <= self[name] <= high]
        return [f"{name} lies outside the range of the data, so it is an extrapolation." for name in outside]

    def _fit_charts(self, z: Array, draws: Draws | None = None, level: float = 0.95) -> list[Chart]:
        series, note = [], ""
        for i, (label, rows) in enumerate(self._sample.groups().items()):
            x = np.linspace(rows["x"].min(), rows["x"].max(), 100)
            if draws is not None:
                band = draws.band(x, None, level, label)
                series.append(
                    Series(
                        "band",
                        x,
                        [band["lower"], band["upper"]],
                        f"{percent(level)} {draws._band_name}",
                        colour(i),
                    )
                )
            shown, note = thin(len(rows), 1000)
            series.append(Series("line", x, self._curve(z[None], x, None, label)[0], "", colour(i)))
            series.append(
                Series("points", rows["x"].iloc[shown], rows["mature"].iloc[shown], label or "Animals", colour(i))
            )
        x_label = self.units.age_label if self.by == "age" else self.units.length_label
        return [Chart("Maturity ogive", x_label, "Share mature", series, note=note)]


def estimate_maturity(
    sample: Sample, by: str, fixed: Mapping[str, float] | None, shared: Collection[str]
) -> MaturityFit:
    def build(rows: pd.DataFrame, label: str) -> Ogive:
        where = f" in group {label}" if label else ""
        mature, immature = (rows["x"][rows["mature"] == state] for state in (1, 0))
        if mature.empty or immature.empty:
            state = "immature" if mature.empty else "mature"
            raise DataError(f"Every animal{where} is {state}. An ogive needs both; check the maturity column.")
        ogive = Ogive(rows, float(np.ptp(sample.frame["x"])) or 1.0, sample.units.of(by))
        ogive.fits_width = "width" not in (fixed or {}) and not (label and "width" in shared)
        if ogive.fits_width and mature.min() >= immature.max():
            raise FitError(
                f"There is complete separation{where}: no immature animal is beyond {immature.max():g} and "
                f"no mature one is below {mature.min():g}, so the steepness of the ogive cannot be estimated. "
                "Report that range "
                'as knife-edge maturity, or set the steepness with fixed={"width": ...}.'
            )
        weights = rows["count"]
        if np.average(mature, weights=weights[mature.index]) <= np.average(
            immature, weights=weights[immature.index]
        ):
            raise FitError(
                f"Maturity does not increase with {by}{where}. Check that 1 means mature and 0 immature."
            )
        return ogive

    return MaturityFit._estimate(by_group(sample, build, shared), sample, fixed, by=by)
