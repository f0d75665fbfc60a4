"""Between fork, precaudal and total length."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import as_floats, like_input
from ..errors import DataError, check_number
from ..results import Result
from ..sample import Sample
from .regression import Line


class LengthConversion(Result):
    """target = slope × source + intercept. The intercept is in `unit`, so convert only lengths in that unit.

    `invert` solves the same line the other way, so a round trip returns the length it started from.
    """

    slope: float
    intercept: float
    source: str
    target: str
    unit: str | None
    n: int | None = None
    r_squared: float | None = None

    def __init__(
        self, slope: float, intercept: float = 0.0, source: str = "FL", target: str = "TL", unit: str | None = None
    ):
        slope, intercept = (
            check_number("The slope", slope, 0, strict=True),
            check_number("The intercept", intercept),
        )
        super().__init__(slope=slope, intercept=intercept, source=source, target=target, unit=unit, warnings=[])

    @staticmethod
    def _like(values: Any, lengths: Any) -> Any:
        if (values <= 0).any():
            raise DataError(
                "A converted length is zero or less. Check that the lengths are in the conversion's unit."
            )
        return (
            pd.Series(values, lengths.index)
            if isinstance(lengths, pd.Series)
            else like_input(np.asarray(values), lengths)
        )

    def convert(self, lengths: Any) -> Any:
        return self._like(self.slope * as_floats("The lengths", lengths) + self.intercept, lengths)

    def invert(self, lengths: Any) -> Any:
        return self._like((as_floats("The lengths", lengths) - self.intercept) / self.slope, lengths)

    @property
    def summary(self) -> str:
        line = (
            f"{self.target} = {self.slope:.4g} × {self.source} "
            f"{'+' if self.intercept >= 0 else '-'} {abs(self.intercept):.4g}"
        )
        return f"{line} {self.unit or ''}".strip() + "."

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {name: [getattr(self, name)] for name in ("slope", "intercept", "n", "r_squared")}, [self.target]
        )


def fit_conversion(sample: Sample, source: str, target: str) -> LengthConversion:
    line = Line.through(sample.frame["source"], sample.frame["target"])
    if line.df < 1 or line.slope <= 0:
        raise DataError(f"A conversion needs at least three animals in which {target} increases with {source}.")
    conversion = LengthConversion(line.slope, line.intercept, source, target, sample.units.length)
    conversion.__dict__.update(n=len(sample.frame), r_squared=line.r_squared, warnings=list(sample.notes))
    return conversion
