"""How population growth responds to the fishery: Booth et al.'s (2011) figure 5."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import limits
from ..arrays import Array, Values, as_floats
from ..calls import recorded
from ..charts import GREY, RED, Chart, Grid, Series, contour
from ..errors import DataError, check_number
from ..progress import checkpoint
from ..results import Result
from .euler_lotka import Schedule, critical_fishing
from .life_history import LifeHistory
from .population import check_life
from .vitals import Vitals


class Isopleth(Result):
    """`r[row, column]` at `ages[row]` of 50% selectivity and `F[column]`; `critical_F` is where r = 0
    at each age.
    """

    life: LifeHistory
    F: Array
    ages: Array
    r: Array
    slot: float | None
    _vitals: Vitals

    @property
    def critical_F(self) -> pd.Series:
        return pd.Series(
            critical_fishing(self._vitals), pd.Index(self.ages, name="age_at_capture"), name="critical_F"
        )

    @property
    def _sentence(self) -> str:
        return (
            f"The population holds or grows under {np.mean(self.r >= 0):.0%} of these {self.r.size:,} fisheries."
        )

    @property
    def table(self) -> pd.DataFrame:
        return self.critical_F.to_frame()

    def fishery(self, F: float, age: float) -> Values:
        """The changes to the life history that put it at this place:
        `life.replace(**isopleth.fishery(0.1, 15))`.
        """
        limits_at = _limits(self.life, np.array(float(age)), self.slot)
        return {"F": float(F), **{name: float(value) for name, value in limits_at.items()}}

    def _charts(self) -> list[Chart]:
        levels = [
            level
            for level in np.round(np.arange(-0.5, 0.51, 0.05), 2)
            if level and self.r.min() < level < self.r.max()
        ]
        paths = [np.c_[contour(self.F, self.ages, self.r, level), [np.nan, np.nan]] for level in levels]
        x, y = np.hstack([np.empty((2, 0)), *paths])
        series = [Series("line", x, y, "Steps of 0.05 in r", GREY, dashed=True)]
        series.append(Series("line", *contour(self.F, self.ages, self.r, 0.0), "r = 0", RED))
        title = "Rate of increase under each fishery" + (
            f", with a slot of {self.slot:g} years" if self.slot else ""
        )
        grid = Grid(self.F, self.ages, self.r, "r (per year)", diverging=True)
        return [Chart(title, "Fishing mortality F (per year)", "Age at 50% selectivity (years)", series, grid)]


def _limits(life: LifeHistory, ages: Array, slot: float | None) -> Values:
    """Selectivity that starts at these ages, by length if that is how the life history gives it."""
    ends = {"{}_at_capture": ages} | ({"max_{}_at_capture": ages + slot} if slot else {})
    if life.length_at_capture is None and life.max_length_at_capture is None:
        return {name.format("age"): at for name, at in ends.items()}
    return {name.format("length"): np.maximum(Vitals(life)._length_at(at), 0) for name, at in ends.items()}


def age_at_capture(life: LifeHistory) -> float:
    """The age at 50% selectivity, however the life history gives it."""
    if life.length_at_capture is None:
        return life.age_at_capture or 0.0
    vitals = Vitals(life)
    return vitals.curve._age(np.array(life.length_at_capture), vitals.shape).item()


def _axis(what: str, given: ArrayLike | None, top: float, points: int) -> Array:
    axis = np.linspace(0, top, points) if given is None else as_floats(what, given)
    if axis.ndim != 1 or not 2 <= len(axis) <= limits.GRID or not (np.diff(axis) > 0).all() or axis[0] < 0:
        raise DataError(f"{what} must be 2 to {limits.GRID} increasing values, none negative.")
    return axis


@recorded
def harvest_isopleth(
    life: LifeHistory,
    F: ArrayLike | None = None,
    ages: ArrayLike | None = None,
    slot: float | None = None,
) -> Isopleth:
    """r over fishing mortality and age at 50% selectivity; by default 50 × 50, to F = 0.5 and the maximum age.

    Selectivity keeps the life history's width and upper limit. With `slot`, fishing instead stops that many years
    after it starts.
    """
    rates, starts = _axis("F", F, 0.5, 50), _axis("ages", ages, check_life(life).max_age, 50)
    slot = None if slot is None else check_number("slot (years)", slot, 0, strict=True)
    vitals, rows = Vitals(life, _limits(life, starts, slot)), []
    step = max(1, 200_000 // (len(rates) * len(vitals.ages)))
    for first in range(0, len(starts), step):
        checkpoint(first / len(starts))
        fishing = vitals.selectivity[:, first : first + step, None] * rates
        rows.append(Schedule(vitals, fishing.reshape(len(fishing), -1)).rate())
    r = np.concatenate(rows).reshape(len(starts), len(rates))
    return Isopleth(life=life, F=rates, ages=starts, r=r, slot=slot, warnings=life.warnings, _vitals=vitals)
