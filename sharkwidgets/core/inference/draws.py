"""Intervals and bands from a cloud of parameter values, whether bootstrap refits or posterior draws."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Array, as_floats, interval_table
from ..charts import ORANGE, Chart, Series, thin
from ..errors import Doubt
from ..results import Result
from ..text import with_unit

if TYPE_CHECKING:
    from .fit import Fit


class Draws(Result):
    """`draws` has a row per draw and a column per fitted or derived quantity."""

    fit: "Fit"
    seed: int | None
    _z: Array
    _kept: Array | slice = slice(None)
    _band_name: str

    @cached_property
    def _quantities(self) -> pd.DataFrame:
        model, free = self.fit._model, self.fit._free
        table = model.quantities(self._z)
        ran_off = model.ran_off(self._z) * free
        for i, p in enumerate(model.parameters):
            table[p.name] = np.where(
                ran_off[:, i] > 0, p.upper, np.where(ran_off[:, i] < 0, p.lower, table[p.name])
            )
            if not free[i]:
                table[p.name] = np.full(len(self._z), self.fit[p.name])
        return pd.DataFrame(table)

    @cached_property
    def draws(self) -> pd.DataFrame:
        return self._quantities.iloc[self._kept].reset_index(drop=True)

    @property
    def _centre(self) -> Array:
        """The point that stands for the estimate."""
        return self.fit._z

    @property
    def doubts(self) -> list[Doubt]:
        return self.fit.doubts

    def __getitem__(self, name: str) -> float:
        return self.fit[name]

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """The estimate and percentile interval of every quantity."""
        names = pd.Index(self._quantities.columns, name="parameter")
        return interval_table(self._quantities.to_numpy(), [self[name] for name in names], names, level)

    @property
    def table(self) -> pd.DataFrame:
        return self.interval()

    def band(self, x: Any, of: str | None = None, level: float = 0.95, group: str | None = None) -> pd.DataFrame:
        """The fitted curve at each x, with its pointwise interval.

        For length at age, `of` is "length" (the mean at age x), "individual" (a prediction band), "rate" (growth
        rate at age x) or "age" (the age at length x). For increments it is "increment" (a year's growth from x).
        """
        index = pd.Index(as_floats("x", x).ravel(), name="x")
        estimate = self.fit._curve(self._centre[None], x, of, group)[0]
        return interval_table(self.fit._curve(self._z, x, of, group), estimate, index, level)

    def _charts(self) -> list[Chart]:
        return self.fit._fit_charts(self._centre, self)

    def _cloud(self, names: list[str], shade: str, label: str) -> Chart:
        x, y = names
        rows, note = thin(len(self.draws), 1000)
        shown, described = self.draws.iloc[rows], self.fit._model.described
        series = [
            Series("points", shown[x], shown[y], label, shade, size=0.3),
            Series("points", [self[x]], [self[y]], "Estimate", ORANGE, size=2),
        ]
        x_label, y_label = (with_unit(name.partition("[")[0], described[name].unit) for name in (x, y))
        return Chart("The draws, and how their errors go together", x_label, y_label, series, note=note)
