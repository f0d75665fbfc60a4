"""Between fork, precaudal and total length."""

import warnings
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import as_floats, like_input
from ..errors import DataError, DataWarning, Doubt, Spellchecked, check_number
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


@dataclass(frozen=True, eq=False, repr=False)
class LengthConversion(Result, Spellchecked):
    """target = slope × source + intercept, between two kinds of length such as fork and total.

    `invert` solves the same line the other way, so a round trip returns the length that it started from.

    Args:
        slope: As published, or from `fit_length_conversion`.
        intercept: In `unit`, so convert only lengths in that unit.
        source: The kind of length to convert from.
        target: The kind of length to convert to.
        unit: The unit of the intercept, such as "cm".
        n: The number of animals, if it was fitted.
        r_squared: The share of the variance explained, if it was fitted.
        notes: The warnings of the table that it was fitted to.

    Example:
        >>> sw.LengthConversion(1.2, 2, source="FL", target="TL").convert(100)
        122.0
    """

    slope: float
    intercept: float = 0.0
    source: str = "FL"
    target: str = "TL"
    unit: str | None = None
    _: KW_ONLY
    n: int | None = None
    r_squared: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "slope", check_number("The slope", self.slope, 0, strict=True))
        object.__setattr__(self, "intercept", check_number("The intercept", self.intercept))
        # A fitted line is checked against its animals instead, since it may have any slope through a wide
        # intercept.
        if self.n is None and (doubts := _reversal(self.slope, self.source, self.target)):
            object.__setattr__(self, "notes", (*self.notes, *doubts))
            warnings.warn(doubts[0], DataWarning, stacklevel=3)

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
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {name: [getattr(self, name)] for name in ("slope", "intercept", "n", "r_squared")}, [self.target]
        )


def fit_conversion(sample: Sample, source: str, target: str) -> LengthConversion:
    line = Line.through(sample.frame["source"], sample.frame["target"])
    if line.df < 1 or line.slope <= 0:
        raise DataError(f"A conversion needs at least three animals in which {target} increases with {source}.")
    return LengthConversion(
        line.slope,
        line.intercept,
        source,
        target,
        sample.units.length,
        n=len(sample.frame),
        r_squared=line.r_squared,
        notes=sample.notes,
    )
