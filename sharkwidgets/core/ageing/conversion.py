"""Between fork, precaudal and total length."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import as_floats, like_input
from ..errors import DataError, DataWarning, Doubt, check_number
from ..results import Result
from ..sample import Sample
from ..units import is_longer, measure_of
from .regression import Line


def _reversal(slope: float, source: str, target: str) -> list[str]:
    """Total length exceeds fork length, and that precaudal length. A slope near 10 or 0.1 is a change of unit."""
    to_longer, to_shorter = (
        is_longer(measure_of(target), measure_of(source)),
        is_longer(measure_of(source), measure_of(target)),
    )
    if not ((to_longer and 0.5 < slope < 1) or (to_shorter and 1 < slope < 2)):
        return []
    longer, shorter = (target, source) if to_longer else (source, target)
    words = (
        f"With a slope of {slope:.4g}, {longer} comes out below {shorter}, which is impossible. The conversion "
        f"seems to be reversed: this slope would convert {target} to {source}."
    )
    return [Doubt(words, "It seems to be reversed.")]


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
        said = _reversal(slope, source, target)
        super().__init__(slope=slope, intercept=intercept, source=source, target=target, unit=unit, warnings=said)
        for doubt in said:
            warnings.warn(doubt, DataWarning, stacklevel=2)

    def _check_order(self, sources: Any, targets: Any) -> None:
        """An intercept in the wrong unit can put even a right slope's lengths in an impossible order."""
        source, target = measure_of(self.source), measure_of(self.target)
        wrong = targets < sources if is_longer(target, source) else is_longer(source, target) & (targets > sources)
        if np.any(wrong):
            longer, shorter = (
                (self.target, self.source) if is_longer(target, source) else (self.source, self.target)
            )
            warnings.warn(
                f"{longer} comes out below {shorter}, which is impossible. Check which way round the conversion "
                "is, and that the lengths are in its unit.",
                DataWarning,
                stacklevel=3,
            )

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
        sources = as_floats("The lengths", lengths)
        targets = self._like(self.slope * sources + self.intercept, lengths)
        self._check_order(sources, targets)
        return targets

    def invert(self, lengths: Any) -> Any:
        targets = as_floats("The lengths", lengths)
        sources = self._like((targets - self.intercept) / self.slope, lengths)
        self._check_order(sources, targets)
        return sources

    @property
    def _sentence(self) -> str:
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
    # The constructor is passed by, since whoever reads the table raises its warnings.
    conversion = LengthConversion.__new__(LengthConversion)
    Result.__init__(
        conversion,
        slope=float(line.slope),
        intercept=float(line.intercept),
        source=source,
        target=target,
        unit=sample.units.length,
        n=len(sample.frame),
        r_squared=line.r_squared,
        warnings=list(sample.notes),
    )
    return conversion
