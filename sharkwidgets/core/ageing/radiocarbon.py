"""Dating bands by the radiocarbon from atomic tests (Goldman; Campana et al. 2002)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtri

from ..arrays import Array
from ..errors import DataError, check_level
from ..notes import caution, doubt
from ..results import Result, result
from ..sample import Sample

WIDEST_SHIFT = 30
CAUTION = caution(
    "reference_may_differ",
    "The bands are taken to follow the reference. A shark's carbon comes from its food, so its Δ14C can lag the "
    "water's by some years and peak lower, which misleads: a lag looks like ages that are too high, and a low "
    "peak like ages that are too low. Use a reference from the same region and depth, and from sharks of known "
    "age if there is one.",
)


def _local_lines(years: Array, at: Array, width: float, apart: bool = False) -> Array:
    """A row for each of `at`: what each of `years` contributes to the height of a straight line that is weighted
    to the years nearby. `apart` leaves each year out of its own line.
    """
    gaps = years - at[:, None]
    nearest = np.sort(np.abs(gaps), axis=1)[:, 2:3]
    weights = np.exp(-0.5 * (gaps / np.maximum(width, nearest / 2)) ** 2) * ~(apart & (gaps == 0))
    s0, s1, s2 = ((weights * gaps**power).sum(1, keepdims=True) for power in range(3))
    return weights * (s2 - s1 * gaps) / (s0 * s2 - s1**2)


class Chronology(NamedTuple):
    """`curve` has the smoothed Δ14C at every tenth of a year. `errors` estimate the error of each of the
    reference's `years`, from how far the others miss it.
    """

    curve: pd.Series
    years: Array
    errors: Array
    width: float

    def at(self, years: Array) -> Array:
        return np.interp(years, self.curve.index, self.curve)


def smoothed(reference: pd.DataFrame) -> Chronology:
    """As smooth as best predicts each year from the others."""
    means = reference.groupby("year")["delta_14C"].mean()
    years, values = means.index.to_numpy(float), means.to_numpy()
    with np.errstate(all="ignore"):
        misses = {
            width: values - _local_lines(years, years, width, True) @ values for width in (0.7, 1, 1.5, 2, 3, 5)
        }
        width = min(misses, key=lambda width: np.nanmean(misses[width] ** 2))
        # A miss holds the errors of the other years too.
        errors = misses[width] / np.sqrt(1 + (_local_lines(years, years, width, True) ** 2).sum(1))
    at = np.linspace(years[0], years[-1], int(10 * np.ptp(years)) + 1)
    return Chronology(pd.Series(_local_lines(years, at, width) @ values, at), years, errors, width)


def _allowed_rise(chronology: Chronology, dated: Array, residuals: Array, level: float) -> float:
    """How far the sum of squares may rise above its least, within the interval of the shift.

    An F test would do if the reference were exact and all bands scattered alike. But a band whose year is a little
    out is far from the curve only where that is steep, and those bands are the ones that set the shift. With g
    the curve's slope at each band, the shift's error is Σ g × residual / Σ g², and the sum of squares rises by
    Σ g² times the square of that. Its variance is taken from each band's own residual, and from each of the
    reference's.
    """
    df = len(dated) - 1
    by_F_test = fdtri(1, df, level) * (residuals @ residuals) / df
    slopes = (chronology.at(dated + 1) - chronology.at(dated - 1)) / 2
    if (steepness := slopes @ slopes) < 1e-12:
        return by_F_test
    leverage = np.minimum(slopes**2 / steepness, 1 - 1e-6)
    weights = leverage / (1 - leverage)
    # Satterthwaite's degrees of freedom, which are few if a few bands have most of the leverage.
    terms = weights * leverage
    effective_df = 1 / (leverage @ leverage + terms @ (terms.sum() - terms))
    of_bands = fdtri(1, effective_df, level) * (weights @ residuals**2)
    years = chronology.years
    influence = slopes @ _local_lines(years, np.clip(dated, years[0], years[-1]), chronology.width)
    of_reference = fdtri(1, len(years) - 2, level) * np.nansum((influence * chronology.errors) ** 2) / steepness
    return max(by_F_test, of_bands) + of_reference


@result
class Radiocarbon(Result):
    """`shift` is the years to add to each assigned year of formation. Below zero, the bands are older than was
    thought, so the ages are too low. An end of the interval that the data leave open is infinite.
    """

    shift: float
    lower: float
    upper: float
    level: float
    bands: pd.DataFrame
    reference: pd.DataFrame
    chronology: pd.Series

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"estimate": self.shift, "lower": self.lower, "upper": self.upper, "n": len(self.bands)},
            ["shift, years"],
        )


def match_chronology(bands: Sample, reference: Sample, level: float) -> Radiocarbon:
    if len(bands.frame) < 3 or not 6 <= reference.frame["year"].nunique() <= 2000:
        raise DataError("This needs at least 3 dated bands, and a reference with from 6 to 2,000 different years.")
    chronology, (year, value) = smoothed(reference.frame), bands.frame[["year", "delta_14C"]].to_numpy(float).T
    shifts = np.linspace(-WIDEST_SHIFT, WIDEST_SHIFT, 100 * WIDEST_SHIFT + 1)
    blocks = np.array_split(shifts[:, None], WIDEST_SHIFT)  # A hundred at a time, to bound the memory.
    sse = np.concatenate([((value - chronology.at(year + block)) ** 2).sum(1) for block in blocks])
    best, df = int(np.lexsort((np.abs(shifts), sse.round(9)))[0]), len(year) - 1
    curve, dated = chronology.curve, year + shifts[best]
    heights = chronology.at(dated)
    rise = _allowed_rise(chronology, dated, value - heights, check_level(level))
    within = np.flatnonzero(sse <= sse[best] + rise + 1e-9)
    lower, upper = (
        -np.inf if within[0] == 0 else shifts[within[0]],
        np.inf if within[-1] == len(shifts) - 1 else shifts[within[-1]],
    )
    said = [CAUTION, *bands.notes, *(note.headed("Reference") for note in reference.notes)]
    low, high = curve.min() + np.array([0.1, 0.9]) * np.ptp(curve)
    if (rising := int(((heights > low) & (heights < high) & (dated < curve.idxmax())).sum())) < 2:
        words = (
            f"Only {rising} of the bands formed while radiocarbon was rising, which is all that dates them well."
        )
        said.insert(0, doubt("few_bands_on_the_rise", words, words))
    elif np.isinf(upper - lower):
        words = (
            "These bands do not pin down the shift, so do not use it. Some must have formed while radiocarbon was "
            "rising."
        )
        said.insert(0, doubt("shift_unlimited", words, "These bands do not pin down the shift."))
    if outside := int(((dated < curve.index[0]) | (dated > curve.index[-1])).sum()):
        words = f"{outside} of the bands fall outside the reference's years, where it is taken as level."
        said.append(caution("bands_outside_reference", words))
    if np.sqrt(sse[best] / df) > 0.25 * np.ptp(curve):
        words = "No shift brings the bands near the reference. Check that both are Δ14C in ‰."
        said.insert(0, doubt("bands_off_reference", words, "The bands do not follow the reference."))
    return Radiocarbon(
        shift=float(shifts[best]),
        lower=float(lower),
        upper=float(upper),
        level=level,
        bands=bands.frame,
        reference=reference.frame,
        chronology=curve,
        said=tuple(said),
    )
